//! The deviation that a kit ought to have on one link, given what the streams deliver.
//!
//! Every piece leaves in the end, so an offset or an unequal spread cannot be matched away. A rule
//! that aims at zero regardless only saves up the misfits, and pays with far worse kits later.

use super::history::{KNOTS, moments};
use crate::matching::Stock;

/// A feature of the streams is believed once it is about this many standard errors large.
const OFFSET_DOUBT: f64 = 4.5;
const SPREAD_DOUBT: f64 = 1.4;
const SHAPE_DOUBT: f64 = 1.2;
/// The rack can absorb a little, so a little less than the whole is aimed at.
const FOLLOWED: f64 = 0.86;
/// Of the rack's own imbalance, the share feedback / (feedback + cells + RESERVE) is worked off.
const PAIR_FEEDBACK: f64 = 11.0;
const STACK_FEEDBACK: f64 = 4.8;
/// The feedback doubles at an imbalance of this many standard deviations.
const PAIR_STIFFENING: f64 = 1.45;
const STACK_STIFFENING: f64 = 1.7;
/// The same for the imbalance at each rank.
const LOCAL_FEEDBACK: f64 = 15.0;

/// Counted with the cells, so that a small rack is not corrected too hard.
const RESERVE: f64 = 80.0;

/// One part on one link.
pub struct Column {
    /// The rack's shares with their pieces, sorted.
    pub ranked: Vec<(i64, usize)>,
    /// For each rank, its place on the stream's quantile curve, from 0 to 1.
    pub quantiles: Vec<f64>,
    knots: [f64; KNOTS],
    pieces_seen: f64,
    pub mean: f64,
    pub spread: f64,
}

pub struct Relation {
    pub columns: Vec<Column>,
    /// The part with the widest spread.
    pub lead: usize,

    /// Whether the others can only just cancel the lead's spread, or not at all, as in any pair.
    pub is_led: bool,
    /// By piece of the lead part.
    pub aims: Vec<f64>,
    /// The root sum of squares of the parts' spreads.
    pub spread: f64,
}

impl Column {
    fn new(stock: &Stock, part: usize, link: usize) -> Column {
        let mut ranked: Vec<(i64, usize)> = stock.column(part, link).zip(0..).collect();
        ranked.sort_unstable_by_key(|&(share, _)| share);
        let history = stock.shelves[part]
            .histories
            .get(link)
            .and_then(|history| history.curve(ranked.len()));
        let of_rack = || {
            (
                std::array::from_fn(|knot| {
                    ranked[(2 * knot + 1) * ranked.len() / (2 * KNOTS)].0 as f64
                }),
                0.0,
            )
        };
        let (knots, pieces_seen) = history.unwrap_or_else(of_rack);
        let (mean, spread) = moments(&knots);
        let mut above = 0;
        let quantile = |&(share, _): &(i64, usize)| {
            let share = share as f64;
            above += knots[above..]
                .iter()
                .take_while(|&&knot| knot < share)
                .count();
            // Beyond the outer knots the tail is squeezed into the last step.
            let tail = |distance: f64| spread / (spread + 3.0 * distance).max(f64::MIN_POSITIVE);
            let place = match above {
                0 => tail(knots[0] - share),
                KNOTS => KNOTS as f64 + 1.0 - tail(share - knots[KNOTS - 1]),
                _ => above as f64 + (share - knots[above - 1]) / (knots[above] - knots[above - 1]),
            };
            place / (KNOTS as f64 + 1.0)
        };
        Column {
            quantiles: ranked.iter().map(quantile).collect(),
            ranked,
            knots,
            pieces_seen,
            mean,
            spread,
        }
    }

    fn rack_mean(&self) -> f64 {
        self.ranked
            .iter()
            .map(|&(share, _)| share as f64)
            .sum::<f64>()
            / self.ranked.len() as f64
    }
}

/// From 0 for noise to 1 for what is clearly there.
fn belief(size: f64, error: f64) -> f64 {
    let clarity = (size / error).powi(4);
    if clarity.is_finite() {
        clarity / (clarity + 1.0)
    } else {
        f64::from(size != 0.0)
    }
}

pub fn interpolate(values: &[f64], place: f64) -> f64 {
    let place = place.clamp(0.0, (values.len() - 1) as f64);
    let below = (place as usize).min(values.len() - 2);
    values[below] + (place - below as f64) * (values[below + 1] - values[below])
}

