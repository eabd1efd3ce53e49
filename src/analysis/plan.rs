//! Does this assembly need matching, and with what rack?

use serde::Serialize;

use super::nomogram::{Cells, cells_for, group_variances};
use super::trial::{Outcome, Trial, Way};
use super::{Progress, chain, root_sum_of_squares, share_beyond};
use crate::recipe::{Closing, Goal, Method, Mode, Recipe};

const RACKS: [usize; 12] = [2, 3, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500];
const MIN_TURNOVERS: usize = 8;

pub struct Question<'a> {
    /// A sorted, possibly empty, list for each dimension.
    pub measured: &'a [Vec<f64>],
    pub groups: usize,
    /// The rack for the comparison side by side.
    pub cells: usize,
    pub kits: usize,
    pub seed: u64,
}

#[derive(Serialize)]
pub struct Plan {
    /// The closing link that the nomogram, the gauge's share and the plots are for: the first with limits.
    pub closing: String,
    pub groups: usize,
    pub for_groups: Cells,
    /// The same for the group with the largest variance, which is not the paper's outer one.
    pub for_widest_group: Cells,
    pub for_tolerance: Cells,
    pub comparison: Vec<Outcome>,
    /// Optimal kitting with ever larger racks.
    pub sweep: Vec<Outcome>,
    pub wanted_yield: f64,
    /// The standard deviation that the gauges alone put into the closing link.
    pub gauge_sigma: f64,
    pub gauge_is_the_limit: bool,
    /// The mean's distance from the target, which no matching can change.
    pub offset: f64,
    /// `None` if nothing that was tried reaches the yield.
    pub recommendation: Option<Way>,
}

pub fn plan(recipe: &Recipe, question: &Question, progress: Progress) -> Result<Plan, String> {
    let (closing, goal) = recipe
        .judged()
        .next()
        .ok_or("planning needs a closing link with limits; add `min` and `max`")?;
    let trial = Trial::new(
        recipe,
        question.measured,
        question.kits.max(2 * question.cells),
        question.seed,
    )?;
    let wanted_yield = 1.0 - share_beyond(closing.risk);
    let modes = [Mode::Discrete, Mode::Continuous];
    let kitting = modes.into_iter().flat_map(|mode| {
        [Method::Rank, Method::Optimal].map(|method| Way::Kitting {
            mode,
            method,
            cells: question.cells,
        })
    });
    let ways: Vec<Way> = [
        Way::Random,
        Way::Selective {
            groups: question.groups,
        },
    ]
    .into_iter()
    .chain(kitting)
    .collect();
    let mut done = 0.0;
    let mut run = |way: Way| {
        progress(done / (ways.len() + 2 * RACKS.len()) as f64);
        done += 1.0;
        trial.run(way)
    };
    let comparison: Vec<Outcome> = ways.iter().map(|&way| run(way)).collect();
    let (mut sweep, mut recommendation) = (
        Vec::<Outcome>::new(),
        (comparison[0].good_share >= wanted_yield).then_some(Way::Random),
    );
    for cells in RACKS
        .into_iter()
        .filter(|cells| cells * MIN_TURNOVERS <= question.kits.max(2 * MIN_TURNOVERS))
    {
        if recommendation.is_some() && cells > question.cells {
            break;
        }
        sweep.extend(modes.map(|mode| {
            run(Way::Kitting {
                mode,
                method: Method::Optimal,
                cells,
            })
        }));
        // Batches come first: at the same size, no part waits in them.
        recommendation = recommendation.or(sweep
            .iter()
            .find(|outcome| outcome.good_share >= wanted_yield)
            .map(|outcome| outcome.way));
    }
    let is_enough = |outcome: &&Outcome| {
        matches!(outcome.way, Way::Kitting { .. }) && outcome.good_share >= wanted_yield
    };
    let recommendation = recommendation.or(comparison
        .iter()
        .rfind(is_enough)
        .map(|outcome| outcome.way));
    let (mean, sigma) = moments(recipe, closing, question.measured);
    let gauge_sigma = root_sum_of_squares(
        closing
            .coefficients
            .iter()
            .zip(&recipe.dimensions)
            .map(|(c, dimension)| c * dimension.gauge_error.to_f64()),
    );
    let variances = group_variances(question.groups);
    Ok(Plan {
        closing: closing.name.clone(),
        groups: question.groups,
        for_groups: cells_for(variances[0]),
        for_widest_group: cells_for(variances.iter().copied().fold(0.0, f64::max)),
        for_tolerance: cells_for(
            (nearer_limit(goal) / (closing.risk * sigma.max(1e-12)))
                .powi(2)
                .min(1.0),
        ),
        gauge_is_the_limit: closing.compensator.is_none()
            && comparison
                .last()
                .is_some_and(|best| 2.0 * gauge_sigma.powi(2) > best.spreads[0].rms.powi(2)),
        comparison,
        sweep,
        wanted_yield,
        gauge_sigma,
        offset: if closing.compensator.is_none() {
            mean - goal.target.to_f64()
        } else {
            0.0
        },
        recommendation,
    })
}

