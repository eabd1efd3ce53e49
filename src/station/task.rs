//! What the operator is to do next, worked out from the state so that it survives a restart.

use jiff::Timestamp;

use super::{Action, Instruction, Kit, Station, label};
use crate::recipe::{Dimension, Verdict};

impl Station {
    /// The dimension to measure next: that of a piece in hand, else of the emptiest shelf.
    pub fn next_dimension(&self) -> Option<(usize, &Dimension)> {
        let hand = |shelf: usize| self.state.in_hand.get(&self.recipe.parts[shelf].name);
        let is_begun = |shelf: usize| {
            hand(shelf).is_some_and(|hand| {
                !hand.values.is_empty() || hand.home.is_some() || hand.serial.is_some()
            })
        };
        let shelves = (0..self.recipe.parts.len()).filter(|&shelf| self.room(shelf) > 0);
        let shelf =
            shelves.min_by_key(|&shelf| (!is_begun(shelf), std::cmp::Reverse(self.room(shelf))))?;
        let is_wanted = |dimension: &&Dimension| {
            hand(shelf).is_none_or(|hand| {
                !hand.values.contains_key(&dimension.name)
                    && (hand.restart_with.is_empty() || hand.restart_with.contains(&dimension.name))
            })
        };
        Some((shelf, self.recipe.dimensions_of(shelf).find(is_wanted)?))
    }

    /// Those of the gauges, and then the advice.
    pub fn warnings(&self) -> Vec<String> {
        self.drift_warnings()
            .chain(
                self.state
                    .warnings
                    .values()
                    .chain(self.state.advice.values())
                    .cloned(),
            )
            .collect()
    }

    pub fn task(&self, now: Timestamp) -> Instruction {
        let state = &self.state;
        if let Some(check) = state.check {
            let expected = match self.pieces.get(&check.cell) {
                Some(piece) => format!("it should hold a {}", piece.label()),
                None => "it should be empty".into(),
            };
            let doubt = if check.required {
                "; if parts were swapped since the backup, empty the rack instead"
            } else {
                ""
            };
            return Instruction::at_cells(
                Action::Check,
                "CHECK",
                vec![check.cell],
                format!("{expected}{doubt}"),
            );
        }
        if let Some((dimension, master)) = state
            .awaiting_master
            .as_ref()
            .and_then(|name| self.masters.get_key_value(name))
        {
            return Instruction::new(
                Action::Master,
                "MEASURE MASTER",
                format!(
                    "put the {dimension} master ({}) on the {}",
                    master.size, master.gauge
                ),
            );
        }
        if let Some(kit) = &state.offer {
            return self.take(kit);
        }
        if let Some((asked, piece)) = state
            .take_out
            .as_ref()
            .and_then(|asked| Some((asked, self.pieces.get(&asked.cell)?)))
        {
            let detail = format!("set this {} aside: {}", piece.label(), asked.reason);
            return Instruction::at_cells(Action::TakeOut, "TAKE OUT", vec![asked.cell], detail);
        }
        if let Some(dimension) = self.master_due(now) {
            return Instruction::new(
                Action::Master,
                "MASTER DUE",
                format!("{dimension} readings wait until the gauge is checked on its master"),
            );
        }
        let is_matching = state.batch.is_some();
        match self.next_dimension().filter(|_| !is_matching) {
            Some((shelf, dimension)) => {
                let part = &self.recipe.parts[shelf].name;
                let serial = state.scanned.as_ref().or(state
                    .in_hand
                    .get(part)
                    .and_then(|hand| hand.serial.as_ref()));
                let piece = label(part, serial.map(String::as_str));
                if serial.is_none() && self.rules.require_serial {
                    return Instruction::new(
                        Action::Measure,
                        format!("SCAN {}", part.to_uppercase()),
                        format!("then measure its {}", dimension.name),
                    );
                }
                let detail = format!("{piece}: {}", dimension.limits.show(dimension.unit));
                Instruction::new(
                    Action::Measure,
                    format!("MEASURE {}", dimension.name.to_uppercase()),
                    detail,
                )
            }
            None => Instruction::new(Action::Wait, "WAIT", "the batch is being matched"),
        }
    }

    fn take(&self, kit: &Kit) -> Instruction {
        let flag = match self.drifted_in(kit) {
            Some(names) => {
                format!(", but the {names} gauge had drifted: re-measure first, or mark this kit")
            }
            None if kit.fit.verdict == Verdict::OutOfLimits => ", mark this kit".into(),
            None => String::new(),
        };
        let detail = format!(
            "kit {}: {} {}{flag}",
            kit.number,
            kit.fit.show(&self.recipe),
            kit.fit.verdict.words()
        );
        let mut take = Instruction::at_cells(Action::Take, "TAKE", kit.cell_list(), detail);
        kit.fit
            .instructions()
            .iter()
            .for_each(|needs| take.headline += &format!(", {needs}"));
        take
    }
}
