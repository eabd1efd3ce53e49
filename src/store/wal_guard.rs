//! Noticing that the database's files were taken from a running station, and saving its steps.
//!
//! SQLite goes on writing to a file that has lost its name, and reports success. Those steps would
//! end with the process.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use rusqlite::Connection;
use rusqlite::config::DbConfig;

use super::copy::copy;
use super::ownership::{Companions, hand_over_companions};
use super::{Result, Store, StoreError, first_column};
use crate::platform::FileId;

/// In the data folder. While it is there, the database lacks steps that were acknowledged.
pub(super) const RESCUED_FILE: &str = "station.db-rescued";
const NOT_RESCUED: &str = "its write-ahead log was overwritten";
// From SQLite's file format.
const WAL_HEADER_BYTES: u64 = 32;
const FRAME_HEADER_BYTES: usize = 24;

pub(super) struct WalGuard {
    database: FileId,
    paths: Companions,
    /// SQLite holds no lock on this file, so closing it drops none.
    wal: File,
    shm: FileId,
    page_bytes: u64,
    last_frame: Option<Frame>,
    health: Health,
}

/// Its header has a checksum of the whole write-ahead log up to it.
#[derive(Clone, Copy)]
struct Frame {
    number: u64,
    /// `None` if the file ends before it.
    header: Option<[u8; FRAME_HEADER_BYTES]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Health {
    Sound,
    /// A step was refused after it was written, so the database may be ahead of the station.
    InDoubt,
    /// The steps in the write-ahead log are gone, but for what was rescued from memory.
    Overwritten,
}

/// Fails from the moment that the write-ahead log was found overwritten until a restore.
pub(super) fn require_no_rescue(database: &Path) -> Result<()> {
    let rescued = database.with_file_name(RESCUED_FILE);
    match rescued.metadata() {
        Ok(file) if file.len() > 0 => Err(StoreError::WalOverwritten(rescued)),
        Ok(_) => Err(StoreError::Damaged(NOT_RESCUED.into())),
        Err(_) => Ok(()),
    }
}

fn is_at(file: FileId, path: &Path) -> bool {
    FileId::at(path).is_ok_and(|found| found == file)
}

impl WalGuard {
    /// Puts the connection in WAL mode, and notes which files it uses.
    pub fn begin(connection: &Connection, database: &Path) -> Result<WalGuard> {
        connection.pragma_update(None, "journal_mode", "WAL")?;
        // The first read creates the files.
        connection.query_one("SELECT count(*) FROM sqlite_schema", [], |_| Ok(()))?;
        hand_over_companions(database);
        let paths = Companions::of(database);
        let mut guard = WalGuard {
            database: FileId::at(database)?,
            wal: File::open(&paths.wal)?,
            shm: FileId::at(&paths.shm)?,
            page_bytes: connection.pragma_query_value(None, "page_size", first_column)?,
            paths,
            last_frame: None,
            health: Health::Sound,
        };
        guard.last_frame = guard.read_last_frame(connection)?;
        Ok(guard)
    }

    fn has_its_wal(&self) -> Result<bool> {
        Ok(is_at(FileId::of(&self.wal)?, &self.paths.wal))
    }

    /// The frame that SQLite takes for the last, as it is in the file.
    fn read_last_frame(&self, connection: &Connection) -> Result<Option<Frame>> {
        let frames: i64 = connection
            .prepare_cached("PRAGMA wal_checkpoint(NOOP)")?
            .query_one([], |row| row.get(1))?;
        let Ok(number @ 1..) = u64::try_from(frames) else {
            return Ok(None);
        };
        let frame_bytes = FRAME_HEADER_BYTES as u64 + self.page_bytes;
        let start = WAL_HEADER_BYTES + (number - 1) * frame_bytes;
        let mut frame = Frame {
            number,
            header: None,
        };
        if self.wal.metadata()?.len() >= start + frame_bytes {
            let mut header = [0; FRAME_HEADER_BYTES];
            let mut wal = &self.wal;
            wal.seek(SeekFrom::Start(start))?;
            wal.read_exact(&mut header)?;
            frame.header = Some(header);
        }
        Ok(Some(frame))
    }

