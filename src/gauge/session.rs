//! One open port's conversation: which frames count, and when. Pure, with the time passed in.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::config::{GaugeConfig, Poll, ReadMode};
use super::framer::MAX_FRAME_BYTES;
use super::{Chunk, Format, Framer, Meaning, Message, Protocol, escaped, line_trouble};
use crate::recipe::{Size, Unit};

/// A frame that pauses this long has been cut off.
const FRAME_GAP: Duration = Duration::from_secs(1);
/// Faults that follow each other this closely are one fault, so a babbling port cannot flood the log.
const FAULT_GAP: Duration = Duration::from_secs(1);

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
        message: String,
    },
    Cancel {
        dimension: String,
    },
    /// For the gauge's line on the screen only.
    Note(String),
}

#[derive(Debug, PartialEq)]
pub enum Output {
    Send(Vec<u8>),
    PulseDtr(Duration),
    Report(Report),
    /// The end of the request that was under way.
    Answer(Report),
}

struct Request {
    channel: u32,
    deadline: Instant,
    phase: Phase,
}

enum Phase {
    /// An earlier poll went unanswered, so the next reply may be its. All that this poll brings is
    /// dropped, and the real one follows once the line is quiet.
    Flushing {
        heard: bool,
    },
    Polling,
    Watching {
        recent: Vec<(Size, usize)>,
        heard: bool,
    },
}

