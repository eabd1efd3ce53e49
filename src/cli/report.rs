//! `report`: a shift's summary as one web page.

use std::path::PathBuf;

use anyhow::Result;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::desk::write_page;
use super::selection::Selection;
use super::{Output, StationFile};
use crate::report::Overview;

const SHIFT: SignedDuration = SignedDuration::from_hours(8);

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
    let zone = TimeZone::system();
    let now = Timestamp::now();
    let mut filter = args.selection.filter(&reader)?;
    let until = filter.until.unwrap_or(now);
    filter.until = Some(until);
    if filter.from.is_none() {
        filter.from = until.checked_sub(SHIFT).ok();
    }
    let overview = Overview::new(&reader, &filter, Default::default(), now)?;
    let mut document = overview.document("Shift report", &config.name, &zone);
    overview.add_events(&mut document, &zone);
    write_page(&args.out, &document)?;
    out.json(&overview)?;
    out.say(format!(
        "Wrote {}: {}",
        args.out.display(),
        document.subtitle
    ))
}
