//! From a kit's number or a part's serial to all that is known of it. Every query here uses an index.

use std::sync::Arc;

use jiff::Timestamp;
use rusqlite::Params;
use serde::Serialize;

use super::columns::read_reading;
use super::reader::NOTABLE;
use super::{LoggedEvent, LoggedKit, Reader, Result, collect, json_column, time_column};
use crate::formats::LogEntry;
use crate::recipe::Recipe;
use crate::station::{KitNumber, Piece, Reading};

#[derive(Default, Serialize)]
pub struct Trace {
    pub kits: Vec<KitTrace>,
    /// Pieces with the serial that are in no kit.
    pub pieces: Vec<PieceTrace>,
    /// Readings with the serial that were rejected, refused or undone.
    pub readings: Vec<LoggedReading>,
}

#[derive(Serialize)]
pub struct KitTrace {
    #[serde(flatten)]
    pub logged: LoggedKit,
    pub pieces: Vec<PieceTrace>,
    /// What was undone, or measured again, on the way to this kit.
    pub corrections: Vec<LoggedEvent>,
    /// As it was when the kit was confirmed.
    #[serde(skip)]
    pub recipe: Arc<Recipe>,
}

#[derive(Serialize)]
pub struct PieceTrace {
    #[serde(flatten)]
    pub piece: Piece,
    pub kit: Option<KitNumber>,
    pub taken_out: Option<String>,
    pub readings: Vec<LoggedReading>,
}

#[derive(Serialize)]
pub struct LoggedReading {
    #[serde(flatten)]
    pub reading: Reading,
    pub at: Timestamp,
    pub operator: Option<String>,
    /// The gauge's checks on its master before and after this reading.
    pub masterings: Vec<LoggedEvent>,
}

impl Trace {
    pub fn is_empty(&self) -> bool {
        self.kits.is_empty() && self.pieces.is_empty() && self.readings.is_empty()
    }
}

impl Reader {
    /// Text with leading zeros is a serial only.
    pub fn trace_either(&self, text: &str) -> Result<Trace> {
        self.trace(
            text.parse()
                .ok()
                .filter(|number: &u64| number.to_string() == text),
            Some(text),
        )
    }

    pub fn trace(&self, number: Option<u64>, serial: Option<&str>) -> Result<Trace> {
        let _snapshot = self.connection.unchecked_transaction()?;
        let (in_kits, pieces): (Vec<_>, Vec<_>) = self
            .pieces("serial = ?", [serial])?
            .into_iter()
            .partition(|piece| piece.kit.is_some());
        let mut numbers: Vec<u64> = number
            .into_iter()
            .chain(in_kits.iter().filter_map(|piece| Some(piece.kit?.0)))
            .filter(|&number| number <= i64::MAX as u64)
            .collect();
        numbers.sort_unstable();
        numbers.dedup();
        let kits = numbers
            .into_iter()
            .filter_map(|number| self.kit_trace(number).transpose())
            .collect::<Result<_>>()?;
        Ok(Trace {
            kits,
            pieces,
            readings: self.readings("serial = ? AND outcome != 'accepted'", [serial])?,
        })
    }

    fn kit_trace(&self, number: u64) -> Result<Option<KitTrace>> {
        let Some(logged) = collect(
            &self.connection,
            "SELECT * FROM kits WHERE number = ?",
            [number],
            |row| self.read_kit(row),
        )?
        .pop() else {
            return Ok(None);
        };
        let mut pieces = self.pieces("kit = ?", [number])?;
        pieces.sort_by_key(|traced| traced.piece.cell);
        let mut corrections = Vec::new();
        for PieceTrace {
            piece, readings, ..
        } in &pieces
        {
            let start = self.event_at(
                readings.first().map_or(piece.placed_at, |first| first.at),
                "min",
            )?;
            let is_own = |logged: &LoggedEvent| matches!(&logged.event, LogEntry::TakenOut { piece: old, reason } if old.cell == piece.cell && reason == crate::formats::REMEASURED);
            // A piece that was measured again comes straight back to its cell, so that was the last thing taken out.
            let last_out = self.notable(
                "id < ? AND id > ? - 20 AND kind = 'taken_out' ORDER BY id DESC LIMIT 1",
                [start, start],
            )?;
            corrections.extend(last_out.into_iter().filter(is_own));
        }
        let span = [
            self.event_at(
                pieces
                    .iter()
                    .flat_map(|traced| &traced.readings)
                    .map(|reading| reading.at)
                    .max()
                    .unwrap_or(logged.confirmed_at),
                "min",
            )?,
            self.event_at(logged.confirmed_at, "max")?,
        ];
        corrections.extend(self.notable(
            "id BETWEEN ? AND ? AND kind = 'confirmation_undone' AND data ->> 'number' = ?",
            [span[0], span[1], number],
        )?);
        Ok(Some(KitTrace {
            recipe: self.recipe(logged.recipe_version)?,
            logged,
            pieces,
            corrections,
        }))
    }

    /// The first or last event of the change that was made at `at`.
    fn event_at(&self, at: Timestamp, end: &str) -> Result<u64> {
        let sql = format!(
            "SELECT coalesce({end}(id), 0) FROM events INDEXED BY events_by_time WHERE at = ?"
        );
        Ok(self
            .connection
            .prepare_cached(&sql)?
            .query_one([at.as_millisecond()], |row| row.get(0))?)
    }

    fn notable(&self, rest: &str, params: impl Params) -> Result<Vec<LoggedEvent>> {
        collect(
            &self.connection,
            &format!("SELECT * FROM events INDEXED BY notable_events WHERE {NOTABLE} AND {rest}"),
            params,
            |row| self.read_event(row),
        )
    }

    fn pieces(&self, condition: &str, params: impl Params) -> Result<Vec<PieceTrace>> {
        collect(
            &self.connection,
            &format!("SELECT * FROM pieces WHERE {condition}"),
            params,
            |row| {
                let piece: Piece = json_column(row, "data")?;
                Ok(PieceTrace {
                    readings: self.readings("piece = ?", [piece.id])?,
                    piece,
                    kit: row.get("kit")?,
                    taken_out: row.get("taken_out")?,
                })
            },
        )
    }

    fn readings(&self, condition: &str, params: impl Params) -> Result<Vec<LoggedReading>> {
        collect(
            &self.connection,
            &format!("SELECT * FROM readings WHERE {condition}"),
            params,
            |row| {
                let (reading, at, mut masterings) =
                    (read_reading(row)?, time_column(row, "at")?, Vec::new());
                if reading.mastering.is_some() {
                    for (side, order) in [("<", "DESC"), (">", "ASC")] {
                        let rest = format!(
                            "id {side} ? AND kind = 'mastered' AND data ->> 'dimension' = ? ORDER BY id {order} LIMIT 1"
                        );
                        masterings.extend(
                            self.notable(&rest, (self.event_at(at, "max")?, &reading.dimension))?,
                        );
                    }
                }
                Ok(LoggedReading {
                    reading,
                    at,
                    operator: row.get("operator")?,
                    masterings,
                })
            },
        )
    }
}
