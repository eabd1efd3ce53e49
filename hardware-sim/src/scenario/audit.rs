//! Holding the floor against the screen, the database and the kit log.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};
use rusqlite::{Connection, OpenFlags};
use serde_json::{Value, json};

use super::floor::{Kit, Piece};
use super::json::{list, text};
use super::shop::Shop;

/// What the station has on record, by cell.
type Records = BTreeMap<String, Value>;

/// The serial and the values that a logged kit has for the piece from this cell.
fn record_in(kit: &Value, part: &str, cell: &str) -> Option<Value> {
    if kit["cells"][part] == cell || kit["in_hand"][part] == cell {
        return Some(json!({"serial": kit["serials"][part], "values": kit["values"]}));
    }
    for position in list(&kit["positions"]) {
        if let Some(index) = list(&position["cells"][part])
            .iter()
            .position(|own| own == cell)
        {
            let mut record = json!({"serial": position["parts"][part][index]});
            for (name, values) in position["values"].as_object()? {
                record["values"][name] = values[index].clone();
            }
            return Some(record);
        }
    }
    None
}

impl Shop {
    /// After every step.
    pub fn audit(&self) -> Result<()> {
        self.compare_rack("the screen", self.rack_on_screen())?;
        self.compare_rack("the database", self.rack_in_database()?)?;
        self.compare_counts()
    }

    /// Every piece is in exactly one place, and each logged kit is the one that was built.
    pub fn final_audit(&mut self) -> Result<()> {
        self.look()?;
        self.audit()?;
        ensure!(
            self.floor.has_each_piece_once(),
            "a part is lost, or in two places"
        );
        self.compare_log()
    }

    fn rack_on_screen(&self) -> Records {
        let mut records = Records::new();
        for record in list(&self.screen["cells"])
            .iter()
            .chain(list(&self.screen["in_hand"]))
        {
            records.insert(text(&record["cell"]).into(), record.clone());
        }
        records
    }

    fn rack_in_database(&self) -> Result<Records> {
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY;
        let database = Connection::open_with_flags(self.daemon.database_path(), flags)?;
        let sql = "SELECT cell, data FROM cells JOIN pieces ON pieces.id = cells.piece";
        let mut query = database.prepare(sql)?;
        let mut rows = query.query([])?;
        let mut records = Records::new();
        while let Some(row) = rows.next()? {
            let cell: String = row.get(0)?;
            let data: String = row.get(1)?;
            records.insert(cell, serde_json::from_str(&data)?);
        }
        Ok(records)
    }

    fn compare_rack(&self, source: &str, mut records: Records) -> Result<()> {
        for (cell, piece) in &self.floor.rack {
            let Some(record) = records.remove(cell) else {
                bail!("{cell} holds a part, but {source} has it empty");
            };
            ensure!(
                self.is_record_of(piece, &record["values"], &record["serial"]),
                "{cell} holds {piece:?}, but {source} has {record}"
            );
        }
        for cell in records.keys() {
            ensure!(
                self.floor.lost.contains(cell),
                "{cell} is empty, but {source} has a part there"
            );
        }
        Ok(())
    }

    fn compare_counts(&self) -> Result<()> {
        let kits = self.floor.kits.len();
        let rejects = self.floor.rejects.len();
        let counts = &self.screen["counts"];
        ensure!(
            counts["kits"] == kits && counts["rejected"] == rejects,
            "there are {:?} kits and rejects, but the station counts {:?}",
            [kits, rejects],
            [&counts["kits"], &counts["rejected"]]
        );
        Ok(())
    }

    fn compare_log(&self) -> Result<()> {
        let output = self.daemon.command("log").arg("--json").output()?;
        let log: Value = serde_json::from_slice(&output.stdout)?;
        let log = list(&log);
        let built = &self.floor.kits;
        ensure!(
            log.len() == built.len(),
            "{} kits were built, but the log has {}",
            built.len(),
            log.len()
        );
        for (logged, kit) in log.iter().zip(built) {
            ensure!(
                self.is_log_of(kit, logged),
                "kit {} was built from {:?}, but the log has {logged}",
                kit.number,
                kit.pieces
            );
        }
        Ok(())
    }

    fn is_log_of(&self, kit: &Kit, logged: &Value) -> bool {
        for (cell, piece) in &kit.pieces {
            let part = self.part_of(piece);
            let Some(record) = record_in(logged, part, cell) else {
                return false;
            };
            if !self.is_record_of(piece, &record["values"], &record["serial"]) {
                return false;
            }
        }
        logged["number"] == kit.number
    }

    fn part_of(&self, piece: &Piece) -> &str {
        match piece.sizes.keys().next() {
            Some(&index) => &self.dimensions[index].part,
            None => "",
        }
    }

    fn is_record_of(&self, piece: &Piece, values: &Value, serial: &Value) -> bool {
        for (&index, size) in &piece.sizes {
            let Some(recorded) = values[&self.dimensions[index].name].as_f64() else {
                return false;
            };
            let is_close = (recorded - size).abs() <= self.accuracy;
            if !is_close {
                return false;
            }
        }
        serial.as_str() == piece.serial.as_deref()
    }
}