    /// Whether the write-ahead log was cut short or written over, as by `cp`.
    fn is_overwritten(&self, connection: &Connection) -> Result<bool> {
        let Some(now) = self.read_last_frame(connection)? else {
            return Ok(false);
        };
        let has_changed = self
            .last_frame
            .is_some_and(|then| then.number == now.number && then.header != now.header);
        Ok(now.header.is_none() || has_changed)
    }
}

impl Store {
    /// Fails unless a step that is written now would survive a kill. It first mends what it can,
    /// so an idle station calls it too.
    pub fn secure_files(&mut self) -> Result<()> {
        self.mend_files()?;
        match self.guard.health {
            Health::InDoubt => Err(StoreError::WalLost),
            _ => Ok(()),
        }
    }

    /// Fails unless the step that was just written will survive a kill.
    pub(super) fn secure_commit(&mut self) -> Result<()> {
        // The step is stored by now, so a failure to look must not refuse it.
        self.guard.last_frame = self.guard.read_last_frame(&self.connection).unwrap_or(None);
        if self.guard.has_its_wal().unwrap_or(false) {
            return Ok(());
        }
        let saved = self.save_wal();
        if saved.is_err() {
            self.guard.health = Health::InDoubt;
        }
        saved
    }

    fn mend_files(&mut self) -> Result<()> {
        if !is_at(self.guard.database, &self.path) {
            return Err(StoreError::Vanished);
        }
        if self.guard.health != Health::Overwritten
            && self.guard.is_overwritten(&self.connection)?
        {
            self.rescue_from_memory()?;
        }
        if self.guard.health == Health::Overwritten {
            require_no_rescue(&self.path)?;
            return Err(StoreError::Damaged(NOT_RESCUED.into()));
        }
        if self.guard.has_its_wal()? && is_at(self.guard.shm, &self.guard.paths.shm) {
            return Ok(());
        }
        self.save_wal()?;
        self.renew_wal()
    }

    /// Moves every step from the write-ahead log, which is still open, into the database file.
    fn save_wal(&mut self) -> Result<()> {
        let sql = "PRAGMA wal_checkpoint(TRUNCATE)";
        let is_blocked: bool = self.connection.query_one(sql, [], first_column)?;
        if is_blocked {
            return Err(StoreError::Busy);
        }
        self.guard.last_frame = None;
        // The next start would lay an older copy of the log over the newer pages.
        let wal = &self.guard.paths.wal;
        if !self.guard.has_its_wal()? && wal.exists() {
            std::fs::remove_file(wal)?;
        }
        Ok(())
    }

    /// SQLite leaves WAL mode only when no other connection could go on with the old files.
    fn renew_wal(&mut self) -> Result<()> {
        let left = self
            .connection
            .pragma_update(None, "journal_mode", "DELETE");
        if left.is_err() {
            return Err(StoreError::WalLost);
        }
        let Ok(renewed) = WalGuard::begin(&self.connection, &self.path) else {
            return Err(StoreError::WalLost);
        };
        self.guard = WalGuard {
            health: self.guard.health,
            ..renewed
        };
        Ok(())
    }

    /// The pages that were written last are usually still in the connection's cache.
    fn rescue_from_memory(&mut self) -> Result<()> {
        // Closing would copy whatever is in the log into the database file.
        self.connection
            .set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        self.guard.health = Health::Overwritten;
        let rescued = self.path.with_file_name(RESCUED_FILE);
        if copy(&self.connection, &rescued).is_err() {
            // An empty file still keeps the next start from going on without those steps.
            File::create(&rescued)?;
        }
        Ok(())
    }
}
