//! Holding the floor against the screen, the database and the kit log.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use rusqlite::{Connection, OpenFlags};
use serde_json::Value;

use super::operator::{Part, Shop, list, text};

impl Shop {
    fn is_record_of(&self, part: &Part, values: &Value, serial: &Value) -> bool {
        let agrees = |(&index, size): (&usize, &f64)| {
            values[&self.dimensions[index].name]
                .as_f64()
                .is_some_and(|value| (value - size).abs() <= self.accuracy)
        };
        part.sizes.iter().all(agrees) && serial.as_str() == part.serial.as_deref()
    }

    fn compare_rack(&self, source: &str, mut records: BTreeMap<String, Value>) -> Result<()> {
        for (cell, part) in &self.floor.rack {
            let record = records
                .remove(cell)
                .with_context(|| format!("{cell} holds a part, but {source} has it empty"))?;
            ensure!(
                self.is_record_of(part, &record["values"], &record["serial"]),
                "{cell} holds {part:?}, but {source} has {record}"
            );
        }
        let phantom = records.keys().find(|cell| !self.floor.lost.contains(cell));
        ensure!(
            phantom.is_none(),
            "{} is empty, but {source} has a part there",
            phantom.map_or("", String::as_str)
        );
        Ok(())
    }

    /// After every step.
    pub fn audit(&self) -> Result<()> {
        let on_screen = list(&self.screen["cells"])
            .iter()
            .map(|piece| (text(&piece["cell"]).into(), piece.clone()));
        self.compare_rack("the screen", on_screen.collect())?;
        let database = Connection::open_with_flags(
            self.daemon.folder.join("data/station.db"),
            OpenFlags::SQLITE_OPEN_READ_ONLY,
        )?;
        let mut query = database
            .prepare("SELECT cell, data FROM cells JOIN pieces ON pieces.id = cells.piece")?;
        let stored = query.query_and_then([], |row| {
            Ok((
                row.get(0)?,
                serde_json::from_str(&row.get::<_, String>(1)?)?,
            ))
        })?;
        self.compare_rack("the database", stored.collect::<Result<_>>()?)?;
        let counted = [
            &self.screen["counts"]["kits"],
            &self.screen["counts"]["rejected"],
        ];
        let real = [self.floor.kits.len(), self.floor.rejects.len()];
        ensure!(
            *counted[0] == real[0] && *counted[1] == real[1],
            "there are {real:?} kits and rejects, but the station counts {counted:?}"
        );
        Ok(())
    }

    /// Every part that was made is in exactly one place, and each logged kit is the one that was built.
    pub fn final_audit(&mut self) -> Result<String> {
        self.look()?;
        self.audit()?;
        let floor = &self.floor;
        let in_kits = floor.kits.iter().flat_map(|(_, parts)| parts.values());
        let mut ids: Vec<usize> = in_kits
            .chain(floor.rack.values())
            .chain(&floor.rejects)
            .chain(&floor.aside)
            .chain(&floor.hand)
            .map(|part| part.id)
            .collect();
        ids.sort_unstable();
        ensure!(
            ids.into_iter().eq(1..=floor.made),
            "a part is lost, or in two places"
        );
        let log: Value =
            serde_json::from_slice(&self.daemon.command("log").arg("--json").output()?.stdout)?;
        ensure!(
            list(&log).len() == floor.kits.len(),
            "{} kits were built, but the log has {}",
            floor.kits.len(),
            list(&log).len()
        );
        for (logged, (number, parts)) in list(&log).iter().zip(&floor.kits) {
            let is_true = |(cell, part): (&String, &Part)| {
                let kind = part
                    .sizes
                    .keys()
                    .next()
                    .map_or("", |&index| &self.dimensions[index].part);
                logged["cells"][kind] == **cell
                    && self.is_record_of(part, &logged["values"], &logged["serials"][kind])
            };
            ensure!(
                logged["number"] == *number && parts.iter().all(is_true),
                "kit {number} was built from {parts:?}, but the log has {logged}"
            );
        }
        let Self { floor, .. } = self;
        Ok(format!(
            "{} parts: {} kits, {} in the rack, {} rejected, {} set aside",
            floor.made,
            floor.kits.len(),
            floor.rack.len(),
            floor.rejects.len(),
            floor.aside.len()
        ))
    }
}
