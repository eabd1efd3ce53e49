//! What the other threads and tasks ask of the one that owns the station.

use std::path::PathBuf;

use tokio::sync::oneshot;

use crate::gauge::port::PortEvent;
use crate::socket::{Author, Reply};
use crate::station::{Command, Planned};

/// A client that waits for its reply.
pub struct Caller {
    pub author: Author,
    pub reply: oneshot::Sender<Reply>,
}

pub enum Job {
    Command(Command, Caller),
    Changeover {
        recipe: Option<PathBuf>,
        may_park: bool,
        caller: Caller,
    },
    /// From the gauge with this index in the station file.
    Gauge(usize, PortEvent<Caller>),
    /// The end of a batch's search: `None` if it broke off.
    Solved(Option<Planned>),
    /// A service's warning on a topic, or its end.
    Trouble(&'static str, Option<String>),
    /// This collector has the log up to this event.
    Published(&'static str, u64),
    Tick,
    Stop,
}
