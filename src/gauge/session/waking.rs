//! Sending `on_open`: after opening, and again whenever the device may have been off.

use std::time::{Duration, Instant};

use super::{Output, Session};
use crate::gauge::{ReadMode, wire_bytes};

/// A stream that pauses this long has stopped, since its device has forgotten the command.
const SILENCE: Duration = Duration::from_secs(2);

pub struct Waking {
    sent_at: Instant,
    /// Whether a value has come since then.
    pub has_worked: bool,
    /// A request went unanswered.
    pub may_have_been_off: bool,
}

impl Waking {
    pub fn new(sent_at: Instant) -> Waking {
        Waking {
            sent_at,
            has_worked: false,
            may_have_been_off: false,
        }
    }
}

impl Session<'_> {
    pub(super) fn wake(&mut self, now: Instant) {
        self.waking = Waking::new(now);
        if let Some(command) = &self.config.on_open {
            self.outputs.push(Output::Send(wire_bytes(command)));
        }
    }

    /// When a silent stream is asked to start again.
    pub(super) fn next_waking(&self) -> Option<Instant> {
        if self.config.read != ReadMode::Stream || self.config.on_open.is_none() {
            return None;
        }
        // Where frames are far apart, the timeout has been set to allow for that.
        let silence = SILENCE.max(self.config.timeout * 2 / 5);
        Some(self.last_byte.max(self.waking.sent_at) + silence)
    }

    pub(super) fn wake_if_it_was_off(&mut self, now: Instant) {
        if self.waking.may_have_been_off {
            self.wake(now);
        }
    }

    /// The device has greeted, as it does when it is switched on. It may also greet in reply to
    /// `on_open` itself, which must not go on for ever.
    pub(super) fn hear_greeting(&mut self, now: Instant) {
        if self.waking.has_worked || now >= self.waking.sent_at + SILENCE {
            self.wake(now);
        }
    }
}
