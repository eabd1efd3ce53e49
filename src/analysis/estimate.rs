//! A dimension's scatter from measured sizes. After Cherkashina, Korobko and Trishch (2009).

use serde::Serialize;
use statrs::statistics::Statistics;

use super::seeded;
use crate::recipe::{Law, Limits};

/// Fewer sizes cannot tell one law from another.
pub const MIN_SIZES_FOR_A_LAW: usize = 30;
const REFERENCE_DRAWS: usize = 40_000;
/// Another law must fit this much better than the normal one, in units of 1/n, to be believed.
const DOUBT: f64 = 1.2;

#[derive(Debug, Serialize)]
pub struct Estimate {
    pub count: usize,
    pub mean: f64,
    pub s: f64,
    /// The spread from S, which reads low for a uniform law.
    pub q1: f64,
    /// The spread from the range, which is unbiased for a uniform law.
    pub q2: f64,
    /// The centre of the range.
    pub q3: f64,
    /// 2S/T.
    pub lambda: f64,
    /// What a uniform sample of this size has in theory, and 2S/Q2 to hold against it.
    pub lambda1: f64,
    pub lambda2: Option<f64>,
    pub k: f64,
    /// As a share of the whole tolerance.
    pub alpha: f64,
    pub law: Option<String>,
}

/// Q1 and Q2.
fn spreads(sizes: &[f64]) -> (f64, f64) {
    let (n, range) = (sizes.len() as f64, sizes.max() - sizes.min());
    (
        if range > 0.0 {
            12_f64.sqrt() * sizes.std_dev()
        } else {
            0.0
        },
        (n + 1.0) / (n - 1.0) * range,
    )
}

/// `None` for fewer than two sizes.
pub fn estimate(sizes: &[f64], limits: Limits) -> Option<Estimate> {
    let n = (sizes.len() >= 2).then_some(sizes.len() as f64)?;
    let ((q1, q2), mean, tolerance) = (spreads(sizes), sizes.mean(), limits.width().to_f64());
    let s = q1 / 12_f64.sqrt();
    Some(Estimate {
        count: sizes.len(),
        mean,
        s,
        q1,
        q2,
        q3: sizes.min().midpoint(sizes.max()),
        lambda: 2.0 * s / tolerance,
        lambda1: ((n - 1.0) / n / 3.0).sqrt(),
        lambda2: (q2 > 0.0).then(|| 2.0 * s / q2),
        k: 6.0 * s / tolerance,
        alpha: (mean - limits.middle().to_f64()) / tolerance,
        law: (sizes.len() >= MIN_SIZES_FOR_A_LAW && s > 0.0)
            .then(|| best_law(sizes, mean, s).name()),
    })
}

/// By shape alone: the mean squared distance between the standardised quantiles.
fn best_law(sizes: &[f64], mean: f64, s: f64) -> Law {
    let sorted = |mut values: Vec<f64>| {
        values.sort_unstable_by(f64::total_cmp);
        values
    };
    let seen = sorted(sizes.iter().map(|size| (size - mean) / s).collect());
    let misfit = |law: Law| {
        let mut rng = seeded(0);
        let reference = sorted(
            (0..REFERENCE_DRAWS)
                .map(|_| law.standard(&mut rng))
                .collect(),
        );
        let squares = seen.iter().enumerate().map(|(rank, z)| {
            (z - reference[(2 * rank + 1) * REFERENCE_DRAWS / (2 * seen.len())]).powi(2)
        });
        (
            squares.sum::<f64>() + if law == Law::NORMAL { 0.0 } else { DOUBT },
            law,
        )
    };
    Law::all()
        .map(misfit)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(Law::NORMAL, |(_, law)| law)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::recipe::size;
    use crate::testing::assert_near;

    fn unit() -> Limits {
        Limits {
            min: size("0"),
            max: size("1"),
        }
    }

    #[test]
    fn the_published_lambdas() {
        for (n, lambda1) in [
            (2, 0.408_248),
            (10, 0.547_723),
            (20, 0.562_731),
            (50, 0.571_548),
        ] {
            assert_near(
                estimate(&vec![0.5; n], unit()).unwrap().lambda1,
                lambda1,
                5e-7,
            );
        }
        let two = estimate(&[0.2, 0.7], unit()).unwrap();
        assert_near(two.lambda2.unwrap(), 0.471_404_5, 5e-8);
        assert_near(two.q3, 0.45, 1e-12);
        assert!(estimate(&[0.2], unit()).is_none());
    }

    #[test]
    fn q1_reads_a_uniform_spread_low_and_q2_does_not() {
        let mut rng = seeded(1);
        for (n, percent_low) in [(5, 3.7), (10, 1.4), (50, 0.2)] {
            let runs: Vec<(f64, f64)> = (0..200_000 / n)
                .map(|_| spreads(&(0..n).map(|_| rng.random()).collect::<Vec<f64>>()))
                .collect();
            assert_near(
                100.0 * (1.0 - runs.iter().map(|run| run.0).mean()),
                percent_low,
                0.35,
            );
            assert_near(runs.iter().map(|run| run.1).mean(), 1.0, 0.004);
        }
    }

    #[test]
    fn a_law_and_its_coefficients_are_recovered() {
        let mut rng = seeded(2);
        for (name, count) in [("normal", 100), ("uniform", 300), ("falling-3", 1500)] {
            let law = Law::try_from(name.to_string()).unwrap();
            let found = estimate(
                &(0..count)
                    .map(|_| 0.5 + law.share(&mut rng))
                    .collect::<Vec<_>>(),
                unit(),
            )
            .unwrap();
            assert_eq!(found.law.unwrap(), name);
            assert_near(found.k, law.k, 0.15);
            assert_near(found.alpha, law.alpha, 0.04);
        }
    }
}
