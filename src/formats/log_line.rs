//! Each entry of the log as one line for people.

use super::LogEntry;
use crate::station::{Cell, label};
use crate::text::{brief_list, counted};

impl LogEntry {
    /// One line for the log.
    pub fn describe(&self) -> String {
        match self {
            LogEntry::Started { version } => format!("station started, version {version}"),
            LogEntry::RecipeApplied { name } => format!("recipe applied: {name}"),
            LogEntry::SignedIn { name } => format!("{name} signed in"),
            LogEntry::Scanned { serial } => format!("serial {serial} scanned"),
            LogEntry::Measured { reading } => {
                let from = reading
                    .source
                    .as_ref()
                    .map_or("typed", |source| &source.gauge);
                format!(
                    "{} measured {} ({from}), reading {}",
                    reading.dimension, reading.value, reading.id
                )
            }
            LogEntry::Placed { piece, .. } => format!("{} put in {}", piece.label(), piece.cell),
            LogEntry::Rejected {
                part,
                serial,
                dimension,
                value,
                limits,
                ..
            } => {
                format!(
                    "{} rejected: {dimension} {value} is outside {} to {}",
                    label(part, serial.as_deref()),
                    limits.min,
                    limits.max
                )
            }
            LogEntry::Refused { reason } => format!("reading refused: {reason}"),
            LogEntry::Discarded { part, .. } => format!("half-measured {part} set aside"),
            LogEntry::SignedOut { name } => format!("{name} signed out, 12 hours after signing in"),
            LogEntry::Imported { pieces, .. } => format!("{} imported", counted(*pieces, "part")),
            LogEntry::ReadingStruck {
                reading, reason, ..
            } => format!("reading {reading} struck out: {reason}"),
            LogEntry::CorrectionDone { cells } => {
                format!("correction done at {}", Cell::join(cells))
            }
            LogEntry::BatchClosed { pieces } => format!("batch closed with {pieces} pieces"),
            LogEntry::Offered { number, cells } => {
                format!("kit {number} offered: {}", Cell::join(cells))
            }
            LogEntry::Withdrawn { number, reason } => format!("kit {number} withdrawn: {reason}"),
            LogEntry::Confirmed { kit, .. } => format!(
                "kit {} confirmed: {}",
                kit.number,
                [
                    vec![Cell::join(&kit.cell_list()).as_str()],
                    kit.fit.instructions()
                ]
                .concat()
                .join(", ")
            ),
            LogEntry::ConfirmationUndone { number, pieces } => {
                let cells: Vec<String> =
                    pieces.iter().map(|piece| piece.cell.to_string()).collect();
                format!(
                    "confirmation of kit {number} undone; parts back in {}",
                    brief_list(&cells, 26)
                )
            }
            LogEntry::ReadingUndone { reading } => format!("reading {reading} undone"),
            LogEntry::TakenOut { piece, reason } => {
                format!("{} taken out of {}: {reason}", piece.label(), piece.cell)
            }
            LogEntry::Blocked { cell } => format!("cell {cell} blocked"),
            LogEntry::Unblocked { cell } => format!("cell {cell} back in use"),
            LogEntry::DrainStarted => "draining started".into(),
            LogEntry::DrainEnded => "draining ended".into(),
            LogEntry::CheckStarted => "rack check started".into(),
            LogEntry::CheckFound {
                cell,
                present: true,
            } => format!("rack check: unknown part in {cell}"),
            LogEntry::CheckFound {
                cell,
                present: false,
            } => format!("rack check: part missing from {cell}"),
            LogEntry::CheckEnded { complete } => {
                format!(
                    "rack check {}",
                    if *complete {
                        "finished"
                    } else {
                        "stopped early"
                    }
                )
            }
            LogEntry::MasterRequested { dimension } => format!("mastering of {dimension} started"),
            LogEntry::MasterCancelled => "mastering cancelled".into(),
            LogEntry::Mastered {
                dimension,
                size,
                offset,
                drift,
                ..
            } => {
                let drift = drift.map_or(String::new(), |drift| format!(", drift {drift}"));
                format!("{dimension} mastered on {size}: offset {offset}{drift}")
            }
            LogEntry::TemperatureSet {
                dimension,
                celsius: Some(celsius),
            } => {
                format!("{dimension} is measured at {celsius} °C")
            }
            LogEntry::TemperatureSet {
                dimension,
                celsius: None,
            } => {
                format!("{dimension} is no longer corrected to 20 °C")
            }
            LogEntry::GaugeConnected { gauge } => format!("{gauge}: connected"),
            LogEntry::GaugeFault { gauge, message } | LogEntry::GaugeLost { gauge, message } => {
                format!("{gauge}: {message}")
            }
            LogEntry::Warning { message, .. } => message.clone(),
        }
    }
}