pub fn nearer_limit(goal: Goal) -> f64 {
    (goal.target - goal.limits.min)
        .min(goal.limits.max - goal.target)
        .to_f64()
}

/// Of random assembly.
fn moments(recipe: &Recipe, closing: &Closing, measured: &[Vec<f64>]) -> (f64, f64) {
    use statrs::statistics::Statistics;
    let own = recipe
        .dimensions
        .iter()
        .zip(measured)
        .map(|(dimension, sizes)| {
            if sizes.len() < 2 {
                chain::moments(dimension)
            } else {
                (sizes.mean(), sizes.std_dev())
            }
        });
    let terms: Vec<(f64, f64)> = own
        .zip(&closing.coefficients)
        .map(|((mean, sigma), c)| (c * mean, c * sigma))
        .collect();
    (
        closing.shift().to_f64() + terms.iter().map(|term| term.0).sum::<f64>(),
        root_sum_of_squares(terms.iter().map(|term| term.1)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{PAIR, assert_near};

    fn plan_for(text: &str, measured: &[Vec<f64>]) -> Plan {
        plan(
            &Recipe::parse(text).unwrap(),
            &Question {
                measured,
                groups: 4,
                cells: 20,
                kits: 800,
                seed: 1,
            },
            &|_| {},
        )
        .unwrap()
    }

    #[test]
    fn the_pair_needs_a_small_rack_and_four_groups_hold_ten_microns() {
        let plan = plan_for(PAIR, &[vec![], vec![]]);
        let [random, selective, .., optimal] = &plan.comparison[..] else {
            unreachable!()
        };
        assert_near(random.good_share, 0.71, 0.04);
        assert!((0.009..=0.010).contains(&selective.spreads[0].worst) && selective.left_over > 0);
        assert!(
            optimal.spreads[0].rms < 0.4 * selective.spreads[0].rms && !plan.gauge_is_the_limit
        );
        assert!(
            matches!(
                plan.recommendation,
                Some(Way::Kitting { cells: 3..=20, .. })
            ),
            "{:?}",
            plan.recommendation
        );
    }

    #[test]
    fn wide_limits_need_no_matching_and_a_poor_gauge_is_named() {
        let none = [vec![], vec![]];
        assert_eq!(
            plan_for(
                &PAIR.replace("0.073", "0.043").replace("0.093", "0.123"),
                &none
            )
            .recommendation,
            Some(Way::Random)
        );
        let blurred = plan_for(
            &PAIR.replace("nominal = 150", "nominal = 150\ngauge_error = 0.004"),
            &none,
        );
        assert!(blurred.gauge_is_the_limit && blurred.recommendation.is_none());
    }

    #[test]
    fn measured_sizes_replace_the_law() {
        let plan = plan_for(PAIR, &[vec![150.03, 150.035, 150.04], vec![]]);
        assert_near(plan.offset, 0.015, 1e-9);
        assert!(plan.recommendation.is_none());
    }
}
