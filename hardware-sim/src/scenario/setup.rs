//! The scenario file, and the station that is set up from it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use toml::{Table, Value};

use crate::dialect::Dialect;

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

    /// Writes the recipe and the station file into `folder`, and returns what is to be measured.
    pub fn write_station(
        &self,
        beside: &Path,
        program: &Path,
        folder: &Path,
    ) -> Result<Vec<Dimension>> {
        fs::write(folder.join("recipe.toml"), self.recipe(beside)?.to_string())?;
        let mut station: Table = STATION.parse()?;
        fs::write(folder.join("station.toml"), station.to_string())?;
        let dimensions = measured_dimensions(program, folder)?;
        station.insert("gauge".into(), self.gauges(&dimensions)?.into());
        station.insert("master".into(), self.master.clone().into());
        fs::write(folder.join("station.toml"), station.to_string())?;
        Ok(dimensions)
    }

    fn recipe(&self, beside: &Path) -> Result<Table> {
        let mut recipe: Table = match &self.recipe {
            Some(path) => crate::read_toml(&beside.join(path))?,
            None if self.protocol.is_scale() => WEIGHTS.parse()?,
            None => PAIR.parse()?,
        };
        let kitting = recipe.entry("kitting").or_insert(Table::new().into());
        let kitting = kitting
            .as_table_mut()
            .context("`kitting` must be a table")?;
        kitting.extend(self.kitting.clone());
        Ok(recipe)
    }

    fn gauges(&self, dimensions: &[Dimension]) -> Result<Vec<Table>> {
        let per_port = if self.multiplexer {
            dimensions.len()
        } else {
            1
        };
        let mut gauges = Vec::new();
        for (port, on_port) in dimensions.chunks(per_port).enumerate() {
            gauges.push(self.gauge_on(port, on_port)?);
        }
        Ok(gauges)
    }

    fn gauge_on(&self, port: usize, dimensions: &[Dimension]) -> Result<Table> {
        let usual = format!(
            "name = 'gauge {port}'\nport = 'port{port}'\ndebounce_ms = 0\nsettle_ms = 0\n{}",
            self.protocol.station_settings()
        );
        let mut gauge: Table = usual.parse()?;
        gauge.insert("protocol".into(), Value::try_from(self.protocol)?);
        if self.multiplexer {
            let mut channels = Table::new();
            for (channel, dimension) in (self.protocol.first_channel()..).zip(dimensions) {
                channels.insert(channel.to_string(), dimension.name.clone().into());
            }
            gauge.insert("channels".into(), channels.into());
        } else {
            gauge.insert("dimension".into(), dimensions[0].name.clone().into());
        }
        gauge.extend(self.gauge.clone());
        Ok(gauge)
    }
}
