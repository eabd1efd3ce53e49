//! Applying another recipe, or an edited one, without making the rack's record untrue.

use std::sync::Arc;

use super::{Changeover, Counts, Event, Refusal, State, Station, Turn};
use crate::recipe::Recipe;
use crate::text::counted;

/// Whether the same pieces would be measured in the same way and lie on the same shelves.
fn is_same_product(old: &Recipe, new: &Recipe) -> bool {
    let outline = |recipe: &Recipe| -> Vec<_> {
        recipe
            .measured()
            .map(|(part, d)| {
                (
                    recipe.parts[part].name.clone(),
                    d.name.clone(),
                    d.unit,
                    d.nominal,
                )
            })
            .collect()
    };
    old.name == new.name && outline(old) == outline(new)
}

/// Why `station`, which already has the new recipe, cannot keep what is in its rack.
fn conflict(station: &Station) -> Option<String> {
    let recipe = &station.recipe;
    let measured = station
        .pieces
        .values()
        .map(|piece| (piece.cell.to_string(), &piece.values));
    for (place, values) in measured.chain(
        station
            .state
            .in_hand
            .iter()
            .map(|(part, hand)| (format!("the {part} in hand"), &hand.values)),
    ) {
        let outside = |(name, value): &(&String, &_)| {
            recipe
                .locate(name)
                .is_ok_and(|(_, d)| !d.limits.contains(**value))
        };
        if let Some((name, value)) = values.iter().find(outside) {
            return Some(format!(
                "{place} has {name} {value}, outside the new limits; take it out"
            ));
        }
    }
    if let Some(cell) = station
        .pieces
        .keys()
        .rev()
        .find(|cell| cell.number > station.rules.cells)
    {
        return Some(format!(
            "{cell} holds a part but would no longer exist; take it out"
        ));
    }
    let offer = station.state.offer.as_ref()?;
    let is_unchanged = station.kit(offer.number, &offer.cell_list()).as_ref() == Some(offer);
    (!is_unchanged).then(|| {
        format!(
            "kit {} is on offer and would be judged differently; confirm it",
            offer.number
        )
    })
}

impl Turn<'_> {
    pub(super) fn apply_recipe(
        &mut self,
        recipe: Arc<Recipe>,
        changeover: Option<Changeover>,
    ) -> Result<(), Refusal> {
        self.station.state.changeover = changeover;
        if recipe.source == self.station.recipe.source {
            return Ok(());
        }
        let old = std::mem::replace(&mut self.station.recipe, Arc::clone(&recipe));
        let old_rules = std::mem::replace(&mut self.station.rules, recipe.kitting()?);
        if self
            .station
            .state
            .check
            .is_some_and(|check| self.station.require_cell(check.cell).is_err())
        {
            self.require_no_check()?;
        }
        if is_same_product(&old, &recipe) {
            if let Some(conflict) = conflict(&self.station) {
                return Err(format!(
                    "the edited recipe cannot be applied: {conflict}, or drain the rack, and try again"
                ));
            }
            self.replan_batch();
            let state = &mut self.station.state;
            state
                .batch
                .take_if(|_| old_rules.mode != self.station.rules.mode);
            state.take_out = None;
            state.undoable.clear();
            // Shares are counted from the middle of the limits, which may have moved.
            state.histories.clear();
            state.watch = Default::default();
            if old.judged().next().map(|(c, _)| &c.coefficients)
                != recipe.judged().next().map(|(c, _)| &c.coefficients)
            {
                state.trend.clear();
            }
        } else if self.station.pieces.is_empty() {
            let State {
                last_ids,
                operator,
                blocked,
                check,
                changeover,
                ..
            } = std::mem::take(&mut self.station.state);
            self.station.state = State {
                last_ids,
                operator,
                blocked,
                check,
                changeover,
                counts: Counts::default(),
                ..State::default()
            };
            self.note("NEW RECIPE", recipe.name.clone());
        } else {
            return Err(format!(
                "the rack holds {} of \"{}\", and the new recipe has another name, parts, dimensions or nominals; \
                 drain or empty the rack, and try again",
                counted(self.station.pieces.len(), "part"),
                old.name
            ));
        }
        if let Some(shelf) =
            (0..recipe.parts.len()).find(|&shelf| self.station.usable_cells(shelf).next().is_none())
        {
            return Err(format!(
                "every {} cell of the new recipe is blocked; unblock one, and try again",
                recipe.parts[shelf].name
            ));
        }
        self.events.push(Event::RecipeApplied {
            name: recipe.name.clone(),
        });
        Ok(())
    }
}
