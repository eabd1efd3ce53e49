//! `export`: the kit log as a file.

use std::path::PathBuf;

use anyhow::Result;
use jiff::tz::TimeZone;

use super::selection::Selection;
use super::{Output, StationFile};
use crate::report::{FileFormat, export, write_whole};
use crate::text::counted;

#[derive(clap::Args)]
pub struct Args {
    /// The kind of file [default: by the ending of --out]
    #[arg(long)]
    format: Option<FileFormat>,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// CSV with semicolons and decimal commas, as Excel expects in much of Europe
    #[arg(long, visible_alias = "decimal-comma")]
    semicolon: bool,
    #[command(flatten)]
    station: StationFile,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let format = match args.format {
        Some(format) => format,
        None => FileFormat::of(&args.out)?,
    };
    let (_, reader) = args.station.read()?;
    let filter = args.selection.filter(&reader)?;
    let kits = write_whole(&args.out, |file| {
        export(
            &reader,
            &filter,
            (format, args.semicolon),
            &TimeZone::system(),
            file,
        )
    })?;
    let path = args.out.display().to_string();
    out.json(&serde_json::json!({"ok": true, "kits": kits, "file": path}))?;
    out.say(format!("{} written to {path}", counted(kits, "kit")))
}
