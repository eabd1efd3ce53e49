use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use serde_json::json;

use super::output::remark;
use super::{Output, StationFile};
use crate::gauge::Protocol;
use crate::gauge::ReadMode;
use crate::import::read_recipe;
use crate::recipe::Size;
use crate::socket::RecipeView;
use crate::station::Station;

#[derive(clap::Args)]
pub struct Args {
    /// Check only this recipe
    recipe: Option<PathBuf>,
    #[command(flatten)]
    station: StationFile,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let (recipe, gauges, masters) = match &args.recipe {
        Some(path) => (read_recipe(path)?, Vec::new(), Default::default()),
        None => {
            let config = args.station.load()?;
            config.check_services()?;
            if let Ok((other, Some(_))) = config.recipe_for_start(config.stored_station().as_ref())
            {
                remark(&format!(
                    "Note: after a changeover, the station uses \"{}\" in place of this recipe.",
                    other.name
                ));
            }
            (config.load_recipe()?, config.gauges, config.masters)
        }
    };
    for gauge in &gauges {
        let is_comparator = |name| masters.contains_key(name) || gauge.offsets[name] != Size::ZERO;
        if gauge.decimals.is_none()
            && !gauge.protocol.names_its_unit()
            && gauge.channels.values().any(is_comparator)
        {
            remark(&format!(
                "Note: near its zero, {} in inch mode would give good sizes; set its `decimals`.",
                gauge.name
            ));
        }
        if gauge.protocol == Protocol::KeyenceDlRs1a && gauge.read == ReadMode::Push {
            remark(&format!(
                "Note: a DL-RS1A may only answer; if {} stays silent, set read = \"poll\".",
                gauge.name
            ));
        }
    }
    let recipe = Arc::new(recipe);
    let view = Station::new(Arc::clone(&recipe))
        .ok()
        .map(|station| RecipeView::new(&station));
    out.json(
        &json!({"ok": true, "recipe": view, "gauges": gauges.iter().map(|gauge| &gauge.name).collect::<Vec<_>>()}),
    )?;
    let rules = match (recipe.kitting, recipe.kitting()) {
        (None, _) => "for desk calculations only".into(),
        (_, Err(cause)) => format!("not yet for a station, since {cause}"),
        (_, Ok(rules)) => format!(
            "{}, {}, {} cells per part",
            rules.mode.word(),
            rules.method.word(),
            rules.cells
        ),
    };
    out.say(format!("{}: {rules}", recipe.name))?;
    let dimensions = recipe.measured().map(|(part, dimension)| {
        let gauge = gauges
            .iter()
            .find(|gauge| gauge.channels.values().any(|own| *own == dimension.name));
        let source = gauge.map_or("typed in".into(), |gauge| {
            format!(
                "{} ({}, {} {})",
                gauge.name,
                gauge.protocol.name(),
                gauge.line.baud,
                gauge.line.framing
            )
        });
        vec![
            format!("  {}", dimension.name),
            dimension.limits.show(dimension.unit),
            format!("on {}", recipe.parts[part].name),
            source,
        ]
    });
    let closings = recipe.judged().map(|(closing, goal)| {
        vec![
            format!("  {}", closing.name),
            goal.limits.show(closing.unit),
            format!("target {}", goal.target),
        ]
    });
    out.table(dimensions.chain(closings).collect::<Vec<_>>().into_iter())?;
    out.say("OK")
}
