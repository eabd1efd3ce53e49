use anyhow::{Context, Result};
use serde_json::json;

use super::Output;
use super::desk::Desk;
use super::sizes::Sizes;
use crate::analysis::estimate::estimate;
use crate::recipe::LinkKind;
use crate::report::desk;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    desk: Desk,
    #[command(flatten)]
    sizes: Sizes,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let recipe = args.desk.read()?;
    let columns = args
        .sizes
        .read(&recipe)?
        .context("name a file of sizes, or a station with --config")?;
    let measured = recipe
        .dimensions
        .iter()
        .zip(&columns)
        .filter(|(dimension, _)| dimension.kind == LinkKind::Size);
    let all: Vec<_> = measured
        .map(|(dimension, sizes)| (dimension, &sizes[..], estimate(sizes, dimension.limits)))
        .collect();
    let dimensions = all.iter().map(|(dimension, sizes, found)| {
        let mut entry = found
            .as_ref()
            .map_or(json!({"count": sizes.len()}), |found| json!(found));
        (entry["name"], entry["unit"]) = (json!(dimension.name), json!(dimension.unit));
        entry["recipe_lines"] = json!(found.as_ref().map(desk::estimate_lines));
        entry
    });
    args.desk.page.present(
        &desk::estimate(&recipe, &all),
        json!({"dimensions": dimensions.collect::<Vec<_>>()}),
        out,
    )
}
