//! Joining single sizes into pieces, by serial or by row. Compact, since a file may hold millions.

use std::hash::{BuildHasher, RandomState};

use super::Found;
use crate::recipe::{Recipe, Size};
use crate::text::quoted;

/// Where a piece first appears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub file: u32,
    pub row: u32,
}

/// The pieces of one part, in the order of the files.
#[derive(Default)]
pub struct Pieces {
    /// All serials, end to end.
    serials: String,
    serial_ends: Vec<usize>,
    origins: Vec<Origin>,
    /// One value per dimension for each piece in turn.
    values: Vec<Size>,
    dimensions: usize,
    is_from_several_files: bool,
}

pub struct Supply {
    pub parts: Vec<Pieces>,
    files: Vec<String>,
}

/// Stands for a dimension that has not been seen yet.
const MISSING: Size = Size::from_steps(i64::MIN);

impl Pieces {
    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn values(&self, piece: usize) -> &[Size] {
        &self.values[piece * self.dimensions..][..self.dimensions]
    }

    pub fn serial(&self, piece: usize) -> Option<&str> {
        Some(&self.serials[self.span(piece)]).filter(|serial| !serial.is_empty())
    }

    fn push(&mut self, serial: Option<&str>, origin: Origin) -> usize {
        self.serials += serial.unwrap_or("");
        self.serial_ends.push(self.serials.len());
        self.is_from_several_files |= self
            .origins
            .first()
            .is_some_and(|first| first.file != origin.file);
        self.origins.push(origin);
        self.values
            .extend(std::iter::repeat_n(MISSING, self.dimensions));
        self.len() - 1
    }

    /// Each step is a short loop of its own, which lets the processor fetch many scattered pieces at once.
    fn select(&self, picks: &[usize]) -> Pieces {
        let mut chosen = Pieces {
            dimensions: self.dimensions,
            is_from_several_files: self.is_from_several_files,
            ..Pieces::default()
        };
        chosen.origins = picks.iter().map(|&piece| self.origins[piece]).collect();
        chosen.values = picks
            .iter()
            .flat_map(|&piece| self.values(piece))
            .copied()
            .collect();
        let spans: Vec<_> = picks.iter().map(|&piece| self.span(piece)).collect();
        for span in spans {
            chosen.serials += &self.serials[span];
            chosen.serial_ends.push(chosen.serials.len());
        }
        chosen
    }

    fn span(&self, piece: usize) -> std::ops::Range<usize> {
        piece
            .checked_sub(1)
            .map_or(0, |before| self.serial_ends[before])..self.serial_ends[piece]
    }

    /// Sorting hashes is quicker and smaller than a map of a million serials.
    fn first_repeat(&self) -> Option<(usize, usize)> {
        let hasher = RandomState::new();
        let mut keyed: Vec<(u64, usize)> = (0..self.len())
            .filter_map(|piece| Some((hasher.hash_one(self.serial(piece)?), piece)))
            .collect();
        keyed.sort_unstable_by_key(|&(hash, _)| hash);
        let twins = keyed.windows(2).filter(|pair| {
            pair[0].0 == pair[1].0 && self.serial(pair[0].1) == self.serial(pair[1].1)
        });
        twins
            .map(|pair| (pair[0].1.min(pair[1].1), pair[0].1.max(pair[1].1)))
            .min_by_key(|&(_, second)| second)
    }
}

impl Supply {
    /// For each of the recipe's dimensions, its sizes in order.
    pub fn columns(&self, recipe: &Recipe) -> Vec<Vec<f64>> {
        let mut columns = vec![Vec::new(); recipe.dimensions.len()];
        for (part, pieces) in recipe.parts.iter().zip(&self.parts) {
            part.dimensions
                .iter()
                .cycle()
                .zip(&pieces.values)
                .for_each(|(&index, value)| columns[index].push(value.to_f64()));
        }
        columns
    }

    /// These pieces of each part, in this order.
    pub fn select(&self, picks: impl Iterator<Item = Vec<usize>>) -> Supply {
        Supply {
            parts: self
                .parts
                .iter()
                .zip(picks)
                .map(|(pieces, picks)| pieces.select(&picks))
                .collect(),
            files: self.files.clone(),
        }
    }

