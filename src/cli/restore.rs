use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use jiff::Timestamp;

use super::{Output, StationFile};
use crate::daemon::claim_folder;
use crate::store::{Restoration, StoreError};
use crate::text::counted;

#[derive(clap::Args)]
pub struct Args {
    /// A file from `backup`. The station must be stopped
    backup: PathBuf,
    #[command(flatten)]
    station: StationFile,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let (config, now) = (args.station.load()?, Timestamp::now());
    ensure!(
        args.backup.is_file(),
        "{} is no file; name one that `backup` wrote",
        args.backup.display()
    );
    let _lock = claim_folder(&config)?;
    let restoration =
        Restoration::prepare(&config.data_dir, &args.backup, now).map_err(|error| match error {
            StoreError::Damaged(cause) => anyhow!(
                "{} is not a sound backup ({cause}), and nothing was changed; try an earlier one",
                args.backup.display()
            ),
            other => anyhow!(
                "{} was not restored, and nothing was changed: {other}",
                args.backup.display()
            ),
        })?;
    let (kits, parts) = (
        restoration.station.state.counts.kits,
        restoration.station.pieces.len(),
    );
    let kept = restoration
        .finish(now, config.access() & 0o666)
        .context("the restore was cut short; run it again")?;
    out.json(&serde_json::json!({"ok": true, "replaced": kept.as_ref().map(|folder| folder.display().to_string())}))?;
    out.say(format!(
        "Restored: {} of its last recipe, and {} in the rack.",
        counted(kits, "kit"),
        counted(parts, "part")
    ))?;
    kept.iter().try_for_each(|folder| {
        out.say(format!(
            "The database that it replaces is kept in {}.",
            folder.display()
        ))
    })?;
    out.say("The rack has moved on since. Start the station: it asks for a rack check before anything else.")?;
    out.say("A check cannot see that a cell now holds another part with no serial. If work went on after the backup, use `empty-rack` and measure again.")
}
