use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::store::Draft;

/// Writes beside `path` and renames, so that a failure leaves the old file, or none, and never half of one.
pub fn write_whole<T>(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> Result<T>,
) -> Result<T> {
    let attempt = || {
        // A rename would replace a link or a device, rather than write to it.
        let path = path.canonicalize().unwrap_or(path.into());
        ensure!(
            !path.exists() || path.is_file(),
            "it is not an ordinary file"
        );
        ensure!(!is_database(&path), "it is a database");
        let draft = Draft::beside(&path, 0o666)?;
        let file = File::create(draft.path())?;
        let mut writer = BufWriter::with_capacity(1 << 16, &file);
        let written = write(&mut writer)?;
        writer
            .into_inner()
            .map_err(std::io::IntoInnerError::into_error)?;
        draft.publish(&path)?;
        Ok(written)
    };
    attempt().with_context(|| {
        format!(
            "{} was not written; check its name, its folder and the free space",
            path.display()
        )
    })
}

/// By name, since closing a second handle on an open database would drop SQLite's locks.
fn is_database(path: &Path) -> bool {
    path.file_name().is_some_and(|name| {
        name.to_string_lossy()
            .starts_with(crate::store::DATABASE_FILE)
    })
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
        assert!(
            write_whole::<()>(&path, |file| file
                .write_all(&[0; 100_000])
                .map(|()| anyhow::bail!("the disk is full"))?)
            .is_err()
        );
        assert_eq!(
            (
                std::fs::read(&path).unwrap(),
                folder.path().read_dir().unwrap().count()
            ),
            (b"old".into(), 1)
        );
    }
}
