use std::fs::{File, Permissions};
use std::io::BufWriter;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result, ensure};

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
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let draft = tempfile::Builder::new()
            .prefix(".kitstation-")
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder)?;
        let mut writer = BufWriter::with_capacity(1 << 16, draft.as_file());
        let written = write(&mut writer)?;
        writer
            .into_inner()
            .map_err(std::io::IntoInnerError::into_error)?
            .sync_all()?;
        draft.persist(&path).map_err(|failed| failed.error)?;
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
