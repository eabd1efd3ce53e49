//! The questions about the past that a station cannot answer from its rack.

use std::collections::BTreeMap;

use super::{Cell, KitNumber, Piece, PieceId, Reading, ReadingId, Refusal};
use crate::recipe::{Recipe, Size};
use crate::text::Phrase;

pub trait Ledger {
    fn kit_holding(&self, part: &str, serial: &str) -> Result<Option<KitNumber>, Refusal>;

    /// The piece with this serial, if it was last set aside as a good part, and its sizes can still
    /// be trusted and read as `recipe`'s.
    fn set_aside(
        &self,
        part: &str,
        serial: &str,
        recipe: &Recipe,
    ) -> Result<Option<Piece>, Refusal>;

    /// What became of the gauge readings of `dimension` later than `reading`.
    fn measured_after(&self, dimension: &str, reading: ReadingId) -> Result<Measurements, Refusal>;

    fn reading(&self, id: ReadingId) -> Result<Option<PastReading>, Refusal>;

    /// The latest imports that still have a piece in the rack or in a kit.
    fn recent_imports(&self) -> Result<Vec<ImportedSizes>, Refusal>;
}

#[derive(Default)]
pub struct Measurements {
    pub cells: Vec<Cell>,
    pub kits: Vec<KitNumber>,
    /// Each by its serial, or else its size.
    pub rejects: Vec<Phrase>,
}

pub struct PastReading {
    pub reading: Reading,
    pub piece: Option<PieceId>,
    pub kit: Option<KitNumber>,
}

/// The sizes of one import's pieces that had no serial, by dimension and in their order.
pub type ImportedSizes = BTreeMap<String, Vec<Size>>;

/// For trying out an input that asks nothing of the past.
pub struct NoPast;

impl Ledger for NoPast {
    fn set_aside(&self, _: &str, _: &str, _: &Recipe) -> Result<Option<Piece>, Refusal> {
        Ok(None)
    }

    fn kit_holding(&self, _: &str, _: &str) -> Result<Option<KitNumber>, Refusal> {
        Ok(None)
    }

    fn measured_after(&self, _: &str, _: ReadingId) -> Result<Measurements, Refusal> {
        Ok(Measurements::default())
    }

    fn reading(&self, _: ReadingId) -> Result<Option<PastReading>, Refusal> {
        Ok(None)
    }

    fn recent_imports(&self) -> Result<Vec<ImportedSizes>, Refusal> {
        Ok(Vec::new())
    }
}
