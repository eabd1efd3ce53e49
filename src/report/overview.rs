//! What a station made in a period: the body of `stats`, `report` and the charts page.

use std::collections::{HashSet, VecDeque};

use anyhow::Result;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use serde::Serialize;

use super::document::{Document, Tone, percent};
use super::kit_log::{EVENT_HEADER, event_line};
use super::statistics::add_production;
use super::time::local;
use crate::analysis::control::Options;
use crate::analysis::production::{Production, Tally};
use crate::formats::{LogEntry, REMEASURED, UNDONE};
use crate::station::{ReadingId, Station};
use crate::store::{Events, Filter, LoggedEvent, Reader};
use crate::text::counted;
use crate::words::say;

/// A longer pause between two kits is a break, not slow work.
const BREAK: SignedDuration = SignedDuration::from_mins(30);
const MIN_KITS_FOR_A_RATE: u32 = 5;
const LISTED_EVENTS: usize = 60;
const SECONDS_IN_AN_HOUR: f64 = 3600.0;
const MINUTES_IN_AN_HOUR: f64 = 60.0;

#[derive(Serialize)]
pub struct Overview {
    pub from: Option<Timestamp>,
    pub until: Option<Timestamp>,
    pub recipes: Vec<Production>,
    pub kits_per_hour: Option<f64>,
    pub rejected: u64,
    pub taken_out: u64,
    pub rack: RackAge,
    /// Those that stand now.
    pub warnings: Vec<String>,
    /// The latest warnings, faults and corrections of the period.
    pub events: Vec<LoggedEvent>,
}

/// As it is now, whatever the period.
#[derive(Serialize)]
pub struct RackAge {
    pub parts: usize,
    pub median_hours: Option<f64>,
    pub oldest_hours: Option<f64>,
    pub oldest_kits: Option<u64>,
}

impl RackAge {
    fn new(station: &Station, now: Timestamp) -> RackAge {
        let mut hours = Vec::new();
        let mut kits_waited = Vec::new();
        for piece in station.pieces.values() {
            let seconds = now.duration_since(piece.placed_at).as_secs_f64();
            hours.push(seconds.max(0.0) / SECONDS_IN_AN_HOUR);
            kits_waited.push(station.state.counts.kits.saturating_sub(piece.kits_before));
        }
        hours.sort_by(f64::total_cmp);
        RackAge {
            parts: hours.len(),
            median_hours: hours.get(hours.len() / 2).copied(),
            oldest_hours: hours.last().copied(),
            oldest_kits: kits_waited.into_iter().max(),
        }
    }

    fn typical(&self) -> String {
        match self.median_hours {
            Some(hours) => age(hours),
            None => "none".into(),
        }
    }

    fn oldest(&self) -> String {
        match (self.oldest_hours, self.oldest_kits) {
            (Some(hours), Some(kits)) => format!("{}, {}", age(hours), counted(kits, "kit")),
            _ => "none".into(),
        }
    }
}

fn age(hours: f64) -> String {
    if hours < 1.0 {
        format!("{:.0} min", hours * MINUTES_IN_AN_HOUR)
    } else {
        format!("{hours:.1} h")
    }
}

/// The time between kits, without the breaks.
#[derive(Default)]
struct WorkingTime {
    total: SignedDuration,
    kits: u32,
}

impl WorkingTime {
    fn add_kit(&mut self, since_last_kit: SignedDuration) {
        if (SignedDuration::ZERO..BREAK).contains(&since_last_kit) {
            self.total += since_last_kit;
            self.kits += 1;
        }
    }

    fn kits_per_hour(&self) -> Option<f64> {
        if self.kits < MIN_KITS_FOR_A_RATE || !self.total.is_positive() {
            return None;
        }
        Some(f64::from(self.kits) * SECONDS_IN_AN_HOUR / self.total.as_secs_f64())
    }
}

/// What the period's events add up to.
#[derive(Default)]
struct EventTally {
    /// The rejections that still stand.
    rejected: HashSet<ReadingId>,
    taken_out: u64,
    latest: VecDeque<LoggedEvent>,
}

impl EventTally {
    fn add(&mut self, logged: LoggedEvent) {
        self.count(&logged.event);
        let is_too_common_to_list = matches!(
            logged.event,
            LogEntry::Scanned { .. } | LogEntry::GaugeConnected { .. } | LogEntry::Rejected { .. }
        );
        if is_too_common_to_list {
            return;
        }
        if self.latest.len() == LISTED_EVENTS {
            self.latest.pop_front();
        }
        self.latest.push_back(logged);
    }

