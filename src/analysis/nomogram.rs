//! The rack size from order statistics, after Kupriyanov and Lamnauer (2010). Variances are in units of σ².
//!
//! It takes the rack for a fresh sample, which a continuous rack is not; `plan` checks it by simulation.

use serde::Serialize;
use statrs::distribution::{Continuous, ContinuousCDF, Normal};
use statrs::function::gamma::ln_gamma;

use crate::recipe::{CELLS, Mode};

/// The cells that give one variance in each mode; `None` if the largest rack does not.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Cells {
    pub variance: f64,
    pub discrete: Option<usize>,
    pub continuous: Option<usize>,
}

/// The mean and variance of a density that is known up to a factor, by the midpoint rule.
fn moments(from: f64, to: f64, density: impl Fn(f64) -> f64) -> (f64, f64) {
    const POINTS: u32 = 1400;
    let points =
        (0..POINTS).map(|point| from + (to - from) * (f64::from(point) + 0.5) / f64::from(POINTS));
    let [mass, first, second] = points
        .map(|x| (x, density(x)))
        .fold([0.0; 3], |sum, (x, p)| {
            [sum[0] + p, sum[1] + p * x, sum[2] + p * x * x]
        });
    (first / mass, second / mass - (first / mass).powi(2))
}

/// The mean and variance of the `rank`-th smallest of `count` standard normal values.
fn order_statistic(rank: usize, count: usize) -> (f64, f64) {
    let (normal, below, above) = (Normal::standard(), (rank - 1) as f64, (count - rank) as f64);
    let ways = ln_gamma(count as f64 + 1.0) - ln_gamma(below + 1.0) - ln_gamma(above + 1.0);
    moments(-7.0, 7.0, |x| {
        (ways + below * normal.cdf(x).ln() + above * normal.sf(x).ln() + normal.ln_pdf(x)).exp()
    })
}

/// A batch is as good as its extreme kit; continuous kitting takes the middle one.
pub fn variance(mode: Mode, cells: usize) -> f64 {
    order_statistic(
        if mode == Mode::Discrete {
            cells
        } else {
            cells.div_ceil(2)
        },
        cells,
    )
    .1
}

/// The variance within each of `groups` equal groups over ±3σ, from the lowest.
pub fn group_variances(groups: usize) -> Vec<f64> {
    let edge = |group: usize| 6.0 * group as f64 / groups as f64 - 3.0;
    (0..groups)
        .map(|group| moments(edge(group), edge(group + 1), |x| Normal::standard().pdf(x)).1)
        .collect()
}

pub fn cells_for(wanted: f64) -> Cells {
    let sizes: Vec<usize> = CELLS.collect();
    let least = |mode| {
        sizes
            .get(sizes.partition_point(|&cells| variance(mode, cells) > wanted))
            .copied()
    };
    Cells {
        variance: wanted,
        discrete: least(Mode::Discrete),
        continuous: least(Mode::Continuous),
    }
}

/// The information in the order of `cells` pieces: log₂ of their factorial.
pub fn ranking_bits(cells: usize) -> f64 {
    ln_gamma(cells as f64 + 1.0) / std::f64::consts::LN_2
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn the_order_statistics() {
        #[rustfmt::skip]
        let table = [
            (2, 0.5642, 0.6817, 0.6817), (5, 1.1630, 0.4475, 0.2868), (10, 1.5388, 0.3443, 0.1511),
            (20, 1.8675, 0.2757, 0.0769), (50, 2.2491, 0.2157, 0.0312), (100, 2.5076, 0.1844, 0.0156),
        ];
        for (cells, largest, extreme, middle) in table {
            assert_near(order_statistic(cells, cells).0, largest, 6e-5);
            assert_near(variance(Mode::Discrete, cells), extreme, 6e-5);
            assert_near(variance(Mode::Continuous, cells), middle, 6e-5);
        }
        assert_near(ranking_bits(50), 214.2, 0.05);
    }

    #[test]
    fn the_groups() {
        #[rustfmt::skip]
        let table = [
            (2, 0.3474, 0.3634, 0.3474), (3, 0.1735, 0.1991, 0.2911), (4, 0.1131, 0.1495, 0.1647),
            (6, 0.0615, 0.1143, 0.0797), (8, 0.0385, 0.1006, 0.0458), (10, 0.0262, 0.0934, 0.0296),
        ];
        for (groups, outer, open_ended, largest) in table {
            let variances = group_variances(groups);
            assert_near(variances[0], outer, 6e-5);
            assert_near(variances.into_iter().fold(0.0, f64::max), largest, 6e-5);
            assert_near(
                moments(3.0 - 6.0 / groups as f64, 9.0, |x| {
                    Normal::standard().pdf(x)
                })
                .1,
                open_ended,
                6e-5,
            );
        }
    }

    #[test]
    fn two_groups_take_ten_cells_in_batches_and_four_groups_more_than_any_rack() {
        let [two, four] = [2, 4].map(|groups| cells_for(group_variances(groups)[0]));
        assert_eq!(
            (two.discrete, two.continuous, four.discrete, four.continuous),
            (Some(10), Some(5), None, Some(14))
        );
    }
}
