//! Shows that the thread which owns the station is alive: to systemd, to a PLC, and to the lights.

use std::sync::atomic::{AtomicU16, Ordering};

#[derive(Default)]
pub struct Pulse(AtomicU16);

impl Pulse {
    /// Once a second.
    pub fn beat(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
        crate::platform::tell_system_alive();
    }

    /// It wraps around.
    pub fn count(&self) -> u16 {
        self.0.load(Ordering::Relaxed)
    }
}
