//! What a station made in a period: the body of `stats`, `report` and the charts page.

use anyhow::Result;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use serde::Serialize;

use super::document::percent;
use super::kit_log::{EVENT_HEADER, event_line};
use super::statistics::add_production;
use super::time::local;
use super::{Document, Tone};
use crate::analysis::control::Options;
use crate::analysis::production::{Production, Tally};
use crate::formats::LogEntry;
use crate::station::Station;
use crate::store::{Events, Filter, LoggedEvent, Reader};
use crate::text::counted;

/// A longer pause between two kits is a break, not slow work.
const BREAK: SignedDuration = SignedDuration::from_mins(30);
const MIN_KITS_FOR_A_RATE: u32 = 5;
const LISTED_EVENTS: usize = 60;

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
        let mut hours: Vec<f64> = station
            .pieces
            .values()
            .map(|piece| now.duration_since(piece.placed_at).as_secs_f64().max(0.0) / 3600.0)
            .collect();
        hours.sort_by(f64::total_cmp);
        let oldest_kits = station
            .pieces
            .values()
            .map(|piece| station.state.counts.kits.saturating_sub(piece.kits_before))
            .max();
        RackAge {
            parts: hours.len(),
            median_hours: hours.get(hours.len() / 2).copied(),
            oldest_hours: hours.last().copied(),
            oldest_kits,
        }
    }
}

impl Overview {
    pub fn new(
        reader: &Reader,
        filter: &Filter,
        options: Options,
        now: Timestamp,
    ) -> Result<Overview> {
        let (station, mut recipes) = (reader.station()?, Vec::new());
        let (mut worked, mut paces) = (SignedDuration::ZERO, 0);
        let struck = reader.kits_with_struck_readings()?;
        for recipe in reader.recipes_in_use(filter)? {
            let own = Filter {
                recipe: Some(recipe.name.clone()),
                ..filter.clone()
            };
            let (mut tally, mut last) = (Tally::new(&recipe), None);
            reader.each_kit(&own, |logged| {
                let then = reader.recipe(logged.recipe_version)?;
                tally.add(
                    &logged.kit.values,
                    &logged.kit.fit,
                    then.has_units_of(&recipe) && !struck.contains(&logged.kit.number),
                );
                let pace = last
                    .replace(logged.confirmed_at)
                    .map(|last| logged.confirmed_at.duration_since(last));
                if let Some(pace) = pace.filter(|pace| (SignedDuration::ZERO..BREAK).contains(pace))
                {
                    (worked, paces) = (worked + pace, paces + 1);
                }
                Ok(())
            })?;
            recipes.push(tally.finish(reader.sizes(&recipe, &own)?, options));
        }
        let (mut rejected, mut taken_out, mut events) = (
            std::collections::HashSet::new(),
            0,
            std::collections::VecDeque::new(),
        );
        reader.each_event(filter, Events::Notable, |logged| {
            match &logged.event {
                LogEntry::Rejected { reading, .. } => {
                    rejected.insert(*reading);
                }
                LogEntry::ReadingUndone { reading } | LogEntry::ReadingStruck { reading, .. } => {
                    rejected.remove(reading);
                }
                LogEntry::TakenOut { reason, .. } => {
                    taken_out += u64::from(
                        ![crate::formats::REMEASURED, crate::formats::UNDONE]
                            .contains(&reason.as_str()),
                    )
                }
                _ => {}
            }
            if !matches!(
                logged.event,
                LogEntry::Scanned { .. }
                    | LogEntry::GaugeConnected { .. }
                    | LogEntry::Rejected { .. }
            ) {
                events.push_back(logged);
                events.drain(..events.len().saturating_sub(LISTED_EVENTS));
            }
            Ok(())
        })?;
        Ok(Overview {
            from: filter.from,
            until: filter.until,
            recipes,
            kits_per_hour: (paces >= MIN_KITS_FOR_A_RATE && worked.is_positive())
                .then(|| f64::from(paces) * 3600.0 / worked.as_secs_f64()),
            rejected: rejected.len() as u64,
            taken_out,
            rack: RackAge::new(&station, now),
            warnings: station.warnings().iter().map(crate::words::say).collect(),
            events: events.into(),
        })
    }

    pub fn document(&self, title: &str, station: &str, zone: &TimeZone) -> Document {
        let bound = |word: &str, at: Option<Timestamp>| {
            at.map_or(String::new(), |at| format!(", {word} {}", local(at, zone)))
        };
        let mut document = Document::new(
            title,
            format!(
                "{station}{}{}",
                bound("from", self.from),
                bound("until", self.until)
            ),
        );
        let (kits, good) = self
            .recipes
            .iter()
            .fold((0, 0), |(kits, good), production| {
                (kits + production.kits, good + production.good_kits)
            });
        let age = |hours: f64| {
            if hours < 1.0 {
                format!("{:.0} min", hours * 60.0)
            } else {
                format!("{hours:.1} h")
            }
        };
        document.figures([
            ("Kits", kits.to_string()),
            (
                "Kits within limits",
                if kits > 0 {
                    percent(good as f64 / kits as f64)
                } else {
                    "no kits".into()
                },
            ),
            ("Parts rejected", self.rejected.to_string()),
            ("Parts taken out", self.taken_out.to_string()),
            (
                "Kits per working hour",
                self.kits_per_hour
                    .map_or("too few kits".into(), |rate| format!("{rate:.0}")),
            ),
            ("In the rack now", self.rack.parts.to_string()),
            (
                "Typical age",
                self.rack.median_hours.map_or("none".into(), age),
            ),
            (
                "Oldest part",
                self.rack
                    .oldest_hours
                    .zip(self.rack.oldest_kits)
                    .map_or("none".into(), |(hours, kits)| {
                        format!("{}, {}", age(hours), counted(kits, "kit"))
                    }),
            ),
        ]);
        self.warnings
            .iter()
            .for_each(|warning| document.verdict(Tone::Caution, format!("Now: {warning}.")));
        for production in &self.recipes {
            document.heading(format!(
                "{}: {}",
                production.recipe,
                counted(production.kits, "kit")
            ));
            add_production(&mut document, production);
        }
        document
    }

    pub fn add_events(&self, document: &mut Document, zone: &TimeZone) {
        if !self.events.is_empty() {
            document.heading(if self.events.len() < LISTED_EVENTS {
                "Events".into()
            } else {
                format!("The last {LISTED_EVENTS} events")
            });
            document.table(
                EVENT_HEADER,
                self.events.iter().map(|event| event_line(event, zone)),
            );
        }
    }
}
