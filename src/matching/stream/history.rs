//! What a part's stream has looked like lately, in a few numbers that are stored with the station.

use serde::{Deserialize, Serialize};

pub const KNOTS: usize = 32;
/// How many blocks the running average remembers.
const MEMORY: f64 = 40.0;
/// Blocks that are sorted together. A rack evens out a quick swing, such as a short-lived tool's,
/// so that must count as scatter; within one block it would not show.
const POOLED: usize = 4;
const FIRST_RACKS: usize = 3;

/// One part's shares of one link. After each block of arrivals the latest are sorted, and
/// averaged in: that gives a smooth quantile curve of any shape, at any scale.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct History {
    recent: Vec<i64>,
    knots: Vec<f64>,
    /// How many blocks the knots are worth.
    weight: f64,
}

impl History {
    pub fn observe(&mut self, share: i64) {
        self.recent.push(share);
        if !self.recent.len().is_multiple_of(KNOTS) {
            return;
        }
        let mut sorted = self.recent.clone();
        sorted.sort_unstable();
        let blocks = sorted.len() / KNOTS;
        if blocks >= POOLED {
            self.recent.drain(..KNOTS);
        }
        self.knots.resize(KNOTS, 0.0);
        self.weight = (self.weight + 1.0).min(MEMORY);
        // At first the pool holds all that has come, and so is the whole curve.
        let gain = if self.weight <= POOLED as f64 {
            1.0
        } else {
            self.weight.recip()
        };
        for (knot, shares) in self.knots.iter_mut().zip(sorted.chunks(blocks)) {
            *knot += gain
                * (shares.iter().map(|&share| share as f64).sum::<f64>() / blocks as f64 - *knot);
        }
    }

    /// The curve, and how many pieces it rests on. `None` until it knows more than a rack of `cells` shows.
    pub fn curve(&self, cells: usize) -> Option<([f64; KNOTS], f64)> {
        let pieces = self.weight * KNOTS as f64;
        let is_known = pieces >= (FIRST_RACKS * cells).min(POOLED * KNOTS) as f64;
        Some((self.knots[..].try_into().ok().filter(|_| is_known)?, pieces))
    }
}

/// Mean and standard deviation.
pub fn moments(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (
        mean,
        (values
            .iter()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>()
            / values.len() as f64)
            .sqrt(),
    )
}
