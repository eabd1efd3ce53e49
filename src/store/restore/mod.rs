//! Putting a backup in the database's place, without losing the kits that were made since.

mod carry;
mod later;
mod replaced;
mod swap;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use rusqlite::{Connection, OpenFlags};

use self::later::{Later, log_name};
use self::replaced::Replaced;
pub use self::swap::LATER_KITS_FILE;
use super::audit::verify;
use super::copy::draft_copy;
use super::draft::{Draft, clear_drafts};
use super::open::{MIGRATIONS, connect, load_station, migrate};
use super::{DATABASE_FILE, LoggedKit, Result, Store, StoreError};
use crate::formats::LogEntry;
use crate::station::{Event, Input, Station};
use crate::words::say;

/// A backup that has been verified and made ready, beside the database that it is to replace.
pub struct Restoration {
    draft: Draft,
    folder: PathBuf,
    to_export: Vec<LoggedKit>,
    pub station: Station,
    pub later_kits: LaterKits,
}

/// What becomes of the kits that the replaced database has, and the backup has not.
#[derive(Clone, Copy)]
pub struct LaterKits {
    /// How many are in the restored log.
    pub carried: usize,
    /// How many cannot be joined to it soundly, and go to a file.
    pub exported: usize,
    /// Whether there may be more, which cannot be read.
    pub has_gaps: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Whose {
    ThisStation,
    AnyStation,
}

impl Restoration {
    /// The caller holds the folder's lock. Nothing is replaced yet.
    pub fn prepare(
        folder: &Path,
        backup: &Path,
        whose: Whose,
        now: Timestamp,
    ) -> Result<Restoration> {
        clear_drafts(folder);
        let live = folder.join(DATABASE_FILE);
        let (source, format) = connect(backup, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        let draft = draft_copy(&source, &live)?;
        let mut connection = Connection::open(draft.path())?;
        verify(&connection)?;
        let mut station = load_station(&connection)?;

        let old_path = swap::database_to_replace(folder);
        let old = Replaced::open(&old_path);
        let own_name = old.as_ref().and_then(Replaced::log_name);
        let backup_name = log_name(&connection)?;
        let is_same_station = own_name.as_ref() == Some(&backup_name);
        if let Some(own) = own_name
            && !is_same_station
            && whose == Whose::ThisStation
        {
            return Err(StoreError::OtherStation {
                found: backup_name,
                recipe: station.recipe.name.clone(),
                own,
            });
        }
        let replaced = match &old {
            Some(old) if is_same_station => old.station().map(|station| station.trusted_pieces()),
            _ => None,
        };

        let later = match &old {
            Some(old) => Later::find(old, &connection)?,
            None => Later::unknown(old_path.exists()),
        };
        let mut carried = BTreeSet::new();
        if let Some(old) = &old
            && later.follows_backup
        {
            // Rows are carried in the format that they have, and then migrated with the rest.
            let shared_format = old.format().clamp(format, MIGRATIONS.len());
            migrate(&mut connection, &MIGRATIONS[..shared_format])?;
            carried = carry::carry(old, &later, &mut connection, &mut station)?;
        }
        migrate(&mut connection, MIGRATIONS)?;
        connection.close().map_err(|(_, error)| error)?;
        // Whether carried or not, later kits have left the shop under their numbers.
        later.use_up_numbers(&mut station);

        let mut store = Store::open_file(&draft.path(), MIGRATIONS)?;
        let (station, mut events) = station
            .handle(Input::Restored { replaced }, now, &store)
            .map_err(|refusal| StoreError::Damaged(say(&refusal)))?;
        // The kit that the backup has on offer may have been made after all.
        events.retain(|event| match event {
            Event::Withdrawn { number, .. } => !later.kits.contains_key(&number.0),
            _ => true,
        });
        let entries: Vec<LogEntry> = events.into_iter().map(LogEntry::from).collect();
        store.commit(&station, &entries, now, None)?;
        verify(&store.connection)?;
        store
            .connection
            .pragma_update(None, "journal_mode", "DELETE")?;
        let to_export = later.kits_other_than(&carried);
        let later_kits = LaterKits {
            carried: carried.len(),
            exported: later.kits.len() - carried.len(),
            has_gaps: later.has_gaps,
        };
        Ok(Restoration {
            draft,
            folder: folder.into(),
            station,
            to_export,
            later_kits,
        })
    }
}
