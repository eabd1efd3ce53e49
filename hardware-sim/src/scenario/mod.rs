//! Scenarios: a real daemon in a scratch folder, simulated gauges, and an operator who does only
//! what the screen says. After every step the physical rack is compared with the database.

mod audit;
mod daemon;
mod gauges;
mod operator;
mod setup;
mod shift;
mod steps;
mod upsets;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use operator::Shop;

/// How long anything may take before it counts as never having happened.
const PATIENCE: Duration = Duration::from_secs(20);

#[derive(clap::Args)]
pub struct Args {
    #[arg(required = true)]
    scenarios: Vec<PathBuf>,
    /// In place of each scenario's own seed
    #[arg(long)]
    seed: Option<u64>,
    /// The station's program [default: the kitstation beside this program]
    #[arg(long)]
    station: Option<PathBuf>,
    /// Keep each scratch folder, and print where it is
    #[arg(long)]
    keep: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let program = args.station.clone().map_or_else(
        || std::env::current_exe().map(|own| own.with_file_name("kitstation")),
        Ok,
    )?;
    let program = program.canonicalize().with_context(|| {
        format!(
            "cannot find {}; build it, or name it with --station",
            program.display()
        )
    })?;
    let mut failed = 0;
    for path in &args.scenarios {
        let mut folder = tempfile::Builder::new().prefix("gauge-sim-").tempdir()?;
        let outcome = play(path, &program, folder.path(), args.seed);
        failed += usize::from(outcome.is_err());
        match outcome {
            Ok(summary) => writeln!(io::stdout(), "PASS {}: {summary}", path.display())?,
            Err(error) => writeln!(io::stdout(), "FAIL {}: {error:#}", path.display())?,
        }
        if args.keep {
            folder.disable_cleanup(true);
            writeln!(io::stdout(), "     kept in {}", folder.path().display())?;
        }
    }
    ensure!(
        failed == 0,
        "{failed} of {} scenarios failed",
        args.scenarios.len()
    );
    Ok(())
}

fn play(path: &Path, program: &Path, folder: &Path, seed: Option<u64>) -> Result<String> {
    let mut scenario: setup::Scenario = crate::read_toml(path)?;
    scenario.seed = seed.unwrap_or(scenario.seed);
    let mut shop = Shop::open(
        &scenario,
        path.parent().unwrap_or(Path::new("")),
        program,
        folder,
    )?;
    for (step, number) in scenario.steps.iter().zip(1..) {
        shop.step(step)
            .with_context(|| format!("step {number}, {step:?}, seed {}", scenario.seed))?;
    }
    shop.final_audit()
}

fn wait_for<T>(what: &str, mut look: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    let (start, mut pause) = (Instant::now(), Duration::from_micros(100));
    loop {
        match look()? {
            Some(found) => return Ok(found),
            None if start.elapsed() > PATIENCE => bail!("waited in vain for {what}"),
            None => std::thread::sleep(pause),
        }
        pause = (pause * 3 / 2).min(Duration::from_millis(10));
    }
}
