//! A whole shift from one seed: mostly honest work, with every kind of mishap in between.

use anyhow::{Context, Result};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::json::{list, text};
use super::shop::Shop;
use crate::dialect::Fault;

/// Each step of a shift draws one of this many lots. A mishap's share of them is its chance.
const LOTS: i32 = 200;
/// A little over a day.
const LONGEST_CLOCK_JUMP_SECONDS: i32 = 90_000;

fn on_gauge(name: &str, steps: &[&str]) -> Vec<String> {
    steps
        .iter()
        .map(|step| step.replace("NAME", name))
        .collect()
}

/// No steps, if the rack is empty.
fn on_cell(cell: Option<&str>, steps: &[&str]) -> Vec<String> {
    let Some(cell) = cell else {
        return Vec::new();
    };
    steps
        .iter()
        .map(|step| step.replace("CELL", cell))
        .collect()
}

impl Shop {
    pub fn shift(&mut self, steps: usize) -> Result<()> {
        for number in 1..=steps {
            let mishap = self.draw_mishap()?;
            self.work_or_suffer(&mishap)
                .with_context(|| format!("at {number} of the shift, {mishap:?}"))?;
        }
        Ok(())
    }

    fn work_or_suffer(&mut self, mishap: &[String]) -> Result<()> {
        if mishap.is_empty() {
            return self.work();
        }
        for step in mishap {
            self.step(step)?;
        }
        Ok(())
    }

    fn draw_filled_cell(&mut self) -> Option<String> {
        let filled: Vec<&String> = self.floor.rack.keys().collect();
        let cell = filled.choose(&mut self.rng)?;
        Some(cell.to_string())
    }

    fn gauge_has_errors(&self) -> bool {
        let any_size = self.shown(0, 1.0);
        self.dialect.faulty(Fault::Error, any_size).is_some()
    }

    /// The steps of one mishap, or none for ordinary work.
    fn draw_mishap(&mut self) -> Result<Vec<String>> {
        let dimension = self.dimensions.choose(&mut self.rng);
        let dimension = dimension.context("the recipe measures nothing")?.clone();
        let name = &dimension.name_in_steps();
        let cell = self.draw_filled_cell();
        let cell = cell.as_deref();
        let steps = match self.rng.random_range(0..LOTS) {
            0..12 => vec!["undo".into(); self.rng.random_range(1..4)],
            12..18 => {
                let too_large = dimension.max + (dimension.max - dimension.min) / 2.0;
                vec![format!("measure {name} {too_large:.*}", self.decimals)]
            }
            18..26 => on_gauge(name, &["measure NAME"]),
            26..30 => on_gauge(name, &["type NAME"]),
            30..38 => {
                // From so few serials that some come twice.
                let serial = self.rng.random_range(0..=self.floor.made / 4);
                vec![format!("scan {name} S{serial}"), format!("measure {name}")]
            }
            38..42 => on_cell(cell, &["remeasure CELL"]),
            42..46 => on_cell(cell, &["drop CELL"]),
            46..48 => on_cell(cell, &["lose CELL", "check"]),
            48..52 => match list(&self.screen["blocked"]).first() {
                Some(blocked) => vec![format!("unblock {}", text(blocked))],
                None => on_cell(cell, &["block CELL"]),
            },
            52..55 if self.gauge_has_errors() => {
                on_gauge(name, &["fault NAME error", "measure NAME"])
            }
            55..57 => on_gauge(name, &["fault NAME damaged", "measure NAME"]),
            57..59 => on_gauge(name, &["fault NAME wild"]),
            59..61 => on_gauge(name, &["split NAME"]),
            61 => on_gauge(name, &["unplug NAME", "plug NAME"]),
            62..65 => vec!["restart".into()],
            65..68 => vec!["kill".into()],
            68..70 => on_gauge(name, &["disk full", "type NAME", "disk ok", "type NAME"]),
            70 => vec!["drain".into()],
            71..74 => vec!["close".into()],
            74 => {
                let jumps = -LONGEST_CLOCK_JUMP_SECONDS..LONGEST_CLOCK_JUMP_SECONDS;
                vec![format!("clock {}", self.rng.random_range(jumps))]
            }
            _ => Vec::new(),
        };
        Ok(steps)
    }
}
