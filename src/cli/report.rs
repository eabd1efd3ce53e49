//! `report`: a shift's summary as one web page.

use std::path::PathBuf;

use anyhow::Result;
use jiff::tz::TimeZone;

use super::desk::write_page;
use super::selection::Selection;
use super::{Output, StationFile};
use crate::report::shift_report;

#[derive(clap::Args)]
pub struct Args {
    /// The page to write. With no --from, it covers 8 hours
    #[arg(
        long,
        value_name = "FILE",
        default_value = "report.html",
        visible_alias = "html"
    )]
    out: PathBuf,
    #[command(flatten)]
    station: StationFile,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let (config, reader) = args.station.read()?;
    let filter = args.selection.filter(&reader)?;
    let (overview, mut document) =
        shift_report(&reader, filter, &config.name, &TimeZone::system())?;
    write_page(&args.out, &mut document)?;
    out.json(&overview)?;
    out.say(format!(
        "Wrote {}: {}",
        args.out.display(),
        document.subtitle
    ))
}
