//! A closing link in random assembly, simulated with each dimension's own law.

use serde::Serialize;

use super::terms::Terms;
use crate::analysis::{DRAWS_PER_PROGRESS, Histogram, Progress, Range, seeded, share_beyond, tidy};

const FINE_BINS: usize = 6000;
const BINS_JOINED_FOR_A_PLOT: usize = 100;
/// The histogram reaches this many σ beyond the risk, and never fewer than the least in all.
const SIGMAS_BEYOND_RISK: f64 = 2.0;
const LEAST_SIGMAS: f64 = 5.0;

#[derive(Serialize)]
pub struct MonteCarlo {
    pub samples: u64,
    /// At the same risk as the statistical range.
    #[serde(flatten)]
    pub range: Range,
    pub rejects: Option<f64>,
    #[serde(skip)]
    pub histogram: Histogram,
}

pub fn simulate(
    terms: &Terms,
    limits: Option<Range>,
    samples: u64,
    seed: u64,
    progress: Progress,
) -> MonteCarlo {
    let risk = terms.closing.risk;
    let reach = (risk + SIGMAS_BEYOND_RISK).max(LEAST_SIGMAS) * terms.sigma();
    let mut histogram = Histogram::new(Range::around(terms.mean(), 2.0 * reach), FINE_BINS);
    let mut rng = seeded(seed);
    let mut outside = 0_u64;
    for sample in 0..samples {
        let value = terms.draw(&mut rng);
        histogram.add(value);
        if let Some(limits) = limits
            && (value < limits.min || value > limits.max)
        {
            outside += 1;
        }
        if sample % DRAWS_PER_PROGRESS == 0 {
            progress(sample as f64 / samples as f64);
        }
    }
    let tail = share_beyond(risk) / 2.0;
    let share_outside = outside as f64 / samples as f64;
    MonteCarlo {
        samples,
        range: Range {
            min: tidy(histogram.quantile(tail)),
            max: tidy(histogram.quantile(1.0 - tail)),
        },
        rejects: limits.is_some().then_some(share_outside),
        histogram: histogram.coarser(BINS_JOINED_FOR_A_PLOT),
    }
}
