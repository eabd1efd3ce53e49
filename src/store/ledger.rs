//! The station's questions about its own past.

use super::{Store, collect};
use crate::recipe::Size;
use crate::station::{Ledger, Measurements, Refusal};

impl Ledger for Store {
    /// Serials of different products may coincide, so only kits of this recipe's name count.
    fn kit_holding(&self, part: &str, serial: &str) -> Result<Option<u64>, Refusal> {
        let sql = "SELECT kit FROM pieces INDEXED BY pieces_by_serial JOIN recipes ON recipes.id = pieces.recipe
                   WHERE serial = ? AND part = ? AND kit IS NOT NULL
                     AND recipes.name = (SELECT name FROM recipes JOIN station ON recipes.id = station.recipe)";
        let kits = collect(&self.connection, sql, (serial, part), |row| Ok(row.get(0)?));
        Ok(kits.map_err(|error| error.to_string())?.pop())
    }

    fn measured_after(&self, dimension: &str, reading: u64) -> Result<Measurements, Refusal> {
        let sql = "SELECT cells.cell, pieces.kit FROM readings NOT INDEXED
                   JOIN pieces ON pieces.id = readings.piece LEFT JOIN cells ON cells.piece = pieces.id
                   WHERE readings.id > ? AND dimension = ? AND gauge IS NOT NULL ORDER BY pieces.kit";
        let read = |row: &rusqlite::Row| {
            Ok((
                row.get::<_, Option<String>>(0)?,
                row.get::<_, Option<u64>>(1)?,
            ))
        };
        let rows = collect(&self.connection, sql, (reading, dimension), read)
            .map_err(|error| error.to_string())?;
        let sql = "SELECT serial, value FROM readings NOT INDEXED
                   WHERE id > ? AND dimension = ? AND gauge IS NOT NULL AND outcome = 'rejected'";
        let name = |row: &rusqlite::Row| {
            let size = Size::from_steps(row.get(1)?);
            Ok(row
                .get::<_, Option<String>>(0)?
                .unwrap_or_else(|| size.to_string()))
        };
        Ok(Measurements {
            cells: rows
                .iter()
                .filter_map(|(cell, _)| cell.as_ref()?.parse().ok())
                .collect(),
            kits: rows.iter().filter_map(|(_, kit)| *kit).collect(),
            rejects: collect(&self.connection, sql, (reading, dimension), name)
                .map_err(|error| error.to_string())?,
        })
    }
}
