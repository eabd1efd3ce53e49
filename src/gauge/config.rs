//! A gauge's settings, with every default filled in.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Format, LineSettings, Protocol};
use crate::recipe::{Size, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ReadMode {
    /// The gauge's own button or pedal sends a reading.
    Push,
    /// The station asks, on the operator's key.
    Poll,
    /// The gauge sends all the time, and the operator's key takes a stable value.
    Stream,
}

#[derive(Clone, Debug)]
pub enum Poll {
    Command(String),
    /// DTR is turned over for this long.
    DtrPulse(Duration),
}

#[derive(Clone, Debug)]
pub struct GaugeConfig {
    pub name: String,
    pub port: PathBuf,
    pub protocol: Protocol,
    pub format: Format,
    pub line: LineSettings,
    pub terminator: Option<u8>,
    /// The dimension on each channel.
    pub channels: BTreeMap<u32, String>,
    /// By dimension, in its unit.
    pub offsets: BTreeMap<String, Size>,
    /// For frames that name none.
    pub unit: Option<Unit>,
    pub decimals: Option<usize>,
    pub read: ReadMode,
    pub poll: Option<Poll>,
    pub on_open: Option<String>,
    pub debounce: Duration,
    /// Its file sets `debounce_ms`, so its readings are believed like a script's.
    pub is_automatic: bool,
    pub settle: Duration,
    pub timeout: Duration,
    pub stable_count: usize,
    pub stable_within: Option<Size>,
}
