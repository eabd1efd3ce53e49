//! Which frames count, and what the others mean.

use std::time::{Duration, Instant};

use super::{FRAME_GAP, Output, Phase, Report, Session};
use crate::gauge::framer::MAX_FRAME_BYTES;
use crate::gauge::{
    Chunk, Datum, Format, Meaning, Protocol, ReadMode, Remark, escaped, line_trouble,
};

/// Faults that follow each other this closely are one fault, so a babbling port cannot flood the log.
const FAULT_GAP: Duration = Duration::from_secs(1);
const MAX_QUOTED_BYTES: usize = 40;

impl Session<'_> {
    pub fn receive(&mut self, bytes: &[u8], now: Instant) {
        self.tick(now);
        self.last_byte = now;
        let chunks = self.chunks_of(bytes);
        if !self.is_settled() {
            return;
        }
        for chunk in chunks {
            if self.flushes(now) {
                continue;
            }
            match chunk {
                Chunk::TooLong(start) => {
                    self.garbled(
                        &start,
                        |frame| Remark::FrameTooLong {
                            frame,
                            most: MAX_FRAME_BYTES,
                        },
                        now,
                    );
                }
                Chunk::Frame { bytes, orphan } => self.hear_frame(&bytes, &orphan, now),
            }
        }
    }

    fn chunks_of(&mut self, bytes: &[u8]) -> Vec<Chunk> {
        let Format::Modbus(modbus) = &self.config.format else {
            return self.framer.push(bytes);
        };
        self.binary.extend(bytes);
        match modbus.reply_length(&self.binary) {
            Some(length) if self.binary.len() >= length => {
                vec![Chunk::Frame {
                    bytes: std::mem::take(&mut self.binary),
                    orphan: Vec::new(),
                }]
            }
            _ => Vec::new(),
        }
    }

    /// Whether a frame that comes now is dropped. The first such frame starts the wait for quiet.
    fn flushes(&mut self, now: Instant) -> bool {
        let Some(query) = &mut self.query else {
            return false;
        };
        let Phase::Flushing { has_heard } = &mut query.phase else {
            return false;
        };
        if !*has_heard {
            *has_heard = true;
            query.deadline = now + (2 * self.config.timeout).max(FRAME_GAP);
        }
        true
    }

    fn hear_frame(&mut self, bytes: &[u8], orphan: &[u8], now: Instant) {
        let format = &self.config.format;
        let parsed = format.parse(bytes);
        if !orphan.is_empty() {
            let joined = format.parse(&[orphan, bytes].concat());
            if joined.is_some() && joined != parsed {
                return self.garbled(bytes, |frame| Remark::FrameIsATail { frame }, now);
            }
        }
        let Some(data) = parsed else {
            let protocol = self.config.protocol.name();
            return self.garbled(
                bytes,
                |frame| Remark::FrameIsForeign { frame, protocol },
                now,
            );
        };
        let is_a_press = data.len() == 1 && self.config.read == ReadMode::Push;
        for Datum { channel, meaning } in data {
            let own = channel
                .or(self.only_channel())
                .filter(|own| self.config.channels.contains_key(own));
            match (own, meaning) {
                (_, Meaning::Info(remark)) => self.note(remark),
                (Some(own), meaning) => self.hear_channel(own, meaning, bytes, now),
                (None, Meaning::Fault(remark)) if channel.is_none() => {
                    self.fault(None, remark, now);
                }
                (None, _) if is_a_press => {
                    let remark = channel
                        .map_or(Remark::NoChannel, |channel| Remark::IdleChannel { channel });
                    self.fault(None, remark, now);
                }
                (None, _) => {}
            }
        }
    }

    fn hear_channel(&mut self, channel: u32, meaning: Meaning, frame: &[u8], now: Instant) {
        let config = self.config;
        let dimension = config.channels[&channel].clone();
        let is_asked = self.asked_channel() == Some(channel);
        match meaning {
            Meaning::Cancel => self
                .outputs
                .push(Output::Report(Report::Cancel { dimension })),
            Meaning::Value {
                size,
                unit,
                decimals,
            } => {
                if let Some(remark) = self.wrong_decimals(decimals, frame) {
                    return self.fault(Some(channel), remark, now);
                }
                let report = Report::Value {
                    dimension,
                    size,
                    unit: unit.or(config.unit),
                    frame: escaped(frame),
                };
                if !is_asked {
                    return self.hear_unasked(channel, report, now);
                }
                let is_final = match self.phase() {
                    Some(Phase::Watching(stability)) => stability.add(size, decimals, config),
                    _ => true,
                };
                if is_final {
                    self.answer(report, now);
                }
            }
            _ if config.read == ReadMode::Stream && !is_asked => {}
            Meaning::Unstable => match self.phase() {
                Some(Phase::Watching(stability)) => stability.start_again(),
                _ => self.fault(Some(channel), Remark::NotStableYet, now),
            },
            Meaning::Fault(remark) | Meaning::Info(remark) => {
                self.fault(Some(channel), remark, now);
            }
        }
    }

    /// A frame of no fixed width shows a lost digit only in its count of decimals.
    fn wrong_decimals(&self, found: usize, frame: &[u8]) -> Option<Remark> {
        match self.config.decimals {
            Some(expected) if expected != found => Some(Remark::WrongDecimals {
                frame: escaped(frame),
                found,
                expected,
            }),
            None if found == 0 && self.config.protocol == Protocol::Plain => {
                Some(Remark::NoDecimalPoint {
                    frame: escaped(frame),
                })
            }
            _ => None,
        }
    }

    fn hear_unasked(&mut self, channel: u32, report: Report, now: Instant) {
        // One reply may carry the other channels too.
        let is_part_of_a_reply =
            self.query.is_some() || self.answered_at.is_some_and(|at| now < at + FAULT_GAP);
        let read = self.config.read;
        match read {
            ReadMode::Push if self.is_bounce(channel, now) => self.note(Remark::Bounced),
            ReadMode::Push => {
                self.last_fault = None;
                self.outputs.push(Output::Report(report));
            }
            ReadMode::Poll if self.is_reply_owed => self.note(Remark::LateReply),
            ReadMode::Poll if !is_part_of_a_reply => self.fault(None, Remark::SentUnasked, now),
            ReadMode::Poll | ReadMode::Stream => {}
        }
    }

    fn asked_channel(&self) -> Option<u32> {
        Some(self.query.as_ref()?.channel)
    }

    fn phase(&mut self) -> Option<&mut Phase> {
        Some(&mut self.query.as_mut()?.phase)
    }

    fn only_channel(&self) -> Option<u32> {
        if self.config.channels.len() != 1 {
            return None;
        }
        self.config.channels.keys().next().copied()
    }

    fn answer(&mut self, report: Report, now: Instant) {
        self.query = None;
        self.answered_at = Some(now);
        self.outputs.push(Output::Answer(report));
    }

    fn note(&mut self, remark: Remark) {
        self.outputs.push(Output::Report(Report::Note(remark)));
    }

    /// `otherwise` is given the start of the frame, unless the bytes point to the line's settings.
    pub(super) fn garbled(
        &mut self,
        bytes: &[u8],
        otherwise: impl FnOnce(String) -> Remark,
        now: Instant,
    ) {
        let remark = if let Format::Modbus(_) = self.config.format {
            Remark::BadChecksum
        } else if let Some(trouble) = line_trouble(bytes, &self.config.line) {
            trouble
        } else {
            otherwise(escaped(&bytes[..bytes.len().min(MAX_QUOTED_BYTES)]))
        };
        // The true reply may still be on its way.
        if self.query.is_some() && self.config.read == ReadMode::Poll {
            self.is_reply_owed = true;
        }
        self.fault(None, remark, now);
    }

    fn fault(&mut self, channel: Option<u32>, remark: Remark, now: Instant) {
        let asked = self.asked_channel();
        let concerned = channel.or(asked).or(self.only_channel());
        let dimension = concerned
            .and_then(|channel| self.config.channels.get(&channel))
            .cloned();
        if asked.is_some() && concerned == asked {
            return self.answer(Report::Fault { dimension, remark }, now);
        }
        let is_repeat = self
            .last_fault
            .replace(now)
            .is_some_and(|last| now < last + FAULT_GAP);
        let is_unasked = match self.config.read {
            ReadMode::Stream => true,
            ReadMode::Poll => channel.is_some(),
            ReadMode::Push => false,
        };
        if is_repeat || is_unasked {
            self.note(remark);
        } else {
            self.outputs
                .push(Output::Report(Report::Fault { dimension, remark }));
        }
    }
}
