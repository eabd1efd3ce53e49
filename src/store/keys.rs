//! The replies to requests that carried a key.

use rusqlite::{OptionalExtension, Transaction};

use super::{Result, Store};

/// A client repeats a request within seconds, so this many is days of work.
const KEYS_KEPT: i64 = 10_000;

pub struct KeyedReply {
    pub key: String,
    /// Of the request, to tell its repeat from another request with the same key.
    pub fingerprint: u32,
    pub reply: String,
}

pub(super) fn remember(transaction: &Transaction, keyed: &KeyedReply) -> Result<()> {
    let sql = "INSERT OR REPLACE INTO request_keys (key, fingerprint, reply) VALUES (?, ?, ?)";
    transaction
        .prepare_cached(sql)?
        .execute((&keyed.key, keyed.fingerprint, &keyed.reply))?;
    let oldest_kept = transaction.last_insert_rowid() - KEYS_KEPT;
    transaction
        .prepare_cached("DELETE FROM request_keys WHERE id <= ?")?
        .execute([oldest_kept])?;
    Ok(())
}

impl Store {
    pub fn recall(&self, key: &str) -> Result<Option<KeyedReply>> {
        let sql = "SELECT fingerprint, reply FROM request_keys WHERE key = ?";
        let found = self
            .connection
            .prepare_cached(sql)?
            .query_row([key], |row| {
                Ok(KeyedReply {
                    key: key.into(),
                    fingerprint: row.get(0)?,
                    reply: row.get(1)?,
                })
            });
        Ok(found.optional()?)
    }
}
