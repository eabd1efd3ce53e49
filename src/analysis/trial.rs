//! Simulated parts, put together in each of the ways that a shop might.

use std::collections::VecDeque;

use rand::RngExt;
use rand_pcg::Pcg64;
use serde::Serialize;

use super::chain::draw;
use super::seeded;
use crate::matching::{Kits, Replay, Scheme, Spread, Stock, cancelling_directions, replay};
use crate::recipe::{Dimension, Kitting, Law, Method, Mode, Recipe, Size};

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

/// The same pieces as they are, and as the gauges see them. All pass inspection.
pub struct Trial<'a> {
    recipe: &'a Recipe,
    truth: Stock,
    seen: Stock,
}

/// From the measured sizes if there are any, filling the gaps between them so that ties are not invented.
fn make(dimension: &Dimension, measured: &[f64], rng: &mut Pcg64) -> f64 {
    if measured.len() < 2 {
        return draw(dimension, rng);
    }
    let below = rng.random_range(0..measured.len() - 1);
    measured[below] + rng.random::<f64>() * (measured[below + 1] - measured[below])
}

impl<'a> Trial<'a> {
    /// `measured` has a sorted, possibly empty, list for each dimension.
    pub fn new(
        recipe: &'a Recipe,
        measured: &[Vec<f64>],
        pieces: usize,
        seed: u64,
    ) -> Result<Trial<'a>, String> {
        let (scheme, mut rng) = (Scheme::new(recipe), seeded(seed));
        let (mut truth, mut seen) = (scheme.empty_stock(), scheme.empty_stock());
        for (index, part) in recipe.parts.iter().enumerate() {
            let mut piece = || {
                let sizes = part.dimensions.iter().map(|&own| {
                    let (dimension, size) = (
                        &recipe.dimensions[own],
                        make(&recipe.dimensions[own], &measured[own], &mut rng),
                    );
                    let shown = Size::nearest(
                        size + dimension.gauge_error.to_f64() * Law::NORMAL.standard(&mut rng),
                    );
                    dimension
                        .limits
                        .contains(shown)
                        .then_some((Size::nearest(size), shown))
                });
                sizes.collect::<Option<Vec<_>>>()
            };
            for sizes in (0..pieces * MAX_TRIES_PER_PIECE)
                .filter_map(|_| piece())
                .take(pieces)
            {
                truth.shelves[index].push(scheme.shares(index, sizes.iter().map(|size| size.0)), 0);
                seen.shelves[index].push(scheme.shares(index, sizes.iter().map(|size| size.1)), 0);
            }
            if seen.shelves[index].len() < pieces {
                return Err(format!(
                    "almost no {} is within its tolerance; check its sizes, `alpha` and `k`",
                    part.name
                ));
            }
        }
        Ok(Trial {
            recipe,
            truth,
            seen,
        })
    }

    pub fn run(&self, way: Way) -> Outcome {
        let (parts, pieces) = (self.seen.shelves.len(), self.seen.most_kits());
        let result = match way {
            Way::Random => self.in_groups(1),
            Way::Selective { groups } => self.in_groups(groups),
            Way::Kitting {
                mode,
                method,
                cells,
            } => {
                let max_wait = self
                    .recipe
                    .kitting
                    .and_then(|rules| rules.max_wait)
                    .filter(|&most| most >= cells as u64);
                replay(
                    &self.seen,
                    &Kitting {
                        mode,
                        method,
                        cells,
                        issue_out_of_limits: false,
                        require_serial: false,
                        scan_kits: false,
                        recheck_every: None,
                        warn_after_hours: 0,
                        max_wait,
                    },
                    false,
                )
            }
        };
        let (kits, scheme) = (result.kits.len(), Scheme::new(self.recipe));
        let good = result
            .kits
            .iter()
            .filter(|kit| self.truth.is_good(kit))
            .count();
        Outcome {
            way,
            kits,
            spreads: (0..self.truth.windows.len())
                .map(|link| scheme.spread(&self.truth, &result.kits, link))
                .collect(),
            good_share: (good * parts) as f64
                / (kits * parts + result.taken_out.len()).max(1) as f64,
            left_over: (pieces - kits) * parts,
            longest_wait: result.longest_wait,
        }
    }

    /// Each part's tolerance is cut into equal groups on the first link, and a kit leaves when a group has one of each.
    fn in_groups(&self, groups: usize) -> Replay {
        let parts = 0..self.seen.shelves.len();
        let reach = |part: usize| {
            let own = self.recipe.parts[part].dimensions.iter().map(|&index| {
                (
                    index,
                    self.recipe.dimensions[index].limits.width().steps() as f64,
                )
            });
            self.recipe.judged().next().map_or(0.0, |(closing, _)| {
                own.map(|(index, width)| closing.coefficients[index].abs() * width)
                    .sum()
            })
        };
        let reaches: Vec<f64> = parts.clone().map(reach).collect();
        let falls = cancelling_directions(&reaches);
        let mut bins = vec![vec![VecDeque::new(); parts.len()]; groups];
        let mut result = Replay {
            kits: Kits::none(parts.len()),
            taken_out: Vec::new(),
            longest_wait: 0,
        };
        for (piece, part) in (0..self.seen.most_kits())
            .flat_map(|piece| parts.clone().map(move |part| (piece, part)))
        {
            let share = self.seen.shares(part, piece)[0] as f64 / reaches[part].max(1.0)
                * if falls[part] { -1.0 } else { 1.0 };
            let bin = &mut bins[(((share + 0.5) * groups as f64) as usize).min(groups - 1)];
            bin[part].push_back((piece, result.kits.len()));
            if bin.iter().all(|waiting| !waiting.is_empty()) {
                let kit: Vec<(usize, usize)> =
                    bin.iter_mut().filter_map(VecDeque::pop_front).collect();
                result.longest_wait = kit
                    .iter()
                    .map(|&(_, arrival)| (result.kits.len() - arrival) as u64)
                    .fold(result.longest_wait, u64::max);
                result.kits.push(kit.into_iter().map(|(piece, _)| piece));
            }
        }
        let still_waiting = bins
            .iter()
            .flatten()
            .flatten()
            .map(|&(_, arrival)| (result.kits.len() - arrival) as u64)
            .max();
        Replay {
            longest_wait: result.longest_wait.max(still_waiting.unwrap_or(0)),
            ..result
        }
    }
}
