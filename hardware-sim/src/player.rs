//! Gauges for a station that someone else runs: readings on a key, at a rate, from a file, or when polled.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use hardware_sim::{Link, Process, Sizes};
use serde::Deserialize;

use crate::dialect::{Dialect, Fault, Shown};

const LOOK_EVERY: Duration = Duration::from_millis(10);

#[derive(clap::Args)]
pub struct Args {
    /// The simulator file, with one [[gauge]] section per dimension
    file: PathBuf,
    /// Send this many readings a second from each gauge
    #[arg(long)]
    rate: Option<f64>,
    /// Seconds to wait before the first reading at that rate
    #[arg(long, default_value_t = 2)]
    delay: u16,
    /// Send no more than this many readings from each gauge
    #[arg(long)]
    count: Option<usize>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    gauge: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    link: PathBuf,
    #[serde(default)]
    protocol: Dialect,
    channel: Option<u8>,
    #[serde(default)]
    inches: bool,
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

struct Gauge {
    path: PathBuf,
    dialect: Dialect,
    shown: Shown,
    supply: Supply,
    left: usize,
}

impl Entry {
    fn build(self, folder: &Path, seed: u64, count: Option<usize>) -> Result<Gauge> {
        let resolution = self.resolution.unwrap_or(0.001);
        let supply = match (&self.replay, self.min.zip(self.max)) {
            (Some(file), _) => Supply::Replayed(read_replay(&folder.join(file))?),
            (None, Some((min, max))) => {
                let mut process = Process::new(min, max, resolution);
                (process.offset, process.wear, process.noise) =
                    (self.offset, self.wear, self.noise);
                process.law = self.law.unwrap_or(process.law);
                process.parts_per_tool = self.parts_per_tool.unwrap_or(process.parts_per_tool);
                Supply::Made(Box::new(
                    process.start(seed).map_err(|cause| anyhow!(cause))?,
                ))
            }
            _ => {
                return Err(anyhow!(
                    "give the limits as `min` and `max`, or a `replay` file"
                ));
            }
        };
        let places = |value: &f64| {
            value
                .to_string()
                .split_once('.')
                .map_or(1, |(_, fraction)| fraction.len())
        };
        let decimals = match &supply {
            Supply::Replayed(values) => values.iter().map(places).max().unwrap_or(1),
            Supply::Made(_) => places(&resolution),
        };
        let shown = Shown {
            channel: self.channel.unwrap_or(self.protocol.first_channel()),
            value: 0.0,
            decimals,
            in_inches: self.inches,
        };
        Ok(Gauge {
            path: folder.join(self.link),
            dialect: self.protocol,
            shown,
            supply,
            left: count.unwrap_or(usize::MAX),
        })
    }
}

fn read_replay(path: &Path) -> Result<VecDeque<f64>> {
    let text =
        std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    let number = |(line, number): (&str, usize)| {
        let value = line
            .trim()
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|value: &f64| value.abs() <= 1e6);
        value.with_context(|| {
            format!(
                "{} line {number}: {line:?} is not a number; write one size per line",
                path.display()
            )
        })
    };
    text.trim_start_matches('\u{feff}')
        .lines()
        .zip(1..)
        .filter(|(line, _)| !line.trim().is_empty())
        .map(number)
        .collect()
}

struct Player {
    gauges: Vec<Gauge>,
    /// Channels of a multiplexer share a link.
    links: BTreeMap<PathBuf, Link>,
}

impl Player {
    fn plug(&mut self) -> Result<()> {
        for (gauge, key) in self.gauges.iter().zip(1..) {
            if !self.links.contains_key(&gauge.path) {
                let link = Link::plug(&gauge.path).with_context(|| {
                    format!(
                        "cannot create the link {}; choose a free path",
                        gauge.path.display()
                    )
                })?;
                self.links.insert(gauge.path.clone(), link);
            }
            say(&format!("gauge {key} is at {}", gauge.path.display()));
        }
        Ok(())
    }

