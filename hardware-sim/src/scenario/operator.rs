//! The physical side: parts with true sizes, the rack, and an operator who obeys the screen.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use hardware_sim::{Process, Sizes};
use rand::SeedableRng;
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use super::daemon::Daemon;
use super::gauges::Port;
use super::setup::{Dimension, Scenario};
use crate::dialect::Dialect;

#[derive(Clone, Debug)]
pub struct Part {
    pub id: usize,
    pub serial: Option<String>,
    /// The true size, by the dimension's index.
    pub sizes: BTreeMap<usize, f64>,
}

/// Where every part is.
#[derive(Default)]
pub struct Floor {
    pub made: usize,
    pub hand: Option<Part>,
    pub rack: BTreeMap<String, Part>,
    /// Each kit's number, and its parts by the cell that they came from.
    pub kits: Vec<(u64, BTreeMap<String, Part>)>,
    pub rejects: Vec<Part>,
    pub aside: Vec<Part>,
    /// Cells that were emptied with no word to the station.
    pub lost: Vec<String>,
}

pub struct Shop {
    pub daemon: Daemon,
    pub floor: Floor,
    pub dimensions: Vec<Dimension>,
    pub ports: Vec<Port>,
    pub dialect: Dialect,
    pub in_inches: bool,
    pub decimals: usize,
    pub debounce: Duration,
    pub masters: Vec<toml::Table>,
    /// How far each gauge reads from the truth.
    pub drifts: Vec<f64>,
    /// How far a recorded size may be from the true one.
    pub accuracy: f64,
    /// A reply to an old poll that goes out before the next reading.
    pub owed: Vec<u8>,
    /// The serial of the next new part.
    pub serial: Option<String>,
    pub is_disk_full: bool,
    pub screen: Value,
    pub refusal: Option<String>,
    pub rng: Pcg64,
    machines: Vec<Sizes>,
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or("")
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

impl Shop {
    pub fn open(scenario: &Scenario, beside: &Path, program: &Path, folder: &Path) -> Result<Shop> {
        let dimensions = scenario.write_station(beside, program, folder)?;
        let decimals = if scenario.protocol.is_scale() { 2 } else { 3 };
        let machine = |(dimension, index): (&Dimension, u64)| {
            let process = Process::new(dimension.min, dimension.max, 0.1_f64.powi(decimals as i32));
            process
                .start(scenario.seed.wrapping_mul(1000).wrapping_add(index))
                .map_err(|cause| anyhow!(cause))
        };
        let ports = 0..if scenario.multiplexer {
            1
        } else {
            dimensions.len()
        };
        let mut shop = Shop {
            daemon: Daemon::new(program, folder),
            floor: Floor::default(),
            machines: dimensions
                .iter()
                .zip(0..)
                .map(machine)
                .collect::<Result<_>>()?,
            ports: ports
                .map(|port| Port::new(folder.join(format!("port{port}"))))
                .collect::<Result<_>>()?,
            dialect: scenario.protocol,
            in_inches: scenario.inches,
            decimals,
            debounce: Duration::from_millis(
                scenario
                    .gauge
                    .get("debounce_ms")
                    .and_then(toml::Value::as_integer)
                    .unwrap_or(0)
                    .unsigned_abs(),
            ),
            masters: scenario.master.clone(),
            drifts: vec![0.0; dimensions.len()],
            accuracy: if scenario.inches { 2e-5 } else { 1e-7 },
            dimensions,
            owed: Vec::new(),
            serial: None,
            is_disk_full: false,
            screen: Value::Null,
            refusal: None,
            rng: Pcg64::seed_from_u64(scenario.seed),
        };
        shop.daemon.start()?;
        shop.await_gauges()?;
        Ok(shop)
    }

    pub fn dimension(&self, name: &str) -> Result<usize> {
        let names: Vec<&str> = self
            .dimensions
            .iter()
            .map(|dimension| dimension.name.as_str())
            .collect();
        names
            .iter()
            .position(|known| *known == name || known.replace(' ', "_") == name)
            .with_context(|| format!("no dimension {name:?}; use one of: {}", names.join(", ")))
    }

    pub fn next_size(&mut self, dimension: usize) -> f64 {
        self.machines[dimension].reading()
    }

    /// Takes a new piece of the part that has this dimension into the hand.
    pub fn pick_up(&mut self, dimension: usize, size: Option<f64>) -> BTreeMap<usize, f64> {
        let siblings: Vec<usize> = (0..self.dimensions.len())
            .filter(|&index| self.dimensions[index].part == self.dimensions[dimension].part)
            .collect();
        let mut sizes: BTreeMap<usize, f64> = siblings
            .into_iter()
            .map(|index| (index, self.next_size(index)))
            .collect();
        sizes.extend(size.map(|size| (dimension, size)));
        self.floor.made += 1;
        self.floor.aside.extend(self.floor.hand.replace(Part {
            id: self.floor.made,
            serial: self.serial.take(),
            sizes: sizes.clone(),
        }));
        sizes
    }

    /// Gives each dimension of the part in hand to `read`, for as long as the screen says to keep it.
    pub fn measure_hand(
        &mut self,
        mut read: impl FnMut(&mut Shop, usize, f64) -> Result<()>,
    ) -> Result<()> {
        for (dimension, size) in self
            .floor
            .hand
            .clone()
            .map(|part| part.sizes)
            .unwrap_or_default()
        {
            read(self, dimension, size)?;
            if self.screen["notices"][0]["headline"] != "KEEP IN HAND"
                || self.screen["alarm"].is_string()
            {
                break;
            }
        }
        self.floor.aside.extend(self.floor.hand.take());
        Ok(())
    }

