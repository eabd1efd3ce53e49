//! The scenario file, and the station that is set up from it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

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

const PAIR: &str = "name = 'Pair'\nunit = 'mm'\nkitting = { mode = 'continuous', cells = 4 }
dimension = [{ name = 'bore', part = 'housing', nominal = 150, fit = 'H7' }, { name = 'shaft', nominal = 150, fit = 'f7' }]
closing = [{ name = 'clearance', links = { bore = 1, shaft = -1 }, min = 0.073, max = 0.093 }]";
const WEIGHTS: &str = "name = 'Weights'\nunit = 'g'\nkitting = { mode = 'continuous', cells = 4 }
dimension = [{ name = 'piston', nominal = 420, lower = -3, upper = 3 }, { name = 'rod', nominal = 610, lower = -3, upper = 3 }]
closing = [{ name = 'total', links = { piston = 1, rod = 1 }, min = 1028, max = 1032 }]";

impl Scenario {
    /// Writes the recipe and the station file into `folder`, and returns what is to be measured.
    pub fn write_station(
        &self,
        beside: &Path,
        program: &Path,
        folder: &Path,
    ) -> Result<Vec<Dimension>> {
        let mut recipe: Table = match &self.recipe {
            Some(path) => crate::read_toml(&beside.join(path))?,
            None => if self.protocol.is_scale() {
                WEIGHTS
            } else {
                PAIR
            }
            .parse()?,
        };
        let kitting = recipe
            .entry("kitting")
            .or_insert(Table::new().into())
            .as_table_mut()
            .context("`kitting` must be a table")?;
        kitting.extend(self.kitting.clone());
        fs::write(folder.join("recipe.toml"), recipe.to_string())?;
        let mut station: Table =
            "name = 'Scenario'\ndata_dir = 'data'\nrecipe = 'recipe.toml'".parse()?;
        fs::write(folder.join("station.toml"), station.to_string())?;
        let checked = Command::new(program)
            .args(["check", "--config", "station.toml", "--json"])
            .current_dir(folder)
            .output()?;
        ensure!(
            checked.status.success(),
            "{}",
            String::from_utf8_lossy(&checked.stderr).trim()
        );
        let report: serde_json::Value = serde_json::from_slice(&checked.stdout)?;
        let dimensions: Vec<Dimension> =
            serde_json::from_value(report["recipe"]["dimensions"].clone())?;
        station.insert("gauge".into(), self.gauges(&dimensions)?.into());
        station.insert("master".into(), self.master.clone().into());
        fs::write(folder.join("station.toml"), station.to_string())?;
        Ok(dimensions)
    }

    fn gauges(&self, dimensions: &[Dimension]) -> Result<Vec<Table>> {
        let entry = |(port, group): (usize, &[Dimension])| {
            let usual = format!(
                "name = 'gauge {port}'\nport = 'port{port}'\ndebounce_ms = 0\nsettle_ms = 0\n{}",
                self.protocol.station_settings()
            );
            let mut table: Table = usual.parse()?;
            table.insert("protocol".into(), Value::try_from(self.protocol)?);
            if self.multiplexer {
                let channels = (self.protocol.first_channel()..)
                    .zip(group)
                    .map(|(channel, d)| (channel.to_string(), d.name.clone().into()));
                table.insert("channels".into(), channels.collect::<Table>().into());
            } else {
                table.insert("dimension".into(), group[0].name.clone().into());
            }
            table.extend(self.gauge.clone());
            Ok(table)
        };
        dimensions
            .chunks(if self.multiplexer {
                dimensions.len()
            } else {
                1
            })
            .enumerate()
            .map(entry)
            .collect()
    }
}
