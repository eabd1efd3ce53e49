//! The engineer's and the supervisor's sums. Pure: no files and no clock; simulations take a seed.

pub mod advice;
pub mod chain;
pub mod compensation;
pub mod control;
pub mod design;
pub mod estimate;
pub mod fitting;
mod histogram;
pub mod nomogram;
pub mod plan;
pub mod production;
pub mod shims;
pub mod trial;

pub use histogram::Histogram;
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, Normal};

/// Told how much of a long run is done, from 0 to 1.
pub type Progress<'a> = &'a dyn Fn(f64);

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Range {
    pub min: f64,
    pub max: f64,
}

impl Range {
    fn around(middle: f64, width: f64) -> Range {
        Range {
            min: tidy(middle - width / 2.0),
            max: tidy(middle + width / 2.0),
        }
    }

    pub fn width(self) -> f64 {
        self.max - self.min
    }

    pub fn is_within(self, other: Range) -> bool {
        other.min <= self.min && self.max <= other.max
    }
}

impl From<crate::recipe::Limits> for Range {
    fn from(limits: crate::recipe::Limits) -> Range {
        Range {
            min: limits.min.to_f64(),
            max: limits.max.to_f64(),
        }
    }
}

/// Takes off float dust, so that 0.083 prints as that and a value on a limit is inside it.
fn tidy(value: f64) -> f64 {
    (value * 1e9).round() / 1e9
}

/// The share of a normal law below `value`.
fn share_below(value: f64, mean: f64, sigma: f64) -> f64 {
    if sigma > 0.0 {
        Normal::standard().cdf((value - mean) / sigma)
    } else {
        f64::from(mean < value)
    }
}

/// The share of a normal law beyond ±`risk` standard deviations.
pub fn share_beyond(risk: f64) -> f64 {
    2.0 * share_below(-risk, 0.0, 1.0)
}

fn root_sum_of_squares(terms: impl IntoIterator<Item = f64>) -> f64 {
    terms
        .into_iter()
        .map(|term| term * term)
        .sum::<f64>()
        .sqrt()
}

fn seeded(seed: u64) -> rand_pcg::Pcg64 {
    rand::SeedableRng::seed_from_u64(seed)
}
