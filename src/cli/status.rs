use anyhow::Result;

use super::{Output, StationFile};
use crate::station::Action;
use crate::text::counted;

pub fn run(station: &StationFile, out: &mut Output) -> Result<()> {
    let snapshot = station.connect()?.status()?;
    out.json(&snapshot)?;
    let (recipe, counts) = (&snapshot.recipe, snapshot.counts);
    out.say(format!(
        "{}: {} ({}, {})",
        snapshot.station,
        recipe.name,
        recipe.mode.word(),
        recipe.method.word()
    ))?;
    out.say(format!(
        "{}, {}; longest wait {}",
        counted(counts.kits, "kit"),
        counted(counts.rejected, "reject"),
        counted(counts.longest_wait, "kit")
    ))?;
    for gauge in &snapshot.gauges {
        let message = gauge
            .message
            .as_ref()
            .map_or(String::new(), |message| format!(" - {message}"));
        out.say(format!(
            "{}: {}{message}",
            gauge.name,
            if gauge.connected {
                "connected"
            } else {
                "NOT CONNECTED"
            }
        ))?;
    }
    let rows = snapshot.cells.iter().map(|piece| {
        let values: Vec<String> = piece
            .values
            .iter()
            .map(|(name, value)| format!("{name} {value}"))
            .collect();
        vec![piece.cell.to_string(), piece.label(), values.join(", ")]
    });
    out.table(
        rows.chain(
            snapshot
                .blocked
                .iter()
                .map(|cell| vec![cell.to_string(), "(blocked)".into()]),
        ),
    )?;
    snapshot
        .warnings
        .iter()
        .try_for_each(|warning| out.say(format!("Note: {warning}")))?;
    snapshot
        .alarm
        .iter()
        .try_for_each(|alarm| out.say(format!("NOT SAVED - {alarm}")))?;
    snapshot
        .notices
        .iter()
        .take(1)
        .try_for_each(|notice| out.say(format!("Last: {} - {}", notice.headline, notice.detail)))?;
    for instruction in &snapshot.instructions {
        if instruction.action == Action::Correct {
            out.say(format!(
                "Still to do: {} - {}",
                instruction.headline, instruction.detail
            ))?;
        }
    }
    out.say(format!(
        "Next: {} - {}",
        snapshot.task.headline, snapshot.task.detail
    ))
}
