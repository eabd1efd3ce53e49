//! The check problem: from the links to the closing link. After Serenkov and Spesivtseva (2023).

use indexmap::IndexMap;
use rand::{Rng, RngExt};
use serde::Serialize;

use super::{Histogram, Progress, Range, root_sum_of_squares, seeded, share_below, tidy};
use crate::recipe::{Closing, Dimension, LinkKind, Recipe, Size, Unit};

/// A run-out's amount follows Rayleigh's law, of which 99.73 % lies within this many σ.
const RAYLEIGH_REACH: f64 = 3.439;
const FINE_BINS: usize = 6000;
const BINS_JOINED_FOR_A_PLOT: usize = 100;

#[derive(Serialize)]
pub struct Chain {
    pub name: String,
    pub unit: Unit,
    pub nominal: f64,
    pub mean: f64,
    pub sigma: f64,
    pub risk: f64,
    pub worst_case: Range,
    pub statistical: Range,
    pub monte_carlo: MonteCarlo,
    /// `None` for a sub-chain, and for a link that a compensator brings within its limits.
    pub limits: Option<Range>,
    /// The share outside the limits, by the normal law.
    pub expected_rejects: Option<f64>,
    pub holds: Option<Holds>,
    pub links: Vec<Contribution>,
    pub shifts: IndexMap<String, Size>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Holds {
    WorstCase,
    Statistically,
    /// The scatter would fit, but is off centre.
    IfCentred,
    No,
}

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

#[derive(Serialize)]
pub struct Contribution {
    pub name: String,
    pub kind: LinkKind,
    pub coefficient: f64,
    pub tolerance: f64,
    pub k: f64,
    pub alpha: f64,
    pub worst_case_share: f64,
    pub variance_share: f64,
}

impl Chain {
    /// Whether the formula's rejects and the simulation's differ by a factor that matters, and not by chance.
    pub fn is_far_from_normal(&self) -> bool {
        self.expected_rejects
            .zip(self.monte_carlo.rejects)
            .is_some_and(|(formula, simulated)| {
                let (least, most) = (formula.min(simulated), formula.max(simulated));
                let chance = 4.0 * (most / self.monte_carlo.samples as f64).sqrt();
                most > super::share_beyond(self.risk) && most > 2.0 * least + chance
            })
    }
}

/// The mean and standard deviation of what a dimension adds to a chain.
pub fn moments(dimension: &Dimension) -> (f64, f64) {
    let (middle, tolerance) = (
        dimension.limits.middle().to_f64(),
        dimension.limits.width().to_f64(),
    );
    match dimension.kind {
        LinkKind::Size => (
            middle + dimension.law.alpha * tolerance,
            dimension.law.k * tolerance / 6.0,
        ),
        LinkKind::Vector => (0.0, dimension.limits.max.to_f64() / RAYLEIGH_REACH),
        LinkKind::Clearance => (0.0, middle.hypot(tolerance / 6.0) / 12_f64.sqrt()),
    }
}

pub fn draw(dimension: &Dimension, rng: &mut impl Rng) -> f64 {
    let size = dimension.limits.middle().to_f64()
        + dimension.limits.width().to_f64() * dimension.law.share(rng);
    match dimension.kind {
        LinkKind::Size => size,
        // A Rayleigh amount in a random direction projects to a normal law.
        LinkKind::Vector => moments(dimension).1 * dimension.law.standard(rng),
        LinkKind::Clearance => size * rng.random_range(-0.5..0.5),
    }
}

/// A closing link's dimensions with their coefficients. One that two sub-chains share is here once.
pub struct Terms<'a> {
    closing: &'a Closing,
    pub terms: Vec<(f64, &'a Dimension)>,
}

impl<'a> Terms<'a> {
    pub fn new(closing: &'a Closing, dimensions: &'a [Dimension]) -> Terms<'a> {
        Terms {
            closing,
            terms: closing
                .coefficients
                .iter()
                .copied()
                .zip(dimensions)
                .filter(|&(c, _)| c != 0.0)
                .collect(),
        }
    }

    pub fn mean(&self) -> f64 {
        self.closing.shift().to_f64()
            + self
                .terms
                .iter()
                .map(|(c, dimension)| c * moments(dimension).0)
                .sum::<f64>()
    }

