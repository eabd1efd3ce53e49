//! Keeping the warnings on the operator's screen in step with the parts that arrive.

use std::collections::BTreeMap;

use super::{Event, Piece, Turn};
use crate::matching::{self, Scheme};
use crate::text::counted;

/// A piece that has seen the rack turn over this often has waited too long, whatever the clock says.
const MAX_TURNOVERS: u64 = 40;

impl Turn<'_> {
    pub(super) fn observe(&mut self, piece: &Piece) {
        let (recipe, state) = (&self.station.recipe, &mut self.station.state);
        let shares: Vec<i64> = Scheme::new(recipe)
            .shares(piece.cell.shelf, piece.values.values().copied())
            .collect();
        matching::observe(
            state.histories.entry(piece.part.clone()).or_default(),
            &shares,
        );
        state.watch.observe(recipe, piece.cell.shelf, &shares);
    }

    /// A warning is logged when it begins. Its wording then follows the figures until it ends.
    pub(super) fn advise(&mut self) {
        let mut advice: BTreeMap<String, String> =
            self.station.state.watch.warnings(&self.station.recipe);
        advice.extend(self.long_wait().map(|message| ("waiting".into(), message)));
        let fresh = advice
            .iter()
            .filter(|(topic, _)| !self.station.state.advice.contains_key(*topic));
        self.events
            .extend(fresh.map(|(topic, message)| Event::Warning {
                topic: topic.clone(),
                message: message.clone(),
            }));
        self.station.state.advice = advice;
    }

    fn long_wait(&self) -> Option<String> {
        let (oldest, rules) = (
            self.station.pieces.values().min_by_key(|piece| piece.id)?,
            self.station.rules,
        );
        let (kits, hours) = (
            self.station
                .state
                .counts
                .kits
                .saturating_sub(oldest.kits_before),
            self.now.duration_since(oldest.placed_at).as_hours(),
        );
        let is_long = kits > rules.max_wait.unwrap_or(MAX_TURNOVERS * rules.cells as u64)
            || hours >= rules.warn_after_hours.into();
        is_long.then(|| {
            format!(
                "the {} in {} has waited {} and {}; check it for rust, or take it out",
                oldest.label(),
                oldest.cell,
                counted(kits, "kit"),
                counted(hours.max(0), "hour")
            )
        })
    }
}
