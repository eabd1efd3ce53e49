//! What the demo's kits came to, beside other ways of pairing the same parts.

use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;

use super::Output;
use crate::formats::LogEntry;
use crate::matching::{Scheme, Spread, Stock, replay};
use crate::recipe::{Kitting, Method};
use crate::store::{Events, Filter, Reader};
use crate::text::counted;

#[derive(Serialize)]
struct Row {
    way: String,
    #[serde(flatten)]
    spread: Spread,
}

fn row(way: &str, stock: &Stock, deviations: &[i64]) -> Row {
    Row {
        way: way.into(),
        spread: stock.windows[0].spread(deviations.iter().copied()),
    }
}

pub fn print(database: &Path, out: &mut Output) -> Result<()> {
    let reader = Reader::open(database)?.context("the demo left no database")?;
    let station = reader.station()?;
    let (closing, goal) = station
        .recipe
        .judged()
        .next()
        .context("the demo's recipe has no closing link")?;
    let scheme = Scheme::new(&station.recipe);
    let (mut supply, mut made) = (scheme.empty_stock(), Vec::new());
    reader.each_event(&Filter::default(), Events::All, |logged| {
        if let LogEntry::Placed { piece, .. } = logged.event {
            supply.shelves[piece.cell.shelf].push(
                scheme.shares(piece.cell.shelf, piece.values.values().copied()),
                0,
            );
        }
        Ok(())
    })?;
    reader.each_kit(&Filter::default(), |logged| {
        made.extend(
            logged
                .kit
                .fit
                .closing
                .get(&closing.name)
                .map(|&value| (value - goal.target).steps()),
        );
        Ok(())
    })?;
    let as_they_came: Vec<i64> = (0..made.len())
        .map(|piece| supply.deviation(&vec![piece; supply.shelves.len()], 0))
        .collect();
    let mut rows = vec![row("random assembly", &supply, &as_they_came)];
    if station.rules.method == Method::Optimal {
        let by_rank = replay(
            &supply,
            &Kitting {
                method: Method::Rank,
                ..station.rules
            },
            true,
        )
        .kits;
        rows.push(row(
            "rank",
            &supply,
            &supply.deviations(&by_rank, 0)[..made.len().min(by_rank.len())],
        ));
    }
    rows.push(row(
        &format!("{} (this run)", station.rules.method.word()),
        &supply,
        &made,
    ));
    out.json(&serde_json::json!({"kits": made.len(), "unit": closing.unit, "comparison": rows}))?;
    out.say(format!(
        "{} made, {}: {}",
        counted(made.len(), "kit"),
        station.rules.mode.word(),
        station.recipe.name
    ))?;
    if made.is_empty() {
        return Ok(());
    }
    out.say(format!(
        "Deviation of the {} from {}, with the same parts:",
        closing.name,
        closing.unit.show(goal.target)
    ))?;
    let cells = |row: &Row| {
        vec![
            row.way.clone(),
            closing.unit.fine(row.spread.rms),
            format!("±{}", closing.unit.fine(row.spread.worst)),
            row.spread.out_of_limits.to_string(),
        ]
    };
    out.table(
        [["", "RMS", "worst", "out of limits"]
            .map(String::from)
            .to_vec()]
        .into_iter()
        .chain(rows.iter().map(cells)),
    )
}