    pub fn sigma(&self) -> f64 {
        root_sum_of_squares(
            self.terms
                .iter()
                .map(|(c, dimension)| c * moments(dimension).1),
        )
    }

    pub fn statistical(&self) -> Range {
        let width = 2.0 * self.closing.risk * self.sigma() / self.closing.law.k;
        Range::around(self.mean() - self.closing.law.alpha * width, width)
    }

    pub fn draw(&self, rng: &mut impl Rng) -> f64 {
        self.closing.shift().to_f64()
            + self
                .terms
                .iter()
                .map(|(c, dimension)| c * draw(dimension, rng))
                .sum::<f64>()
    }
}

pub fn check(recipe: &Recipe, samples: u64, seed: u64, progress: Progress) -> Vec<Chain> {
    let count = recipe.closings.len() as f64;
    let one = |(closing, done): (&Closing, u32)| {
        check_one(recipe, closing, samples, seed, &|share| {
            progress((f64::from(done) + share) / count)
        })
    };
    recipe.closings.iter().zip(0..).map(one).collect()
}

fn check_one(
    recipe: &Recipe,
    closing: &Closing,
    samples: u64,
    seed: u64,
    progress: Progress,
) -> Chain {
    let terms = Terms::new(closing, &recipe.dimensions);
    let (mean, sigma, statistical) = (terms.mean(), terms.sigma(), terms.statistical());
    let worst_case = Range::from(closing.worst_case(&recipe.dimensions));
    let limits = closing
        .goal
        .filter(|_| closing.compensator.is_none())
        .map(|goal| Range::from(goal.limits));
    let share = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 0.0 };
    let contribution = |&(coefficient, dimension): &(f64, &Dimension)| {
        let (tolerance, own_sigma) = (dimension.reach().width().to_f64(), moments(dimension).1);
        Contribution {
            name: dimension.name.clone(),
            kind: dimension.kind,
            coefficient,
            tolerance,
            k: tidy(share(6.0 * own_sigma, tolerance)),
            alpha: dimension.law.alpha,
            worst_case_share: share(coefficient.abs() * tolerance, worst_case.width()),
            variance_share: share(coefficient * own_sigma, sigma).powi(2),
        }
    };
    let holds = |limits: Range| match () {
        () if worst_case.is_within(limits) => Holds::WorstCase,
        () if statistical.is_within(limits) => Holds::Statistically,
        () if tidy(statistical.width()) <= tidy(limits.width()) => Holds::IfCentred,
        () => Holds::No,
    };
    let sizes = terms
        .terms
        .iter()
        .filter(|(_, dimension)| dimension.kind == LinkKind::Size);
    Chain {
        name: closing.name.clone(),
        unit: closing.unit,
        nominal: tidy(
            sizes
                .map(|(c, dimension)| c * dimension.nominal.to_f64())
                .sum(),
        ),
        mean: tidy(mean),
        sigma: tidy(sigma),
        risk: closing.risk,
        worst_case,
        statistical,
        monte_carlo: monte_carlo(&terms, limits, samples, seed, progress),
        limits,
        expected_rejects: limits.map(|limits| {
            share_below(limits.min, mean, sigma) + share_below(-limits.max, -mean, sigma)
        }),
        holds: limits.map(holds),
        links: terms.terms.iter().map(contribution).collect(),
        shifts: closing.shifts.clone(),
    }
}

