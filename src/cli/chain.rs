use anyhow::{Result, ensure};
use serde_json::json;

use super::Output;
use super::desk::{Desk, with_progress};
use crate::analysis::chain::check;
use crate::analysis::design::{Designed, Rule, share_tolerances, solve_nominal};
use crate::import::read_recipe;
use crate::report::desk;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    desk: Desk,
    /// Share the closing tolerances among the dimensions marked `free`
    #[arg(long, value_name = "RULE")]
    design: Option<Rule>,
    /// Find the nominal of this dimension that centres its chain
    #[arg(long, value_name = "DIMENSION")]
    solve: Option<String>,
    /// Design and solve for the worst case, not statistically
    #[arg(long)]
    worst_case: bool,
    /// Assemblies in the Monte Carlo run
    #[arg(long, default_value_t = 200_000, value_parser = clap::value_parser!(u64).range(1000..=1_000_000_000))]
    samples: u64,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let (mut recipe, fault) = (read_recipe(&args.desk.recipe)?, |cause: String| {
        args.desk.fault(cause)
    });
    ensure!(
        !recipe.closings.is_empty(),
        fault("there is no chain; add a [[closing]] section".into())
    );
    let mut designed = args
        .design
        .map(|rule| share_tolerances(&mut recipe, rule, args.worst_case))
        .transpose()
        .map_err(|cause| fault(cause.to_string()))?
        .unwrap_or_default();
    recipe.require_tolerances().map_err(fault)?;
    if let Some(name) = &args.solve {
        let solved = solve_nominal(&mut recipe, name, args.worst_case)
            .map_err(|cause| fault(cause.to_string()))?;
        match designed.iter_mut().find(|one| one.name == solved.name) {
            Some(one) => {
                *one = Designed {
                    grade: one.grade,
                    ..solved
                }
            }
            None => designed.push(solved),
        }
    }
    let chains = with_progress(|progress| check(&recipe, args.samples, args.desk.seed, progress));
    args.desk.page.present(
        &desk::chain(&recipe, &chains, &designed, args.worst_case),
        json!({"closings": chains, "designed": designed}),
        out,
    )
}
