//! The lines that follow a pick list: how good its kits are, and what is in none of them.

use super::{Floor, PickList};
use crate::matching::Place;
use crate::recipe::{Method, Mode, Size, Unit};
use crate::text::{brief_list, counted};

const NAMED_PIECES: usize = 40;

impl PickList<'_> {
    pub fn summary(&self) -> Vec<String> {
        let has_kits = self.len() > 0;
        let has_parts_for_more = self.len() < self.stock.most_kits();
        let is_continuous = self.rules.mode == Mode::Continuous;
        let mut lines = vec![format!(
            "{} ({}, {})",
            counted(self.len(), "kit"),
            self.rules.mode.word(),
            self.rules.method.word()
        )];
        if has_kits {
            self.add_spreads(&mut lines);
        }
        if self.is_unproven_search() && has_parts_for_more {
            let line = "This batch is too large to solve exactly, \
                        so more good kits may be possible.";
            lines.push(line.into());
        }
        if is_continuous && has_kits {
            let wait = counted(self.result.longest_wait, "kit");
            lines.push(format!("Longest wait in the rack: {wait}"));
        }
        self.add_unused_pieces(&mut lines);
        for advice in self.advice() {
            lines.push(format!("Note: {advice}."));
        }
        if is_continuous && !self.drain && has_parts_for_more {
            lines.push(format!(
                "Continuous mode stops when its {} cells cannot be refilled. \
                 To use all parts, add --drain or --mode discrete.",
                self.rules.cells
            ));
        }
        lines
    }

    fn is_unproven_search(&self) -> bool {
        self.rules.method == Method::Optimal && self.is_one_batch() && !self.result.kits.is_proven
    }

    fn add_spreads(&self, lines: &mut Vec<String>) {
        for (link, (closing, goal)) in self.recipe.judged().enumerate() {
            let unit = closing.unit;
            let worst = unit.fine(self.spreads[link].worst);
            let rms = unit.fine(self.spreads[link].rms);
            let target = unit.show(goal.target);
            let name = &closing.name;
            lines.push(format!("{name}: worst {worst} from {target}, RMS {rms}"));
            if let Some(floor) = self.floor(link) {
                lines.push(floor_line(&floor, unit));
            }
        }
    }

    fn add_unused_pieces(&self, lines: &mut Vec<String>) {
        let mut left = Vec::new();
        for leftover in self.leftovers() {
            left.push(self.label(leftover.place));
        }
        if !left.is_empty() {
            let names = brief_list(&left, NAMED_PIECES);
            lines.push(format!("Left over, {}: {names}", left.len()));
        }
        if !self.rejected.is_empty() {
            lines.push(format!("Rejected, {}:", self.rejected.len()));
        }
        for &place in self.rejected.iter().take(NAMED_PIECES) {
            let reason = self.why_rejected(place);
            lines.push(format!("  {}: {reason}", self.label(place)));
        }
        if left.len() > NAMED_PIECES || self.rejected.len() > NAMED_PIECES {
            lines.push("--json names every part that is left over or rejected.".into());
        }
    }

    fn label(&self, place: Place) -> String {
        let part = &self.recipe.parts[place.part].name;
        let serial = self.supply.name(place.part, place.piece);
        format!("{part} {serial}")
    }
}

fn floor_line(floor: &Floor, unit: Unit) -> String {
    if floor.gap == Size::ZERO {
        let line = "  No matching of as many kits has a better worst one: the parts are the limit.";
        return line.into();
    }
    let bound = unit.fine(floor.bound.to_f64());
    let gap = unit.fine(floor.gap.to_f64());
    format!("  No matching of as many kits gets the worst under {bound}; the gap is {gap}.")
}
