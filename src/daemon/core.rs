//! The one thread that owns the station and its database. Commit first, show second.

use std::path::PathBuf;
use std::sync::Arc;

use tokio::sync::{mpsc, oneshot, watch};

use super::Config;
use super::clock::Clock;
use crate::gauge::Report;
use crate::gauge::port::News;
use crate::socket::{GaugeView, Reply, Sender, Snapshot};
use crate::station::{Changeover, Command, Event, GaugeTrace, Input, Planned, Station};
use crate::store::Store;

/// A client that waits for its reply.
pub struct Asker {
    pub sender: Sender,
    pub reply: oneshot::Sender<Reply>,
}

pub enum Job {
    Command(Command, Asker),
    Changeover(Option<PathBuf>, Asker),
    Gauge(usize, News<Asker>),
    Planned(Planned),
    /// A service's warning on a topic, or its end.
    Trouble(&'static str, Option<String>),
    /// The broker has the log up to this event.
    Published(u64),
    Tick,
    Stop,
}

pub struct Core {
    config: Arc<Config>,
    store: Store,
    station: Station,
    clock: Clock,
    gauges: Vec<GaugeView>,
    alarm: Option<String>,
    pub published: watch::Sender<Arc<Snapshot>>,
    is_solving: bool,
    /// The reply to the request that began a batch waits for that batch's first kit.
    held: Option<(Asker, Reply)>,
}

impl Core {
    pub fn new(config: Arc<Config>, store: Store, station: Station) -> Core {
        let view = |gauge: &crate::gauge::GaugeConfig| GaugeView {
            name: gauge.name.clone(),
            connected: false,
            read: gauge.read,
            dimensions: gauge.channels.values().cloned().collect(),
            message: None,
        };
        let (gauges, clock): (Vec<_>, _) = (config.gauges.iter().map(view).collect(), Clock::new());
        let published = watch::Sender::new(Arc::new(Snapshot::new(
            &config.name,
            &station,
            gauges.clone(),
            clock.now(),
        )));
        Core {
            config,
            store,
            station,
            clock,
            gauges,
            alarm: None,
            published,
            is_solving: false,
            held: None,
        }
    }

    /// `outbox` feeds `inbox`; a solve sends its result there.
    pub fn run(mut self, mut inbox: mpsc::Receiver<Job>, outbox: mpsc::Sender<Job>) {
        let mut job = Job::Tick;
        loop {
            // A plan that could not be saved is tried again on the next tick, not at once.
            let may_solve = !matches!(job, Job::Planned(_));
            let answer = match job {
                Job::Command(command, asker) => {
                    Some((self.reply_to(Input::Command(command), &asker.sender), asker))
                }
                Job::Changeover(path, asker) => Some((self.changeover(path, &asker.sender), asker)),
                Job::Gauge(index, news) => self.gauge_news(index, news),
                Job::Planned(planned) => {
                    self.is_solving = false;
                    let events = self
                        .apply(Input::Planned(planned), &Sender::default())
                        .unwrap_or_default();
                    self.held
                        .iter_mut()
                        .for_each(|(_, reply)| reply.events.extend(events.clone()));
                    None
                }
                Job::Tick => {
                    // What cannot be mended is reported with the next step.
                    self.store.secure_files().ok();
                    if let Some(message) = self.clock.jump() {
                        self.log(Event::Warning {
                            topic: "clock".into(),
                            message,
                        });
                    }
                    None
                }
                Job::Trouble(topic, message) => {
                    if self.station.state.warnings.get(topic) != message.as_ref() {
                        self.apply_unasked(Input::Trouble {
                            topic: topic.into(),
                            message,
                        });
                    }
                    None
                }
                Job::Published(event) => {
                    // If this is lost, those events are only sent again.
                    self.store.set_cursor(super::mqtt::COLLECTOR, event).ok();
                    None
                }
                Job::Stop => return,
            };
            self.publish();
            let began_solve = (may_solve || self.alarm.is_none()) && self.begin_solve(&outbox);
            match answer {
                Some((reply, asker)) if began_solve => self.held = Some((asker, reply)),
                Some((reply, asker)) => self.answer(asker, reply),
                None => {}
            }
            if let Some((asker, reply)) = self.held.take_if(|_| !self.is_solving) {
                self.answer(asker, reply);
            }
            job = inbox.blocking_recv().unwrap_or(Job::Stop);
        }
    }

