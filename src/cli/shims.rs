use anyhow::{Result, ensure};
use serde_json::json;

use super::Output;
use super::desk::{Desk, with_progress};
use crate::analysis::compensation::{Case, Run};
use crate::analysis::shims::design;
use crate::recipe::compensator::Kind;
use crate::recipe::parse_number;
use crate::report::desk;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    desk: Desk,
    /// The batch to stock shims for
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..=1_000_000_000))]
    products: u64,
    /// The chance, in percent, that the stock lasts
    #[arg(long, default_value = "99", value_parser = cover)]
    cover: f64,
    /// Assemblies in the simulation
    #[arg(long, default_value_t = 200_000, value_parser = clap::value_parser!(u64).range(1000..=1_000_000_000))]
    samples: u64,
}

fn cover(text: &str) -> Result<f64, &'static str> {
    parse_number(text)
        .ok()
        .filter(|percent| (50.0..100.0).contains(percent))
        .map(|percent| percent / 100.0)
        .ok_or("give a percentage from 50 to below 100")
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let recipe = args.desk.read()?;
    let cases =
        Case::all(&recipe).filter(|case| !matches!(case.compensator.kind, Kind::Fitting { .. }));
    let all: Vec<_> = with_progress(|progress| {
        let run = Run {
            assemblies: args.samples,
            seed: args.desk.seed,
            progress,
        };
        cases
            .map(|case| (case, design(case, args.products, args.cover, run)))
            .collect()
    });
    let section = "  [closing.compensator]\n  kind = \"shims\"\n  tolerance = 0.02   # of one shim";
    ensure!(
        !all.is_empty(),
        args.desk.fault(format!(
            "no closing link has shims; add this under one:\n{section}"
        ))
    );
    let results: Vec<_> = all.iter().map(|(_, shims)| shims).collect();
    args.desk.page.present(
        &desk::shims(&recipe, &all),
        json!({"closings": results}),
        out,
    )
}