impl Relation {
    pub fn new(stock: &Stock, link: usize) -> Relation {
        let columns: Vec<Column> = (0..stock.shelves.len())
            .map(|part| Column::new(stock, part, link))
            .collect();
        let lead = (0..columns.len())
            .max_by(|&a, &b| columns[a].spread.total_cmp(&columns[b].spread))
            .unwrap_or(0);
        let is_pair = columns.iter().filter(|column| column.spread > 0.0).count() == 2;
        let spread = columns
            .iter()
            .map(|column| column.spread.powi(2))
            .sum::<f64>()
            .sqrt();
        let is_led = is_pair
            || 2.0 * columns[lead].spread > columns.iter().map(|column| column.spread).sum::<f64>();
        let mut relation = Relation {
            columns,
            lead,
            is_led,
            aims: Vec::new(),
            spread,
        };
        relation.aims = relation.aims(stock.windows[link].base as f64);
        relation
    }

    fn aims(&self, base: f64) -> Vec<f64> {
        let (lead, cells) = (
            &self.columns[self.lead],
            self.columns[self.lead].ranked.len(),
        );
        let pieces_seen = self
            .columns
            .iter()
            .map(|column| column.pieces_seen)
            .fold(f64::INFINITY, f64::min);
        let error = (self.spread / pieces_seen.sqrt()).max(if pieces_seen == 0.0 {
            f64::INFINITY
        } else {
            0.0
        });
        let offset = base + self.columns.iter().map(|column| column.mean).sum::<f64>();
        // The other parts can cancel the lead's spread only as far as their own spreads add up.
        let excess = (2.0 * lead.spread
            - self.columns.iter().map(|column| column.spread).sum::<f64>())
        .max(0.0);
        let slope = excess / lead.spread.max(f64::MIN_POSITIVE);
        // Then each size of the lead has its own mates, those at the opposite quantile.
        let mates = || {
            self.columns
                .iter()
                .enumerate()
                .filter(|&(part, _)| part != self.lead)
                .map(|(_, column)| column)
        };
        let is_led = self.is_led;
        let shape: [f64; KNOTS] = std::array::from_fn(|knot| {
            let opposite: f64 = mates()
                .map(|mate| mate.knots[KNOTS - 1 - knot] - mate.mean)
                .sum();
            if is_led {
                (lead.knots[knot] - lead.mean) * (1.0 - slope) + opposite
            } else {
                0.0
            }
        });
        let shape_weight = belief(moments(&shape).1, SHAPE_DOUBT * error);
        let (offset, slope) = (
            offset * belief(offset, OFFSET_DOUBT * error),
            slope * belief(excess, SPREAD_DOUBT * error),
        );
        let expected = |rank: usize| {
            let shape = interpolate(&shape, lead.quantiles[rank] * (KNOTS as f64 + 1.0) - 1.0);
            FOLLOWED
                * (offset + slope * (lead.ranked[rank].0 as f64 - lead.mean) + shape_weight * shape)
        };
        let expected: Vec<f64> = (0..cells).map(expected).collect();
        let rack_offset = base + self.columns.iter().map(Column::rack_mean).sum::<f64>();
        let mean_imbalance = rack_offset - expected.iter().sum::<f64>() / cells as f64;
        let (feedback, stiffening) = if is_led {
            (PAIR_FEEDBACK, PAIR_STIFFENING)
        } else {
            (STACK_FEEDBACK, STACK_STIFFENING)
        };
        let local_imbalance = |rank: usize| {
            let opposite: i64 = mates()
                .map(|mate| {
                    mate.ranked[(2 * (cells - rank) - 1) * mate.ranked.len() / (2 * cells)].0
                })
                .sum();
            if is_led {
                base + (lead.ranked[rank].0 + opposite) as f64 - expected[rank] - mean_imbalance
            } else {
                0.0
            }
        };
        let gain = |feedback: f64| feedback / (feedback + cells as f64 + RESERVE);
        let mean_gain =
            gain(feedback * (1.0 + (mean_imbalance / (stiffening * self.spread).max(1.0)).powi(4)));
        let mut aims = vec![0.0; cells];
        for (rank, &(_, piece)) in lead.ranked.iter().enumerate() {
            aims[piece] = expected[rank]
                + mean_gain * mean_imbalance
                + gain(LOCAL_FEEDBACK) * local_imbalance(rank);
        }
        aims
    }
}
