use anyhow::Result;
use jiff::tz::TimeZone;

use super::selection::Selection;
use super::{Output, StationFile};
use crate::report::{EVENT_HEADER, KIT_HEADER, event_line, kit_line};
use crate::store::{Events, Filter, Page, Reader};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    station: StationFile,
    #[command(flatten)]
    selection: Selection,
    /// List rejected parts, not kits
    #[arg(long, group = "what", conflicts_with = "verdict")]
    rejects: bool,
    /// List warnings, not kits
    #[arg(long, group = "what", conflicts_with = "verdict")]
    warnings: bool,
    /// List every event, not kits
    #[arg(long, group = "what", conflicts_with = "verdict")]
    events: bool,
    /// Only the latest so many
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    last: Option<u32>,
}

type Visit<'a, T> = &'a mut dyn FnMut(T) -> Result<()>;

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let (zone, database) = (TimeZone::system(), args.station.load()?.database());
    let Some(reader) = Reader::open_or_explain(&database)? else {
        out.json(&[(); 0])?;
        return out.say("The station has never run, so its log is empty.");
    };
    let (filter, last): (Filter, _) = (
        args.selection.filter(&reader)?,
        args.last.map(|count| count as usize),
    );
    let kinds = [
        (args.events, Events::All),
        (args.rejects, Events::OfKind("rejected")),
        (args.warnings, Events::OfKind("warning")),
    ];
    match kinds
        .into_iter()
        .find_map(|(is_asked, which)| is_asked.then_some(which))
    {
        Some(which) => {
            let each = |visit: Visit<_>| match last {
                Some(count) => reader
                    .events(&filter, which, Page::NEWEST, count)?
                    .into_iter()
                    .rev()
                    .try_for_each(visit),
                None => reader.each_event(&filter, which, visit),
            };
            list(out, EVENT_HEADER, each, |logged| {
                Ok(event_line(logged, &zone))
            })
        }
        None => {
            let each = |visit: Visit<_>| match last {
                Some(count) => reader
                    .kits(&filter, Page::NEWEST, count)?
                    .into_iter()
                    .rev()
                    .try_for_each(visit),
                None => reader.each_kit(&filter, visit),
            };
            list(out, KIT_HEADER, each, |logged| {
                Ok(kit_line(
                    logged,
                    &*reader.recipe(logged.recipe_version)?,
                    &zone,
                ))
            })
        }
    }
}

/// A log of any length is printed as it is read, with its columns aligned a block at a time.
fn list<T: serde::Serialize, const N: usize>(
    out: &mut Output,
    header: [&str; N],
    each: impl FnOnce(Visit<T>) -> Result<()>,
    line: impl Fn(&T) -> Result<[String; N]>,
) -> Result<()> {
    const BLOCK_ROWS: usize = 5000;
    if out.wants_json {
        return out.json_list(each);
    }
    let (mut block, mut is_empty) = (vec![header.map(String::from).to_vec()], true);
    each(&mut |item| {
        is_empty = false;
        block.push(line(&item)?.into());
        if block.len() == BLOCK_ROWS {
            out.table(std::mem::take(&mut block).into_iter())
        } else {
            Ok(())
        }
    })?;
    if is_empty {
        out.say("Nothing in the log matches.")
    } else {
        out.table(block.into_iter())
    }
}
