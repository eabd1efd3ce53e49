//! One open port's conversation: when to ask, and when to give up. Pure, with the time passed in.

mod hearing;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::config::{GaugeConfig, Poll, ReadMode};
use super::stability::Stability;
use super::{Format, Framer, Remark, line_trouble};
use crate::recipe::{Size, Unit};

/// A frame that pauses this long has been cut off.
const FRAME_GAP: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq)]
pub enum Report {
    Value {
        dimension: String,
        size: Size,
        unit: Option<Unit>,
        frame: String,
    },
    Fault {
        dimension: Option<String>,
        remark: Remark,
    },
    Cancel {
        dimension: String,
    },
    /// For the gauge's line on the screen only.
    Note(Remark),
}

#[derive(Debug, PartialEq)]
pub enum Output {
    Send(Vec<u8>),
    PulseDtr(Duration),
    Report(Report),
    /// The end of the query that was under way.
    Answer(Report),
}

/// The operator has asked for a channel's value.
struct Query {
    channel: u32,
    deadline: Instant,
    phase: Phase,
}

enum Phase {
    /// An earlier poll went unanswered, so the next reply may be its. All that this poll brings is
    /// dropped, and the real one follows once the line is quiet.
    Flushing {
        has_heard: bool,
    },
    Polling,
    Watching(Stability),
}

pub struct Session<'a> {
    config: &'a GaugeConfig,
    framer: Framer,
    /// The start of a Modbus reply.
    binary: Vec<u8>,
    settling_until: Option<Instant>,
    last_byte: Instant,
    last_fault: Option<Instant>,
    /// By channel.
    last_press: BTreeMap<u32, Instant>,
    query: Option<Query>,
    is_reply_owed: bool,
    answered_at: Option<Instant>,
    outputs: Vec<Output>,
}

impl<'a> Session<'a> {
    pub fn new(config: &'a GaugeConfig, now: Instant) -> Session<'a> {
        Session {
            config,
            framer: Framer::new(config.terminator),
            binary: Vec::new(),
            settling_until: Some(now + config.settle),
            last_byte: now,
            last_fault: None,
            last_press: BTreeMap::new(),
            query: None,
            is_reply_owed: false,
            answered_at: None,
            outputs: Vec::new(),
        }
    }

    pub fn take_outputs(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.outputs)
    }

    pub fn is_settled(&self) -> bool {
        self.settling_until.is_none()
    }

    /// When [`Session::tick`] next has work.
    pub fn deadline(&self) -> Option<Instant> {
        if self.settling_until.is_some() {
            return self.settling_until;
        }
        let mut deadlines = Vec::new();
        if self.framer.is_mid_frame() {
            deadlines.push(self.last_byte + FRAME_GAP);
        }
        if let Some(query) = &self.query {
            deadlines.push(query.deadline);
        }
        deadlines.into_iter().min()
    }

    pub fn tick(&mut self, now: Instant) {
        if self.settling_until.is_some_and(|until| now >= until) {
            self.settling_until = None;
            self.framer.abandon();
            if let Some(command) = &self.config.on_open {
                self.outputs
                    .push(Output::Send(command.clone().into_bytes()));
            }
        }
        if self.is_settled() && self.framer.is_mid_frame() && now >= self.last_byte + FRAME_GAP {
            let bytes = self.framer.abandon();
            if !bytes.is_empty() {
                self.garbled(&bytes, |frame| Remark::FrameCutOff { frame }, now);
            }
        }
        if let Some(query) = self.query.take_if(|query| now >= query.deadline) {
            self.time_out(query, now);
        }
    }

    fn time_out(&mut self, query: Query, now: Instant) {
        let remark = match query.phase {
            Phase::Flushing { has_heard: true } => {
                self.is_reply_owed = false;
                return self.poll(query.channel, now);
            }
            Phase::Watching(stability) if stability.has_heard => Remark::NeverSettled,
            Phase::Watching(_) => Remark::NoStream,
            Phase::Flushing { has_heard: false } | Phase::Polling => {
                self.is_reply_owed = true;
                line_trouble(&self.framer.abandon(), &self.config.line).unwrap_or(Remark::NoAnswer)
            }
        };
        let dimension = self.config.channels.get(&query.channel).cloned();
        self.outputs
            .push(Output::Answer(Report::Fault { dimension, remark }));
    }

    /// The operator's key. An `Ok` is followed by exactly one [`Output::Answer`].
    pub fn request(&mut self, dimension: &str, now: Instant) -> Result<(), Remark> {
        let Some((&channel, _)) = self
            .config
            .channels
            .iter()
            .find(|(_, own)| *own == dimension)
        else {
            return Err(Remark::NotItsGauge {
                dimension: dimension.into(),
            });
        };
        if self.query.is_some() || !self.is_settled() {
            return Err(Remark::StillBusy);
        }
        if self.config.read == ReadMode::Push {
            return Err(Remark::SendsByButton);
        }
        if self.is_bounce(channel, now) {
            return Err(Remark::Bounced);
        }
        if self.config.read == ReadMode::Stream {
            let deadline = now + self.config.timeout;
            self.query = Some(Query {
                channel,
                deadline,
                phase: Phase::Watching(Stability::default()),
            });
        } else {
            self.poll(channel, now);
        }
        Ok(())
    }

    fn poll(&mut self, channel: u32, now: Instant) {
        self.framer.abandon();
        self.binary.clear();
        let mut deadline = now + self.config.timeout;
        match (&self.config.format, &self.config.poll) {
            (Format::Modbus(modbus), _) => self.outputs.push(Output::Send(modbus.request(channel))),
            (_, Some(Poll::Command(command))) => {
                let command = command.replace("{channel}", &channel.to_string());
                self.outputs.push(Output::Send(command.into_bytes()));
            }
            (_, Some(Poll::DtrPulse(length))) => {
                self.outputs.push(Output::PulseDtr(*length));
                deadline += *length;
            }
            (_, None) => {}
        }
        let phase = if self.is_reply_owed {
            Phase::Flushing { has_heard: false }
        } else {
            Phase::Polling
        };
        self.query = Some(Query {
            channel,
            deadline,
            phase,
        });
    }

    /// An ignored press counts too, so a gauge that is wrongly streaming cannot fill the rack.
    fn is_bounce(&mut self, channel: u32, now: Instant) -> bool {
        let last = self.last_press.insert(channel, now);
        last.is_some_and(|last| now < last + self.config.debounce)
    }
}
