use anyhow::{Result, ensure};

use super::Output;
use super::desk::{Desk, with_progress};
use super::sizes::Sizes;
use crate::analysis::plan::{Question, plan};
use crate::recipe::{MAX_PARTS, Size};
use crate::report::desk;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    desk: Desk,
    /// Groups of selective assembly to compare with
    #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u16).range(2..=100))]
    groups: u16,
    /// The rack for the comparison [default: the recipe's, or 50]
    #[arg(long, value_parser = clap::value_parser!(u16).range(2..=1000))]
    cells: Option<u16>,
    /// Plan for this ± about the first closing link's target, in place of its limits
    #[arg(long, value_name = "SIZE")]
    tolerance: Option<Size>,
    /// Every gauge's standard deviation, in place of the recipe's
    #[arg(long, value_name = "SIZE")]
    gauge_error: Option<Size>,
    /// Kits in each simulation [default: 5000 for two parts and one link, else 1000]
    #[arg(long, value_parser = clap::value_parser!(u32).range(100..=1_000_000))]
    kits: Option<u32>,
    #[command(flatten)]
    sizes: Sizes,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let mut recipe = args.desk.read()?;
    ensure!(
        (1..=MAX_PARTS).contains(&recipe.parts.len()),
        args.desk.fault(format!(
            "a rack holds 1 to {MAX_PARTS} parts; group dimensions with `part`"
        ))
    );
    if let Some(error) = args.gauge_error {
        for dimension in &mut recipe.dimensions {
            let (name, unit) = (&dimension.name, dimension.unit);
            ensure!(
                (Size::ZERO..=dimension.limits.width()).contains(&error),
                "--gauge-error {error} {unit} is not between zero and the tolerance of {name}; give it in {unit}"
            );
            dimension.gauge_error = error;
        }
    }
    if let Some((half, goal)) = args.tolerance.zip(
        recipe
            .closings
            .iter_mut()
            .find_map(|closing| closing.goal.as_mut()),
    ) {
        ensure!(half > Size::ZERO, "--tolerance must be above zero");
        (goal.limits.min, goal.limits.max) = (goal.target - half, goal.target + half);
    }
    let mut measured = args
        .sizes
        .read(&recipe)?
        .unwrap_or_else(|| vec![Vec::new(); recipe.dimensions.len()]);
    measured
        .iter_mut()
        .for_each(|sizes| sizes.sort_unstable_by(f64::total_cmp));
    let is_quick = recipe.parts.len() <= 2 && recipe.judged().count() == 1;
    let question = Question {
        measured: &measured,
        groups: args.groups.into(),
        cells: args
            .cells
            .map(usize::from)
            .or(recipe.kitting.map(|rules| rules.cells))
            .unwrap_or(50),
        kits: args
            .kits
            .map_or(if is_quick { 5000 } else { 1000 }, |kits| kits as usize),
        seed: args.desk.seed,
    };
    let plan = with_progress(|progress| plan(&recipe, &question, progress))
        .map_err(|cause| args.desk.fault(cause))?;
    args.desk.page.present(
        &desk::plan(&recipe, &plan),
        serde_json::to_value(&plan)?,
        out,
    )
}
