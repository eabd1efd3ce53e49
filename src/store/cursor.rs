//! How far a collector has come in the event log.

use super::{Reader, Result, Store, first_column, values};

impl Reader {
    /// 0 for a collector that has had nothing yet.
    pub fn cursor(&self, collector: &str) -> Result<u64> {
        let sql = "SELECT event FROM cursors WHERE collector = ?";
        let mut events = values(&self.connection, sql, [collector])?;
        Ok(events.pop().unwrap_or(0))
    }

    pub fn log_name(&self) -> Result<String> {
        let sql = "SELECT log_name FROM station";
        Ok(self.connection.query_one(sql, [], first_column)?)
    }
}

impl Store {
    pub fn set_cursor(&mut self, collector: &str, event: u64) -> Result<()> {
        self.secure_files()?;
        self.connection.execute(
            "INSERT OR REPLACE INTO cursors VALUES (?, ?)",
            (collector, event),
        )?;
        self.secure_commit()
    }
}
