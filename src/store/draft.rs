//! Files that appear under their names only when they are whole, and clearing up after a kill.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::platform::{self, open_for_lock};

const PREFIX: &str = ".kitstation-";
/// Release 0.1.0 wrote its drafts as plain files, with these prefixes.
const PLAIN_PREFIXES: [&str; 2] = [PREFIX, ".restore-"];
const JOURNAL_ENDINGS: [&str; 3] = ["-journal", "-wal", "-shm"];
const DRAFT_FILE: &str = "draft";
const LOCK_FILE: &str = "draft.lock";
/// Another process may clear a new folder in the moment before it is locked.
const MAX_ATTEMPTS: usize = 5;

/// A hidden folder for one file and its journals. It is locked for as long as its writer lives.
/// The lock has a file of its own, since on a network share it would clash with SQLite's locks.
pub struct Draft {
    /// Closed first, since a network share cannot remove a folder with an open file.
    _lock: File,
    folder: TempDir,
}

impl Draft {
    /// An empty file with the permissions `mode`, on the same disk as `target`.
    pub fn beside(target: &Path, mode: u32) -> io::Result<Draft> {
        let parent = folder_of(target);
        clear_draft_folders(parent);
        for _ in 0..MAX_ATTEMPTS {
            let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent)?;
            let lock_path = folder.path().join(LOCK_FILE);
            let lock = match File::create(&lock_path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                other => other?,
            };
            // Where the disk has no locks at all, nobody can clear the folder either.
            let is_taken = matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock));
            if is_taken || !lock_path.exists() {
                continue;
            }
            let draft = Draft {
                _lock: lock,
                folder,
            };
            platform::create_new(&draft.path(), mode)?;
            return Ok(draft);
        }
        Err(io::Error::other("another program keeps deleting the draft"))
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join(DRAFT_FILE)
    }

    pub fn publish(self, target: &Path) -> io::Result<()> {
        rename_durably(&self.path(), target)
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

pub(super) fn rename_durably(from: &Path, to: &Path) -> io::Result<()> {
    platform::sync_file(from)?;
    fs::rename(from, to)?;
    platform::sync_folder(folder_of(to))
}

/// Removes the drafts that nobody is writing from a station's data or backup folder.
/// What cannot be removed now is left for the next time.
pub fn clear_drafts(folder: &Path) {
    clear_draft_folders(folder);
    for name in names_in(folder) {
        if !PLAIN_PREFIXES.iter().any(|prefix| name.starts_with(prefix)) {
            continue;
        }
        let draft = JOURNAL_ENDINGS
            .iter()
            .find_map(|ending| name.strip_suffix(ending))
            .unwrap_or(&name);
        if is_abandoned(&folder.join(draft)) {
            fs::remove_file(folder.join(&name)).ok();
        }
    }
}

/// Safe in any folder, since it takes only what a [`Draft`] leaves.
fn clear_draft_folders(parent: &Path) {
    for name in names_in(parent) {
        if name.starts_with(PREFIX) {
            clear_draft_folder(&parent.join(name)).ok();
        }
    }
}

fn clear_draft_folder(folder: &Path) -> io::Result<()> {
    if !folder.symlink_metadata()?.is_dir() {
        return Ok(());
    }
    if names_in(folder).is_empty() {
        return fs::remove_dir(folder);
    }
    let lock = open_for_lock(&folder.join(LOCK_FILE))?;
    lock.try_lock()?;
    for ending in JOURNAL_ENDINGS {
        fs::remove_file(folder.join(format!("{DRAFT_FILE}{ending}"))).ok();
    }
    fs::remove_file(folder.join(DRAFT_FILE)).ok();
    fs::remove_file(folder.join(LOCK_FILE))?;
    fs::remove_dir(folder)
}

/// A station of release 0.1.0 may share the folder. SQLite locks the draft that it is writing.
fn is_abandoned(draft: &Path) -> bool {
    match draft.symlink_metadata() {
        Err(error) => error.kind() == io::ErrorKind::NotFound,
        // A second name may be that of a database which this process has open.
        Ok(file) if !file.is_file() || !platform::has_one_name(&file) => false,
        Ok(_) => match open_for_lock(draft) {
            Ok(file) => platform::lock_against_sqlite(&file).is_ok(),
            Err(_) => false,
        },
    }
}

fn names_in(folder: &Path) -> Vec<String> {
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };
    entries
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect()
}
