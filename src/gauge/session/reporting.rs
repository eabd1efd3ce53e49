//! What the station is told: an answer, a fault that the operator must act on, or just a note.

use std::time::{Duration, Instant};

use super::{Output, Report, Session};
use crate::gauge::{Format, ReadMode, Remark, escaped, line_trouble};

/// Faults that follow each other this closely are one fault, so a babbling port cannot flood the log.
pub const FAULT_GAP: Duration = Duration::from_secs(1);
const MAX_QUOTED_BYTES: usize = 40;

impl Session<'_> {
    pub(super) fn asked_channel(&self) -> Option<u32> {
        Some(self.query.as_ref()?.channel)
    }

    pub(super) fn only_channel(&self) -> Option<u32> {
        if self.config.channels.len() != 1 {
            return None;
        }
        self.config.channels.keys().next().copied()
    }

    pub(super) fn answer(&mut self, report: Report, now: Instant) {
        self.query = None;
        self.answered_at = Some(now);
        self.outputs.push(Output::Answer(report));
    }

    pub(super) fn note(&mut self, remark: Remark) {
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
        self.printout.doubt_the_gross(now);
        // The true reply may still be on its way.
        if self.query.is_some() && self.config.read == ReadMode::Poll {
            self.is_reply_owed = true;
        }
        self.fault(None, remark, now);
    }

    pub(super) fn fault(&mut self, channel: Option<u32>, remark: Remark, now: Instant) {
        let asked = self.asked_channel();
        let concerned = channel.or(asked).or(self.only_channel());
        let report = |remark| Report::Fault {
            channel: concerned,
            remark,
        };
        if asked.is_some() && concerned == asked {
            return self.answer(report(remark), now);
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
            self.outputs.push(Output::Report(report(remark)));
        }
    }
}
