//! The running station: starts the core, a task per port and the socket, and stops them again.

mod backups;
mod clock;
mod config;
mod core;
mod job;
mod mqtt;
mod server;
mod worker;

use std::fs::{self, DirBuilder, File, Permissions};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
pub use config::Config;
use tokio::net::UnixListener;
use tokio::sync::mpsc;
use tokio::task::LocalSet;

use self::clock::Clock;
pub use self::core::Core;
use self::job::Job;
use self::worker::Worker;
use crate::gauge::port;
use crate::socket::{Author, at_socket, socket_path};
use crate::station::{Event, Input};
use crate::store::{Store, StoreError, lock_folder};
use crate::web::Server;

/// Beyond this, senders wait: a flood slows its source and uses no memory.
const MAX_QUEUED_JOBS: usize = 64;
const TICK: Duration = Duration::from_secs(1);

/// A station that holds its folder and has loaded its database, but does not serve yet.
pub struct Daemon {
    config: Arc<Config>,
    core: Core,
    clock: Clock,
    listener: std::os::unix::net::UnixListener,
    _lock: File,
}

/// Creates the data folder, closed to other users, and takes its lock.
pub fn claim_folder(config: &Config) -> Result<File> {
    let (folder, mode) = (&config.data_dir, config.access());
    rustix::process::umask(rustix::fs::Mode::from_raw_mode(0o777 & !mode));
    let created = DirBuilder::new()
        .recursive(true)
        .mode(mode)
        .create(folder)
        .map_err(StoreError::from);
    created
        .and_then(|()| lock_folder(folder))
        .with_context(|| folder.display().to_string())
}

impl Daemon {
    /// With `keep_recipe`, the stored recipe stays in use whatever its file now says.
    pub fn start(config: Config, keep_recipe: bool) -> Result<Daemon> {
        let first = if config.database().exists() {
            None
        } else {
            Some(config.load_recipe()?)
        };
        let lock = claim_folder(&config)?;
        let opened = Store::open(&config.data_dir, first.as_ref())
            .and_then(|store| Ok((store.load()?, store)));
        let (station, store) = opened.with_context(|| config.database().display().to_string())?;
        let wanted = (!keep_recipe).then(|| config.recipe_for_start(Some(&station)));
        let clock = Clock::new();
        let config = Arc::new(config);
        let mut core = Core::new(Arc::clone(&config), store, station, clock.now());
        if let Some(wanted) = wanted {
            let applied = wanted.and_then(|(recipe, changeover)| {
                let path = changeover
                    .as_ref()
                    .map_or(config.recipe.display().to_string(), |changeover| {
                        changeover.path.clone()
                    });
                core.apply(
                    Input::Recipe {
                        recipe: Arc::new(recipe),
                        changeover,
                    },
                    &Author::default(),
                    clock.now(),
                )
                .map_err(|refusal| anyhow!("{path}: {refusal}"))
            });
            applied.map_err(|error| anyhow!("{error:#}\nTo go on with the recipe that was last in use, add --keep-recipe; `changeover` applies the file later."))?;
        }
        let started = Event::Started {
            version: env!("CARGO_PKG_VERSION").into(),
        };
        core.apply(Input::Log(started), &Author::default(), clock.now())
            .map_err(|refusal| anyhow!("{}: {refusal}", config.database().display()))?;
        core.publish(clock.now());
        let listener = bind(&config).with_context(|| {
            format!(
                "cannot create {}; check the folder's owner",
                socket_path(&config.data_dir).display()
            )
        })?;
        Ok(Daemon {
            config,
            core,
            clock,
            listener,
            _lock: lock,
        })
    }

    /// Serves until `stop` completes. What is already queued is stored first.
    pub fn serve(self, stop: impl Future<Output = ()>) -> Result<()> {
        let Daemon {
            config,
            core,
            clock,
            listener,
            _lock,
        } = self;
        let (jobs, inbox) = mpsc::channel(MAX_QUEUED_JOBS);
        let mut handle = server::Handle {
            jobs: jobs.clone(),
            database: config.database(),
            snapshots: core.subscribe(),
            triggers: Vec::new(),
        };
        let outbox = jobs.clone();
        let worker = std::thread::Builder::new()
            .name("core".into())
            .spawn(move || Worker::new(core, clock, outbox).run(inbox))?;
        start_services(&config, &jobs);
        let tasks = LocalSet::new();
        for index in 0..config.gauges.len() {
            let (trigger, triggers) = mpsc::channel(1);
            handle.triggers.push(trigger);
            let (config, jobs) = (Arc::clone(&config), jobs.clone());
            tasks.spawn_local(async move {
                let gauge = &config.gauges[index];
                let tell =
                    async |news| jobs.send(Job::Gauge(index, news)).await.unwrap_or_default();
                port::run(
                    gauge,
                    || port::open(&gauge.port, &gauge.line),
                    triggers,
                    tell,
                )
                .await;
            });
        }
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        let served = tasks.block_on(&runtime, async {
            let ticks = async {
                while jobs.send(Job::Tick).await.is_ok() {
                    tokio::time::sleep(TICK).await;
                }
            };
            tokio::select! {
                () = server::serve(UnixListener::from_std(listener)?, handle) => {}
                () = ticks => {}
                () = stop => {}
            }
            jobs.send(Job::Stop).await.ok();
            std::io::Result::Ok(())
        });
        fs::remove_file(socket_path(&config.data_dir)).ok();
        served?;
        worker.join().map_err(|_| {
            anyhow!("the station failed; start it again, nothing that was shown is lost")
        })
    }
}

/// Each has a thread of its own. Kitting goes on without one that cannot start, and the screen says so.
fn start_services(config: &Config, jobs: &mpsc::Sender<Job>) {
    let web = config
        .web
        .map(|address| Server::bind(address, config.site()?))
        .transpose()
        .map(|server| {
            if let Some(server) = server {
                tracing::info!("the supervisor's page is at http://{}/", server.address);
                std::thread::spawn(move || server.run());
            }
        });
    let mqtt = config.publisher().map(|publisher| {
        if let Some((publisher, jobs)) = publisher.zip(Some(jobs.clone())) {
            std::thread::spawn(move || publisher.run(&jobs));
        }
    });
    for (topic, started) in [("web", web), ("mqtt", mqtt), ("backup", Ok(()))] {
        jobs.blocking_send(Job::Trouble(
            topic,
            started.err().map(|error| format!("{error:#}")),
        ))
        .ok();
    }
    if let Some(schedule) = config.backups.clone() {
        let (database, jobs) = (config.database(), jobs.clone());
        std::thread::spawn(move || schedule.run(&database, &jobs));
    }
}

/// The folder's lock is held, so a socket that is already there is a dead one.
fn bind(config: &Config) -> std::io::Result<std::os::unix::net::UnixListener> {
    let path = socket_path(&config.data_dir);
    fs::remove_file(&path).ok();
    let listener = at_socket(&config.data_dir, |path| {
        std::os::unix::net::UnixListener::bind(path)
    })?;
    fs::set_permissions(&path, Permissions::from_mode(config.access() & 0o666))?;
    listener.set_nonblocking(true)?;
    Ok(listener)
}
