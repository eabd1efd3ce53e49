use anyhow::{Result, ensure};
use serde_json::json;

use super::Output;
use super::desk::{Desk, with_progress};
use crate::analysis::compensation::{Case, Run};
use crate::analysis::fitting::design;
use crate::report::desk;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    desk: Desk,
    /// Assemblies in the simulation
    #[arg(long, default_value_t = 200_000, value_parser = clap::value_parser!(u64).range(1000..=1_000_000_000))]
    samples: u64,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let recipe = args.desk.read()?;
    let all: Vec<_> = with_progress(|progress| {
        let run = Run {
            assemblies: args.samples,
            seed: args.desk.seed,
            progress,
        };
        Case::all(&recipe)
            .filter_map(|case| Some((case, design(case, run)?)))
            .collect()
    });
    let section =
        "  [closing.compensator]\n  kind = \"fitting\"\n  tolerance = 0.04   # of the blank";
    ensure!(
        !all.is_empty(),
        args.desk.fault(format!(
            "no closing link has a fitted compensator; add this under one:\n{section}"
        ))
    );
    let results: Vec<_> = all.iter().map(|(_, fitting)| fitting).collect();
    args.desk.page.present(
        &desk::fitting(&recipe, &all),
        json!({"closings": results}),
        out,
    )
}
