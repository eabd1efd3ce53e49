use std::fs;
use std::path::PathBuf;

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
    let write = || {
        fs::create_dir_all(&args.folder).and_then(|()| {
            paths
                .iter()
                .zip(FILES)
                .try_for_each(|(path, (_, text))| fs::write(path, text))
        })
    };
    write().with_context(|| {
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
