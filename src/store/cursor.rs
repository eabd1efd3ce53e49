//! How far a collector has come in the event log.

use super::{Reader, Result, Store, collect};

impl Reader {
    /// 0 for a collector that has had nothing yet.
    pub fn cursor(&self, collector: &str) -> Result<u64> {
        Ok(collect(
            &self.connection,
            "SELECT event FROM cursors WHERE collector = ?",
            [collector],
            |row| Ok(row.get(0)?),
        )?
        .pop()
        .unwrap_or(0))
    }

    pub fn log_name(&self) -> Result<String> {
        Ok(self
            .connection
            .query_one("SELECT log_name FROM station", [], |row| row.get(0))?)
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