    fn count(&mut self, event: &LogEntry) {
        match event {
            LogEntry::Rejected { reading, .. } => {
                self.rejected.insert(*reading);
            }
            LogEntry::ReadingUndone { reading } | LogEntry::ReadingStruck { reading, .. } => {
                self.rejected.remove(reading);
            }
            LogEntry::TakenOut { reason, .. } => {
                let is_correction = reason == REMEASURED || reason == UNDONE;
                if !is_correction {
                    self.taken_out += 1;
                }
            }
            _ => {}
        }
    }
}

/// The statistics of each recipe. The time that its kits took is added to `working_time`.
fn productions(
    reader: &Reader,
    filter: &Filter,
    options: Options,
    working_time: &mut WorkingTime,
) -> Result<Vec<Production>> {
    let struck = reader.kits_with_struck_readings()?;
    let mut productions = Vec::new();
    for recipe in reader.recipes_in_use(filter)? {
        let of_recipe = Filter {
            recipe: Some(recipe.name.clone()),
            ..filter.clone()
        };
        let mut tally = Tally::new(&recipe);
        let mut last_kit_at = None;
        reader.each_kit(&of_recipe, |logged| {
            let kit = &logged.kit;
            let recipe_then = reader.recipe(logged.recipe_version)?;
            let is_comparable = recipe_then.has_units_of(&recipe) && !struck.contains(&kit.number);
            super::columns::tally_kit(&mut tally, kit, &recipe_then, is_comparable);
            if let Some(last) = last_kit_at {
                working_time.add_kit(logged.confirmed_at.duration_since(last));
            }
            last_kit_at = Some(logged.confirmed_at);
            Ok(())
        })?;
        let sizes = reader.sizes(&recipe, &of_recipe)?;
        productions.push(tally.finish(sizes, options));
    }
    Ok(productions)
}

impl Overview {
    pub fn new(
        reader: &Reader,
        filter: &Filter,
        options: Options,
        now: Timestamp,
    ) -> Result<Overview> {
        let station = reader.station()?;
        let mut working_time = WorkingTime::default();
        let recipes = productions(reader, filter, options, &mut working_time)?;
        let mut events = EventTally::default();
        reader.each_event(filter, Events::Notable, |logged| {
            events.add(logged);
            Ok(())
        })?;
        Ok(Overview {
            from: filter.from,
            until: filter.until,
            recipes,
            kits_per_hour: working_time.kits_per_hour(),
            rejected: events.rejected.len() as u64,
            taken_out: events.taken_out,
            rack: RackAge::new(&station, now),
            warnings: station.warnings().iter().map(say).collect(),
            events: events.latest.into(),
        })
    }

    pub fn document(&self, title: &str, station: &str, zone: &TimeZone) -> Document {
        let mut subtitle = station.to_string();
        if let Some(from) = self.from {
            subtitle += &format!(", from {}", local(from, zone));
        }
        if let Some(until) = self.until {
            subtitle += &format!(", until {}", local(until, zone));
        }
        let mut document = Document::new(title, subtitle);
        self.add_figures(&mut document);
        for warning in &self.warnings {
            document.verdict(Tone::Caution, format!("Now: {warning}."));
        }
        for production in &self.recipes {
            let kits = counted(production.kits, "kit");
            document.heading(format!("{}: {kits}", production.recipe));
            add_production(&mut document, production);
        }
        document
    }

    fn add_figures(&self, document: &mut Document) {
        let mut kits = 0;
        let mut good_kits = 0;
        for production in &self.recipes {
            kits += production.kits;
            good_kits += production.good_kits;
        }
        let within_limits = if kits > 0 {
            percent(good_kits as f64 / kits as f64)
        } else {
            "no kits".into()
        };
        let rate = match self.kits_per_hour {
            Some(rate) => format!("{rate:.0}"),
            None => "too few kits".into(),
        };
        document.figures([
            ("Kits", kits.to_string()),
            ("Kits within limits", within_limits),
            ("Parts rejected", self.rejected.to_string()),
            ("Parts taken out", self.taken_out.to_string()),
            ("Kits per working hour", rate),
            ("In the rack now", self.rack.parts.to_string()),
            ("Typical age", self.rack.typical()),
            ("Oldest part", self.rack.oldest()),
        ]);
    }

    pub fn add_events(&self, document: &mut Document, zone: &TimeZone) {
        if self.events.is_empty() {
            return;
        }
        if self.events.len() < LISTED_EVENTS {
            document.heading("Events");
        } else {
            document.heading(format!("The last {LISTED_EVENTS} events"));
        }
        let rows = self.events.iter().map(|event| event_line(event, zone));
        document.table(EVENT_HEADER, rows);
    }
}
