//! Exchanging the files, so that a power cut at any moment loses neither database.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use jiff::Timestamp;

use super::Restoration;
use crate::platform::{self, hand_over};
use crate::store::copy::stamp;
use crate::store::draft::Draft;
use crate::store::open::LOCK_FILE;
use crate::store::ownership::Companions;
use crate::store::wal_guard::RESCUED_FILE;
use crate::store::{DATABASE_FILE, LoggedKit, Result};

/// In the folder that holds the replaced database.
pub const LATER_KITS_FILE: &str = "later-kits.json";
/// Names that folder while the files are exchanged, for a restore that has to be run again.
const UNFINISHED_FILE: &str = "restore-unfinished";

/// The live database, or where a restore that was cut short has put it.
pub fn database_to_replace(folder: &Path) -> PathBuf {
    let live = folder.join(DATABASE_FILE);
    let is_empty = live.metadata().is_ok_and(|file| file.len() == 0);
    match fs::read_to_string(folder.join(UNFINISHED_FILE)) {
        Ok(kept) if is_empty => folder.join(kept).join(DATABASE_FILE),
        _ => live,
    }
}

impl Restoration {
    /// Returns the folder that now holds the replaced database, if there was one.
    pub fn finish(self, now: Timestamp, mode: u32) -> Result<Option<PathBuf>> {
        let live = self.folder.join(DATABASE_FILE);
        let unfinished = self.folder.join(UNFINISHED_FILE);
        // An administrator restores; the station's own user must be able to go on.
        let owner = fs::metadata(&self.folder)?;
        let kept = self.keep_replaced(now)?;
        if let Some(kept) = &kept {
            if !self.to_export.is_empty() {
                write_kits(&kept.join(LATER_KITS_FILE), &self.to_export)?;
            }
            for entry in fs::read_dir(kept)? {
                hand_over(&entry?.path(), &owner);
            }
            hand_over(kept, &owner);
            platform::sync_folder(kept)?;
            let note = Draft::beside(&unfinished, mode)?;
            let name = kept.file_name().unwrap_or_default();
            fs::write(note.path(), name.as_encoded_bytes())?;
            note.publish(&unfinished)?;
        }
        // If the power fails from here on, the station finds an empty file and refuses it. It never
        // finds the old database without its log, or none at all, and starts as if all were well.
        Draft::beside(&live, mode)?.publish(&live)?;
        let Companions { wal, shm } = Companions::of(&live);
        remove_if_there(&wal)?;
        remove_if_there(&shm)?;
        platform::set_mode(&self.draft.path(), mode)?;
        hand_over(&self.draft.path(), &owner);
        hand_over(&self.folder.join(LOCK_FILE), &owner);
        self.draft.publish(&live)?;
        remove_if_there(&self.folder.join(RESCUED_FILE))?;
        remove_if_there(&unfinished)?;
        Ok(kept)
    }

    fn keep_replaced(&self, now: Timestamp) -> io::Result<Option<PathBuf>> {
        let database = database_to_replace(&self.folder);
        let wal = Companions::of(&database).wal;
        if !database.exists() && !wal.exists() {
            return Ok(None);
        }
        let folder = tempfile::Builder::new()
            .prefix(&format!("replaced-{}-", stamp(now)))
            .tempdir_in(&self.folder)?
            .keep();
        let kept = folder.join(DATABASE_FILE);
        keep(&wal, &Companions::of(&kept).wal)?;
        keep(&database, &kept)?;
        keep(&self.folder.join(RESCUED_FILE), &folder.join(RESCUED_FILE))?;
        Ok(Some(folder))
    }
}

fn keep(file: &Path, as_path: &Path) -> io::Result<()> {
    if !file.exists() {
        return Ok(());
    }
    if fs::hard_link(file.canonicalize()?, as_path).is_err() {
        fs::copy(file, as_path)?;
        platform::sync_file(as_path)?;
    }
    Ok(())
}

/// In the form of `log --json`.
fn write_kits(path: &Path, kits: &[LoggedKit]) -> io::Result<()> {
    let mut writer = BufWriter::new(File::create(path)?);
    serde_json::to_writer_pretty(&mut writer, kits)?;
    writeln!(writer)?;
    writer.flush()?;
    writer.get_ref().sync_all()
}

fn remove_if_there(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        other => other,
    }
}
