//! The answers that matching gives. A piece is named by its index on its shelf.

/// Kits by column: `picks[part][kit]` is a piece's index on its shelf.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Kits {
    pub picks: Vec<Vec<usize>>,
    /// Whether it is certain that no batch has more good kits, or as many with a better worst one.
    pub is_proven: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub part: usize,
    pub piece: usize,
}

/// What leaves the rack next, in continuous kitting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decision {
    Kit(Vec<usize>),
    /// No good kit exists, and this piece is the least likely to find one.
    Misfit(Place),
    Overdue(Place),
}

impl Kits {
    pub fn none(parts: usize) -> Kits {
        Kits {
            picks: vec![Vec::new(); parts],
            is_proven: false,
        }
    }

    pub fn len(&self) -> usize {
        self.picks.first().map_or(0, Vec::len)
    }

    pub fn push(&mut self, kit: impl IntoIterator<Item = usize>) {
        for (column, piece) in self.picks.iter_mut().zip(kit) {
            column.push(piece);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Vec<usize>> {
        (0..self.len()).map(|index| self.kit(index))
    }

    fn kit(&self, index: usize) -> Vec<usize> {
        self.picks.iter().map(|column| column[index]).collect()
    }
}
