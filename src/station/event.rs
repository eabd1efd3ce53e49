//! What happened. The store writes each event to the log and to the tables that it changes.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Cell, Kit, Piece, Reading, label};
use crate::recipe::{Limits, Size};
use crate::text::brief_list;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Event {
    Started {
        version: String,
    },
    RecipeApplied {
        name: String,
    },
    SignedIn {
        name: String,
    },
    Scanned {
        serial: String,
    },
    Measured {
        reading: Reading,
    },
    Placed {
        piece: Arc<Piece>,
        readings: Vec<u64>,
    },
    Rejected {
        part: String,
        serial: Option<String>,
        dimension: String,
        value: Size,
        limits: Limits,
        reading: u64,
    },
    Refused {
        reason: String,
    },
    Discarded {
        part: String,
    },
    BatchClosed {
        pieces: usize,
    },
    Offered {
        number: u64,
        cells: Vec<Cell>,
    },
    Withdrawn {
        number: u64,
        reason: String,
    },
    Confirmed {
        kit: Box<Kit>,
        pieces: Vec<u64>,
    },
    ConfirmationUndone {
        number: u64,
        pieces: Vec<Arc<Piece>>,
    },
    ReadingUndone {
        reading: u64,
    },
    TakenOut {
        piece: Arc<Piece>,
        reason: String,
    },
    Blocked {
        cell: Cell,
    },
    Unblocked {
        cell: Cell,
    },
    DrainStarted,
    DrainEnded,
    CheckStarted,
    CheckFound {
        cell: Cell,
        present: bool,
    },
    CheckEnded {
        complete: bool,
    },
    MasterRequested {
        dimension: String,
    },
    MasterCancelled,
    Mastered {
        dimension: String,
        size: Size,
        offset: Size,
        drift: Option<Size>,
        reading: u64,
    },
    TemperatureSet {
        dimension: String,
        celsius: Option<f64>,
    },
    GaugeFault {
        gauge: String,
        message: String,
    },
    GaugeConnected {
        gauge: String,
    },
    GaugeLost {
        gauge: String,
        message: String,
    },
    Warning {
        topic: String,
        message: String,
    },
}

impl Event {
    /// One line for the log.
    pub fn describe(&self) -> String {
        match self {
            Event::Started { version } => format!("station started, version {version}"),
            Event::RecipeApplied { name } => format!("recipe applied: {name}"),
            Event::SignedIn { name } => format!("{name} signed in"),
            Event::Scanned { serial } => format!("serial {serial} scanned"),
            Event::Measured { reading } => {
                let from = reading
                    .source
                    .as_ref()
                    .map_or("typed", |source| &source.gauge);
                format!("{} measured {} ({from})", reading.dimension, reading.value)
            }
            Event::Placed { piece, .. } => format!("{} put in {}", piece.label(), piece.cell),
            Event::Rejected {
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
            Event::Refused { reason } => format!("reading refused: {reason}"),
            Event::Discarded { part } => format!("half-measured {part} set aside"),
            Event::BatchClosed { pieces } => format!("batch closed with {pieces} pieces"),
            Event::Offered { number, cells } => {
                format!("kit {number} offered: {}", Cell::join(cells))
            }
            Event::Withdrawn { number, reason } => format!("kit {number} withdrawn: {reason}"),
            Event::Confirmed { kit, .. } => format!(
                "kit {} confirmed: {}",
                kit.number,
                [
                    vec![Cell::join(&kit.cell_list()).as_str()],
                    kit.fit.instructions()
                ]
                .concat()
                .join(", ")
            ),
            Event::ConfirmationUndone { number, pieces } => {
                let cells: Vec<String> =
                    pieces.iter().map(|piece| piece.cell.to_string()).collect();
                format!(
                    "confirmation of kit {number} undone; parts back in {}",
                    brief_list(&cells, 26)
                )
            }
            Event::ReadingUndone { reading } => format!("reading {reading} undone"),
            Event::TakenOut { piece, reason } => {
                format!("{} taken out of {}: {reason}", piece.label(), piece.cell)
            }
            Event::Blocked { cell } => format!("cell {cell} blocked"),
            Event::Unblocked { cell } => format!("cell {cell} back in use"),
            Event::DrainStarted => "draining started".into(),
            Event::DrainEnded => "draining ended".into(),
            Event::CheckStarted => "rack check started".into(),
            Event::CheckFound {
                cell,
                present: true,
            } => format!("rack check: unknown part in {cell}"),
            Event::CheckFound {
                cell,
                present: false,
            } => format!("rack check: part missing from {cell}"),
            Event::CheckEnded { complete } => {
                format!(
                    "rack check {}",
                    if *complete {
                        "finished"
                    } else {
                        "stopped early"
                    }
                )
            }
            Event::MasterRequested { dimension } => format!("mastering of {dimension} started"),
            Event::MasterCancelled => "mastering cancelled".into(),
            Event::Mastered {
                dimension,
                size,
                offset,
                drift,
                ..
            } => {
                let drift = drift.map_or(String::new(), |drift| format!(", drift {drift}"));
                format!("{dimension} mastered on {size}: offset {offset}{drift}")
            }
            Event::TemperatureSet {
                dimension,
                celsius: Some(celsius),
            } => {
                format!("{dimension} is measured at {celsius} °C")
            }
            Event::TemperatureSet {
                dimension,
                celsius: None,
            } => {
                format!("{dimension} is no longer corrected to 20 °C")
            }
            Event::GaugeConnected { gauge } => format!("{gauge}: connected"),
            Event::GaugeFault { gauge, message } | Event::GaugeLost { gauge, message } => {
                format!("{gauge}: {message}")
            }
            Event::Warning { message, .. } => message.clone(),
        }
    }
}
