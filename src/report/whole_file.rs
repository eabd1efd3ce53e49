//! Writes a file whole, or not at all.

use std::fs::File;
use std::io::{BufWriter, IntoInnerError};
use std::path::Path;

use anyhow::{Context, Result};

use crate::store::{DATABASE_FILE, Draft};

const BUFFER_BYTES: usize = 64 * 1024;
/// As for any new file: the umask decides.
const PERMISSIONS: u32 = 0o666;

/// What must not be replaced.
#[derive(Debug, thiserror::Error)]
enum TargetError {
    #[error("it is not an ordinary file")]
    NotOrdinary,
    #[error("it is a database")]
    Database,
}

/// Writes beside `path` and renames, so that a failure leaves the old file, or none, and never
/// half of one.
pub fn write_whole<T>(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> Result<T>,
) -> Result<T> {
    write_and_rename(path, write).with_context(|| {
        format!(
            "{} was not written; check its name, its folder and the free space",
            path.display()
        )
    })
}

fn write_and_rename<T>(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> Result<T>,
) -> Result<T> {
    // A rename would replace a link or a device, rather than write to it.
    let path = path.canonicalize().unwrap_or(path.into());
    if path.exists() && !path.is_file() {
        return Err(TargetError::NotOrdinary.into());
    }
    if is_database(&path) {
        return Err(TargetError::Database.into());
    }
    let draft = Draft::beside(&path, PERMISSIONS)?;
    let file = File::create(draft.path())?;
    let mut writer = BufWriter::with_capacity(BUFFER_BYTES, &file);
    let written = write(&mut writer)?;
    writer.into_inner().map_err(IntoInnerError::into_error)?;
    draft.publish(&path)?;
    Ok(written)
}

/// By name, since closing a second handle on an open database would drop SQLite's locks.
fn is_database(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().starts_with(DATABASE_FILE)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_failure_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kits.csv");
        write_whole(&path, |file| Ok(file.write_all(b"old")?)).unwrap();

        let failed = write_whole::<()>(&path, |file| {
            file.write_all(&[0; 100_000])?;
            anyhow::bail!("the disk is full")
        });

        assert!(failed.is_err());
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
