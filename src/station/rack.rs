//! Finding cells, pieces, parts and dimensions.

use std::sync::Arc;

use super::{Cell, Piece, Refusal, Station};
use crate::recipe::{Dimension, PartId, Recipe};
use crate::text::{Choices, quoted};

/// A measured dimension, and the shelf of its part.
pub(super) fn locate<'a>(
    recipe: &'a Recipe,
    name: &str,
) -> Result<(PartId, &'a Dimension), Refusal> {
    if let Some(found) = recipe
        .measured()
        .find(|(_, dimension)| dimension.name == name)
    {
        return Ok(found);
    }
    let known = recipe
        .measured()
        .map(|(_, dimension)| dimension.name.as_str());
    Err(Refusal::UnknownDimension {
        name: quoted(name),
        choices: Choices::for_name(name, known),
    })
}

impl Station {
    pub(super) fn shelf_of(&self, name: &str) -> Result<PartId, Refusal> {
        let parts = &self.recipe.parts;
        if let Some(shelf) = parts.iter().position(|part| part.name == name) {
            return Ok(PartId(shelf));
        }
        let known = parts.iter().map(|part| part.name.as_str());
        Err(Refusal::UnknownPart {
            name: quoted(name),
            choices: Choices::for_name(name, known),
        })
    }

    pub(super) fn shelves(&self) -> impl Iterator<Item = PartId> + use<> {
        self.recipe.part_ids()
    }

    pub(super) fn part_name(&self, shelf: PartId) -> String {
        self.recipe.parts[shelf].name.clone()
    }

    /// The cells of one part that are not blocked.
    pub fn usable_cells(&self, shelf: PartId) -> impl Iterator<Item = Cell> {
        (1..=self.rules.cells)
            .map(move |number| Cell { shelf, number })
            .filter(|cell| !self.state.blocked.contains(cell))
    }

    pub(super) fn free_cells(&self, shelf: PartId) -> impl Iterator<Item = Cell> {
        self.usable_cells(shelf)
            .filter(|cell| !self.pieces.contains_key(cell))
    }

    pub(super) fn shelf(&self, shelf: PartId) -> impl Iterator<Item = &Arc<Piece>> {
        let start = Cell { shelf, number: 0 };
        let end = Cell {
            shelf: PartId(shelf.0 + 1),
            number: 0,
        };
        self.pieces.range(start..end).map(|(_, piece)| piece)
    }

    pub fn room(&self, shelf: PartId) -> usize {
        let is_own = |cell: &&Cell| cell.shelf == shelf && cell.number <= self.rules.cells;
        let blocked = self.state.blocked.iter().filter(is_own).count();
        self.rules
            .cells
            .saturating_sub(blocked + self.shelf(shelf).count())
    }

    pub(super) fn is_full(&self) -> bool {
        self.shelves().all(|shelf| self.room(shelf) == 0)
    }

    pub(super) fn require_cell(&self, cell: Cell) -> Result<(), Refusal> {
        let last = Cell {
            shelf: PartId(self.recipe.parts.len() - 1),
            number: self.rules.cells,
        };
        if cell.shelf > last.shelf || cell.number > last.number {
            return Err(Refusal::UnknownCell { cell, last });
        }
        Ok(())
    }

    pub(super) fn piece_in(&self, cell: Cell) -> Result<Arc<Piece>, Refusal> {
        self.require_cell(cell)?;
        self.pieces
            .get(&cell)
            .cloned()
            .ok_or(Refusal::CellEmptyOnRecord { cell })
    }
}
