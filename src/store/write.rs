//! One change of the station, as one synced transaction.

use jiff::Timestamp;
use rusqlite::{Params, Transaction, TransactionBehavior, params};
use serde_json::{Value, to_string};

use super::{Result, Store, StoreError};
use crate::formats::LogEntry;
use crate::recipe::Verdict;
use crate::station::{Piece, Reading, Station};

struct Writer<'a> {
    transaction: Transaction<'a>,
    at: i64,
    operator: Option<&'a str>,
    recipe: i64,
}

impl Store {
    /// `station` is the state after `events`. When this returns `Ok`, both survive a power cut.
    pub fn commit(
        &mut self,
        station: &Station,
        events: &[LogEntry],
        at: Timestamp,
        operator: Option<&str>,
    ) -> Result<()> {
        self.secure_files()?;
        self.write(station, events, at, operator)?;
        self.secure_commit()
    }

    fn write(
        &mut self,
        station: &Station,
        events: &[LogEntry],
        at: Timestamp,
        operator: Option<&str>,
    ) -> Result<()> {
        let transaction = self
            .connection
            .transaction_with_behavior(TransactionBehavior::Immediate)?;
        if events
            .iter()
            .any(|event| matches!(event, LogEntry::RecipeApplied { .. }))
        {
            let recipe = &station.recipe;
            transaction.execute(
                "INSERT OR IGNORE INTO recipes (name, source) VALUES (?, ?)",
                (&recipe.name, &recipe.source),
            )?;
            transaction.execute(
                "UPDATE station SET recipe = (SELECT id FROM recipes WHERE source = ?)",
                [&recipe.source],
            )?;
        }
        let sql = "UPDATE station SET state = ? RETURNING recipe";
        let recipe = transaction
            .prepare_cached(sql)?
            .query_one([to_string(&station.state)?], |row| row.get(0))?;
        let writer = Writer {
            transaction,
            at: at.as_millisecond(),
            operator,
            recipe,
        };
        for event in events {
            writer.log(event)?;
            writer.project(event)?;
        }
        Ok(writer.transaction.commit()?)
    }
}

impl Writer<'_> {
    /// Each statement here concerns one row. Any other count means that the tables have gone astray.
    fn one(&self, sql: &str, params: impl Params) -> Result<()> {
        match self.transaction.prepare_cached(sql)?.execute(params)? {
            1 => Ok(()),
            count => Err(StoreError::Damaged(format!("{count} rows matched `{sql}`"))),
        }
    }

    fn log(&self, event: &LogEntry) -> Result<()> {
        let data = serde_json::to_value(event)?;
        let sql = "INSERT INTO events (at, operator, recipe, kind, data) VALUES (?, ?, ?, ?, ?)";
        self.one(
            sql,
            params![
                self.at,
                self.operator,
                self.recipe,
                data["kind"].as_str(),
                to_string(&data)?
            ],
        )
    }

    fn project(&self, event: &LogEntry) -> Result<()> {
        match event {
            LogEntry::Measured { reading } => self.insert_reading(reading),
            LogEntry::ReadingUndone { reading } => self.one(
                "UPDATE readings SET outcome = 'undone' WHERE id = ?",
                [reading],
            ),
            LogEntry::ReadingStruck { reading, .. } => self.one(
                "UPDATE readings SET outcome = 'struck' WHERE id = ?",
                [reading],
            ),
            LogEntry::Discarded { readings, .. } => {
                // After a restore, a reading that the backup has in hand may belong to a later kit.
                let sql = "UPDATE readings SET outcome = 'discarded' WHERE id = ? AND outcome = 'accepted'
                           AND NOT EXISTS (SELECT 1 FROM pieces WHERE pieces.id = piece AND taken_out IS NULL)";
                for reading in readings {
                    self.transaction.prepare_cached(sql)?.execute([reading])?;
                }
                Ok(())
            }
            LogEntry::Placed { piece, readings } => {
                let sql =
                    "INSERT INTO pieces (id, recipe, part, serial, data) VALUES (?, ?, ?, ?, ?)";
                self.one(
                    sql,
                    params![
                        piece.id,
                        self.recipe,
                        piece.part,
                        piece.serial,
                        to_string(piece)?
                    ],
                )?;
                self.fill_cell(piece)?;
                // An undo can bring a discarded reading back.
                let sql = "UPDATE readings SET piece = ?, outcome = 'accepted' WHERE id = ?";
                for reading in readings {
                    self.one(sql, (piece.id, reading))?;
                }
                Ok(())
            }
            LogEntry::TakenOut { piece, reason } => {
                self.one("DELETE FROM cells WHERE piece = ?", [piece.id])?;
                self.one(
                    "UPDATE pieces SET taken_out = ? WHERE id = ?",
                    params![reason, piece.id],
                )
            }
            LogEntry::Confirmed { kit, pieces } => {
                let (sql, is_good) = (
                    "INSERT INTO kits VALUES (?, ?, ?, ?, ?, ?)",
                    kit.fit.verdict == Verdict::Good,
                );
                self.one(
                    sql,
                    params![
                        kit.number,
                        self.at,
                        self.operator,
                        self.recipe,
                        is_good,
                        to_string(kit)?
                    ],
                )?;
                pieces.iter().try_for_each(|piece| {
                    self.one("DELETE FROM cells WHERE piece = ?", [piece])?;
                    self.one(
                        "UPDATE pieces SET kit = ? WHERE id = ?",
                        (kit.number, piece),
                    )
                })
            }
            LogEntry::ConfirmationUndone { number, pieces } => {
                for piece in pieces {
                    self.one("UPDATE pieces SET kit = NULL WHERE id = ?", [piece.id])?;
                    self.fill_cell(piece)?;
                }
                self.one("DELETE FROM kits WHERE number = ?", [number])
            }
            _ => Ok(()),
        }
    }

    fn fill_cell(&self, piece: &Piece) -> Result<()> {
        self.one(
            "INSERT INTO cells VALUES (?, ?)",
            params![piece.cell.to_string(), piece.id],
        )
    }

    fn insert_reading(&self, reading: &Reading) -> Result<()> {
        let source = reading.source.as_ref();
        let outcome: Value = serde_json::to_value(reading.outcome)?;
        self.one(
            "INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)",
            params![
                reading.id,
                self.at,
                self.operator,
                self.recipe,
                reading.dimension,
                reading.value.steps(),
                reading.raw.steps(),
                reading.serial,
                source.map(|source| &source.gauge),
                source.map(|source| &source.frame),
                source.map(|source| source.offset.steps()),
                reading.mastering,
                reading.temperature,
                outcome.as_str(),
            ],
        )
    }
}
