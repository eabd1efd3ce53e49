//! The scenario file, and the station that is set up from it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use toml::{Table, Value};

use super::port::Port;
use crate::dialect::{Dialect, Habits, MODBUS_FIRST_REGISTER, key_prefix};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    #[serde(default)]
    pub seed: u64,
    #[serde(default)]
    pub protocol: Dialect,
    /// All dimensions on the channels of one port.
    #[serde(default)]
    pub multiplexer: bool,
    /// One gauge for all dimensions.
    #[serde(default)]
    pub shared: bool,
    /// Each port is a device server.
    #[serde(default)]
    tcp: bool,
    /// The gauges get no `debounce_ms`, so the station guards against a person's slips.
    #[serde(default)]
    pub by_hand: bool,
    #[serde(default)]
    pub habits: Habits,
    #[serde(default)]
    pub inches: bool,
    recipe: Option<PathBuf>,
    /// Keys for the recipe's `[kitting]`, each `[[gauge]]`, and the station file's `[[master]]`.
    #[serde(default)]
    kitting: Table,
    #[serde(default)]
    pub gauge: Table,
    #[serde(default)]
    pub master: Vec<Table>,
    pub steps: Vec<String>,
}

#[derive(Clone, Deserialize)]
pub struct Dimension {
    pub name: String,
    pub part: String,
    pub min: f64,
    pub max: f64,
}

impl Dimension {
    /// A step is split at spaces.
    pub fn name_in_steps(&self) -> String {
        self.name.replace(' ', "_")
    }
}

const STATION: &str = "
name = 'Scenario'
data_dir = 'data'
recipe = 'recipe.toml'
";

const PAIR: &str = "
name = 'Pair'
unit = 'mm'
kitting = { mode = 'continuous', cells = 4 }
dimension = [
    { name = 'bore', part = 'housing', nominal = 150, fit = 'H7' },
    { name = 'shaft', nominal = 150, fit = 'f7' },
]
closing = [{ name = 'clearance', links = { bore = 1, shaft = -1 }, min = 0.073, max = 0.093 }]
";

const WEIGHTS: &str = "
name = 'Weights'
unit = 'g'
kitting = { mode = 'continuous', cells = 4 }
dimension = [
    { name = 'piston', nominal = 420, lower = -3, upper = 3 },
    { name = 'rod', nominal = 610, lower = -3, upper = 3 },
]
closing = [{ name = 'total', links = { piston = 1, rod = 1 }, min = 1028, max = 1032 }]
";

const CELLS: &str = "
name = 'Cells'
unit = 'mOhm'
kitting = { mode = 'continuous', cells = 4 }
dimension = [
    { name = 'resistance', part = 'cell', min = 20, max = 30 },
    { name = 'voltage', part = 'cell', unit = 'V', min = 3.6, max = 3.8 },
]
closing = [{ name = 'total', links = { resistance = 1 }, min = 20, max = 30 }]
";

/// The station works out the limits, so that a recipe may use fits.
fn measured_dimensions(program: &Path, folder: &Path) -> Result<Vec<Dimension>> {
    let checked = Command::new(program)
        .args(["check", "--config", "station.toml", "--json"])
        .current_dir(folder)
        .output()?;
    let said = String::from_utf8_lossy(&checked.stderr);
    ensure!(checked.status.success(), "{}", said.trim());
    let report: serde_json::Value = serde_json::from_slice(&checked.stdout)?;
    let dimensions = report["recipe"]["dimensions"].clone();
    Ok(serde_json::from_value(dimensions)?)
}

impl Scenario {
    pub fn debounce(&self) -> Duration {
        match self.gauge.get("debounce_ms") {
            Some(Value::Integer(millis)) => Duration::from_millis(millis.unsigned_abs()),
            _ => Duration::ZERO,
        }
    }

