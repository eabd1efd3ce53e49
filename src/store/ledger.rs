//! The station's questions about its own past.

use rusqlite::Row;

use super::columns::read_reading;
use super::{Result, Store, StoreError, collect, values};
use crate::recipe::{Amount, Size};
use crate::station::{
    Cell, ImportedSizes, KitNumber, Ledger, Measurements, PastReading, ReadingId, Refusal,
};
use crate::text::Phrase;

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
        let sql = "SELECT kit FROM pieces INDEXED BY pieces_by_serial
                   JOIN recipes ON recipes.id = pieces.recipe
                   WHERE serial = ? AND part = ? AND kit IS NOT NULL AND recipes.name =
                       (SELECT name FROM recipes JOIN station ON recipes.id = station.recipe)";
        let mut kits = values(&self.connection, sql, (serial, part))?;
        Ok(kits.pop())
    }

    fn measured_after(&self, dimension: &str, reading: ReadingId) -> Answer<Measurements> {
        let mut measurements = Measurements::default();
        let sql = "SELECT cells.cell, pieces.kit FROM readings NOT INDEXED
                   JOIN pieces ON pieces.id = readings.piece
                   LEFT JOIN cells ON cells.piece = pieces.id
                   WHERE readings.id > ? AND dimension = ? AND gauge IS NOT NULL
                   ORDER BY pieces.kit";
        for place in collect(&self.connection, sql, (reading, dimension), Place::read)? {
            if let Some(cell) = place.cell {
                measurements.cells.push(cell);
            }
            if let Some(kit) = place.kit {
                measurements.kits.push(kit);
            }
        }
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
        let sql = "SELECT readings.*, pieces.kit FROM readings
                   LEFT JOIN pieces ON pieces.id = readings.piece WHERE readings.id = ?";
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
        let sql = "SELECT data ->> 'first_reading', data ->> 'last_reading'
                   FROM events INDEXED BY imports
                   WHERE kind = 'imported' ORDER BY id DESC LIMIT ?";
        let spans = collect(&self.connection, sql, [IMPORTS_COMPARED], |row| {
            Ok([row.get(0)?, row.get(1)?])
        })?;
        let mut imports = Vec::new();
        for span in spans {
            if let Some(sizes) = self.imported_sizes(span)? {
                imports.push(sizes);
            }
        }
        Ok(imports)
    }
}

impl Store {
    /// `None` if all its pieces have been taken out, as by an undo.
    fn imported_sizes(&self, span: [ReadingId; 2]) -> Result<Option<ImportedSizes>> {
        let sql = "SELECT dimension, value, piece IS NOT NULL AND taken_out IS NULL
                   FROM readings LEFT JOIN pieces ON pieces.id = readings.piece
                   WHERE readings.id BETWEEN ? AND ? AND readings.serial IS NULL
                   ORDER BY readings.id";
        let mut sizes = ImportedSizes::new();
        let mut is_any_on_record = false;
        let mut statement = self.connection.prepare_cached(sql)?;
        let mut rows = statement.query(span)?;
        while let Some(row) = rows.next()? {
            let dimension = row.get(0)?;
            let size = Size::from_steps(row.get(1)?);
            let is_on_record: bool = row.get(2)?;
            sizes.entry(dimension).or_default().push(size);
            is_any_on_record |= is_on_record;
        }
        if is_any_on_record {
            Ok(Some(sizes))
        } else {
            Ok(None)
        }
    }
}

/// Where a piece is now. One that was taken out has neither a cell nor a kit.
struct Place {
    cell: Option<Cell>,
    kit: Option<KitNumber>,
}

impl Place {
    fn read(row: &Row) -> Result<Place> {
        let cell: Option<String> = row.get("cell")?;
        Ok(Place {
            cell: cell.and_then(|name| name.parse().ok()),
            kit: row.get("kit")?,
        })
    }
}

fn serial_or_size(row: &Row) -> Result<Phrase> {
    match row.get::<_, Option<String>>(0)? {
        Some(serial) => Ok(Phrase::of(&serial)),
        None => Ok(Phrase::of(&Amount::bare(Size::from_steps(row.get(1)?)))),
    }
}
