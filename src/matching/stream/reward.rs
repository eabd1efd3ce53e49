//! How much it helps the rack to be rid of each piece.

use super::relation::{Column, Relation, interpolate};
use crate::matching::{Place, Stock};

const BINS: usize = 33;
/// For pieces that are in surplus at their size, against what their stream delivers.
const PAIR_SURPLUS: f64 = 90.0;
const STACK_SURPLUS: f64 = 1.7;
/// For extreme pieces, whose chances are few.
const STACK_EXTREME: f64 = 0.25;
/// Per turnover of the rack.
const PAIR_AGE: f64 = 0.3;
const STACK_AGE: f64 = 0.047;
/// The reach of the smoothing, in bins, for a rack of one cell; it shrinks with the root of the count.
const SMOOTHING: f64 = 6.0;

/// The rack's density along the stream's quantiles: 1 where it holds just what the stream delivers.
fn density(column: &Column) -> [f64; BINS] {
    let (mut bins, mut even) = ([0.0; BINS], [1.0; BINS]);
    (even[0], even[BINS - 1]) = (0.5, 0.5);
    for quantile in &column.quantiles {
        let place = quantile * (BINS - 1) as f64;
        let below = (place as usize).min(BINS - 2);
        bins[below] += 1.0 - (place - below as f64);
        bins[below + 1] += place - below as f64;
    }
    let count = column.quantiles.len() as f64;
    let carried = SMOOTHING / (SMOOTHING + count.sqrt());
    for row in [&mut bins, &mut even] {
        let mut falling = *row;
        (1..BINS).for_each(|bin| row[bin] += carried * row[bin - 1]);
        for bin in (0..BINS - 1).rev() {
            falling[bin] += carried * falling[bin + 1];
            row[bin] += carried * falling[bin + 1];
        }
    }
    std::array::from_fn(|bin| bins[bin] / even[bin] * (BINS - 1) as f64 / count)
}

/// By part and piece.
pub fn rewards(stock: &Stock, relations: &[Relation]) -> Vec<Vec<f64>> {
    let (surplus, extreme, age) = if relations[0].is_led {
        (PAIR_SURPLUS, 0.0, PAIR_AGE)
    } else {
        (STACK_SURPLUS, STACK_EXTREME, STACK_AGE)
    };
    let ages = |part: usize| {
        let cells = stock.shelves[part].len();
        (0..cells)
            .map(|piece| age * stock.wait(Place { part, piece }) as f64 / cells as f64)
            .collect()
    };
    let mut rewards: Vec<Vec<f64>> = (0..stock.shelves.len()).map(ages).collect();
    for relation in relations {
        for (part, column) in relation
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.spread > 0.0)
        {
            let density = density(column);
            for (&(share, piece), quantile) in column.ranked.iter().zip(&column.quantiles) {
                let distance = (share as f64 - column.mean) / relation.spread;
                let reward = surplus * interpolate(&density, quantile * (BINS - 1) as f64)
                    + extreme * (distance * distance).min(MAX_SQUARED_DISTANCE);
                rewards[part][piece] += reward / relations.len() as f64;
            }
        }
    }
    rewards
}

/// So that one stray piece cannot buy a bad kit.
const MAX_SQUARED_DISTANCE: f64 = 6.0;
