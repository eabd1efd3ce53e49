//! The real daemon and terminal, on simulated gauges behind pseudo-terminals.

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use hardware_sim::{Link, Process};

use super::{Output, demo_summary};
use crate::daemon::{Config, Daemon};
use crate::recipe::{Method, Mode, Recipe};
use crate::socket::{Client, Reply, Service, Snapshot};
use crate::station::{Action, Command};
use crate::terminal::{self, Extras};
use crate::web::Server;

const RESOLUTION_MM: f64 = 0.0001;
const LOOK_EVERY: Duration = Duration::from_millis(50);
const MEASURING_TIME: Duration = Duration::from_millis(900);
const PICKING_TIME: Duration = Duration::from_millis(1800);

#[derive(clap::Args)]
pub struct Args {
    /// Make kits with no screen, and print how well they fit [default with no terminal]
    #[arg(long)]
    headless: bool,
    /// How many kits to make with no screen
    #[arg(long, default_value_t = 500, value_parser = clap::value_parser!(u64).range(1..))]
    kits: u64,
    /// Start with the simulated operator at work
    #[arg(long)]
    auto: bool,
    /// Kit one at a time, or in batches
    #[arg(long, default_value = "continuous")]
    mode: Mode,
    /// How mates are chosen
    #[arg(long, default_value = "optimal")]
    method: Method,
    /// The same seed makes the same parts
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn write_recipe(folder: &Path, mode: Mode, method: Method) -> Result<Recipe> {
    let mut recipe: toml::Table = super::init::RECIPE.parse()?;
    recipe["kitting"]["mode"] = mode.word().into();
    recipe["kitting"]["method"] = method.word().into();
    fs::write(folder.join("recipe.toml"), recipe.to_string())?;
    Ok(Recipe::parse(&recipe.to_string())?)
}

/// Each gauge holds the next part whenever it is polled.
fn start_gauges(folder: &Path, recipe: &Recipe, seed: u64) -> Result<Config> {
    let mut station = "name = 'Demo'\ndata_dir = 'data'\nrecipe = 'recipe.toml'\n".to_string();
    for (dimension, index) in recipe.dimensions.iter().zip(0..) {
        let name = &dimension.name;
        station += &format!(
            "[[gauge]]\nname = '{name} gauge'\nport = '{name}'\nprotocol = 'plain'\ndimension = '{name}'\n"
        );
        station += "poll_command = '?'\ndebounce_ms = 0\nsettle_ms = 0\ntimeout_ms = 20000\n";
        let link = Link::plug(&folder.join(name)).context("cannot create a pseudo-terminal")?;
        let process = Process::new(
            dimension.limits.min.to_f64(),
            dimension.limits.max.to_f64(),
            RESOLUTION_MM,
        );
        let mut sizes = process
            .start(seed.wrapping_mul(1000).wrapping_add(index))
            .map_err(anyhow::Error::msg)?;
        thread::spawn(move || -> std::io::Result<()> {
            loop {
                if !link.receive(Duration::from_secs(60))?.is_empty() {
                    link.send(format!("{:.4}\r\n", sizes.reading()).as_bytes())?;
                }
            }
        });
    }
    fs::write(folder.join("station.toml"), station)?;
    Config::load(&folder.join("station.toml"))
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let has_ended = Arc::new(AtomicBool::new(false));
    for signal in signal_hook::consts::TERM_SIGNALS {
        signal_hook::flag::register(*signal, Arc::clone(&has_ended))?;
    }
    let scratch = tempfile::Builder::new()
        .prefix("kitstation-demo-")
        .tempdir()
        .context("cannot create a scratch folder; set TMPDIR")?;
    let recipe = write_recipe(scratch.path(), args.mode, args.method)?;
    let config = start_gauges(scratch.path(), &recipe, args.seed)?;
    let (data_dir, database) = (config.data_dir.clone(), config.database());
    let server = Server::bind(([127, 0, 0, 1], 0).into(), config.site()?);
    let address = server.as_ref().map_or_else(
        |error| format!("({error})"),
        |server| format!("http://{}/", server.address),
    );
    let daemon = Daemon::start(config, false)?;
    thread::spawn(move || server?.run());
    super::output::remark(&format!(
        "While the demo runs, the supervisor's page is at {address}"
    ));
    let (stop, stopped) = tokio::sync::oneshot::channel::<()>();
    let serving = thread::spawn(move || daemon.serve(async { stopped.await.unwrap_or_default() }));
    let played = if args.headless || out.wants_json || !terminal::is_available() {
        make_kits(&data_dir, args.kits, &has_ended)
    } else {
        show(args, scratch.path(), &address, &has_ended)
    };
    drop(stop);
    serving
        .join()
        .unwrap_or_else(|_| bail!("the demo's station failed"))?;
    played?;
    demo_summary::print(&database, out)
}

/// Does what the screen asks, as a robot on the socket would. `None` if there is nothing to do yet.
fn work(client: &mut Client, snapshot: &Snapshot) -> Result<Option<Reply>> {
    Ok(Some(
        match (
            snapshot.task.action,
            &snapshot.kit,
            snapshot.task.cells.first(),
        ) {
            (Action::Take, Some(kit), _) => client.send(Command::Confirm { number: kit.number })?,
            (Action::TakeOut, _, Some(&cell)) => client.send(Command::Remove {
                cell,
                reason: None,
                piece: None,
            })?,
            (Action::Measure, ..) if snapshot.gauges.iter().all(|gauge| gauge.connected) => {
                client.send(Service::Trigger { dimension: None })?
            }
            _ => {
                thread::sleep(LOOK_EVERY);
                return Ok(None);
            }
        },
    ))
}

fn make_kits(data_dir: &Path, kits: u64, has_ended: &AtomicBool) -> Result<()> {
    let mut client = Client::connect(data_dir)?;
    loop {
        let snapshot = client.status()?;
        if snapshot.counts.kits >= kits || has_ended.load(Relaxed) {
            return Ok(());
        }
        let error = work(&mut client, &snapshot)?.and_then(|reply| reply.error);
        ensure!(error.is_none(), "{}", error.unwrap_or_default());
    }
}

fn show(args: &Args, folder: &Path, address: &str, has_ended: &AtomicBool) -> Result<()> {
    let data_dir = &folder.join("data");
    let is_automatic = AtomicBool::new(args.auto);
    let robot = || -> Result<()> {
        let (mut client, mut last_step) = (Client::connect(data_dir)?, Instant::now());
        while !has_ended.load(Relaxed) {
            let snapshot = client.status()?;
            // Nobody wants to watch, or key in, a whole rack being filled.
            let room = (snapshot.recipe.cells * snapshot.recipe.parts.len())
                .saturating_sub(snapshot.cells.len() + snapshot.blocked.len());
            let is_filling = snapshot.task.action == Action::Measure
                && (room > snapshot.recipe.parts.len() || snapshot.counts.kits == 0);
            let pause = if snapshot.task.action == Action::Take {
                PICKING_TIME
            } else {
                MEASURING_TIME
            };
            if is_filling || is_automatic.load(Relaxed) && last_step.elapsed() > pause {
                work(&mut client, &snapshot)?;
                last_step = Instant::now();
            }
            thread::sleep(if is_filling {
                LOOK_EVERY / 4
            } else {
                LOOK_EVERY
            });
        }
        Ok(())
    };
    let toggle = || is_automatic.store(!is_automatic.load(Relaxed), Relaxed);
    let other_mode = || {
        let switch = |mut client: Client| {
            let is_discrete = client.status()?.recipe.mode == Mode::Discrete;
            write_recipe(
                folder,
                if is_discrete {
                    Mode::Continuous
                } else {
                    Mode::Discrete
                },
                args.method,
            )?;
            client.send(Service::Changeover { recipe: None })
        };
        Client::connect(data_dir).and_then(switch).ok();
    };
    let extras = Extras {
        banner: format!("DEMO: F8 runs by itself, F7 changes mode. Web page: {address}"),
        keys: vec![(8, &toggle), (7, &other_mode)],
    };
    thread::scope(|scope| {
        scope.spawn(robot);
        let shown = terminal::run(data_dir, &extras);
        has_ended.store(true, Relaxed);
        shown
    })
}
