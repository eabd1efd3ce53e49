use std::path::PathBuf;

use anyhow::Result;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde_json::json;

use super::desk::Page;
use super::output::remark;
use super::selection::Selection;
use super::{Output, StationFile};
use crate::analysis::control::{Options, SUBGROUPS};
use crate::analysis::production::Tally;
use crate::import::{self, read_columns, read_pieces, read_recipe};
use crate::recipe::{Kitting, Mode};
use crate::report::{Document, Overview, PickList, Tone, add_production};

#[derive(clap::Args)]
pub struct Args {
    /// For sizes from files: the recipe with their limits [default: the station's own log]
    #[arg(value_name = "RECIPE", requires = "files", conflicts_with_all = ["from", "to", "recipe", "operator", "verdict"])]
    recipe_file: Option<PathBuf>,
    /// Files of measured sizes, in the order of making
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Consecutive values in a subgroup; 1 for individuals only
    #[arg(long, default_value_t = Options::default().subgroup, value_parser = clap::builder::RangedU64ValueParser::<usize>::from(1..=*SUBGROUPS.end() as u64))]
    subgroup: usize,
    /// Take control limits and capability from this many first values only
    #[arg(long, value_name = "COUNT")]
    baseline: Option<usize>,
    #[command(flatten)]
    station: StationFile,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    page: Page,
    #[command(flatten)]
    reading: import::Options,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let options = Options {
        subgroup: args.subgroup,
        baseline: args.baseline,
    };
    let Some(path) = &args.recipe_file else {
        let (config, reader) = args.station.read()?;
        let overview = Overview::new(
            &reader,
            &args.selection.filter(&reader)?,
            options,
            Timestamp::now(),
        )?;
        return args.page.present(
            &overview.document("Statistics", &config.name, &TimeZone::system()),
            serde_json::to_value(&overview)?,
            out,
        );
    };
    let recipe = read_recipe(path)?;
    recipe.require_tolerances().map_err(anyhow::Error::msg)?;
    let (mut document, mut tally, mut warnings) = (
        Document::new("Statistics", &recipe.name),
        Tally::new(&recipe),
        Vec::new(),
    );
    let columns = match recipe.kitting {
        None => read_columns(&recipe, &args.files, &args.reading, &mut remark)?,
        Some(rules) => {
            let supply = read_pieces(&recipe, &args.files, &args.reading, &mut remark)?;
            let list = PickList::new(
                &recipe,
                &supply,
                Kitting {
                    cells: if rules.mode == Mode::Discrete {
                        usize::MAX
                    } else {
                        rules.cells
                    },
                    ..rules
                },
                true,
            );
            list.tally(&mut tally);
            warnings = list.advice();
            document.text(
                "Closing links are those of the kits that `match --drain` makes of these parts.",
            );
            supply.columns(&recipe)
        }
    };
    warnings.iter().for_each(|warning| {
        document.verdict(Tone::Caution, format!("At the end of the file: {warning}."))
    });
    let production = tally.finish(columns, options);
    add_production(&mut document, &production);
    args.page.present(
        &document,
        json!({"recipes": [production], "warnings": warnings}),
        out,
    )
}
