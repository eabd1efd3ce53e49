//! The station with its database and its gauges' states. Commit first, show second.
//! The time is passed in, so that a simulation can run it on a clock of its own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use jiff::Timestamp;
use tokio::sync::watch;

use super::Config;
use crate::formats::LogEntry;
use crate::gauge::{GaugeConfig, Remark, Report};
use crate::recipe::{Size, Unit};
use crate::socket::{Author, GaugeView, InstructionView, Reply, Snapshot};
use crate::station::{Changeover, Command, Event, GaugeReading, GaugeTrace, Input, Origin};
use crate::station::{Planned, Refusal, Release, Solve, Station, Warning};
use crate::store::{Store, StoreError};
use crate::text::{Phrase, printable};
use crate::words::say;

pub struct Core {
    config: Arc<Config>,
    store: Store,
    station: Station,
    /// In the order of the station file.
    gauges: Vec<GaugeView>,
    alarm: Option<Phrase>,
    published: watch::Sender<Arc<Snapshot>>,
}

/// Why an input changed nothing.
#[derive(Debug, thiserror::Error)]
#[error("{}", say(.0))]
pub struct NotDone(Phrase);

fn not_saved(error: &StoreError) -> Phrase {
    let cause = match error {
        StoreError::Full => Phrase::new("disk-is-full"),
        other => Phrase::new("storage-fault").with("cause", other.to_string()),
    };
    Phrase::new("not-saved").with("cause", cause)
}

impl Core {
    pub fn new(config: Arc<Config>, store: Store, mut station: Station, now: Timestamp) -> Core {
        station.setup = Arc::new(config.setup());
        let gauges: Vec<GaugeView> = config.gauges.iter().map(unconnected).collect();
        let snapshot = Snapshot::new(&config.name, &station, gauges.clone(), now);
        let published = watch::Sender::new(Arc::new(snapshot));
        Core {
            config,
            store,
            station,
            gauges,
            alarm: None,
            published,
        }
    }

    /// Changes the station only if the change is safely stored.
    pub fn apply(
        &mut self,
        input: Input,
        author: &Author,
        now: Timestamp,
    ) -> Result<Vec<LogEntry>, NotDone> {
        let (next, events) = self
            .handle(input, now)
            .map_err(|refusal| NotDone(Phrase::of(&refusal)))?;
        let entries: Vec<LogEntry> = events.into_iter().map(LogEntry::from).collect();
        let operator = author
            .operator
            .as_deref()
            .or(next.state.operator_name())
            .or(author.login.as_deref());
        if let Err(error) = self.store.commit(&next, &entries, now, operator) {
            if self.alarm.is_none() {
                tracing::error!("{}: {error}", self.store.path().display());
            }
            self.alarm = Some(not_saved(&error));
            return Err(NotDone(not_saved(&error)));
        }
        // Only a step of the operator's shows that they have seen the alarm.
        let old = &self.station.state;
        let new = &next.state;
        if new.board.notices != old.board.notices || new.pick != old.pick {
            self.alarm = None;
        }
        for entry in entries.iter().filter(|entry| entry.is_trouble()) {
            tracing::warn!("{}", printable(&entry.describe()));
        }
        self.station = next;
        Ok(entries)
    }

    /// The input is handled on a copy, so even a panic leaves the station as it was.
    fn handle(&self, input: Input, now: Timestamp) -> Result<(Station, Vec<Event>), Refusal> {
        match catch_unwind(AssertUnwindSafe(|| {
            self.station.handle(input, now, &self.store)
        })) {
            Ok(handled) => handled,
            Err(_) => Err(Refusal::InternalFault {
                cause: "a panic, which its error output describes".into(),
            }),
        }
    }

    /// If this is lost, the operator has nothing to repeat, so it raises no alarm.
    fn apply_unasked(&mut self, input: Input, now: Timestamp) {
        let alarm = self.alarm.clone();
        self.apply(input, &Author::default(), now).ok();
        self.alarm = alarm;
    }

    fn reply_to(&mut self, input: Input, author: &Author, now: Timestamp) -> Reply {
        let last_id = self.station.state.last_ids.instruction;
        let events = match self.apply(input, author, now) {
            Ok(events) => events,
            Err(NotDone(phrase)) => return Reply::refusal_of(phrase),
        };
        let error = events.iter().find_map(|entry| match entry {
            LogEntry::Refused { reason, .. } => Some(reason.clone()),
            LogEntry::GaugeFault { .. } => Some(entry.describe()),
            _ => None,
        });
        let newest = self.station.state.board.notices.front();
        let notice = newest
            .filter(|notice| notice.id > last_id)
            .map(InstructionView::from);
        Reply {
            ok: error.is_none(),
            error,
            notice,
            events,
            ..Reply::default()
        }
    }