    /// Changes the station only if the change is safely stored.
    pub fn apply(&mut self, input: Input, sender: &Sender) -> Result<Vec<Event>, String> {
        let now = self.clock.now();
        let (next, events) = self.station.handle(input, now, &self.store)?;
        let operator = sender
            .operator
            .as_ref()
            .or(next.state.operator.as_ref())
            .or(sender.login.as_ref());
        if let Err(error) = self
            .store
            .commit(&next, &events, now, operator.map(String::as_str))
        {
            let alarm = format!(
                "the last step was not saved, and does not count: {error}. Then repeat that step"
            );
            if self.alarm.replace(alarm.clone()).is_none() {
                tracing::error!("{}: {error}", self.store.path().display());
            }
            return Err(alarm);
        }
        // Only a step of the operator's shows that they have seen the alarm.
        if next.state.notices != self.station.state.notices
            || next.state.offer != self.station.state.offer
        {
            self.alarm = None;
        }
        for event in events.iter().filter(|event| {
            matches!(
                event,
                Event::Warning { .. } | Event::GaugeFault { .. } | Event::GaugeLost { .. }
            )
        }) {
            tracing::warn!("{}", crate::text::printable(&event.describe()));
        }
        self.station = next;
        Ok(events)
    }

    fn log(&mut self, event: Event) {
        self.apply_unasked(Input::Log(event));
    }

    /// If this is lost, the operator has nothing to repeat, so it raises no alarm.
    fn apply_unasked(&mut self, input: Input) {
        let alarm = self.alarm.clone();
        self.apply(input, &Sender::default()).ok();
        self.alarm = alarm;
    }

    fn reply_to(&mut self, input: Input, sender: &Sender) -> Reply {
        let notices = self.station.state.notices.clone();
        let events = match self.apply(input, sender) {
            Ok(events) => events,
            Err(refusal) => return Reply::refusal(refusal),
        };
        let error = events.iter().find_map(|event| match event {
            Event::Refused { reason } => Some(reason.clone()),
            Event::GaugeFault { .. } => Some(event.describe()),
            _ => None,
        });
        let notice = self
            .station
            .state
            .notices
            .front()
            .filter(|_| notices != self.station.state.notices)
            .cloned();
        Reply {
            ok: error.is_none(),
            error,
            notice,
            events,
            ..Reply::default()
        }
    }

    fn answer(&self, asker: Asker, reply: Reply) {
        asker
            .reply
            .send(Reply {
                task: Some(self.published.borrow().task.clone()),
                ..reply
            })
            .ok();
    }

    pub fn publish(&self) {
        let mut snapshot = Snapshot::new(
            &self.config.name,
            &self.station,
            self.gauges.clone(),
            self.clock.now(),
        );
        snapshot.alarm.clone_from(&self.alarm);
        if **self.published.borrow() != snapshot {
            self.published.send_replace(Arc::new(snapshot));
        }
    }

    fn begin_solve(&mut self, outbox: &mpsc::Sender<Job>) -> bool {
        let Some(solve) = (!self.is_solving)
            .then(|| self.station.pending_solve())
            .flatten()
        else {
            return false;
        };
        let outbox = outbox.clone();
        self.is_solving = std::thread::Builder::new()
            .spawn(move || outbox.blocking_send(Job::Planned(solve.run())).is_ok())
            .is_ok();
        self.is_solving
    }

