//! Backups on a schedule, on a thread of their own.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use jiff::Timestamp;
use serde::Deserialize;
use tokio::sync::mpsc;
use toml::Spanned;

use super::core::Job;
use crate::recipe::{LineError, Source};
use crate::store::{BACKUP_FOLDER, Reader, stamp};

/// Only files named so are ever deleted.
const PREFIX: &str = "scheduled-";
const LOOK_EVERY: Duration = Duration::from_secs(60);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BackupEntry {
    every_hours: Spanned<f64>,
    folder: Option<PathBuf>,
    keep: Option<Spanned<usize>>,
}

#[derive(Clone)]
pub struct Schedule {
    every: Duration,
    folder: PathBuf,
    keep: usize,
}

impl BackupEntry {
    pub fn build(
        &self,
        source: Source,
        beside: &Path,
        data_dir: &Path,
    ) -> Result<Schedule, LineError> {
        let hours = source
            .within(&Some(self.every_hours.clone()), 0.0005..=10_000.0)?
            .unwrap_or_default();
        Ok(Schedule {
            every: Duration::from_secs_f64(hours * 3600.0),
            folder: self
                .folder
                .as_ref()
                .map_or(data_dir.join(BACKUP_FOLDER), |folder| beside.join(folder)),
            keep: source.within(&self.keep, 1..=100_000)?.unwrap_or(14),
        })
    }
}

impl Schedule {
    /// A failure stays on the operator's screen until a backup succeeds.
    pub fn run(&self, database: &Path, jobs: &mpsc::Sender<Job>) {
        loop {
            let trouble = self
                .back_up_if_due(database)
                .err()
                .map(|error| format!("the backup to {} failed: {error:#}", self.folder.display()));
            if jobs.blocking_send(Job::Trouble("backup", trouble)).is_err() {
                return;
            }
            std::thread::sleep(LOOK_EVERY.min(self.every));
        }
    }

    fn back_up_if_due(&self, database: &Path) -> Result<()> {
        // Stations may share a folder, so each knows its own files by its log's name.
        let reader = Reader::open(database)?.context("the database is gone")?;
        let prefix = format!("{PREFIX}{}-", reader.log_name()?);
        let entries = std::fs::read_dir(&self.folder)
            .into_iter()
            .flatten()
            .flatten();
        let mut earlier: Vec<_> = entries
            .filter(|entry| entry.file_name().to_string_lossy().starts_with(&prefix))
            .collect();
        earlier.sort_by_key(std::fs::DirEntry::file_name);
        // A file from the future, after the clock was put back, does not count as fresh.
        if earlier.iter().any(|entry| {
            entry
                .metadata()
                .and_then(|file| file.modified())
                .is_ok_and(|at| at.elapsed().is_ok_and(|age| age < self.every))
        }) {
            return Ok(());
        }
        reader.backup(
            &self
                .folder
                .join(format!("{prefix}{}.db", stamp(Timestamp::now()))),
        )?;
        earlier
            .iter()
            .rev()
            .skip(self.keep - 1)
            .try_for_each(|old| Ok(std::fs::remove_file(old.path())?))
    }
}
