//! The simulator file, and the gauges that are made from it.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Error, Result, bail, ensure};
use hardware_sim::{Process, Sizes};
use serde::Deserialize;

use crate::cable::address_in;
use crate::dialect::{Dialect, Habits, Shown};

const USUAL_RESOLUTION: f64 = 0.001;
/// A streaming gauge begins this many digits above a new part, and closes in on it.
const OVERSHOOT_DIGITS: f64 = 50.0;
const SETTLING_SECONDS: f64 = 0.15;
const LARGEST_SIZE: f64 = 1e6;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    pub gauge: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    link: PathBuf,
    #[serde(default)]
    protocol: Dialect,
    channel: Option<u8>,
    #[serde(default)]
    inches: bool,
    #[serde(default)]
    habits: Habits,
    stream: Option<f64>,
    replay: Option<PathBuf>,
    min: Option<f64>,
    max: Option<f64>,
    law: Option<String>,
    #[serde(default)]
    offset: f64,
    #[serde(default)]
    wear: f64,
    parts_per_tool: Option<u32>,
    #[serde(default)]
    noise: f64,
    resolution: Option<f64>,
}

enum Supply {
    Made(Box<Sizes>),
    Replayed(VecDeque<f64>),
}

pub struct Gauge {
    pub path: PathBuf,
    pub dialect: Dialect,
    pub shown: Shown,
    /// For one that sends all the time.
    pub stream: Option<Stream>,
    supply: Supply,
    readings_left: usize,
}

pub struct Stream {
    period: Duration,
    next_frame: Instant,
    /// When the part was put on, and began to settle.
    loaded: Instant,
}

impl Gauge {
    /// Moves the display on to the next size, if there is one.
    pub fn measure(&mut self) -> Option<f64> {
        if self.readings_left == 0 {
            return None;
        }
        self.shown.value = match &mut self.supply {
            Supply::Made(sizes) => sizes.reading(),
            Supply::Replayed(values) => values.pop_front()?,
        };
        self.readings_left -= 1;
        if let Some(stream) = &mut self.stream {
            stream.loaded = Instant::now();
        }
        Some(self.shown.value)
    }

    /// The next frame of its stream, if that is due.
    pub fn streamed_frame(&mut self) -> Option<Vec<u8>> {
        let stream = self
            .stream
            .as_mut()
            .filter(|own| own.next_frame <= Instant::now())?;
        stream.next_frame += stream.period;
        let digits =
            OVERSHOOT_DIGITS * (-stream.loaded.elapsed().as_secs_f64() / SETTLING_SECONDS).exp();
        let value = self.shown.value + digits * 0.1_f64.powi(self.shown.decimals as i32);
        Some(self.dialect.output(&[Shown {
            value,
            ..self.shown
        }]))
    }

    /// A poll that names no channel is for every gauge on its link.
    pub fn answers(&self, poll: &[u8]) -> bool {
        match self.dialect.polled_channel(poll, self.shown.habits) {
            Some(channel) => channel == self.shown.channel,
            None => true,
        }
    }
}

impl Entry {
    pub fn build(self, folder: &Path, seed: u64, count: Option<usize>) -> Result<Gauge> {
        let supply = match &self.replay {
            Some(file) => Supply::Replayed(read_replay(&folder.join(file))?),
            None => Supply::Made(Box::new(self.start_process(seed)?)),
        };
        let decimals = match &supply {
            Supply::Replayed(values) => values.iter().copied().map(decimals_of).max().unwrap_or(1),
            Supply::Made(_) => decimals_of(self.resolution()),
        };
        let shown = Shown {
            channel: self.channel.unwrap_or(self.protocol.first_channel()),
            value: 0.0,
            decimals,
            in_inches: self.inches,
            habits: self.habits,
        };
        let mut stream = None;
        if let Some(rate) = self.stream {
            ensure!(
                (0.01..=100.0).contains(&rate),
                "`stream` is frames a second, from 0.01 to 100"
            );
            stream = Some(Stream {
                period: Duration::from_secs_f64(1.0 / rate),
                next_frame: Instant::now(),
                loaded: Instant::now(),
            });
        }
        let is_server = address_in(&self.link).is_some();
        Ok(Gauge {
            path: if is_server {
                self.link
            } else {
                folder.join(self.link)
            },
            stream,
            dialect: self.protocol,
            shown,
            supply,
            readings_left: count.unwrap_or(usize::MAX),
        })
    }

    fn resolution(&self) -> f64 {
        self.resolution.unwrap_or(USUAL_RESOLUTION)
    }

    fn start_process(&self, seed: u64) -> Result<Sizes> {
        let Some((min, max)) = self.min.zip(self.max) else {
            bail!("give the limits as `min` and `max`, or a `replay` file");
        };
        let mut process = Process::new(min, max, self.resolution());
        process.offset = self.offset;
        process.wear = self.wear;
        process.noise = self.noise;
        if let Some(law) = &self.law {
            process.law.clone_from(law);
        }
        if let Some(parts) = self.parts_per_tool {
            process.parts_per_tool = parts;
        }
        process.start(seed).map_err(Error::msg)
    }
}

/// At least one, as gauges send a decimal point.
fn decimals_of(value: f64) -> usize {
    match value.to_string().split_once('.') {
        Some((_, fraction)) => fraction.len(),
        None => 1,
    }
}

fn parse_size(line: &str) -> Option<f64> {
    let size: f64 = line.trim().replace(',', ".").parse().ok()?;
    (size.abs() <= LARGEST_SIZE).then_some(size)
}

fn read_replay(path: &Path) -> Result<VecDeque<f64>> {
    const BYTE_ORDER_MARK: char = '\u{feff}';
    let text = crate::read_text(path)?;
    let lines = text.trim_start_matches(BYTE_ORDER_MARK).lines();
    let mut sizes = VecDeque::new();
    for (line, number) in lines.zip(1_usize..) {
        if line.trim().is_empty() {
            continue;
        }
        let Some(size) = parse_size(line) else {
            bail!(
                "{} line {number}: {line:?} is not a number; write one size per line",
                path.display()
            );
        };
        sizes.push_back(size);
    }
    Ok(sizes)
}