    /// Without a path, the recipe in use is read again.
    fn changeover(&mut self, path: Option<PathBuf>, sender: &Sender) -> Reply {
        let current = self
            .station
            .state
            .changeover
            .as_ref()
            .map(|changeover| PathBuf::from(&changeover.path));
        let folder = self.config.recipe.parent().unwrap_or(&self.config.recipe);
        let path = path
            .map(|path| folder.join(path))
            .or(current)
            .unwrap_or_else(|| self.config.recipe.clone());
        let real = path.canonicalize().unwrap_or(path);
        let is_own = self
            .config
            .recipe
            .canonicalize()
            .is_ok_and(|own| own == real);
        let changeover = (!is_own).then(|| Changeover {
            instead_of: self.config.recipe_key(),
            path: real.display().to_string(),
        });
        match if is_own {
            self.config.load_recipe()
        } else {
            self.config.load_other_recipe(&real)
        } {
            Ok(recipe) => self.reply_to(
                Input::Recipe {
                    recipe: Arc::new(recipe),
                    changeover,
                },
                sender,
            ),
            Err(error) => Reply::refusal(format!("{error:#}")),
        }
    }

    fn gauge_news(&mut self, index: usize, news: News<Asker>) -> Option<(Reply, Asker)> {
        let gauge = self.gauges[index].name.clone();
        match news {
            News::Connected => {
                (self.gauges[index].connected, self.gauges[index].message) = (true, None);
                self.log(Event::GaugeConnected { gauge });
                None
            }
            News::Lost(message) => {
                (self.gauges[index].connected, self.gauges[index].message) =
                    (false, Some(message.clone()));
                self.log(Event::GaugeLost { gauge, message });
                None
            }
            News::Declined(reason, asker) => {
                Some((Reply::refusal(format!("{gauge}: {reason}")), asker))
            }
            News::Report(report, asker) => {
                let input = self.gauge_input(index, report)?;
                let reply = self.reply_to(
                    input,
                    &asker
                        .as_ref()
                        .map(|asker| asker.sender.clone())
                        .unwrap_or_default(),
                );
                if reply.events.is_empty() {
                    self.gauges[index].message.clone_from(&reply.error);
                }
                asker.map(|asker| (reply, asker))
            }
        }
    }

    fn gauge_input(&mut self, index: usize, report: Report) -> Option<Input> {
        let (config, view) = (&self.config.gauges[index], &mut self.gauges[index]);
        let gauge = config.name.clone();
        let (dimension, message) = match report {
            Report::Note(text) => {
                view.message = Some(text);
                return None;
            }
            Report::Cancel { dimension } => return Some(Input::GaugeCancel { gauge, dimension }),
            Report::Fault { dimension, message } => (dimension, message),
            Report::Value {
                dimension,
                size,
                unit,
                frame,
            } => match self.station.recipe.locate(&dimension) {
                Err(_) => (
                    Some(dimension),
                    "this recipe has no such dimension; use another gauge".into(),
                ),
                Ok((_, wanted)) => match unit
                    .map_or(Some(size), |unit| unit.convert(size, wanted.unit))
                {
                    None => (
                        Some(dimension),
                        format!(
                            "\"{frame}\" cannot be turned into {}; check the gauge's unit",
                            wanted.unit
                        ),
                    ),
                    Some(raw) => {
                        view.message = None;
                        let offset = config.offsets.get(&dimension).copied().unwrap_or_default();
                        let later_channels = config
                            .channels
                            .values()
                            .skip_while(|own| **own != dimension)
                            .skip(1)
                            .cloned()
                            .collect();
                        return Some(Input::Gauge {
                            dimension,
                            raw,
                            source: GaugeTrace {
                                gauge,
                                frame,
                                offset,
                            },
                            later_channels,
                        });
                    }
                },
            },
        };
        view.message = Some(message.clone());
        let dimensions = dimension.map_or_else(|| view.dimensions.clone(), |only| vec![only]);
        Some(Input::GaugeFault {
            gauge,
            dimensions,
            message,
        })
    }
}