    /// The serial, or else the row.
    pub fn name(&self, part: usize, piece: usize) -> std::borrow::Cow<'_, str> {
        let pieces = &self.parts[part];
        match pieces.serial(piece) {
            Some(serial) => serial.into(),
            None if !pieces.is_from_several_files => {
                format!("row {}", pieces.origins[piece].row).into()
            }
            None => self.place(pieces.origins[piece]).into(),
        }
    }

    fn place(&self, origin: Origin) -> String {
        format!("{} row {}", self.files[origin.file as usize], origin.row)
    }
}

pub struct Collector<'a> {
    recipe: &'a Recipe,
    parts: Vec<Pieces>,
    /// For each of the recipe's dimensions, its part and its place among that part's dimensions.
    slots: Vec<(usize, usize)>,
    /// Only parts with several dimensions have pieces to find again.
    by_serial: Vec<std::collections::HashMap<String, usize>>,
}

impl<'a> Collector<'a> {
    pub fn new(recipe: &'a Recipe) -> Collector<'a> {
        let mut slots = vec![(0, 0); recipe.dimensions.len()];
        for (index, part) in recipe.parts.iter().enumerate() {
            part.dimensions
                .iter()
                .enumerate()
                .for_each(|(slot, &dimension)| slots[dimension] = (index, slot));
        }
        let parts = recipe
            .parts
            .iter()
            .map(|part| Pieces {
                dimensions: part.dimensions.len(),
                ..Pieces::default()
            })
            .collect();
        Collector {
            recipe,
            parts,
            slots,
            by_serial: vec![Default::default(); recipe.parts.len()],
        }
    }

    pub fn add(
        &mut self,
        &Found {
            dimension,
            serial,
            value,
            origin,
            row_is_piece,
        }: &Found,
    ) -> Result<(), String> {
        let (part, slot) = self.slots[dimension];
        let (pieces, part_name) = (&mut self.parts[part], &self.recipe.parts[part].name);
        let piece = match serial {
            _ if pieces.dimensions == 1 => pieces.push(serial, origin),
            Some(serial) => *self.by_serial[part]
                .entry(serial.into())
                .or_insert_with(|| pieces.push(Some(serial), origin)),
            None if !row_is_piece => {
                return Err(format!(
                    "a {part_name} has several dimensions, and only a serial can join them; add the serials"
                ));
            }
            None if pieces.origins.last() == Some(&origin) => pieces.len() - 1,
            None => pieces.push(None, origin),
        };
        if std::mem::replace(&mut pieces.values[piece * pieces.dimensions + slot], value) != MISSING
        {
            let name = &self.recipe.dimensions[dimension].name;
            return Err(format!(
                "{part_name} {} already has a {name}, from row {}; keep one of them",
                quoted(serial.unwrap_or("")),
                pieces.origins[piece].row
            ));
        }
        Ok(())
    }

    pub fn finish(self, files: Vec<String>) -> Result<Supply, String> {
        let supply = Supply {
            parts: self.parts,
            files,
        };
        for (index, (pieces, part)) in supply.parts.iter().zip(&self.recipe.parts).enumerate() {
            if let Some(gap) = pieces.values.iter().position(|&value| value == MISSING) {
                let (piece, dimension) = (
                    gap / pieces.dimensions,
                    &self.recipe.dimensions[part.dimensions[gap % pieces.dimensions]],
                );
                let place = supply.place(pieces.origins[piece]);
                return Err(format!(
                    "{place}: {} {} has no {}; add it, or take the piece out",
                    part.name,
                    quoted(&supply.name(index, piece)),
                    dimension.name
                ));
            }
            if let Some((first, second)) = pieces.first_repeat() {
                let [first, second_place] =
                    [first, second].map(|piece| supply.place(pieces.origins[piece]));
                return Err(format!(
                    "{second_place}: {} {} is also in {first}; keep one of them",
                    part.name,
                    quoted(&supply.name(index, second))
                ));
            }
        }
        Ok(supply)
    }
}