    fn press(&mut self, index: usize) -> Result<()> {
        let Some(gauge) = self.gauges.get_mut(index).filter(|gauge| gauge.left > 0) else {
            return Ok(());
        };
        let Some(link) = self.links.get(&gauge.path) else {
            return Ok(());
        };
        let value = match &mut gauge.supply {
            Supply::Made(sizes) => Some(sizes.reading()),
            Supply::Replayed(values) => values.pop_front(),
        };
        let Some(value) = value else { return Ok(()) };
        (gauge.shown.value, gauge.left) = (value, gauge.left - 1);
        say(&format!(
            "gauge {} reads {value:.*}",
            index + 1,
            gauge.shown.decimals
        ));
        Ok(link.send(&gauge.dialect.frame(gauge.shown))?)
    }

    fn answer_polls(&mut self) -> Result<()> {
        let mut asked = Vec::new();
        for (path, link) in &self.links {
            let request = link.receive(Duration::ZERO)?;
            let is_asked = |gauge: &Gauge| {
                gauge.path == *path
                    && gauge
                        .dialect
                        .polled_channel(&request)
                        .is_none_or(|channel| channel == gauge.shown.channel)
            };
            asked.extend(
                (0..self.gauges.len())
                    .filter(|&index| !request.is_empty() && is_asked(&self.gauges[index])),
            );
        }
        asked.into_iter().try_for_each(|index| self.press(index))
    }

    /// Returns whether to go on.
    fn key(&mut self, key: u8) -> Result<bool> {
        match key {
            b'1'..=b'9' => self.press(usize::from(key - b'1'))?,
            b' ' => (0..self.gauges.len()).try_for_each(|index| self.press(index))?,
            b'e' => {
                let gauge = &self.gauges[0];
                let frame = gauge
                    .dialect
                    .faulty(Fault::Error, gauge.shown)
                    .unwrap_or_default();
                self.links
                    .get(&gauge.path)
                    .map_or(Ok(()), |link| link.send(&frame))?;
                say("gauge 1 sends an error");
            }
            b'u' if self.links.is_empty() => self.plug()?,
            b'u' => {
                self.links.clear();
                say("unplugged");
            }
            b'q' | 3 => return Ok(false),
            _ => {}
        }
        Ok(true)
    }
}

/// The terminal is raw, so a line needs its own carriage return.
fn say(line: &str) {
    write!(
        io::stdout(),
        "{line}{}",
        if io::stdin().is_terminal() {
            "\r\n"
        } else {
            "\n"
        }
    )
    .ok();
}

pub fn run(args: &Args) -> Result<()> {
    let file: File = crate::read_toml(&args.file)?;
    ensure!(
        !file.gauge.is_empty(),
        "{} has no [[gauge]] section; add one",
        args.file.display()
    );
    ensure!(
        args.rate
            .is_none_or(|rate| (0.001..=10_000.0).contains(&rate)),
        "--rate must be from 0.001 to 10000"
    );
    let folder = args.file.parent().unwrap_or(Path::new(""));
    let build = |(entry, number): (Entry, u64)| {
        entry
            .build(
                folder,
                args.seed.wrapping_mul(1000).wrapping_add(number),
                args.count,
            )
            .with_context(|| format!("{}, gauge {number}", args.file.display()))
    };
    let mut player = Player {
        gauges: file
            .gauge
            .into_iter()
            .zip(1..)
            .map(build)
            .collect::<Result<_>>()?,
        links: BTreeMap::new(),
    };
    player.plug()?;
    say(
        "keys: 1 to 9 press that gauge, Space presses all, e sends an error, u unplugs and plugs in, q quits",
    );
    if io::stdin().is_terminal() {
        crossterm::terminal::enable_raw_mode()?;
    }
    let played = play(&mut player, args);
    crossterm::terminal::disable_raw_mode()?;
    played
}

fn play(player: &mut Player, args: &Args) -> Result<()> {
    // `sender` outlives the reading thread: the end of input is no reason to unplug.
    let (sender, keys) = mpsc::channel();
    let typed = sender.clone();
    std::thread::spawn(move || {
        io::stdin()
            .lock()
            .bytes()
            .map_while(Result::ok)
            .try_for_each(|key| typed.send(key))
    });
    let mut next = Instant::now() + Duration::from_secs(args.delay.into());
    loop {
        if let Ok(key) = keys.recv_timeout(LOOK_EVERY)
            && !player.key(key)?
        {
            return Ok(());
        }
        player.answer_polls()?;
        while let Some(rate) = args.rate.filter(|_| Instant::now() >= next) {
            player.key(b' ')?;
            next += Duration::from_secs_f64(1.0 / rate);
        }
    }
}