    pub fn command(&mut self, command: Command, author: &Author, now: Timestamp) -> Reply {
        // What has lapsed is stored first, so that it shows even if the command is refused.
        self.tick(now);
        self.reply_to(Input::Command(command, author.origin()), author, now)
    }

    pub fn tick(&mut self, now: Timestamp) {
        if self.station.is_behind(now) {
            self.apply_unasked(Input::Tick, now);
        }
    }

    pub fn secure_files(&mut self) {
        // What cannot be mended is reported with the next step.
        self.store.secure_files().ok();
    }

    pub fn warn_of_clock(&mut self, cause: String, now: Timestamp) {
        let warning = Event::Warning {
            topic: "clock".into(),
            warning: Warning::ServiceFailed {
                topic: "clock".into(),
                cause,
            },
        };
        self.apply_unasked(Input::Log(warning), now);
    }

    pub fn set_trouble(&mut self, topic: &str, message: Option<String>, now: Timestamp) {
        let warning = message.clone().map(|cause| Warning::ServiceFailed {
            topic: topic.into(),
            cause,
        });
        if self.station.state.warnings.get(topic) != warning.as_ref() {
            self.apply_unasked(
                Input::Trouble {
                    topic: topic.into(),
                    message,
                },
                now,
            );
        }
    }

    pub fn set_cursor(&mut self, collector: &str, event: u64) {
        // If this is lost, those events are only sent again.
        self.store.set_cursor(collector, event).ok();
    }

    pub fn pending_solve(&self) -> Option<Solve> {
        self.station.pending_solve()
    }

    /// `planned` is `None` if the search broke off.
    pub fn solved(&mut self, planned: Option<Planned>, now: Timestamp) -> Vec<LogEntry> {
        let input = planned.map_or(Input::PlanFailed, Input::Planned);
        self.apply(input, &Author::default(), now)
            .unwrap_or_default()
    }

    pub fn has_alarm(&self) -> bool {
        self.alarm.is_some()
    }

    pub fn publish(&self, now: Timestamp) {
        let mut snapshot =
            Snapshot::new(&self.config.name, &self.station, self.gauges.clone(), now);
        snapshot.set_alarm(self.alarm.clone());
        if *self.snapshot() != snapshot {
            self.published.send_replace(Arc::new(snapshot));
        }
    }

    /// As last published.
    pub fn snapshot(&self) -> Arc<Snapshot> {
        Arc::clone(&self.published.borrow())
    }

    pub fn subscribe(&self) -> watch::Receiver<Arc<Snapshot>> {
        self.published.subscribe()
    }

    /// Without a path, the recipe in use is read again.
    pub fn changeover(&mut self, path: Option<PathBuf>, author: &Author, now: Timestamp) -> Reply {
        let own_file = &self.config.recipe;
        let path = match (path, &self.station.state.changeover) {
            (Some(path), _) => own_file.parent().unwrap_or(own_file).join(path),
            (None, Some(changeover)) => PathBuf::from(&changeover.path),
            (None, None) => own_file.clone(),
        };
        let path = path.canonicalize().unwrap_or(path);
        let mut changeover = None;
        let loaded = if own_file.canonicalize().is_ok_and(|own| own == path) {
            self.config.load_recipe()
        } else {
            changeover = Some(Changeover {
                instead_of: self.config.recipe_key(),
                path: path.display().to_string(),
            });
            self.config.load_other_recipe(&path)
        };
        match loaded {
            Ok(recipe) => self.reply_to(
                Input::Recipe {
                    recipe: Arc::new(recipe),
                    changeover,
                },
                author,
                now,
            ),
            Err(error) => Reply::refusal_of(Phrase::of(&Refusal::RecipeUnfit {
                cause: format!("{error:#}"),
            })),
        }
    }

    pub fn gauge_name(&self, index: usize) -> String {
        self.gauges[index].name.clone()
    }

    pub fn gauge_connected(&mut self, index: usize, now: Timestamp) {
        self.gauges[index].connected = true;
        self.gauges[index].set_message(None);
        let gauge = self.gauge_name(index);
        self.apply_unasked(Input::Log(Event::GaugeConnected { gauge }), now);
    }

