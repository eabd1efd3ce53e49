use anyhow::{Context, Result};
use serde_json::json;

use super::Output;
use super::desk::Page;
use crate::analysis::control::gauge_study;
use crate::import::{self, read_columns, read_recipe};
use crate::recipe::Size;
use crate::report;

#[derive(clap::Args)]
pub struct Args {
    /// The recipe file
    recipe: std::path::PathBuf,
    /// Readings of one piece, taken off the gauge and put back each time
    file: std::path::PathBuf,
    /// The piece's true size, for the bias and Cgk
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true)]
    reference: Option<Size>,
    #[command(flatten)]
    page: Page,
    #[command(flatten)]
    reading: import::Options,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let recipe = read_recipe(&args.recipe)?;
    let columns = read_columns(
        &recipe,
        std::slice::from_ref(&args.file),
        &args.reading,
        &mut super::output::remark,
    )?;
    let mut measured = columns
        .iter()
        .enumerate()
        .filter(|(_, values)| !values.is_empty());
    let (index, values) = measured
        .next()
        .filter(|_| measured.next().is_none())
        .context("a study is of one gauge; give a file with one dimension")?;
    let dimension = &recipe.dimensions[index];
    // The link that leaves this dimension the least room.
    let rooms = recipe.judged().map(|(closing, goal)| {
        (
            goal.limits.width().to_f64() / closing.coefficients[index].abs(),
            closing,
        )
    });
    let tightest = rooms
        .filter(|(room, _)| room.is_finite())
        .min_by(|a, b| a.0.total_cmp(&b.0));
    let (tolerance, closing) = tightest.with_context(|| {
        format!(
            "{} is in no closing link with limits; add one to the recipe",
            dimension.name
        )
    })?;
    let study = gauge_study(values, args.reference.map(Size::to_f64), tolerance);
    let json = json!({"dimension": dimension.name, "closing": closing.name, "unit": dimension.unit, "study": study.as_ref().ok()});
    args.page.present(
        &report::gauge_study(dimension, closing, values, &study),
        json,
        out,
    )
}