    pub fn gauge_hand(&mut self, piece: usize) -> Result<()> {
        self.measure_hand(|shop, dimension, size| {
            shop.transmit(
                dimension,
                &shop.dialect.frame(shop.shown(dimension, size)),
                piece,
            )
        })
    }

    pub fn request(&mut self, request: &Value) -> Result<()> {
        self.refusal = self.daemon.ask(request)?["error"].as_str().map(Into::into);
        self.look()
    }

    /// Reads the screen, and obeys each notice that is new, oldest first.
    pub fn look(&mut self) -> Result<()> {
        let screen = self
            .daemon
            .wait_until("the batch to be matched", |screen| {
                screen["task"]["action"] != "wait" || self.is_disk_full
            })?;
        let before = std::mem::replace(&mut self.screen, screen);
        let (old, new) = (
            list(&before["notices"]),
            list(&self.screen["notices"]).to_vec(),
        );
        let fresh = (0..=new.len())
            .find(|&count| old.starts_with(&new[count..]))
            .unwrap_or(0);
        ensure!(
            fresh < new.len() || old.is_empty(),
            "the screen has lost its last instruction: {}",
            old[0]
        );
        new[..fresh]
            .iter()
            .rev()
            .try_for_each(|notice| self.obey(notice, &before))
    }

    fn obey(&mut self, notice: &Value, before: &Value) -> Result<()> {
        let (headline, floor) = (text(&notice["headline"]), &mut self.floor);
        let cells: Vec<String> = list(&notice["cells"])
            .iter()
            .map(|cell| text(cell).into())
            .collect();
        match text(&notice["action"]) {
            "put" => {
                let part = floor.hand.take().with_context(|| {
                    format!("the screen says {headline}, but no part was measured")
                })?;
                ensure!(
                    floor.rack.insert(cells[0].clone(), part).is_none(),
                    "the screen says {headline}, but that cell is occupied"
                );
            }
            "reject" => {
                let part = floor.hand.take().with_context(|| {
                    format!("no part was measured, but the screen says {notice}")
                })?;
                let is_doubtful = |(&index, &size): (&usize, &f64)| {
                    let Dimension { min, max, .. } = self.dimensions[index];
                    size < min + self.accuracy - 2e-7 || size > max - self.accuracy + 2e-7
                };
                ensure!(
                    part.sizes.iter().any(is_doubtful),
                    "a good part was rejected: {notice}"
                );
                floor.rejects.push(part);
            }
            "correct" if headline.starts_with("PUT BACK") => {
                let (_, parts) = floor.kits.pop().context("there is no kit to put back")?;
                ensure!(
                    parts.keys().eq(&cells)
                        && cells.iter().all(|cell| !floor.rack.contains_key(cell)),
                    "cannot {headline}"
                );
                floor.rack.extend(parts);
            }
            "correct" if cells.is_empty() => floor
                .aside
                .extend(std::mem::take(&mut floor.rack).into_values()),
            "correct" => {
                floor.lost.retain(|cell| *cell != cells[0]);
                floor.aside.extend(floor.rack.remove(&cells[0]));
            }
            "note" if headline.ends_with(" IS EMPTY") => floor
                .aside
                .extend(floor.rack.remove(text(&before["task"]["cells"][0]))),
            "note" if headline.starts_with("KIT ") => {
                let take = |cell: &Value| {
                    floor
                        .rack
                        .remove_entry(text(cell))
                        .with_context(|| format!("the kit names {cell}, which is empty"))
                };
                let parts = list(&before["task"]["cells"])
                    .iter()
                    .map(take)
                    .collect::<Result<_>>()?;
                floor.kits.push((
                    before["kit"]["number"]
                        .as_u64()
                        .context("no kit was on offer")?,
                    parts,
                ));
            }
            _ => {}
        }
        Ok(())
    }

    /// The request that says that the task on the screen is done, if it is such a task.
    pub fn acknowledgement(&self) -> Option<Value> {
        let cell = text(&self.screen["task"]["cells"][0]);
        match text(&self.screen["task"]["action"]) {
            "take" => Some(json!({"command": "confirm", "number": self.screen["kit"]["number"]})),
            "take_out" => Some(json!({"command": "remove", "cell": cell})),
            "check" => Some(
                json!({"command": "check_cell", "cell": cell, "present": self.floor.rack.contains_key(cell)}),
            ),
            _ => None,
        }
    }

    pub fn asked_dimension(&self) -> Result<usize> {
        self.dimension(text(&self.screen["next_dimension"]))
    }

    /// Does whatever the screen asks for next.
    pub fn work(&mut self) -> Result<()> {
        if let Some(request) = self.acknowledgement() {
            return self.request(&request);
        }
        if self.screen["task"]["action"] != "measure" {
            bail!(
                "the operator cannot go on: the screen says {}",
                self.screen["task"]["headline"]
            );
        }
        self.pick_up(self.asked_dimension()?, None);
        self.gauge_hand(usize::MAX)
    }

    /// Works, and audits each step, until `is_done`.
    pub fn work_until(&mut self, is_done: impl Fn(&Shop) -> bool) -> Result<()> {
        const MAX_STEPS_WITHOUT_A_KIT: usize = 30_000;
        let mut idle = 0;
        while !is_done(self) {
            let kits = self.floor.kits.len();
            self.work()?;
            self.audit()?;
            ensure!(
                self.screen["alarm"].is_null(),
                "the operator cannot go on: {}",
                self.screen["alarm"]
            );
            idle = if self.floor.kits.len() > kits {
                0
            } else {
                idle + 1
            };
            ensure!(idle < MAX_STEPS_WITHOUT_A_KIT, "the station makes no kits");
        }
        Ok(())
    }
}
