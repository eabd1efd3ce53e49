//! Control charts, run rules and capability.

use serde::Serialize;
use statrs::statistics::Statistics;

use super::Range;

/// Fewer values give indices that are little better than a guess.
pub const MIN_VALUES: usize = 25;
/// Of the overall σ. In random order, even 25 values seldom give less.
const ORDERED_BELOW: f64 = 0.65;
pub const SUBGROUPS: std::ops::RangeInclusive<usize> = 1..=10;
/// The mean (d₂) and standard deviation (d₃) of the range of 2 to 10 standard normal values.
const D2: [f64; 9] = [
    1.128, 1.693, 2.059, 2.326, 2.534, 2.704, 2.847, 2.970, 3.078,
];
const D3: [f64; 9] = [
    0.8525, 0.8884, 0.8798, 0.8641, 0.8480, 0.8332, 0.8198, 0.8078, 0.7971,
];

#[derive(Clone, Copy)]
pub struct Options {
    /// Consecutive values that form one subgroup; 1 for individuals only.
    pub subgroup: usize,
    /// Limits and capability come from this many first values only.
    pub baseline: Option<usize>,
}

#[derive(Serialize)]
pub struct Chart {
    pub centre: f64,
    pub limits: Range,
    pub signals: Vec<Signal>,
    #[serde(skip)]
    pub points: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Signal {
    /// From 1.
    pub point: usize,
    pub rule: Rule,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    BeyondLimits,
    TwoOfThree,
    FourOfFive,
    EightOnOneSide,
    SixInATrend,
}

#[derive(Serialize)]
pub struct Study {
    pub sigma_within: f64,
    pub sigma_within_method: String,
    pub sigma_overall: f64,
    pub cp: f64,
    pub cpk: f64,
    pub cpm: f64,
    pub pp: f64,
    pub ppk: f64,
    /// Neighbouring values are far more alike than all are, so Cp and Cpk flatter them.
    pub is_ordered: bool,
    pub individuals: Chart,
    pub xbar: Option<Chart>,
    pub range: Option<Chart>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            subgroup: 5,
            baseline: None,
        }
    }
}

impl Rule {
    pub const ALL: [Rule; 5] = [
        Rule::BeyondLimits,
        Rule::TwoOfThree,
        Rule::FourOfFive,
        Rule::EightOnOneSide,
        Rule::SixInATrend,
    ];

    pub fn words(self) -> &'static str {
        match self {
            Rule::BeyondLimits => "beyond a control limit",
            Rule::TwoOfThree => "2 of 3 beyond 2σ",
            Rule::FourOfFive => "4 of 5 beyond 1σ",
            Rule::EightOnOneSide => "8 on one side",
            Rule::SixInATrend => "6 rising or falling",
        }
    }

    /// Whether the last of `z`, which are in standard deviations from the centre, completes this pattern.
    fn is_met(self, z: &[f64]) -> bool {
        let last = |count: usize| &z[z.len().saturating_sub(count)..];
        let side = z[z.len() - 1].signum();
        let run = |needed: usize, of: usize, beyond: f64| {
            z[z.len() - 1].abs() > beyond
                && last(of).iter().filter(|&&z| z * side > beyond).count() >= needed
        };
        match self {
            Rule::BeyondLimits => run(1, 1, 3.0),
            Rule::TwoOfThree => run(2, 3, 2.0),
            Rule::FourOfFive => run(4, 5, 1.0),
            Rule::EightOnOneSide => run(8, 8, 1e-6),
            Rule::SixInATrend => {
                z.len() >= 6
                    && (last(6).is_sorted_by(|a, b| a < b) || last(6).is_sorted_by(|a, b| a > b))
            }
        }
    }
}

fn chart(points: Vec<f64>, centre: f64, sigma: f64, rules: &[Rule]) -> Chart {
    let z: Vec<f64> = points
        .iter()
        .map(|point| (point - centre) / sigma)
        .collect();
    let signal = |point: usize| {
        rules
            .iter()
            .find(|rule| rule.is_met(&z[..point]))
            .map(|&rule| Signal { point, rule })
    };
    Chart {
        centre,
        limits: Range::around(centre, 6.0 * sigma),
        signals: (1..=z.len()).filter_map(signal).collect(),
        points,
    }
}

/// The error is a plain statement of why there are no figures.
pub fn study(
    values: &[f64],
    limits: Range,
    target: f64,
    options: Options,
) -> Result<Study, String> {
    let base = &values[..options.baseline.unwrap_or(values.len()).min(values.len())];
    if base.len() < MIN_VALUES {
        return Err(format!(
            "too few values for charts or capability: {}, and {MIN_VALUES} are needed",
            base.len()
        ));
    }
    let (size, mean) = (options.subgroup, base.mean());
    let ranges = |values: &[f64]| -> Vec<f64> {
        values
            .chunks_exact(size)
            .map(|group| group.max() - group.min())
            .collect()
    };
    let moving_sigma = base.windows(2).map(|pair| (pair[1] - pair[0]).abs()).mean() / D2[0];
    let (sigma, method) = match size {
        1 => (moving_sigma, "mean moving range / 1.128".into()),
        _ => (
            ranges(base).mean() / D2[size - 2],
            format!("mean range of {size} / {}", D2[size - 2]),
        ),
    };
    if sigma == 0.0 {
        return Err(
            "neighbouring values do not differ, so the gauge is too coarse to show the scatter"
                .into(),
        );
    }
    let (overall, nearer) = (base.std_dev(), (mean - limits.min).min(limits.max - mean));
    let means = || values.chunks_exact(size).map(Statistics::mean).collect();
    // A range is not normal, so only its limits apply.
    let range_chart = || {
        let chart = chart(
            ranges(values),
            sigma * D2[size - 2],
            sigma * D3[size - 2],
            &[Rule::BeyondLimits],
        );
        Chart {
            limits: Range {
                min: chart.limits.min.max(0.0),
                ..chart.limits
            },
            ..chart
        }
    };
    Ok(Study {
        sigma_within: sigma,
        sigma_within_method: method,
        sigma_overall: overall,
        cp: limits.width() / (6.0 * sigma),
        cpk: nearer / (3.0 * sigma),
        cpm: limits.width() / (6.0 * sigma.hypot(mean - target)),
        pp: limits.width() / (6.0 * overall),
        ppk: nearer / (3.0 * overall),
        is_ordered: moving_sigma < ORDERED_BELOW * overall,
        individuals: chart(values.into(), mean, moving_sigma, &Rule::ALL),
        xbar: (size > 1).then(|| chart(means(), mean, sigma / (size as f64).sqrt(), &Rule::ALL)),
        range: (size > 1).then(range_chart),
    })
}