pub struct Session<'a> {
    config: &'a GaugeConfig,
    framer: Framer,
    /// The start of a Modbus reply.
    binary: Vec<u8>,
    settling_until: Option<Instant>,
    last_byte: Instant,
    last_fault: Option<Instant>,
    last_press: BTreeMap<u32, Instant>,
    request: Option<Request>,
    reply_owed: bool,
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
            request: None,
            reply_owed: false,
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
        let cut_off = self
            .framer
            .is_mid_frame()
            .then_some(self.last_byte + FRAME_GAP);
        self.settling_until.or([
            cut_off,
            self.request.as_ref().map(|request| request.deadline),
        ]
        .into_iter()
        .flatten()
        .min())
    }

    pub fn tick(&mut self, now: Instant) {
        if self.settling_until.take_if(|until| now >= *until).is_some() {
            self.framer.abandon();
            self.outputs.extend(
                self.config
                    .on_open
                    .iter()
                    .map(|command| Output::Send(command.clone().into_bytes())),
            );
        }
        if self.is_settled() && self.framer.is_mid_frame() && now >= self.last_byte + FRAME_GAP {
            let bytes = self.framer.abandon();
            if !bytes.is_empty() {
                self.garbled(
                    &bytes,
                    "was cut off; measure again, and if it repeats, check the cable and `terminator`",
                    now,
                );
            }
        }
        let Some(Request { channel, phase, .. }) =
            self.request.take_if(|request| now >= request.deadline)
        else {
            return;
        };
        let message = match phase {
            Phase::Flushing { heard: true } => {
                self.reply_owed = false;
                return self.poll(channel, now);
            }
            Phase::Watching { heard: true, .. } => {
                "the value did not settle; hold the part still and try again".into()
            }
            Phase::Watching { heard: false, .. } => {
                "it is sending no values; switch on its continuous output".into()
            }
            Phase::Flushing { heard: false } | Phase::Polling => {
                self.reply_owed = true;
                line_trouble(&self.framer.abandon(), &self.config.line).unwrap_or_else(|| {
                    "no answer; check that it is on and plugged in, then try again".into()
                })
            }
        };
        self.outputs.push(Output::Answer(Report::Fault {
            dimension: self.config.channels.get(&channel).cloned(),
            message,
        }));
    }

    /// The operator's key. An `Ok` is followed by exactly one [`Output::Answer`].
    pub fn request(&mut self, dimension: &str, now: Instant) -> Result<(), String> {
        let channel = self
            .config
            .channels
            .iter()
            .find_map(|(&channel, own)| (own == dimension).then_some(channel));
        let channel = channel.ok_or_else(|| format!("it does not measure {dimension}"))?;
        if self.request.is_some() || !self.is_settled() {
            return Err("it is still busy; wait for its reading".into());
        }
        if self.config.read == ReadMode::Push {
            return Err("it sends by its own button or pedal; press that".into());
        }
        if self.is_double_press(channel, now) {
            return Err("a double press was ignored".into());
        }
        match self.config.read {
            ReadMode::Stream => {
                let phase = Phase::Watching {
                    recent: Vec::new(),
                    heard: false,
                };
                self.request = Some(Request {
                    channel,
                    deadline: now + self.config.timeout,
                    phase,
                });
            }
            _ => self.poll(channel, now),
        }
        Ok(())
    }

    fn poll(&mut self, channel: u32, now: Instant) {
        self.framer.abandon();
        self.binary.clear();
        let mut wait = self.config.timeout;
        match (&self.config.format, &self.config.poll) {
            (Format::Modbus(modbus), _) => self.outputs.push(Output::Send(modbus.request(channel))),
            (_, Some(Poll::Command(command))) => self.outputs.push(Output::Send(
                command
                    .replace("{channel}", &channel.to_string())
                    .into_bytes(),
            )),
            (_, Some(Poll::DtrPulse(length))) => {
                self.outputs.push(Output::PulseDtr(*length));
                wait += *length;
            }
            (_, None) => {}
        }
        let phase = if self.reply_owed {
            Phase::Flushing { heard: false }
        } else {
            Phase::Polling
        };
        self.request = Some(Request {
            channel,
            deadline: now + wait,
            phase,
        });
    }

    pub fn receive(&mut self, bytes: &[u8], now: Instant) {
        self.tick(now);
        self.last_byte = now;
        let chunks = match &self.config.format {
            Format::Modbus(modbus) => {
                self.binary.extend(bytes);
                let is_whole = modbus
                    .reply_length(&self.binary)
                    .is_some_and(|length| self.binary.len() >= length);
                is_whole
                    .then(|| Chunk::Frame {
                        bytes: std::mem::take(&mut self.binary),
                        orphan: Vec::new(),
                    })
                    .into_iter()
                    .collect()
            }
            _ => self.framer.push(bytes),
        };
        if !self.is_settled() {
            return;
        }
        for chunk in chunks {
            if let Some(Request {
                phase: Phase::Flushing { heard },
                deadline,
                ..
            }) = &mut self.request
            {
                if !std::mem::replace(heard, true) {
                    *deadline = now + (2 * self.config.timeout).max(FRAME_GAP);
                }
                continue;
            }
            match chunk {
                Chunk::TooLong(start) => self.garbled(
                    &start,
                    &format!(
                        "runs past {MAX_FRAME_BYTES} bytes; check `protocol` and `terminator`"
                    ),
                    now,
                ),
                Chunk::Frame { bytes, orphan } => self.frame(&bytes, &orphan, now),
            }
        }
    }

    fn frame(&mut self, bytes: &[u8], orphan: &[u8], now: Instant) {
        let format = &self.config.format;
        if !orphan.is_empty()
            && format
                .parse(&[orphan, bytes].concat())
                .is_some_and(|whole| Some(whole) != format.parse(bytes))
        {
            return self.garbled(
                bytes,
                "may be only the end of an earlier frame; measure again",
                now,
            );
        }
        let Some(messages) = format.parse(bytes) else {
            let cause = format!(
                "is no {} frame; measure again, and if it repeats, check `protocol`",
                self.config.protocol.name()
            );
            return self.garbled(bytes, &cause, now);
        };
        let is_alone = messages.len() == 1;
        for Message { channel, meaning } in messages {
            match (
                channel
                    .or(self.only_channel())
                    .filter(|channel| self.config.channels.contains_key(channel)),
                meaning,
            ) {
                (_, Meaning::Info(text)) => self.outputs.push(Output::Report(Report::Note(text))),
                (Some(channel), meaning) => self.message(channel, meaning, bytes, now),
                (None, Meaning::Fault(message)) if channel.is_none() => {
                    self.fault(None, message, now)
                }
                (None, _) if is_alone && self.config.read == ReadMode::Push => {
                    let which = channel.map_or("a frame with no channel".into(), |channel| {
                        format!("channel {channel}")
                    });
                    self.fault(
                        None,
                        format!("{which} measures nothing here; use the right gauge, or add it to `channels`"),
                        now,
                    );
                }
                (None, _) => {}
            }
        }
    }

    fn message(&mut self, channel: u32, meaning: Meaning, frame: &[u8], now: Instant) {
        let dimension = self.config.channels[&channel].clone();
        let is_asked = self
            .request
            .as_ref()
            .is_some_and(|request| request.channel == channel);
        match meaning {
            Meaning::Cancel => self
                .outputs
                .push(Output::Report(Report::Cancel { dimension })),
            Meaning::Value {
                size,
                unit,
                decimals,
            } => match self.wrong_decimals(decimals) {
                Some(cause) => self.fault(
                    Some(channel),
                    format!("\"{}\" {cause}", escaped(frame)),
                    now,
                ),
                None => {
                    let report = Report::Value {
                        dimension,
                        size,
                        unit: unit.or(self.config.unit),
                        frame: escaped(frame),
                    };
                    self.value(channel, is_asked, report, (size, decimals), now);
                }
            },
            _ if self.config.read == ReadMode::Stream && !is_asked => {}
            Meaning::Unstable => match self.request.as_mut().map(|request| &mut request.phase) {
                Some(Phase::Watching { recent, heard }) => (*recent, *heard) = (Vec::new(), true),
                _ => self.fault(
                    Some(channel),
                    "the weight is not stable yet; wait, and weigh again".into(),
                    now,
                ),
            },
            Meaning::Fault(message) | Meaning::Info(message) => {
                self.fault(Some(channel), message, now)
            }
        }
    }

    /// A frame of no fixed width shows a lost digit only in its count of decimals.
    fn wrong_decimals(&self, decimals: usize) -> Option<String> {
        match self.config.decimals {
            Some(expected) if expected != decimals => Some(format!(
                "has {decimals} decimals, not {expected}; check that the gauge is in the right unit, and measure again"
            )),
            None if decimals == 0 && self.config.protocol == Protocol::Plain => Some(
                "has no decimal point, like an error code or a cut frame; if whole numbers are right, set decimals = 0"
                    .into(),
            ),
            _ => None,
        }
    }

    fn value(
        &mut self,
        channel: u32,
        is_asked: bool,
        report: Report,
        sample: (Size, usize),
        now: Instant,
    ) {
        let config = self.config;
        match self
            .request
            .as_mut()
            .filter(|_| is_asked)
            .map(|request| &mut request.phase)
        {
            Some(Phase::Watching { recent, heard }) => {
                *heard = true;
                recent.push(sample);
                recent.drain(..recent.len().saturating_sub(config.stable_count));
                let last_digit = Size::nearest(
                    0.1_f64.powi(
                        recent
                            .iter()
                            .map(|&(_, decimals)| decimals)
                            .max()
                            .unwrap_or(0) as i32,
                    ),
                );
                let is_near = |a: Size| {
                    recent
                        .iter()
                        .all(|&(b, _)| (a - b).abs() <= config.stable_within.unwrap_or(last_digit))
                };
                if recent.len() == config.stable_count
                    && recent.iter().all(|&(size, _)| is_near(size))
                {
                    self.answer(report, now);
                }
            }
            Some(_) => self.answer(report, now),
            None => match config.read {
                ReadMode::Push if self.is_double_press(channel, now) => {
                    self.note("a double press was ignored")
                }
                ReadMode::Push => {
                    self.last_fault = None;
                    self.outputs.push(Output::Report(report));
                }
                ReadMode::Poll if self.reply_owed => self.note("a late reply was ignored"),
                // One reply may carry the other channels too.
                ReadMode::Poll
                    if self.request.is_some()
                        || self.answered_at.is_some_and(|at| now < at + FAULT_GAP) => {}
                ReadMode::Poll => self.fault(
                    None,
                    "it sent a value unasked, which was ignored; press Space on the terminal"
                        .into(),
                    now,
                ),
                ReadMode::Stream => {}
            },
        }
    }

    fn only_channel(&self) -> Option<u32> {
        self.config
            .channels
            .keys()
            .next()
            .copied()
            .filter(|_| self.config.channels.len() == 1)
    }

    /// An ignored press counts too, so a gauge that is wrongly streaming cannot fill the rack.
    fn is_double_press(&mut self, channel: u32, now: Instant) -> bool {
        self.last_press
            .insert(channel, now)
            .is_some_and(|last| now < last + self.config.debounce)
    }

    fn answer(&mut self, report: Report, now: Instant) {
        (self.request, self.answered_at) = (None, Some(now));
        self.outputs.push(Output::Answer(report));
    }

    fn note(&mut self, text: &str) {
        self.outputs.push(Output::Report(Report::Note(text.into())));
    }

    fn garbled(&mut self, bytes: &[u8], cause: &str, now: Instant) {
        let message = match self.config.format {
            Format::Modbus(_) => {
                "the reply fails its checksum; check `baud`, `framing` and the wiring".into()
            }
            _ => line_trouble(bytes, &self.config.line).unwrap_or_else(|| {
                format!("\"{}\" {cause}", escaped(&bytes[..bytes.len().min(40)]))
            }),
        };
        // The true reply may still be on its way.
        self.reply_owed |= self.request.is_some() && self.config.read == ReadMode::Poll;
        self.fault(None, message, now);
    }

    fn fault(&mut self, channel: Option<u32>, message: String, now: Instant) {
        let asked = self.request.as_ref().map(|request| request.channel);
        let dimension = channel
            .or(asked)
            .or(self.only_channel())
            .and_then(|channel| self.config.channels.get(&channel).cloned());
        if asked.is_some() && (channel.is_none() || channel == asked) {
            return self.answer(Report::Fault { dimension, message }, now);
        }
        let is_repeat = self
            .last_fault
            .replace(now)
            .is_some_and(|last| now < last + FAULT_GAP);
        let is_unasked = self.config.read == ReadMode::Stream
            || self.config.read == ReadMode::Poll && channel.is_some();
        self.outputs
            .push(Output::Report(if is_repeat || is_unasked {
                Report::Note(message)
            } else {
                Report::Fault { dimension, message }
            }));
    }
}

#[cfg(test)]
#[path = "session_tests.rs"]
mod tests;
