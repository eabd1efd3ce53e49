//! Simulated parts, put together in each of the ways that a shop might.

use rand::RngExt;
use rand_pcg::Pcg64;
use serde::Serialize;

use super::chain::draw;
use super::{seeded, selective};
use crate::matching::{Replay, Scheme, Spread, Stock, replay};
use crate::recipe::{Dimension, Kitting, Law, Method, Mode, Part, PartId, Recipe, Size};

/// Making stops here if nearly every piece is out of tolerance.
const MAX_TRIES_PER_PIECE: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "way", rename_all = "snake_case")]
pub enum Way {
    Random,
    Selective {
        groups: usize,
    },
    Kitting {
        mode: Mode,
        method: Method,
        cells: usize,
    },
}

impl Way {
    pub fn uses_a_rack(self) -> bool {
        matches!(self, Way::Kitting { .. })
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Outcome {
    #[serde(flatten)]
    pub way: Way,
    pub kits: usize,
    /// Of the true sizes, for each closing link with limits.
    pub spreads: Vec<Spread>,
    /// The share of the parts used up that went into kits that are truly good.
    #[serde(rename = "yield")]
    pub good_share: f64,
    /// Parts still waiting at the end, or taken out.
    pub left_over: usize,
    pub longest_wait: u64,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum TrialError {
    #[error("almost no {part} is within its tolerance; check its sizes, `alpha` and `k`")]
    AlmostNoGoodPieces { part: String },
}

/// The same pieces as they are, and as the gauges see them. All pass inspection.
pub struct Trial<'a> {
    recipe: &'a Recipe,
    truth: Stock,
    seen: Stock,
}

impl<'a> Trial<'a> {
    /// `measured` has a sorted, possibly empty, list for each dimension.
    pub fn new(
        recipe: &'a Recipe,
        measured: &[Vec<f64>],
        pieces: usize,
        seed: u64,
    ) -> Result<Trial<'a>, TrialError> {
        let scheme = Scheme::new(recipe);
        let mut rng = seeded(seed);
        let mut truth = scheme.empty_stock();
        let mut seen = scheme.empty_stock();
        for part in recipe.part_ids() {
            for piece in make_pieces(recipe, part, measured, pieces, &mut rng)? {
                scheme.shelve(&mut truth, part.0, piece.true_sizes.iter().copied(), 0);
                scheme.shelve(&mut seen, part.0, piece.seen_sizes.iter().copied(), 0);
            }
        }
        Ok(Trial {
            recipe,
            truth,
            seen,
        })
    }

    pub fn run(&self, way: Way) -> Outcome {
        let result = self.assemble(way);
        let scheme = Scheme::new(self.recipe);
        let mut spreads = Vec::new();
        for link in 0..self.truth.windows.len() {
            spreads.push(scheme.spread(&self.truth, &result.kits, link));
        }
        let parts = self.seen.shelves.len();
        let kits = result.kits.len();
        let good_kits = result
            .kits
            .iter()
            .filter(|kit| self.truth.is_good(kit))
            .count();
        let pieces_used_up = kits * parts + result.taken_out.len();
        Outcome {
            way,
            kits,
            spreads,
            good_share: (good_kits * parts) as f64 / pieces_used_up.max(1) as f64,
            left_over: (self.seen.most_kits() - kits) * parts,
            longest_wait: result.longest_wait,
        }
    }

    fn assemble(&self, way: Way) -> Replay {
        match way {
            Way::Random => selective::assemble(self.recipe, &self.seen, 1),
            Way::Selective { groups } => selective::assemble(self.recipe, &self.seen, groups),
            Way::Kitting {
                mode,
                method,
                cells,
            } => {
                let rules = Kitting {
                    mode,
                    method,
                    cells,
                    issue_out_of_limits: false,
                    require_serial: false,
                    scan_kits: false,
                    recheck_every: None,
                    warn_after_hours: 0,
                    max_wait: self.max_wait(cells),
                };
                replay(&self.seen, &rules, false)
            }
        }
    }

    /// The recipe's own, unless a rack of this size could not keep to it.
    fn max_wait(&self, cells: usize) -> Option<u64> {
        let most = self.recipe.kitting?.max_wait?;
        (most >= cells as u64).then_some(most)
    }
}

/// With a size for each of its part's dimensions.
#[derive(Default)]
pub struct MadePiece {
    pub true_sizes: Vec<Size>,
    pub seen_sizes: Vec<Size>,
}

/// All of them pass inspection.
pub fn make_pieces(
    recipe: &Recipe,
    part: PartId,
    measured: &[Vec<f64>],
    count: usize,
    rng: &mut Pcg64,
) -> Result<Vec<MadePiece>, TrialError> {
    let part = &recipe.parts[part];
    let mut pieces = Vec::new();
    let mut tries = 0;
    while pieces.len() < count {
        if tries == count * MAX_TRIES_PER_PIECE {
            return Err(TrialError::AlmostNoGoodPieces {
                part: part.name.clone(),
            });
        }
        tries += 1;
        pieces.extend(make_piece(recipe, part, measured, rng));
    }
    Ok(pieces)
}

/// `None` as soon as a gauge sees it out of tolerance.
fn make_piece(
    recipe: &Recipe,
    part: &Part,
    measured: &[Vec<f64>],
    rng: &mut Pcg64,
) -> Option<MadePiece> {
    let mut piece = MadePiece::default();
    for &index in &part.dimensions {
        let dimension = &recipe.dimensions[index];
        let size = make_size(dimension, &measured[index.0], rng);
        let gauge_error = dimension.gauge_error.to_f64() * Law::NORMAL.standard(rng);
        let seen = Size::nearest(size + gauge_error);
        if !dimension.limits.contains(seen) {
            return None;
        }
        piece.true_sizes.push(Size::nearest(size));
        piece.seen_sizes.push(seen);
    }
    Some(piece)
}

/// From the measured sizes if there are any, filling the gaps between them so that ties are not
/// invented.
fn make_size(dimension: &Dimension, measured: &[f64], rng: &mut Pcg64) -> f64 {
    if measured.len() < 2 {
        return draw(dimension, rng);
    }
    let below = rng.random_range(0..measured.len() - 1);
    let gap = measured[below + 1] - measured[below];
    measured[below] + rng.random::<f64>() * gap
}
