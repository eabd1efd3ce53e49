//! `log`: lists kits or events. A log of any length is printed as it is read.

use anyhow::Result;
use jiff::tz::TimeZone;

use super::output::AddItem;
use super::selection::Selection;
use super::{Output, StationFile};
use crate::report::{EVENT_HEADER, KIT_HEADER, event_line, kit_line};
use crate::store::{Events, Filter, LoggedEvent, LoggedKit, Page, Reader};

/// Columns are aligned this many rows at a time.
const BLOCK_ROWS: usize = 5000;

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

impl Args {
    /// `None` if kits are asked for.
    fn which_events(&self) -> Option<Events> {
        if self.events {
            Some(Events::All)
        } else if self.rejects {
            Some(Events::OfKind("rejected"))
        } else if self.warnings {
            Some(Events::OfKind("warning"))
        } else {
            None
        }
    }
}

/// The part of the log that is to be listed.
struct Excerpt<'a> {
    reader: &'a Reader,
    filter: Filter,
    last: Option<u32>,
}

impl Excerpt<'_> {
    fn each_event(&self, which: Events, add: AddItem<LoggedEvent>) -> Result<()> {
        let Some(count) = self.last else {
            return self.reader.each_event(&self.filter, which, add);
        };
        let newest_first = self
            .reader
            .events(&self.filter, which, Page::NEWEST, count as usize)?;
        for event in newest_first.into_iter().rev() {
            add(event)?;
        }
        Ok(())
    }

    fn each_kit(&self, add: AddItem<LoggedKit>) -> Result<()> {
        let Some(count) = self.last else {
            return self.reader.each_kit(&self.filter, add);
        };
        let newest_first = self
            .reader
            .kits(&self.filter, Page::NEWEST, count as usize)?;
        for kit in newest_first.into_iter().rev() {
            add(kit)?;
        }
        Ok(())
    }
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let zone = TimeZone::system();
    let database = args.station.load()?.database();
    let Some(reader) = Reader::open_or_explain(&database)? else {
        out.json(&serde_json::json!([]))?;
        return out.say("The station has never run, so its log is empty.");
    };
    let excerpt = Excerpt {
        reader: &reader,
        filter: args.selection.filter(&reader)?,
        last: args.last,
    };
    if let Some(which) = args.which_events() {
        let line = |logged: &LoggedEvent| Ok(event_line(logged, &zone));
        return list(
            out,
            EVENT_HEADER,
            |add| excerpt.each_event(which, add),
            line,
        );
    }
    let line = |logged: &LoggedKit| {
        let recipe = reader.recipe(logged.recipe_version)?;
        Ok(kit_line(logged, &recipe, &zone))
    };
    list(out, KIT_HEADER, |add| excerpt.each_kit(add), line)
}

/// `fill` is given the function that adds an item.
fn list<T: serde::Serialize, const N: usize>(
    out: &mut Output,
    header: [&str; N],
    fill: impl FnOnce(AddItem<T>) -> Result<()>,
    line: impl Fn(&T) -> Result<[String; N]>,
) -> Result<()> {
    if out.wants_json {
        return out.json_list(fill);
    }
    let mut block = vec![header.map(String::from).to_vec()];
    let mut is_empty = true;
    fill(&mut |item| {
        is_empty = false;
        block.push(line(&item)?.into());
        if block.len() == BLOCK_ROWS {
            out.table(std::mem::take(&mut block).into_iter())?;
        }
        Ok(())
    })?;
    if is_empty {
        return out.say("Nothing in the log matches.");
    }
    out.table(block.into_iter())
}