    /// Writes the recipe and the station file into `folder`, and returns what is to be measured,
    /// with the ports for it.
    pub fn write_station(
        &self,
        beside: &Path,
        program: &Path,
        folder: &Path,
    ) -> Result<(Vec<Dimension>, Vec<Port>)> {
        fs::write(folder.join("recipe.toml"), self.recipe(beside)?.to_string())?;
        let mut station: Table = STATION.parse()?;
        fs::write(folder.join("station.toml"), station.to_string())?;
        let dimensions = measured_dimensions(program, folder)?;
        let ports = self.ports(dimensions.len(), folder)?;
        station.insert("gauge".into(), self.gauges(&dimensions, &ports)?.into());
        station.insert("master".into(), self.master.clone().into());
        fs::write(folder.join("station.toml"), station.to_string())?;
        Ok((dimensions, ports))
    }

    fn recipe(&self, beside: &Path) -> Result<Table> {
        let mut recipe: Table = match &self.recipe {
            Some(path) => crate::read_toml(&beside.join(path))?,
            None if self.protocol.is_scale() => WEIGHTS.parse()?,
            None if self.protocol == Dialect::BatteryTester => CELLS.parse()?,
            None => PAIR.parse()?,
        };
        let kitting = recipe.entry("kitting").or_insert(Table::new().into());
        let kitting = kitting
            .as_table_mut()
            .context("`kitting` must be a table")?;
        kitting.extend(self.kitting.clone());
        Ok(recipe)
    }

    fn ports(&self, dimensions: usize, folder: &Path) -> Result<Vec<Port>> {
        let has_one = self.multiplexer || self.shared || self.protocol == Dialect::Keyboard;
        let mut ports = Vec::new();
        for port in 0..if has_one { 1 } else { dimensions } {
            let path = folder.join(format!("port{port}"));
            ports.push(Port::new(
                if self.tcp || !crate::platform::HAS_PSEUDO_TERMINALS {
                    "tcp://127.0.0.1:0".into()
                } else {
                    path
                },
            )?);
        }
        Ok(ports)
    }

    fn gauges(&self, dimensions: &[Dimension], ports: &[Port]) -> Result<Vec<Table>> {
        let is_one = self.multiplexer || self.shared;
        let per_gauge = if is_one { dimensions.len() } else { 1 };
        let mut gauges = Vec::new();
        for (index, own) in dimensions.chunks(per_gauge).enumerate() {
            let mut gauge: Table =
                format!("name = 'gauge {index}'\nsettle_ms = 0\nstable_ms = 20").parse()?;
            gauge.insert("protocol".into(), Value::try_from(self.protocol)?);
            gauge.extend(self.protocol.station_settings().parse::<Table>()?);
            if !self.by_hand {
                gauge.insert("debounce_ms".into(), 0.into());
            }
            if self.protocol != Dialect::Keyboard {
                gauge.insert("port".into(), Value::try_from(&ports[index].path)?);
            } else if index > 0 {
                gauge.insert("prefix".into(), key_prefix(index as u8 + 1).into());
            }
            gauge.extend([self.what_it_measures(own)]);
            gauge.extend(self.gauge.clone());
            gauges.push(gauge);
        }
        Ok(gauges)
    }

    fn what_it_measures(&self, dimensions: &[Dimension]) -> (String, Value) {
        let names: Vec<String> = dimensions.iter().map(|own| own.name.clone()).collect();
        if self.shared {
            return ("dimensions".into(), names.into());
        }
        if !self.multiplexer {
            return ("dimension".into(), names[0].clone().into());
        }
        let mut channels = Table::new();
        for (channel, name) in (self.protocol.first_channel()..).zip(names) {
            let mut key = channel.to_string();
            if self.habits.registers {
                key = format!(
                    "1:{}",
                    MODBUS_FIRST_REGISTER + 2 * channel.saturating_sub(1)
                );
            }
            channels.insert(key, name.into());
        }
        ("channels".into(), channels.into())
    }
}