    pub fn gauge_lost(&mut self, index: usize, remark: &Remark, now: Timestamp) {
        let remark = Phrase::of(remark);
        self.gauges[index].connected = false;
        self.gauges[index].set_message(Some(remark.clone()));
        let gauge = self.gauge_name(index);
        self.apply_unasked(Input::Log(Event::GaugeLost { gauge, remark }), now);
    }

    /// `author` is whoever asked for this reading, if the gauge did not send it by itself.
    pub fn gauge_report(
        &mut self,
        index: usize,
        report: Report,
        author: Option<&Author>,
        now: Timestamp,
    ) -> Option<Reply> {
        let release = match author {
            _ if self.config.gauges[index].is_automatic => Release::Automatic,
            None => Release::Button,
            Some(author) if author.by_hand => Release::Key,
            Some(_) => Release::Automatic,
        };
        let input = self.input_from(index, report, release)?;
        let reply = self.reply_to(input, author.unwrap_or(&Author::default()), now);
        if reply.events.is_empty() {
            self.gauges[index].set_message(reply.phrase.clone());
        }
        Some(reply)
    }

    fn input_from(&mut self, index: usize, report: Report, release: Release) -> Option<Input> {
        let gauge = self.gauge_name(index);
        let origin = release.origin();
        match report {
            Report::Note(remark) => {
                self.gauges[index].set_message(Some(Phrase::of(&remark)));
                None
            }
            Report::Cancel { dimension } => Some(Input::GaugeCancel {
                gauge,
                dimension,
                origin,
            }),
            Report::Fault { dimension, remark } => {
                Some(self.fault(index, dimension, &remark, origin))
            }
            Report::Value {
                dimension,
                size,
                unit,
                frame,
            } => {
                let raw = match self.in_recipes_unit(&dimension, size, unit, &frame) {
                    Ok(raw) => raw,
                    Err(remark) => {
                        return Some(self.fault(index, Some(dimension), &remark, origin));
                    }
                };
                self.gauges[index].set_message(None);
                let offset = self.config.gauges[index]
                    .offsets
                    .get(&dimension)
                    .copied()
                    .unwrap_or_default();
                let source = GaugeTrace {
                    gauge,
                    frame,
                    offset,
                };
                Some(Input::Gauge(GaugeReading {
                    dimension,
                    raw,
                    source,
                    release,
                }))
            }
        }
    }

    fn in_recipes_unit(
        &self,
        dimension: &str,
        size: Size,
        unit: Option<Unit>,
        frame: &str,
    ) -> Result<Size, Remark> {
        let Ok((_, wanted)) = self.station.recipe.locate_gauged(dimension) else {
            return Err(Remark::NotInThisRecipe);
        };
        match unit.unwrap_or(wanted.unit).convert(size, wanted.unit) {
            Some(converted) => Ok(converted),
            None => Err(Remark::UnitWontConvert {
                frame: frame.into(),
                unit: wanted.unit,
            }),
        }
    }

    fn fault(
        &mut self,
        index: usize,
        dimension: Option<String>,
        remark: &Remark,
        origin: Origin,
    ) -> Input {
        let fault = Phrase::of(remark);
        let view = &mut self.gauges[index];
        view.set_message(Some(fault.clone()));
        let dimensions = match dimension {
            Some(only) => vec![only],
            None => view.dimensions.clone(),
        };
        Input::GaugeFault {
            gauge: view.name.clone(),
            dimensions,
            fault,
            origin,
        }
    }
}

fn unconnected(gauge: &GaugeConfig) -> GaugeView {
    GaugeView {
        name: gauge.name.clone(),
        connected: false,
        read: gauge.read,
        dimensions: gauge.channels.values().cloned().collect(),
        message: None,
        phrase: None,
    }
}

#[cfg(test)]
impl Core {
    /// Opens the station in `folder`, or makes one. `more` is added to its station file.
    pub fn in_folder(folder: &std::path::Path, recipe: &str, more: &str, now: Timestamp) -> Core {
        let station_file =
            format!("name = 'Station 1'\ndata_dir = '.'\nrecipe = 'recipe.toml'\n{more}");
        std::fs::write(folder.join("recipe.toml"), recipe).unwrap();
        std::fs::write(folder.join("station.toml"), station_file).unwrap();
        let config = Config::load(&folder.join("station.toml")).unwrap();
        let store = Store::open(folder, Some(&config.load_recipe().unwrap())).unwrap();
        let station = store.load().unwrap();
        Core::new(Arc::new(config), store, station, now)
    }
}
