//! The physical side: pieces with their true sizes, and where each of them lies.

use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone)]
pub struct Piece {
    /// From 1, in the order of making.
    pub id: usize,
    pub serial: Option<String>,
    /// The true size, by the dimension's index.
    pub sizes: BTreeMap<usize, f64>,
}

/// Findings call a piece a part, as the operator's screen does.
impl fmt::Debug for Piece {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Part")
            .field("id", &self.id)
            .field("serial", &self.serial)
            .field("sizes", &self.sizes)
            .finish()
    }
}

pub struct Kit {
    pub number: u64,
    /// By the cell that each came from.
    pub pieces: BTreeMap<String, Piece>,
}

#[derive(Default)]
pub struct Floor {
    pub made: usize,
    pub hand: Option<Piece>,
    pub rack: BTreeMap<String, Piece>,
    pub kits: Vec<Kit>,
    pub rejects: Vec<Piece>,
    pub aside: Vec<Piece>,
    /// Cells that were emptied with no word to the station.
    pub lost: Vec<String>,
}

impl Floor {
    pub fn take_new_piece(&mut self, serial: Option<String>, sizes: BTreeMap<usize, f64>) {
        self.set_hand_aside();
        self.made += 1;
        self.hand = Some(Piece {
            id: self.made,
            serial,
            sizes,
        });
    }

    pub fn set_hand_aside(&mut self) {
        if let Some(piece) = self.hand.take() {
            self.aside.push(piece);
        }
    }

    pub fn set_cell_aside(&mut self, cell: &str) {
        if let Some(piece) = self.rack.remove(cell) {
            self.aside.push(piece);
        }
    }

    pub fn set_rack_aside(&mut self) {
        let rack = std::mem::take(&mut self.rack);
        self.aside.extend(rack.into_values());
    }

    pub fn has_each_piece_once(&self) -> bool {
        let mut pieces: Vec<&Piece> = self.rack.values().collect();
        for kit in &self.kits {
            pieces.extend(kit.pieces.values());
        }
        pieces.extend(&self.rejects);
        pieces.extend(&self.aside);
        if let Some(piece) = &self.hand {
            pieces.push(piece);
        }
        let mut ids: Vec<usize> = pieces.iter().map(|piece| piece.id).collect();
        ids.sort_unstable();
        ids.into_iter().eq(1..=self.made)
    }

    pub fn summary(&self) -> String {
        format!(
            "{} parts: {} kits, {} in the rack, {} rejected, {} set aside",
            self.made,
            self.kits.len(),
            self.rack.len(),
            self.rejects.len(),
            self.aside.len()
        )
    }
}
