//! Copying a database, page by page, into one file.

use std::path::Path;

use jiff::Timestamp;
use rusqlite::Connection;
use rusqlite::backup::{Backup, StepResult};

use super::draft::Draft;
use super::{Result, StoreError, first_column};

/// A copy is closed to other users.
const COPY_MODE: u32 = 0o600;
const ALL_PAGES: i32 = -1;

/// For a file's name, in UTC.
pub fn stamp(now: Timestamp) -> String {
    now.strftime("%Y%m%dT%H%M%SZ").to_string()
}

pub(super) fn check_pages(connection: &Connection, pragma: &str) -> Result<()> {
    let sql = format!("PRAGMA {pragma}(1)");
    let verdict: String = connection.query_row(&sql, [], first_column)?;
    if verdict == "ok" {
        Ok(())
    } else {
        Err(StoreError::Damaged(verdict.replace('\n', " ")))
    }
}

/// An unchecked copy, ready to be published as `target`.
pub(super) fn draft_copy(source: &Connection, target: &Path) -> Result<Draft> {
    let draft = Draft::beside(target, COPY_MODE)?;
    let mut copy = Connection::open(draft.path())?;
    // In one step, so that it is of one moment however busy the station is.
    if Backup::new(source, &mut copy)?.step(ALL_PAGES)? != StepResult::Done {
        return Err(StoreError::Busy);
    }
    copy.pragma_update(None, "journal_mode", "DELETE")?;
    Ok(draft)
}

/// A copy whose pages are checked, but whose records are taken as they are.
pub(super) fn copy(source: &Connection, target: &Path) -> Result<()> {
    let draft = draft_copy(source, target)?;
    check_pages(&Connection::open(draft.path())?, "quick_check")?;
    Ok(draft.publish(target)?)
}