fn monte_carlo(
    terms: &Terms,
    limits: Option<Range>,
    samples: u64,
    seed: u64,
    progress: Progress,
) -> MonteCarlo {
    let reach = (terms.closing.risk + 2.0).max(5.0) * terms.sigma();
    let (mut histogram, mut rng, mut outside) = (
        Histogram::new(Range::around(terms.mean(), 2.0 * reach), FINE_BINS),
        seeded(seed),
        0_u64,
    );
    for sample in 0..samples {
        let value = terms.draw(&mut rng);
        histogram.add(value);
        outside += u64::from(limits.is_some_and(|limits| value < limits.min || value > limits.max));
        if sample % 8192 == 0 {
            progress(sample as f64 / samples as f64);
        }
    }
    let tail = super::share_beyond(terms.closing.risk) / 2.0;
    let range = Range {
        min: tidy(histogram.quantile(tail)),
        max: tidy(histogram.quantile(1.0 - tail)),
    };
    MonteCarlo {
        samples,
        range,
        rejects: limits.map(|_| outside as f64 / samples as f64),
        histogram: histogram.coarser(BINS_JOINED_FOR_A_PLOT),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{PAIR, assert_near};

    fn last_chain(text: &str) -> Chain {
        check(&Recipe::parse(text).unwrap(), 100_000, 1, &|_| {})
            .pop()
            .unwrap()
    }

    #[test]
    fn the_h7_f7_pair() {
        let chain = last_chain(PAIR);
        assert_eq!(
            (chain.mean, chain.worst_case, chain.holds),
            (
                0.083,
                Range {
                    min: 0.043,
                    max: 0.123
                },
                Some(Holds::No)
            )
        );
        assert_near(chain.statistical.min, 0.0547, 5e-5);
        assert_near(chain.statistical.max, 0.1113, 5e-5);
        assert_near(chain.monte_carlo.range.max, 0.1113, 1e-3);
        assert_near(chain.expected_rejects.unwrap(), 0.2888, 1e-4);
        assert_near(chain.monte_carlo.rejects.unwrap(), 0.2888, 5e-3);
    }

    #[test]
    fn one_wide_uniform_link_is_far_from_normal() {
        let uniform = PAIR.replace(
            "fit = \"H7\"",
            "lower = -0.48\nupper = 0.52\nlaw = 'uniform'",
        );
        let wide = last_chain(&uniform.replace("0.073", "-0.427").replace("0.093", "0.593"));
        assert!(wide.is_far_from_normal() && !last_chain(PAIR).is_far_from_normal());
    }

    #[test]
    fn asymmetry_scatter_and_risk_enter_as_in_the_formula() {
        let chain = last_chain(&format!(
            "{}k = 1.2\nalpha = 0.1\nrisk = 2",
            PAIR.replace("expansion = 11.5", "law = 'rising-3'")
        ));
        let width = 2.0 / 3.0 / 1.2 * 0.04 * (1.35_f64 + 1.0).sqrt();
        assert_near(chain.mean, 0.083 + 0.25 * 0.04, 1e-9);
        assert_near(
            chain.statistical.min,
            0.093 - 0.1 * width - width / 2.0,
            1e-8,
        );
        assert_near(chain.links[0].variance_share, 1.35 / 2.35, 1e-9);
    }

    #[test]
    fn systematic_terms_shift_the_middle_and_add_no_tolerance() {
        let chain = last_chain(&format!(
            "{PAIR}systematic = {{ screw = 0.0045, elastic = 0.0005, thermal = 0.017 }}"
        ));
        assert_eq!(
            (chain.mean, chain.worst_case),
            (
                0.105,
                Range {
                    min: 0.065,
                    max: 0.145
                }
            )
        );
        let warm =
            last_chain(&PAIR.replace("expansion = 11.5", "expansion = 11.5\ntemperature = 21"));
        assert_near(warm.mean - 0.083, 0.0017, 5e-5);
    }

    #[test]
    fn a_dimension_in_two_sub_chains_counts_once() {
        let chain = last_chain(&format!(
            "{PAIR}[[closing]]\nname = 'wall'\nlinks = {{ shaft = 1 }}\n[[closing]]\nname = 'top'\nlinks = {{ clearance = 1, wall = 1 }}"
        ));
        assert_eq!(
            (chain.links.len(), chain.worst_case),
            (
                1,
                Range {
                    min: 150.0,
                    max: 150.04
                }
            )
        );
    }

    #[test]
    fn run_out_and_play_scatter_about_zero() {
        for (kind, half, sigma) in [
            ("vector", 0.03, 0.03 / 3.439),
            ("clearance", 0.015, 0.005_853),
        ] {
            let chain = last_chain(&format!(
                "name = 'V'\nunit = 'mm'\ndimension = [{{ name = 'd', kind = '{kind}', nominal = 0, lower = 0.01, upper = 0.03 }}]\n\
                 closing = [{{ name = 'c', links = {{ d = 1 }}, risk = 1 }}]"
            ));
            assert_eq!((chain.mean, chain.worst_case.max), (0.0, half));
            assert_near(chain.sigma, sigma, 1e-6);
            assert_near(chain.monte_carlo.range.max, sigma, 0.2 * sigma);
        }
    }
}
