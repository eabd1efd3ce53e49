//! All that a scenario plays with. The files beside this one give it its ways.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use anyhow::{Error, Result, bail};
use hardware_sim::{Process, Sizes};
use rand::SeedableRng;
use rand_pcg::Pcg64;
use serde_json::Value;

use super::daemon::Daemon;
use super::floor::Floor;
use super::json::text;
use super::port::Port;
use super::setup::{Dimension, Scenario};
use super::terminal::Terminal;
use crate::dialect::{Dialect, Habits};

const PERSONS_PAUSE: Duration = Duration::from_secs(2);
const METRIC_ACCURACY: f64 = 1e-7;
/// A gauge rounds to a millionth of an inch.
const INCH_ACCURACY: f64 = 2e-5;

pub struct Shop {
    pub daemon: Daemon,
    pub floor: Floor,
    pub dimensions: Vec<Dimension>,
    pub ports: Vec<Port>,
    pub dialect: Dialect,
    pub in_inches: bool,
    pub decimals: usize,
    pub habits: Habits,
    pub is_shared: bool,
    pub debounce: Duration,
    /// Between two presses of one gauge.
    pub pause: Duration,
    /// For a gauge that types.
    terminal: Option<Terminal>,
    pub masters: Vec<toml::Table>,
    /// How far each gauge reads from the truth.
    pub drifts: Vec<f64>,
    /// What each gauge multiplies a size by.
    pub gains: Vec<f64>,
    /// How far a recorded size may be from the true one.
    pub accuracy: f64,
    /// A reply to an old poll that goes out before the next reading.
    pub owed: Vec<u8>,
    /// The serial of the next new piece.
    pub serial: Option<String>,
    pub is_disk_full: bool,
    pub screen: Value,
    pub refusal: Option<String>,
    pub rng: Pcg64,
    machines: Vec<Sizes>,
}

impl Shop {
    pub fn open(scenario: &Scenario, beside: &Path, program: &Path, folder: &Path) -> Result<Shop> {
        let (dimensions, ports) = scenario.write_station(beside, program, folder)?;
        let decimals = if scenario.protocol.is_scale() { 2 } else { 3 };
        let resolution = 0.1_f64.powi(decimals as i32);
        let mut machines = Vec::new();
        for (dimension, index) in dimensions.iter().zip(0..) {
            let process = Process::new(dimension.min, dimension.max, resolution);
            let seed = crate::machine_seed(scenario.seed, index);
            machines.push(process.start(seed).map_err(Error::msg)?);
        }
        let mut shop = Shop {
            daemon: Daemon::new(program, folder),
            floor: Floor::default(),
            machines,
            ports,
            dialect: scenario.protocol,
            in_inches: scenario.inches,
            decimals,
            habits: scenario.habits,
            is_shared: scenario.shared,
            debounce: scenario.debounce(),
            pause: if scenario.by_hand {
                PERSONS_PAUSE
            } else {
                2 * scenario.debounce()
            },
            terminal: None,
            gains: vec![1.0; dimensions.len()],
            masters: scenario.master.clone(),
            drifts: vec![0.0; dimensions.len()],
            accuracy: if scenario.inches {
                INCH_ACCURACY
            } else {
                METRIC_ACCURACY
            },
            dimensions,
            owed: Vec::new(),
            serial: None,
            is_disk_full: false,
            screen: Value::Null,
            refusal: None,
            rng: Pcg64::seed_from_u64(scenario.seed),
        };
        shop.daemon.start()?;
        if shop.dialect == Dialect::Keyboard {
            shop.terminal = Some(Terminal::open(&shop.daemon, &shop.ports[0].path)?);
        }
        shop.await_gauges()?;
        Ok(shop)
    }

    /// The index of the dimension with this name.
    pub fn dimension(&self, name: &str) -> Result<usize> {
        let mut names = Vec::new();
        for (index, dimension) in self.dimensions.iter().enumerate() {
            if dimension.name == name || dimension.name_in_steps() == name {
                return Ok(index);
            }
            names.push(dimension.name.as_str());
        }
        bail!("no dimension {name:?}; use one of: {}", names.join(", "))
    }

    pub fn asked_dimension(&self) -> Result<usize> {
        self.dimension(text(&self.screen["next_dimension"]))
    }

    pub fn task_action(&self) -> &str {
        text(&self.screen["task"]["action"])
    }

    pub fn next_size(&mut self, dimension: usize) -> f64 {
        self.machines[dimension].reading()
    }

    /// Takes a new piece of the part that has this dimension into the hand, and returns its sizes.
    pub fn pick_up(&mut self, dimension: usize, size: Option<f64>) -> BTreeMap<usize, f64> {
        let mut sizes = BTreeMap::new();
        for index in 0..self.dimensions.len() {
            if self.dimensions[index].part == self.dimensions[dimension].part {
                sizes.insert(index, self.next_size(index));
            }
        }
        if let Some(size) = size {
            sizes.insert(dimension, size);
        }
        self.floor.take_new_piece(self.serial.take(), sizes.clone());
        sizes
    }
}
