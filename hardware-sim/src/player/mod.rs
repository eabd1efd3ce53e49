//! Gauges for a station that someone else runs.
//! They read on a key, at a rate, from a file, or when polled.

mod gauge;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use hardware_sim::Link;

use crate::dialect::Fault;
use gauge::{File, Gauge};

const LOOK_EVERY: Duration = Duration::from_millis(10);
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
    links: BTreeMap<PathBuf, Link>,
}

impl Player {
    fn plug(&mut self) -> Result<()> {
        for (gauge, key) in self.gauges.iter().zip(1..) {
            let path = gauge.path.display();
            if !self.links.contains_key(&gauge.path) {
                let link = Link::plug(&gauge.path).with_context(|| {
                    format!("cannot create the link {path}; choose a free path")
                })?;
                self.links.insert(gauge.path.clone(), link);
            }
            say(&format!("gauge {key} is at {path}"));
        }
        Ok(())
    }

    fn press(&mut self, index: usize) -> Result<()> {
        let Some(gauge) = self.gauges.get_mut(index) else {
            return Ok(());
        };
        let Some(link) = self.links.get(&gauge.path) else {
            return Ok(());
        };
        let Some(value) = gauge.measure() else {
            return Ok(());
        };
        let decimals = gauge.shown.decimals;
        say(&format!("gauge {} reads {value:.decimals$}", index + 1));
        link.send(&gauge.dialect.frame(gauge.shown))?;
        Ok(())
    }

    fn press_all(&mut self) -> Result<()> {
        for index in 0..self.gauges.len() {
            self.press(index)?;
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
            let poll = link.receive(Duration::ZERO)?;
            if poll.is_empty() {
                continue;
            }
            for (index, gauge) in self.gauges.iter().enumerate() {
                if gauge.path == *path && gauge.answers(&poll) {
                    asked.push(index);
                }
            }
        }
        for index in asked {
            self.press(index)?;
        }
        Ok(())
    }

    fn handle_key(&mut self, key: u8) -> Result<()> {
        match key {
            b'1'..=b'9' => self.press(usize::from(key - b'1'))?,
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
        let mut next_press = Instant::now() + Duration::from_secs(args.delay.into());
        loop {
            match keys.recv_timeout(LOOK_EVERY) {
                Ok(b'q' | CONTROL_C) => return Ok(()),
                Ok(key) => self.handle_key(key)?,
                Err(_) => {}
            }
            self.answer_polls()?;
            let Some(rate) = args.rate else {
                continue;
            };
            while Instant::now() >= next_press {
                self.press_all()?;
                next_press += Duration::from_secs_f64(1.0 / rate);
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
