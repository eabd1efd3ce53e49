//! What must always hold in a database, checked whole. This reads every page.

use rusqlite::Connection;

use super::copy::check_pages;
use super::open::load_station;
use super::{Reader, Result, StoreError};
use crate::formats::UNDONE;

pub(super) struct Rule {
    fault: &'static str,
    /// Finds what breaks the rule, in a column called `number`.
    sql: &'static str,
}

const NO_LOOSE_ENDS: Rule = Rule {
    fault: "a row refers to one that is missing",
    sql: "SELECT rowid AS number FROM pragma_foreign_key_check",
};

const PIECE_HAS_ONE_PLACE: Rule = Rule {
    fault: "a piece is in no place, or in two",
    sql: "SELECT id AS number FROM pieces
          WHERE (kit IS NOT NULL) + (taken_out IS NOT NULL)
                + EXISTS (SELECT 1 FROM cells WHERE piece = id) != 1",
};

pub(super) const KIT_HAS_ITS_PIECES: Rule = Rule {
    fault: "a kit lacks one of its pieces",
    sql: "SELECT number FROM kits
          WHERE (SELECT count(*) FROM pieces WHERE kit = number)
                != (SELECT count(*) FROM json_each(kits.data, '$.cells'))
                 + (SELECT count(*) FROM json_each(kits.data, '$.in_hand'))
                 + (SELECT count(*) FROM json_each(kits.data, '$.positions') AS position,
                        json_each(position.value, '$.cells') AS part, json_each(part.value))",
};

/// When a piece's last reading is undone, its earlier ones stay in hand and pass to the piece that
/// is placed instead. Those readings are older than the undone one, and belong to a later piece.
pub(super) const PIECE_HAS_ITS_READINGS: Rule = Rule {
    fault: "a piece's size is not that of its reading",
    sql: "SELECT pieces.id AS number FROM pieces, json_each(pieces.data, '$.values') AS size
          WHERE NOT EXISTS (
              SELECT 1 FROM readings
              WHERE piece = pieces.id
                AND dimension = size.key AND abs(readings.value - size.value * 1e9) < 1)
          AND NOT (taken_out IS :undone AND EXISTS (
              SELECT 1 FROM readings AS passed INDEXED BY readings_by_piece
              WHERE passed.piece > pieces.id
                AND passed.id < (SELECT max(own.id) FROM readings AS own
                                 WHERE own.piece = pieces.id)
                AND dimension = size.key AND abs(passed.value - size.value * 1e9) < 1))",
};

pub(super) const KIT_HAS_ITS_SIZES: Rule = Rule {
    fault: "a kit's size is not that of its piece",
    sql: "SELECT number
          FROM kits JOIN pieces ON kit = number, json_each(pieces.data, '$.values') AS size
          WHERE json_type(kits.data, '$.positions') IS NULL AND NOT EXISTS (
              SELECT 1 FROM json_each(kits.data, '$.values') AS own
              WHERE own.key = size.key AND own.value = size.value)
          UNION ALL
          SELECT number FROM kits WHERE json_type(kits.data, '$.positions') IS NOT NULL AND EXISTS (
              SELECT size.key, size.value FROM pieces, json_each(pieces.data, '$.values') AS size
              WHERE kit = number
              EXCEPT SELECT key, value FROM json_each(kits.data, '$.values')
              EXCEPT SELECT dimension.key, own.value
              FROM json_each(kits.data, '$.positions') AS position,
                  json_each(position.value, '$.values') AS dimension, json_each(dimension.value) AS own)",
};

const NUMBERS_ARE_FRESH: Rule = Rule {
    fault: "a number would be given out twice",
    sql: "SELECT 1 AS number FROM station
          WHERE (SELECT max(number) FROM kits) > state ->> '$.last_ids.kit'
             OR (SELECT max(id) FROM pieces) > state ->> '$.last_ids.piece'
             OR (SELECT max(id) FROM readings) > state ->> '$.last_ids.reading'",
};

const ROW_RULES: [Rule; 5] = [
    NO_LOOSE_ENDS,
    PIECE_HAS_ONE_PLACE,
    KIT_HAS_ITS_PIECES,
    PIECE_HAS_ITS_READINGS,
    KIT_HAS_ITS_SIZES,
];

impl Rule {
    /// The number of the first row that breaks the rule, of all rows or of the `only` one.
    fn first_breach(&self, connection: &Connection, only: Option<u64>) -> Result<Option<i64>> {
        let sql = match only {
            Some(_) => format!("SELECT number FROM ({}) WHERE number = :only", self.sql),
            None => self.sql.into(),
        };
        let mut query = connection.prepare_cached(&sql)?;
        if let Some(index) = query.parameter_index(":only")? {
            query.raw_bind_parameter(index, only)?;
        }
        if let Some(index) = query.parameter_index(":undone")? {
            query.raw_bind_parameter(index, UNDONE)?;
        }
        match query.raw_query().next()? {
            Some(row) => Ok(Some(row.get::<_, Option<i64>>(0)?.unwrap_or(0))),
            None => Ok(None),
        }
    }

    fn check(&self, connection: &Connection) -> Result<()> {
        match self.first_breach(connection, None)? {
            Some(number) => Err(StoreError::Damaged(format!(
                "{}, first at number {number}",
                self.fault
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn holds_for(&self, connection: &Connection, number: u64) -> Result<bool> {
        Ok(self.first_breach(connection, Some(number))?.is_none())
    }
}

pub(super) fn verify(connection: &Connection) -> Result<()> {
    let _snapshot = connection.unchecked_transaction()?;
    check_pages(connection, "integrity_check")?;
    load_station(connection)?;
    check_rows(connection)?;
    NUMBERS_ARE_FRESH.check(connection)
}

/// The rules that do not concern the station's state.
pub(super) fn check_rows(connection: &Connection) -> Result<()> {
    for rule in ROW_RULES {
        rule.check(connection)?;
    }
    Ok(())
}

impl Reader {
    pub fn verify(&self) -> Result<()> {
        verify(&self.connection)
    }
}
