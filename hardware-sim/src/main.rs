//! `gauge-sim`: stands in for the gauges, the parts and the operator of a kitting station.

mod cable;
mod dialect;
mod platform;
mod player;
mod scenario;
mod strip;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser};

/// Simulated gauges, parts and operator for kitstation
#[derive(Parser)]
#[command(name = "gauge-sim", version)]
enum Command {
    /// Offer gauges on pseudo-terminals, for a station that you run yourself
    #[command(after_help = "Example:\n  gauge-sim play simulator.toml --rate 1")]
    Play(player::Args),
    /// Run scenarios against a real station, and say pass or fail
    #[command(after_help = "Example:\n  gauge-sim test hardware-sim/scenarios/*.toml")]
    Test(scenario::Args),
    /// Show a virtual LED strip, for a station with [lights]
    #[command(after_help = "Example:\n  gauge-sim strip 127.0.0.1:4048 --columns 10")]
    Strip(strip::Args),
    /// Write the man pages and shell completions into a folder
    #[command(hide = true)]
    Manuals { folder: PathBuf },
}

fn read_text(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

fn read_toml<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    toml::from_str(&read_text(path)?).context(path.display().to_string())
}

/// What the paths in this file are relative to.
fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// Gives each machine of a run a stream of sizes of its own.
fn machine_seed(run_seed: u64, machine: u64) -> u64 {
    const SEEDS_PER_RUN: u64 = 1000;
    run_seed.wrapping_mul(SEEDS_PER_RUN).wrapping_add(machine)
}

fn write_manuals(folder: &Path) -> Result<()> {
    use clap_complete::Shell::{Bash, Fish, Zsh};
    for shell in [Bash, Fish, Zsh] {
        clap_complete::generate_to(shell, &mut Command::command(), "gauge-sim", folder)?;
    }
    let command = Command::command().disable_help_subcommand(true);
    clap_mangen::generate_to(command, folder)?;
    Ok(())
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Play(args) => player::run(&args),
        Command::Test(args) => scenario::run(&args),
        Command::Strip(args) => strip::run(&args),
        Command::Manuals { folder } => write_manuals(&folder),
    };
    if let Err(error) = outcome {
        writeln!(io::stderr(), "error: {error:#}").ok();
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
