//! Copies of the database, and putting one back.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, OpenFlags};

use super::open::{MIGRATIONS, check_pages, connect, load_station, rename_durably};
use super::{DATABASE_FILE, Reader, Result, Store, StoreError};
use crate::station::{Input, Station};

/// For a file's name; UTC, so that names sort by time.
pub fn stamp(now: Timestamp) -> String {
    now.strftime("%Y%m%dT%H%M%SZ").to_string()
}

/// A checked copy, in one file, that appears under its name only when it is whole. It is closed to other users.
pub(super) fn copy(source: &Connection, to: &Path) -> Result<()> {
    let folder = to
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let draft = tempfile::Builder::new()
        .prefix(".kitstation-")
        .tempfile_in(folder)?
        .into_temp_path();
    let mut copy = Connection::open(&draft)?;
    // In one step, so that it is of one moment however busy the station is.
    if Backup::new(source, &mut copy)?.step(-1)? != StepResult::Done {
        return Err(StoreError::Busy);
    }
    copy.pragma_update(None, "journal_mode", "DELETE")?;
    check_pages(&copy, "quick_check")?;
    drop(copy);
    rename_durably(&draft, to)
}

impl Reader {
    pub fn backup(&self, to: &Path) -> Result<()> {
        copy(&self.connection, to)
    }
}

/// A backup that has been verified and made ready, beside the database that it is to replace.
pub struct Restoration {
    draft: tempfile::TempPath,
    folder: PathBuf,
    pub station: Station,
}

impl Restoration {
    /// The caller holds the folder's lock. Nothing is replaced yet.
    pub fn prepare(folder: &Path, backup: &Path, now: Timestamp) -> Result<Restoration> {
        let draft = tempfile::Builder::new()
            .prefix(".restore-")
            .tempfile_in(folder)?
            .into_temp_path();
        copy(
            &connect(backup, OpenFlags::SQLITE_OPEN_READ_ONLY)?.0,
            &draft,
        )?;
        let mut store = Store::open_file(&draft, MIGRATIONS)?;
        super::audit::verify(&store.connection)?;
        let mut station = store.load()?;
        // Kits made since the backup have left the shop under their numbers.
        let live = folder.join(DATABASE_FILE);
        if let Ok(replaced) = connect(&live, OpenFlags::SQLITE_OPEN_READ_ONLY)
            .and_then(|(connection, _)| load_station(&connection))
        {
            station.state.last_ids.kit =
                station.state.last_ids.kit.max(replaced.state.last_ids.kit);
        }
        let (station, events) = station
            .handle(Input::Restored, now, &store)
            .map_err(StoreError::Damaged)?;
        store.commit(&station, &events, now, None)?;
        store
            .connection
            .pragma_update(None, "journal_mode", "DELETE")?;
        Ok(Restoration {
            draft,
            folder: folder.into(),
            station,
        })
    }

    /// Returns the folder that now holds the replaced database, if there was one.
    pub fn finish(self, now: Timestamp, mode: u32) -> Result<Option<PathBuf>> {
        let live = self.folder.join(DATABASE_FILE);
        let log = live.with_extension("db-wal");
        let old: Vec<&PathBuf> = [&live, &log]
            .into_iter()
            .filter(|path| path.exists())
            .collect();
        let mut kept = None;
        if !old.is_empty() {
            let folder = tempfile::Builder::new()
                .prefix(&format!("replaced-{}-", stamp(now)))
                .tempdir_in(&self.folder)?
                .keep();
            for path in old {
                let to = folder.join(path.file_name().unwrap_or_default());
                fs::hard_link(path, &to).or_else(|_| {
                    fs::copy(path, &to).and_then(|_| fs::File::open(&to)?.sync_all())
                })?;
            }
            fs::File::open(&folder)?.sync_all()?;
            kept = Some(folder);
        }
        // If the power fails from here on, the station finds an empty file and refuses it. It never
        // finds the old database without its log, or none at all, and starts as if all were well.
        rename_durably(
            &tempfile::NamedTempFile::new_in(&self.folder)?.into_temp_path(),
            &live,
        )?;
        for leftover in [log, live.with_extension("db-shm")]
            .iter()
            .filter(|path| path.exists())
        {
            fs::remove_file(leftover)?;
        }
        fs::set_permissions(
            &self.draft,
            std::os::unix::fs::PermissionsExt::from_mode(mode),
        )?;
        // An administrator restores; the station's own user must be able to go on.
        let owner = fs::metadata(&self.folder)?;
        for path in [
            self.draft.to_path_buf(),
            self.folder.join(super::open::LOCK_FILE),
        ] {
            std::os::unix::fs::lchown(path, Some(owner.uid()), Some(owner.gid())).ok();
        }
        rename_durably(&self.draft, &live)?;
        Ok(kept)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recipe::Recipe;

    #[test]
    fn a_copy_is_made_before_a_migration() {
        let folder = tempfile::tempdir().unwrap();
        drop(
            Store::open(
                folder.path(),
                Some(&Recipe::parse(crate::testing::PAIR).unwrap()),
            )
            .unwrap(),
        );
        let later = [MIGRATIONS, &["CREATE TABLE later (id INTEGER)"]].concat();
        Store::open_file(&folder.path().join(DATABASE_FILE), &later)
            .unwrap()
            .load()
            .unwrap();
        let copy = folder
            .path()
            .join("backups")
            .read_dir()
            .unwrap()
            .next()
            .unwrap()
            .unwrap()
            .path();
        assert_eq!(
            Reader::open(&copy)
                .unwrap()
                .unwrap()
                .station()
                .unwrap()
                .recipe
                .name,
            "Pair"
        );
        assert!(matches!(
            Store::open(folder.path(), None),
            Err(StoreError::Newer { .. })
        ));
    }
}
