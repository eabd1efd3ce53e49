//! Scenarios: a real daemon in a scratch folder, simulated gauges, and an operator who does only
//! what the screen says. After every step the physical rack is compared with the database.

mod audit;
mod daemon;
mod floor;
mod gauges;
mod json;
mod operator;
mod port;
mod setup;
mod shift;
mod shop;
mod socket;
mod steps;
mod terminal;
mod upsets;
mod waiting;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use setup::Scenario;
use shop::Shop;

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
    let program = station_program(args)?;
    let mut failed = 0;
    for path in &args.scenarios {
        let mut folder = tempfile::Builder::new().prefix("gauge-sim-").tempdir()?;
        match play(path, &program, folder.path(), args.seed) {
            Ok(summary) => writeln!(io::stdout(), "PASS {}: {summary}", path.display())?,
            Err(error) => {
                failed += 1;
                writeln!(io::stdout(), "FAIL {}: {error:#}", path.display())?;
            }
        }
        if args.keep {
            folder.disable_cleanup(true);
            writeln!(io::stdout(), "     kept in {}", folder.path().display())?;
        }
    }
    let played = args.scenarios.len();
    ensure!(failed == 0, "{failed} of {played} scenarios failed");
    Ok(())
}

fn station_program(args: &Args) -> Result<PathBuf> {
    let program = match &args.station {
        Some(named) => named.clone(),
        None => std::env::current_exe()?
            .with_file_name(format!("kitstation{}", std::env::consts::EXE_SUFFIX)),
    };
    let name = program.display();
    program
        .canonicalize()
        .with_context(|| format!("cannot find {name}; build it, or name it with --station"))
}

/// Returns a line on where the pieces went.
fn play(path: &Path, program: &Path, folder: &Path, seed: Option<u64>) -> Result<String> {
    let mut scenario: Scenario = crate::read_toml(path)?;
    if let Some(seed) = seed {
        scenario.seed = seed;
    }
    let mut shop = Shop::open(&scenario, crate::folder_of(path), program, folder)?;
    for (step, number) in scenario.steps.iter().zip(1..) {
        shop.step(step)
            .with_context(|| format!("step {number}, {step:?}, seed {}", scenario.seed))?;
    }
    shop.final_audit()?;
    Ok(shop.floor.summary())
}
