//! Does this assembly need matching, and with what rack?

use serde::Serialize;
use statrs::statistics::Statistics;

use super::chain::{self, Moments};
use super::nomogram::{Cells, cells_for, group_variances};
use super::trial::{Outcome, Trial, TrialError, Way};
use super::{Progress, root_sum_of_squares, share_beyond};
use crate::recipe::{Closing, Goal, Method, Mode, Recipe};

const RACKS: [usize; 12] = [2, 3, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500];
/// Batches come first: at the same size, no part waits in them.
const MODES: [Mode; 2] = [Mode::Discrete, Mode::Continuous];
/// A rack is tried only if the simulation fills it this many times.
const MIN_TURNOVERS: usize = 8;
/// Keeps parts that do not scatter from dividing by zero.
const LEAST_SIGMA: f64 = 1e-12;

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
    /// The first with limits. The nomogram, the gauge's share and the plots are for it.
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

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum PlanError {
    #[error("planning needs a closing link with limits; add `min` and `max`")]
    NoLimits,
    #[error(transparent)]
    Trial(#[from] TrialError),
}

pub fn plan(recipe: &Recipe, question: &Question, progress: Progress) -> Result<Plan, PlanError> {
    let Some((closing, goal)) = recipe.judged().next() else {
        return Err(PlanError::NoLimits);
    };
    let pieces = question.kits.max(2 * question.cells);
    let trial = Trial::new(recipe, question.measured, pieces, question.seed)?;
    let wanted_yield = 1.0 - share_beyond(closing.risk);
    let simulations = simulate(&trial, question, wanted_yield, progress);

    let random = random_assembly(recipe, closing, question.measured);
    let gauge_sigma = gauge_sigma(recipe, closing);
    let mut offset = 0.0;
    let mut gauge_is_the_limit = false;
    // A compensator takes up an offset, and has errors of its own.
    if closing.compensator.is_none() {
        offset = random.mean - goal.target.to_f64();
        if let Some(best) = simulations.comparison.last() {
            // The gauges make more than half of the variance that is left.
            gauge_is_the_limit = 2.0 * gauge_sigma.powi(2) > best.spreads[0].rms.powi(2);
        }
    }

    let variances = group_variances(question.groups);
    let widest_group = variances.iter().copied().fold(0.0, f64::max);
    let allowed_sigmas = nearer_limit(goal) / (closing.risk * random.sigma.max(LEAST_SIGMA));
    Ok(Plan {
        closing: closing.name.clone(),
        groups: question.groups,
        for_groups: cells_for(variances[0]),
        for_widest_group: cells_for(widest_group),
        for_tolerance: cells_for(allowed_sigmas.powi(2).min(1.0)),
        comparison: simulations.comparison,
        sweep: simulations.sweep,
        wanted_yield,
        gauge_sigma,
        gauge_is_the_limit,
        offset,
        recommendation: simulations.recommendation,
    })
}

/// Its distance from the target.
pub fn nearer_limit(goal: Goal) -> f64 {
    let below = goal.target - goal.limits.min;
    let above = goal.limits.max - goal.target;
    below.min(above).to_f64()
}

struct Simulations {
    comparison: Vec<Outcome>,
    sweep: Vec<Outcome>,
    recommendation: Option<Way>,
}

fn simulate(
    trial: &Trial,
    question: &Question,
    wanted_yield: f64,
    progress: Progress,
) -> Simulations {
    let ways = ways_to_compare(question);
    let most_runs = (ways.len() + MODES.len() * RACKS.len()) as f64;
    let mut comparison = Vec::new();
    for way in ways {
        progress(comparison.len() as f64 / most_runs);
        comparison.push(trial.run(way));
    }
    let mut recommendation = None;
    if comparison[0].good_share >= wanted_yield {
        recommendation = Some(Way::Random);
    }

    // The smallest rack is tried however few the kits.
    let largest_rack = (question.kits / MIN_TURNOVERS).max(RACKS[0]);
    let mut sweep = Vec::new();
    for cells in RACKS {
        let is_settled = recommendation.is_some() && cells > question.cells;
        if is_settled || cells > largest_rack {
            break;
        }
        for mode in MODES {
            progress((comparison.len() + sweep.len()) as f64 / most_runs);
            let outcome = trial.run(Way::Kitting {
                mode,
                method: Method::Optimal,
                cells,
            });
            if recommendation.is_none() && outcome.good_share >= wanted_yield {
                recommendation = Some(outcome.way);
            }
            sweep.push(outcome);
        }
    }

    // The rack of the comparison may serve where none of the sweep did.
    if recommendation.is_none() {
        recommendation = last_rack_that_yields(&comparison, wanted_yield);
    }
    Simulations {
        comparison,
        sweep,
        recommendation,
    }
}

/// Random assembly is the first, and continuous optimal kitting the last.
fn ways_to_compare(question: &Question) -> Vec<Way> {
    let Question { groups, cells, .. } = *question;
    let mut ways = vec![Way::Random, Way::Selective { groups }];
    for mode in MODES {
        for method in [Method::Rank, Method::Optimal] {
            ways.push(Way::Kitting {
                mode,
                method,
                cells,
            });
        }
    }
    ways
}

fn last_rack_that_yields(outcomes: &[Outcome], wanted_yield: f64) -> Option<Way> {
    for outcome in outcomes.iter().rev() {
        if outcome.way.uses_a_rack() && outcome.good_share >= wanted_yield {
            return Some(outcome.way);
        }
    }
    None
}

fn gauge_sigma(recipe: &Recipe, closing: &Closing) -> f64 {
    let mut sigmas = Vec::new();
    for (coefficient, dimension) in closing.coefficients.iter().zip(&recipe.dimensions) {
        sigmas.push(coefficient * dimension.gauge_error.to_f64());
    }
    root_sum_of_squares(sigmas)
}

/// A dimension's measured sizes, if it has any, replace its law.
fn random_assembly(recipe: &Recipe, closing: &Closing, measured: &[Vec<f64>]) -> Moments {
    let mut means = Vec::new();
    let mut sigmas = Vec::new();
    for (index, dimension) in recipe.dimensions.iter().enumerate() {
        let sizes = &measured[index];
        let own = if sizes.len() < 2 {
            chain::moments(dimension)
        } else {
            Moments {
                mean: sizes.mean(),
                sigma: sizes.std_dev(),
            }
        };
        means.push(closing.coefficients[index] * own.mean);
        sigmas.push(closing.coefficients[index] * own.sigma);
    }
    Moments {
        mean: closing.shift().to_f64() + means.iter().sum::<f64>(),
        sigma: root_sum_of_squares(sigmas),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{PAIR, assert_near};

    const NOTHING_MEASURED: &[Vec<f64>] = &[Vec::new(), Vec::new()];

    fn plan_for(text: &str, measured: &[Vec<f64>]) -> Plan {
        let question = Question {
            measured,
            groups: 4,
            cells: 20,
            kits: 800,
            seed: 1,
        };
        plan(&Recipe::parse(text).unwrap(), &question, &|_| {}).unwrap()
    }

    #[test]
    fn the_pair_needs_a_small_rack_and_four_groups_hold_ten_microns() {
        let plan = plan_for(PAIR, NOTHING_MEASURED);
        let [random, selective, .., optimal] = &plan.comparison[..] else {
            unreachable!()
        };
        assert_near(random.good_share, 0.71, 0.04);
        assert!((0.009..=0.010).contains(&selective.spreads[0].worst));
        assert!(selective.left_over > 0);
        assert!(optimal.spreads[0].rms < 0.4 * selective.spreads[0].rms);
        assert!(!plan.gauge_is_the_limit);
        let Some(Way::Kitting { cells, .. }) = plan.recommendation else {
            panic!("{:?}", plan.recommendation);
        };
        assert!((3..=20).contains(&cells), "{cells}");
    }

    #[test]
    fn wide_limits_need_no_matching() {
        let wide = PAIR.replace("0.073", "0.043").replace("0.093", "0.123");
        let plan = plan_for(&wide, NOTHING_MEASURED);
        assert_eq!(plan.recommendation, Some(Way::Random));
    }

    #[test]
    fn a_poor_gauge_is_named() {
        let blurred = PAIR.replace("nominal = 150", "nominal = 150\ngauge_error = 0.004");
        let plan = plan_for(&blurred, NOTHING_MEASURED);
        assert!(plan.gauge_is_the_limit);
        assert_eq!(plan.recommendation, None);
    }

    #[test]
    fn measured_sizes_replace_the_law() {
        let plan = plan_for(PAIR, &[vec![150.03, 150.035, 150.04], vec![]]);
        assert_near(plan.offset, 0.015, 1e-9);
        assert_eq!(plan.recommendation, None);
    }
}
