//! The station's questions about its own past.

use rusqlite::Row;

use super::columns::read_reading;
use super::{Result, Store, StoreError, collect};
use crate::recipe::Size;
use crate::station::{
    ImportedSizes, KitNumber, Ledger, Measurements, PastReading, ReadingId, Refusal,
};

/// An import is compared with this many before it.
const IMPORTS_COMPARED: usize = 20;

type Answer<T> = std::result::Result<T, Refusal>;

impl From<StoreError> for Refusal {
    fn from(error: StoreError) -> Refusal {
        Refusal::LogUnreadable {
            cause: error.to_string(),
        }
    }
}

impl Ledger for Store {
    /// Serials of different products may coincide, so only kits of this recipe's name count.
    fn kit_holding(&self, part: &str, serial: &str) -> Answer<Option<KitNumber>> {
        let sql = "SELECT kit FROM pieces INDEXED BY pieces_by_serial JOIN recipes ON recipes.id = pieces.recipe
                   WHERE serial = ? AND part = ? AND kit IS NOT NULL
                     AND recipes.name = (SELECT name FROM recipes JOIN station ON recipes.id = station.recipe)";
        let mut kits = collect(&self.connection, sql, (serial, part), |row| Ok(row.get(0)?))?;
        Ok(kits.pop())
    }

    fn measured_after(&self, dimension: &str, reading: ReadingId) -> Answer<Measurements> {
        let mut measurements = Measurements::default();
        let sql = "SELECT cells.cell, pieces.kit FROM readings NOT INDEXED
                   JOIN pieces ON pieces.id = readings.piece LEFT JOIN cells ON cells.piece = pieces.id
                   WHERE readings.id > ? AND dimension = ? AND gauge IS NOT NULL ORDER BY pieces.kit";
        collect(&self.connection, sql, (reading, dimension), |row| {
            let cell: Option<String> = row.get(0)?;
            measurements
                .cells
                .extend(cell.and_then(|cell| cell.parse::<crate::station::Cell>().ok()));
            measurements
                .kits
                .extend(row.get::<_, Option<KitNumber>>(1)?);
            Ok(())
        })?;
        let sql = "SELECT serial, value FROM readings NOT INDEXED
                   WHERE id > ? AND dimension = ? AND gauge IS NOT NULL AND outcome = 'rejected'";
        measurements.rejects =
            collect(&self.connection, sql, (reading, dimension), serial_or_size)?;
        Ok(measurements)
    }

    fn reading(&self, id: ReadingId) -> Answer<Option<PastReading>> {
        if i64::try_from(id.0).is_err() {
            return Ok(None);
        }
        let sql = "SELECT readings.*, pieces.kit FROM readings LEFT JOIN pieces ON pieces.id = readings.piece
                   WHERE readings.id = ?";
        let mut found = collect(&self.connection, sql, [id], |row| {
            Ok(PastReading {
                reading: read_reading(row)?,
                piece: row.get("piece")?,
                kit: row.get("kit")?,
            })
        })?;
        Ok(found.pop())
    }

    fn recent_imports(&self) -> Answer<Vec<ImportedSizes>> {
        let sql = "SELECT data ->> 'first_reading', data ->> 'last_reading' FROM events INDEXED BY imports
                   WHERE kind = 'imported' ORDER BY id DESC LIMIT ?";
        let spans = collect(&self.connection, sql, [IMPORTS_COMPARED], |row| {
            Ok([row.get(0)?, row.get(1)?])
        })?;
        let mut imports = Vec::new();
        for span in spans {
            imports.extend(self.imported_sizes(span)?);
        }
        Ok(imports)
    }
}

impl Store {
    /// `None` if all its pieces have been taken out, as by an undo.
    fn imported_sizes(&self, span: [ReadingId; 2]) -> Result<Option<ImportedSizes>> {
        let sql = "SELECT dimension, value, piece IS NOT NULL AND taken_out IS NULL
                   FROM readings LEFT JOIN pieces ON pieces.id = readings.piece
                   WHERE readings.id BETWEEN ? AND ? AND readings.serial IS NULL ORDER BY readings.id";
        let mut sizes = ImportedSizes::new();
        let are_on_record = collect(&self.connection, sql, span, |row| {
            sizes
                .entry(row.get(0)?)
                .or_default()
                .push(Size::from_steps(row.get(1)?));
            Ok(row.get(2)?)
        })?;
        Ok(are_on_record.contains(&true).then_some(sizes))
    }
}

fn serial_or_size(row: &Row) -> Result<String> {
    match row.get(0)? {
        Some(serial) => Ok(serial),
        None => Ok(Size::from_steps(row.get(1)?).to_string()),
    }
}
