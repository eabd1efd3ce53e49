//! `init`: writes a new station's sample files.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::Output;

pub const RECIPE: &str = include_str!("../../config/recipe.toml");
const FILES: [(&str, &str); 3] = [
    ("recipe.toml", RECIPE),
    ("station.toml", include_str!("../../config/station.toml")),
    (
        "simulator.toml",
        include_str!("../../config/simulator.toml"),
    ),
];

#[derive(clap::Args)]
pub struct Args {
    /// Where to write them; nothing is overwritten
    #[arg(default_value = ".")]
    folder: PathBuf,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let paths = FILES.map(|(name, _)| args.folder.join(name));
    for path in &paths {
        ensure!(
            path.symlink_metadata().is_err(),
            "{} exists already, and nothing was written; name another folder",
            path.display()
        );
    }
    write_files(&args.folder).with_context(|| {
        format!(
            "cannot write to {}; name a folder of your own",
            args.folder.display()
        )
    })?;
    out.json(&serde_json::json!({"ok": true, "files": paths}))?;
    let [recipe, station, simulator] = paths.each_ref().map(|path| path.display());
    out.say(format!(
        "Wrote {recipe}, {station} and {simulator}. Each in its own terminal:"
    ))?;
    out.say(format!(
        "  kitstation run --config {station}\n  kitstation ui --config {station}"
    ))?;
    out.say(format!(
        "Type sizes there, or stand in for the gauges with:\n  gauge-sim play {simulator}"
    ))
}

fn write_files(folder: &Path) -> std::io::Result<()> {
    fs::create_dir_all(folder)?;
    for (name, text) in FILES {
        fs::write(folder.join(name), text)?;
    }
    Ok(())
}
