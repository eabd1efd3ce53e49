//! A whole shift from one seed: mostly honest work, with every kind of mishap in between.

use anyhow::{Context, Result};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::operator::{Shop, list, text};
use crate::dialect::Fault;

impl Shop {
    pub fn shift(&mut self, steps: usize) -> Result<()> {
        for number in 1..=steps {
            let mishap = self.mishap()?;
            let outcome = if mishap.is_empty() {
                self.work().and_then(|()| self.audit())
            } else {
                mishap.iter().try_for_each(|step| self.step(step))
            };
            outcome.with_context(|| format!("at {number} of the shift, {mishap:?}"))?;
        }
        Ok(())
    }

    /// The steps of one mishap, or none for ordinary work.
    fn mishap(&mut self) -> Result<Vec<String>> {
        let dimension = self
            .dimensions
            .choose(&mut self.rng)
            .context("the recipe measures nothing")?
            .clone();
        // A step is split at spaces.
        let name = &dimension.name.replace(' ', "_");
        let filled: Vec<&String> = self.floor.rack.keys().collect();
        let cell = filled.choose(&mut self.rng).map(|cell| (*cell).clone());
        let blocked = list(&self.screen["blocked"])
            .first()
            .map(|cell| text(cell).to_string());
        let has_errors = self
            .dialect
            .faulty(Fault::Error, self.shown(0, 1.0))
            .is_some();
        let on_cell = |steps: &[&str]| {
            cell.iter()
                .flat_map(|cell| steps.iter().map(move |step| step.replace("CELL", cell)))
                .collect()
        };
        let on_gauge = |steps: &[&str]| {
            steps
                .iter()
                .map(|step| step.replace("NAME", name))
                .collect()
        };
        Ok(match self.rng.random_range(0..200) {
            0..12 => vec!["undo".into(); self.rng.random_range(1..4)],
            12..18 => vec![format!(
                "measure {name} {:.*}",
                self.decimals,
                dimension.max + (dimension.max - dimension.min) / 2.0
            )],
            18..26 => on_gauge(&["measure NAME"]),
            26..30 => on_gauge(&["type NAME"]),
            30..38 => vec![
                format!(
                    "scan {name} S{}",
                    self.rng.random_range(0..=self.floor.made / 4)
                ),
                format!("measure {name}"),
            ],
            38..42 => on_cell(&["remeasure CELL"]),
            42..46 => on_cell(&["drop CELL"]),
            46..48 => on_cell(&["lose CELL", "check"]),
            48..52 => blocked.map_or_else(
                || on_cell(&["block CELL"]),
                |cell| vec![format!("unblock {cell}")],
            ),
            52..55 if has_errors => on_gauge(&["fault NAME error", "measure NAME"]),
            55..57 => on_gauge(&["fault NAME damaged", "measure NAME"]),
            57..59 => on_gauge(&["fault NAME wild"]),
            59..61 => on_gauge(&["split NAME"]),
            61 => on_gauge(&["unplug NAME", "plug NAME"]),
            62..65 => on_gauge(&["restart"]),
            65..68 => on_gauge(&["kill"]),
            68..70 => on_gauge(&["disk full", "type NAME", "disk ok", "type NAME"]),
            70 => on_gauge(&["drain"]),
            71..74 => on_gauge(&["close"]),
            74 => vec![format!("clock {}", self.rng.random_range(-90_000..90_000))],
            _ => Vec::new(),
        })
    }
}
