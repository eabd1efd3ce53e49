//! Gauges for a station that someone else runs.
//! They read on a key, at a rate, from a file, or when polled.

mod gauge;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::cable::Cable;
use crate::dialect::{Dialect, Fault, on_the_line};
use gauge::{File, Gauge};

const LOOK_EVERY: Duration = Duration::from_millis(10);
/// A person is no clock, and the station would take a clock for a gauge that streams.
const UNEVEN_PACE: [f64; 3] = [1.0, 1.05, 0.95];
const CONTROL_C: u8 = 3;
const KEYS: &str = "keys: 1 to 9 press that gauge, Space presses all, e sends an error, \
                    u unplugs and plugs in, q quits";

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

struct Player {
    gauges: Vec<Gauge>,
    /// Channels of a multiplexer share a link.
    links: BTreeMap<PathBuf, Cable>,
}

impl Player {
    fn plug(&mut self) -> Result<()> {
        for (gauge, key) in self.gauges.iter().zip(1..) {
            let path = gauge.path.display();
            if !self.links.contains_key(&gauge.path) {
                let link = Cable::plug(&gauge.path).with_context(|| {
                    format!("cannot create the link {path}; choose a free path or port")
                })?;
                self.links.insert(gauge.path.clone(), link);
            }
            match self.links[&gauge.path].address() {
                Some(address) => say(&format!("gauge {key} is at tcp://{address}")),
                None => say(&format!("gauge {key} is at {path}")),
            }
        }
        Ok(())
    }

    /// The gauges that are read with this one: a battery tester reads all of its link at once.
    fn read_together(&self, index: usize) -> Vec<usize> {
        let pressed = &self.gauges[index];
        if pressed.dialect != Dialect::BatteryTester {
            return vec![index];
        }
        let mut together: Vec<usize> = (0..self.gauges.len()).collect();
        together.retain(|&other| self.gauges[other].path == pressed.path);
        together
    }

    /// `request` is the poll that asked for it, if any. A streaming gauge just gets its next part.
    fn read(&mut self, index: usize, request: &[u8]) -> Result<()> {
        let Some(link) = self
            .gauges
            .get(index)
            .and_then(|own| self.links.get(&own.path))
        else {
            return Ok(());
        };
        let mut shown = Vec::new();
        for own in self.read_together(index) {
            let gauge = &mut self.gauges[own];
            let Some(value) = gauge.measure() else {
                return Ok(());
            };
            let decimals = gauge.shown.decimals;
            say(&format!("gauge {} reads {value:.decimals$}", own + 1));
            shown.push(gauge.shown);
        }
        let gauge = &self.gauges[index];
        if gauge.stream.is_none() {
            link.send(&on_the_line(
                request,
                &gauge.dialect.output(&shown),
                gauge.shown.habits,
            ))?;
        }
        Ok(())
    }

    fn press_all(&mut self) -> Result<()> {
        for index in 0..self.gauges.len() {
            if self.read_together(index)[0] == index {
                self.read(index, &[])?;
            }
        }
        Ok(())
    }

    fn send_streams(&mut self) -> Result<()> {
        for gauge in &mut self.gauges {
            if let Some(frame) = gauge.streamed_frame()
                && let Some(link) = self.links.get(&gauge.path)
            {
                link.send(&frame)?;
            }
        }
        Ok(())
    }

    fn send_error(&self) -> Result<()> {
        let gauge = &self.gauges[0];
        if let Some(link) = self.links.get(&gauge.path)
            && let Some(frame) = gauge.dialect.faulty(Fault::Error, gauge.shown)
        {
            link.send(&frame)?;
        }
        say("gauge 1 sends an error");
        Ok(())
    }

    fn answer_polls(&mut self) -> Result<()> {
        let mut asked = Vec::new();
        for (path, link) in &self.links {
            let poll = link.receive()?;
            if poll.is_empty() {
                continue;
            }
            for (index, gauge) in self.gauges.iter().enumerate() {
                let is_asked =
                    gauge.path == *path && gauge.answers(&poll) && gauge.stream.is_none();
                if is_asked && self.read_together(index)[0] == index {
                    asked.push((index, poll.clone()));
                }
            }
        }
        for (index, poll) in asked {
            self.read(index, &poll)?;
        }
        Ok(())
    }

    fn handle_key(&mut self, key: u8) -> Result<()> {
        match key {
            b'1'..=b'9' => self.read(usize::from(key - b'1'), &[])?,
            b' ' => self.press_all()?,
            b'e' => self.send_error()?,
            b'u' if self.links.is_empty() => self.plug()?,
            b'u' => {
                self.links.clear();
                say("unplugged");
            }
            _ => {}
        }
        Ok(())
    }

    fn play(&mut self, args: &Args) -> Result<()> {
        // `keyboard` outlives the reading thread: the end of input is no reason to unplug.
        let (keyboard, keys) = mpsc::channel();
        let for_thread = keyboard.clone();
        std::thread::spawn(move || forward_keys(&for_thread));
        let mut presses = 0;
        let mut next_press = Instant::now() + Duration::from_secs(args.delay.into());
        loop {
            match keys.recv_timeout(LOOK_EVERY) {
                Ok(b'q' | CONTROL_C) => return Ok(()),
                Ok(key) => self.handle_key(key)?,
                Err(_) => {}
            }
            self.answer_polls()?;
            self.send_streams()?;
            let Some(rate) = args.rate else {
                continue;
            };
            while Instant::now() >= next_press {
                self.press_all()?;
                next_press +=
                    Duration::from_secs_f64(UNEVEN_PACE[presses % UNEVEN_PACE.len()] / rate);
                presses += 1;
            }
        }
    }
}

fn forward_keys(keyboard: &mpsc::Sender<u8>) {
    for key in io::stdin().lock().bytes().map_while(Result::ok) {
        if keyboard.send(key).is_err() {
            return;
        }
    }
}

/// The terminal is raw, so a line needs its own carriage return.
fn say(line: &str) {
    let ending = if io::stdin().is_terminal() {
        "\r\n"
    } else {
        "\n"
    };
    write!(io::stdout(), "{line}{ending}").ok();
}

fn build_gauges(file: File, args: &Args) -> Result<Vec<Gauge>> {
    let folder = crate::folder_of(&args.file);
    let mut gauges = Vec::new();
    for (entry, number) in file.gauge.into_iter().zip(1..) {
        let seed = crate::machine_seed(args.seed, number);
        let gauge = entry
            .build(folder, seed, args.count)
            .with_context(|| format!("{}, gauge {number}", args.file.display()))?;
        gauges.push(gauge);
    }
    Ok(gauges)
}

pub fn run(args: &Args) -> Result<()> {
    let file: File = crate::read_toml(&args.file)?;
    ensure!(
        !file.gauge.is_empty(),
        "{} has no [[gauge]] section; add one",
        args.file.display()
    );
    if let Some(rate) = args.rate {
        ensure!(
            (0.001..=10_000.0).contains(&rate),
            "--rate must be from 0.001 to 10000"
        );
    }
    let mut player = Player {
        gauges: build_gauges(file, args)?,
        links: BTreeMap::new(),
    };
    player.plug()?;
    say(KEYS);
    if io::stdin().is_terminal() {
        crossterm::terminal::enable_raw_mode()?;
    }
    let played = player.play(args);
    crossterm::terminal::disable_raw_mode()?;
    played
}
