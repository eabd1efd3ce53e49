//! `gauge-sim`: stands in for the gauges, the parts and the operator of a kitting station.

mod dialect;
mod player;
mod scenario;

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
    /// Write the man pages and shell completions into a folder
    #[command(hide = true)]
    Manuals { folder: PathBuf },
}

fn read_toml<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    let text =
        std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    toml::from_str(&text).with_context(|| path.display().to_string())
}

fn write_manuals(folder: &Path) -> Result<()> {
    use clap_complete::Shell::{Bash, Fish, Zsh};
    for shell in [Bash, Fish, Zsh] {
        clap_complete::generate_to(shell, &mut Command::command(), "gauge-sim", folder)?;
    }
    Ok(clap_mangen::generate_to(
        Command::command().disable_help_subcommand(true),
        folder,
    )?)
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Play(args) => player::run(&args),
        Command::Test(args) => scenario::run(&args),
        Command::Manuals { folder } => write_manuals(&folder),
    };
    outcome.map_or_else(
        |error| {
            writeln!(io::stderr(), "error: {error:#}").ok();
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
