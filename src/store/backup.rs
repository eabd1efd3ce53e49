//! Backups, verified as `restore` will verify them.

use std::fs;
use std::path::{Path, PathBuf};

use super::copy::draft_copy;
use super::draft::{clear_drafts, folder_of};
use super::ownership::create_shared_folder;
use super::{BACKUP_FOLDER, DATABASE_FILE, Reader, StoreError};

#[derive(Debug, thiserror::Error)]
pub enum BackupError {
    #[error(
        "the copy is not sound ({fault}), and is set aside as {}; \
         keep the earlier backups, and run `kitstation doctor`",
        kept.display()
    )]
    Unsound { fault: String, kept: PathBuf },
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl Reader {
    /// Only a sound copy gets the name `to`. Any other gets the name `if_unsound`, since it may
    /// be the only copy of the latest kits.
    pub fn backup(&self, to: &Path, if_unsound: &Path) -> Result<(), BackupError> {
        prepare_folder(folder_of(to)).map_err(StoreError::from)?;
        let draft = draft_copy(&self.connection, to)?;
        match verify_file(&draft.path()) {
            Ok(()) => Ok(draft.publish(to).map_err(StoreError::from)?),
            Err(StoreError::Damaged(fault)) => {
                draft.publish(if_unsound).map_err(StoreError::from)?;
                let kept = if_unsound.into();
                Err(BackupError::Unsound { fault, kept })
            }
            Err(other) => Err(other.into()),
        }
    }
}

fn prepare_folder(folder: &Path) -> std::io::Result<()> {
    let is_in_data_folder =
        folder.ends_with(BACKUP_FOLDER) && folder.with_file_name(DATABASE_FILE).exists();
    if !is_in_data_folder {
        return fs::create_dir_all(folder);
    }
    // Whoever makes the first backup, the station must be able to make the next.
    create_shared_folder(folder)?;
    clear_drafts(folder);
    Ok(())
}

fn verify_file(path: &Path) -> super::Result<()> {
    match Reader::open(path)? {
        Some(copy) => copy.verify(),
        None => Err(StoreError::Unwritable("the copy has vanished".into())),
    }
}