/// A type 1 study: one piece, measured again and again.
#[derive(Serialize)]
pub struct GaugeStudy {
    pub count: usize,
    pub mean: f64,
    pub s: f64,
    pub bias: Option<f64>,
    pub tolerance: f64,
    pub cg: f64,
    pub cgk: Option<f64>,
}

/// The gauge's 6s is held against a fifth of `tolerance`.
pub fn gauge_study(
    values: &[f64],
    reference: Option<f64>,
    tolerance: f64,
) -> Result<GaugeStudy, String> {
    const MIN_REPEATS: usize = 10;
    if values.len() < MIN_REPEATS {
        return Err(format!(
            "too few readings for a study: {}; measure one piece {MIN_REPEATS} times at least, and better 25",
            values.len()
        ));
    }
    if values.max() == values.min() {
        return Err("all readings are the same, so the gauge's step hides its scatter; use a finer resolution".into());
    }
    let (mean, s) = (values.mean(), values.std_dev());
    let bias = reference.map(|reference| mean - reference);
    Ok(GaugeStudy {
        count: values.len(),
        mean,
        s,
        bias,
        tolerance,
        cg: 0.2 * tolerance / (6.0 * s),
        cgk: bias.map(|bias| (0.1 * tolerance - bias.abs()) / (3.0 * s)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    const LIMITS: Range = Range {
        min: 4.0,
        max: 22.0,
    };

    #[test]
    fn indices_and_limits_worked_by_hand() {
        // Five subgroups with mean 10 and range 4, and a sixth that is far off.
        let values = [[8.0, 10.0, 12.0, 11.0, 9.0].repeat(5), vec![14.0; 5]].concat();
        let found = study(
            &values,
            LIMITS,
            13.0,
            Options {
                subgroup: 5,
                baseline: Some(25),
            },
        )
        .unwrap();
        let (sigma, overall) = (4.0 / 2.326, (50.0_f64 / 24.0).sqrt());
        for (got, expected) in [
            (found.cp, 3.0 / sigma),
            (found.cpk, 2.0 / sigma),
            (found.pp, 3.0 / overall),
            (found.ppk, 2.0 / overall),
        ] {
            assert_near(got, expected, 1e-9);
        }
        let (xbar, range) = (found.xbar.unwrap(), found.range.unwrap());
        assert_near(xbar.limits.max, 10.0 + 0.577 * 4.0, 2e-3);
        assert_near(range.limits.max, 2.114 * 4.0, 3e-3);
        assert_eq!(
            (range.limits.min, xbar.signals),
            (
                0.0,
                vec![Signal {
                    point: 6,
                    rule: Rule::BeyondLimits
                }]
            )
        );
    }

    #[test]
    fn each_run_rule_fires_at_the_end_of_its_pattern_and_not_before() {
        for (points, rule) in [
            (&[0.0, -3.1][..], Rule::BeyondLimits),
            (&[2.1, -2.1, 2.2], Rule::TwoOfThree),
            (&[1.1, 1.2, -1.5, 1.1, 1.3], Rule::FourOfFive),
            (
                &[-0.5, -0.1, -0.5, -0.1, -0.5, -0.1, -0.5, -0.1],
                Rule::EightOnOneSide,
            ),
            (&[-0.5, -0.3, -0.1, 0.1, 0.3, 0.5], Rule::SixInATrend),
        ] {
            assert_eq!(
                chart(points.into(), 0.0, 1.0, &Rule::ALL).signals,
                [Signal {
                    point: points.len(),
                    rule
                }]
            );
        }
    }

    #[test]
    fn too_few_or_equal_values_give_a_statement() {
        assert!(
            study(&[1.0, 2.0, 3.0], LIMITS, 0.0, Options::default())
                .is_err_and(|said| said.contains("too few"))
        );
        assert!(
            study(&[0.1; 50], LIMITS, 0.0, Options::default())
                .is_err_and(|said| said.contains("too coarse"))
        );
    }

    #[test]
    fn a_gauge_study_by_hand() {
        let found = gauge_study(&[9.0, 11.0].repeat(5), Some(9.5), 60.0).unwrap();
        let s = (10.0_f64 / 9.0).sqrt();
        assert_near(found.cg, 2.0 / s, 1e-9);
        assert_near(found.cgk.unwrap(), 5.5 / (3.0 * s), 1e-9);
    }
}
