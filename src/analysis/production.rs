//! The statistics of one recipe's parts and kits.

use serde::Serialize;
use statrs::statistics::Statistics;

use super::control::{MIN_VALUES, Options, Study, study};
use super::{Range, tidy};
use crate::recipe::{Fit, Limits, LinkKind, Recipe, Size, Unit, Values, Verdict};

#[derive(Serialize)]
pub struct Series {
    pub name: String,
    pub unit: Unit,
    pub limits: Range,
    pub count: usize,
    pub out_of_limits: usize,
    /// The share within limits.
    #[serde(rename = "yield")]
    pub good_share: Option<f64>,
    pub mean: Option<f64>,
    pub s: Option<f64>,
    #[serde(flatten)]
    pub study: Option<Study>,
    /// Why there is no study.
    pub statement: Option<String>,
    /// Closing links only.
    pub gain: Option<Gain>,
    #[serde(skip)]
    pub values: Vec<f64>,
}

/// RMS deviations from target.
#[derive(Serialize)]
pub struct Gain {
    pub matched: f64,
    /// What the same parts would give in random pairings.
    pub random: f64,
}

#[derive(Serialize)]
pub struct Production {
    pub recipe: String,
    pub kits: u64,
    /// By the limits that held when each was made.
    pub good_kits: u64,
    pub dimensions: Vec<Series>,
    pub closings: Vec<Series>,
}

/// Gathers kits one at a time.
pub struct Tally<'a> {
    recipe: &'a Recipe,
    kits: u64,
    good_kits: u64,
    /// For each closing link with limits: its values, and each part's shares.
    links: Vec<(Vec<f64>, Vec<Vec<f64>>)>,
}

impl<'a> Tally<'a> {
    pub fn new(recipe: &'a Recipe) -> Tally<'a> {
        Tally {
            recipe,
            kits: 0,
            good_kits: 0,
            links: recipe
                .judged()
                .map(|_| (Vec::new(), vec![Vec::new(); recipe.parts.len()]))
                .collect(),
        }
    }

    /// A kit whose sizes are not `is_comparable`, being in other units or struck out, is only counted.
    pub fn add(&mut self, values: &Values, fit: &Fit, is_comparable: bool) {
        self.kits += 1;
        self.good_kits += u64::from(fit.verdict == Verdict::Good);
        for ((closing, _), (closings, shares)) in self
            .recipe
            .judged()
            .zip(&mut self.links)
            .filter(|_| is_comparable)
        {
            closings.extend(fit.closing.get(&closing.name).map(|value| value.to_f64()));
            for (index, (part, shares)) in self.recipe.parts.iter().zip(shares).enumerate() {
                let sizes: Option<Vec<Size>> = self
                    .recipe
                    .dimensions_of(index)
                    .map(|dimension| values.get(&dimension.name).copied())
                    .collect();
                shares.extend(sizes.map(|sizes| closing.share(part, sizes).to_f64()));
            }
        }
    }

    /// `columns` has the readings of each of the recipe's dimensions.
    pub fn finish(self, columns: Vec<Vec<f64>>, options: Options) -> Production {
        let measured = self
            .recipe
            .dimensions
            .iter()
            .zip(columns)
            .filter(|(dimension, _)| dimension.kind == LinkKind::Size);
        let dimensions = measured.map(|(dimension, values)| {
            series(
                &dimension.name,
                dimension.unit,
                values,
                dimension.limits,
                dimension.limits.middle(),
                options,
            )
        });
        let closings =
            self.recipe
                .judged()
                .zip(self.links)
                .map(|((closing, goal), (values, shares))| {
                    let target = goal.target.to_f64();
                    let gain =
                        (values.len() >= MIN_VALUES && closing.compensator.is_none()).then(|| {
                            Gain {
                                matched: values.iter().map(|value| value - target).quadratic_mean(),
                                random: (shares
                                    .iter()
                                    .map(|shares| shares.population_variance())
                                    .sum::<f64>()
                                    + ((&values).mean() - target).powi(2))
                                .sqrt(),
                            }
                        });
                    Series {
                        gain,
                        ..series(
                            &closing.name,
                            closing.unit,
                            values,
                            goal.limits,
                            goal.target,
                            options,
                        )
                    }
                });
        Production {
            recipe: self.recipe.name.clone(),
            kits: self.kits,
            good_kits: self.good_kits,
            dimensions: dimensions.collect(),
            closings: closings.collect(),
        }
    }
}

fn series(
    name: &str,
    unit: Unit,
    values: Vec<f64>,
    limits: Limits,
    target: Size,
    options: Options,
) -> Series {
    let (count, out_of_limits) = (
        values.len(),
        values
            .iter()
            .filter(|&&value| !limits.contains(Size::nearest(value)))
            .count(),
    );
    let found = study(&values, limits.into(), target.to_f64(), options);
    Series {
        name: name.into(),
        unit,
        limits: limits.into(),
        count,
        out_of_limits,
        good_share: (count > 0).then(|| 1.0 - out_of_limits as f64 / count as f64),
        mean: (count > 0).then(|| tidy((&values).mean())),
        s: (count > 1).then(|| tidy((&values).std_dev())),
        statement: found.as_ref().err().cloned(),
        study: found.ok(),
        gain: None,
        values,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recipe::size;
    use crate::testing::{PAIR, assert_near};

    #[test]
    fn values_in_order_of_size_are_marked_since_they_flatter_cp() {
        let limits = Limits {
            min: size("0"),
            max: size("100"),
        };
        let is_ordered = |step: u32| {
            let values = (0..101)
                .map(|index| f64::from(index * step % 101))
                .collect();
            series(
                "x",
                Unit::Mm,
                values,
                limits,
                size("50"),
                Options::default(),
            )
            .study
            .unwrap()
            .is_ordered
        };
        assert_eq!([is_ordered(1), is_ordered(37)], [true, false]);
    }

    #[test]
    fn perfect_kits_of_scattered_parts_show_their_gain_and_a_value_on_a_limit_is_inside() {
        let recipe = Recipe::parse(PAIR).unwrap();
        let mut tally = Tally::new(&recipe);
        for [bore, shaft] in [["150.01", "149.927"], ["150.03", "149.947"]].repeat(15) {
            let values = Values::from([("bore".into(), size(bore)), ("shaft".into(), size(shaft))]);
            tally.add(&values, &recipe.judge(|part| [values[part]]), true);
        }
        let production = tally.finish(vec![vec![150.04, 150.0401], vec![]], Options::default());
        let gain = production.closings[0].gain.as_ref().unwrap();
        assert_near(gain.random, 0.01 * 2_f64.sqrt(), 1e-9);
        assert_eq!(
            (
                gain.matched,
                production.good_kits,
                production.dimensions[0].good_share,
                production.dimensions[1].mean
            ),
            (0.0, 30, Some(0.5), None)
        );
    }
}
