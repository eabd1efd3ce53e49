//! The design problem: sharing closing tolerances among the free links, and solving a nominal.

use serde::Serialize;

use super::Range;
use super::chain::Terms;
use crate::recipe::{Closing, Dimension, Limits, Link, LinkKind, Recipe, Size, Unit, iso286};
use crate::text::brief_list;

const MAX_STEPS_GIVEN_BACK: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Rule {
    /// The links of a chain get equal tolerances; a sub-chain is one link, and shares out its own
    EqualTolerance,
    /// All free dimensions get the same ISO 286 grade
    EqualGrade,
}

#[derive(Serialize)]
pub struct Designed {
    pub name: String,
    pub nominal: Size,
    pub lower: Size,
    pub upper: Size,
    pub grade: Option<usize>,
}

struct Designer<'a> {
    recipe: &'a mut Recipe,
    worst_case: bool,
    /// The free dimensions whose tolerance may still grow.
    open: Vec<usize>,
}

/// Sets the free dimensions' limits about their present middles.
///
/// All grow together until a chain is used up; its dimensions then stop, and the others go on.
/// So every level keeps its limits, and a dimension in several chains obeys the tightest.
pub fn share_tolerances(
    recipe: &mut Recipe,
    rule: Rule,
    worst_case: bool,
) -> Result<Vec<Designed>, String> {
    let free: Vec<usize> = (0..recipe.dimensions.len())
        .filter(|&index| recipe.dimensions[index].is_free)
        .collect();
    if free.is_empty() {
        return Err(
            "no dimension is free; add `free = true` to those whose tolerance is to be found"
                .into(),
        );
    }
    let mut designer = Designer {
        recipe,
        worst_case,
        open: free.clone(),
    };
    if let Some(&loose) = free.iter().find(|&&index| {
        designer
            .chains()
            .all(|closing| closing.coefficients[index] == 0.0)
    }) {
        return Err(format!(
            "{} is in no closing link with limits; give its chain `min` and `max`",
            designer.recipe.dimensions[loose].name
        ));
    }
    free.iter()
        .for_each(|&index| designer.set(index, Size::ZERO));
    if let Some(closing) = designer
        .chains()
        .find(|closing| designer.width(closing) >= designer.allowed(closing))
    {
        let [used, allowed] = [designer.width(closing), designer.allowed(closing)]
            .map(|width| closing.unit.fine(width));
        return Err(format!(
            "the fixed links of {} take {used} of its {allowed}; free more of them, or widen it beyond {used}",
            closing.name
        ));
    }
    let grades = if rule == Rule::EqualGrade {
        designer.by_grade()?
    } else {
        designer.by_tolerance()
    };
    Ok(free
        .into_iter()
        .map(|index| Designed {
            grade: grades[index],
            ..describe(recipe, index)
        })
        .collect())
}

fn describe(recipe: &Recipe, index: usize) -> Designed {
    let dimension = &recipe.dimensions[index];
    let [lower, upper] =
        [dimension.limits.min, dimension.limits.max].map(|limit| limit - dimension.nominal);
    Designed {
        name: dimension.name.clone(),
        nominal: dimension.nominal,
        lower,
        upper,
        grade: None,
    }
}

impl Designer<'_> {
    fn chains(&self) -> impl Iterator<Item = &Closing> {
        self.recipe
            .judged()
            .map(|(closing, _)| closing)
            .filter(|closing| closing.compensator.is_none())
    }

    fn allowed(&self, closing: &Closing) -> f64 {
        closing
            .goal
            .map_or(f64::INFINITY, |goal| goal.limits.width().to_f64())
    }

    fn width(&self, closing: &Closing) -> f64 {
        let dimensions = &self.recipe.dimensions;
        super::tidy(if self.worst_case {
            closing.worst_case(dimensions).width().to_f64()
        } else {
            Terms::new(closing, dimensions).statistical().width()
        })
    }

    fn set(&mut self, index: usize, tolerance: Size) {
        let limits = &mut self.recipe.dimensions[index].limits;
        *limits = Limits {
            min: limits.middle() - tolerance.times(0.5),
            max: limits.middle() + tolerance.times(0.5),
        };
    }

    /// Gives the open dimensions these tolerances, and returns those that are in a chain that breaks.
    fn try_out(&mut self, tolerance: impl Fn(usize) -> Size) -> Vec<usize> {
        self.open
            .clone()
            .into_iter()
            .for_each(|index| self.set(index, tolerance(index)));
        let broken: Vec<&Closing> = self
            .chains()
            .filter(|closing| self.width(closing) > self.allowed(closing))
            .collect();
        self.open
            .iter()
            .copied()
            .filter(|&index| {
                broken
                    .iter()
                    .any(|closing| closing.coefficients[index] != 0.0)
            })
            .collect()
    }

    fn by_grade(&mut self) -> Result<Vec<Option<usize>>, String> {
        let mut grades = vec![None; self.recipe.dimensions.len()];
        let sizes: Vec<(Size, Unit)> = self
            .recipe
            .dimensions
            .iter()
            .map(|dimension| (dimension.nominal.abs(), dimension.unit))
            .collect();
        let standard = |index: usize, grade| {
            let (nominal, unit) = sizes[index];
            Unit::Mm.convert(
                iso286::standard_tolerance(grade, unit.convert(nominal, Unit::Mm)?)?,
                unit,
            )
        };
        for grade in 1..=19 {
            let mut stopped: Vec<usize> = self
                .open
                .iter()
                .copied()
                .filter(|&index| standard(index, grade).is_none())
                .collect();
            if stopped.is_empty() {
                stopped = self.try_out(|index| standard(index, grade).unwrap_or_default());
            }
            for &index in &stopped {
                let names = || {
                    brief_list(
                        &stopped
                            .iter()
                            .map(|&index| &self.recipe.dimensions[index].name)
                            .collect::<Vec<_>>(),
                        8,
                    )
                };
                let before = standard(index, grade - 1).ok_or_else(|| {
                    format!("no ISO grade serves {}: a size must be over 0 and up to 500 mm, and IT1 must fit; use equal-tolerance", names())
                })?;
                self.set(index, before);
                grades[index] = Some(grade - 1);
            }
            self.open.retain(|index| !stopped.contains(index));
            for &index in &self.open {
                grades[index] = Some(grade);
            }
        }
        Ok(grades)
    }

    fn by_tolerance(&mut self) -> Vec<Option<usize>> {
        let weights = self.weights();
        let steps: Vec<usize> = self
            .recipe
            .dimensions
            .iter()
            .map(|dimension| dimension.unit.decimals() + 2)
            .collect();
        // Rounded down to what can be written on a drawing, as a ± that is a whole number of steps.
        let at = |level: f64, index: usize| {
            let step = 2.0 * 0.1_f64.powi(steps[index] as i32);
            Size::nearest(((level * weights[index]).min(1e6) / step + 1e-6).floor() * step)
        };
        while !self.open.is_empty() {
            let (mut fits, mut breaks) = (0.0, 1e12);
            for _ in 0..90 {
                let level = f64::midpoint(fits, breaks);
                if self.try_out(|index| at(level, index)).is_empty() {
                    fits = level
                } else {
                    breaks = level
                }
            }
            let stopped = self.try_out(|index| at(breaks, index));
            self.try_out(|index| at(fits, index));
            self.open
                .retain(|index| !stopped.is_empty() && !stopped.contains(index));
        }
        vec![None; weights.len()]
    }

    /// Each dimension's tolerance when every link of a top chain has a tolerance of 1 mm or 1 g.
    fn weights(&self) -> Vec<f64> {
        let closings = &self.recipe.closings;
        let mut weights = [
            vec![f64::INFINITY; self.recipe.dimensions.len()],
            vec![f64::INFINITY; closings.len()],
        ];
        let is_nested = |index: usize| {
            closings.iter().any(|closing| {
                closing
                    .links
                    .iter()
                    .any(|&(link, _)| link == Link::Closing(index))
            })
        };
        let per_base = |unit: Unit| {
            Unit::Mm
                .factor(unit)
                .or(Unit::G.factor(unit))
                .unwrap_or(1.0)
        };
        let unit_of = |link| match link {
            Link::Dimension(index) => self.recipe.dimensions[index].unit,
            Link::Closing(index) => closings[index].unit,
        };
        // One level further down in each round.
        for _ in 0..crate::recipe::MAX_CHAIN_DEPTH {
            for (index, closing) in closings.iter().enumerate() {
                let terms = closing
                    .links
                    .iter()
                    .map(|&(link, c)| c.abs() * per_base(unit_of(link)));
                let together = if self.worst_case {
                    terms.sum()
                } else {
                    super::root_sum_of_squares(terms)
                };
                let each = if is_nested(index) {
                    weights[1][index] / together
                } else {
                    1.0
                };
                for &(link, _) in &closing.links {
                    let weight = match link {
                        Link::Dimension(index) => &mut weights[0][index],
                        Link::Closing(index) => &mut weights[1][index],
                    };
                    *weight = weight.min(each * per_base(unit_of(link)));
                }
            }
        }
        std::mem::take(&mut weights[0])
    }
}

/// Moves a dimension, with its limits, so that the first chain with limits that holds it is centred on its target.
pub fn solve_nominal(
    recipe: &mut Recipe,
    name: &str,
    worst_case: bool,
) -> Result<Designed, String> {
    recipe.locate(name)?;
    let index = recipe
        .dimensions
        .iter()
        .position(|dimension| dimension.name == name && dimension.kind == LinkKind::Size)
        .unwrap_or(0);
    let chain = recipe
        .judged()
        .find(|(closing, _)| closing.coefficients[index] != 0.0 && closing.compensator.is_none());
    let (closing, goal) = chain.ok_or_else(|| {
        format!(
            "{name} is in no closing link with limits and no compensator; name another dimension"
        )
    })?;
    let (closing, limits) = (closing.clone(), Range::from(goal.limits));
    let range_of = |dimensions: &[Dimension]| {
        if worst_case {
            closing.worst_case(dimensions).into()
        } else {
            Terms::new(&closing, dimensions).statistical()
        }
    };
    let range: Range = range_of(&recipe.dimensions);
    let change =
        (goal.target.to_f64() - range.min.midpoint(range.max)) / closing.coefficients[index];
    let dimension = &mut recipe.dimensions[index];
    let change = Size::new(change)
        .ok_or("the nominal would be beyond 1,000,000; name a link with more influence")?
        .rounded(dimension.unit.decimals() + 2);
    dimension.nominal = dimension.nominal + change;
    dimension.limits = Limits {
        min: dimension.limits.min + change,
        max: dimension.limits.max + change,
    };
    // A design uses up the whole tolerance, so the link gives back what rounding its nominal has cost.
    let step = Size::nearest(0.1_f64.powi(dimension.unit.decimals() as i32 + 2));
    let mut trial = recipe.dimensions.clone();
    for _ in 0..if trial[index].is_free {
        MAX_STEPS_GIVEN_BACK
    } else {
        0
    } {
        if range_of(&trial).is_within(limits) {
            recipe.dimensions = trial;
            break;
        }
        let Limits { min, max } = trial[index].limits;
        trial[index].limits = Limits {
            min: (min + step).min(max - step),
            max: max - step,
        };
    }
    Ok(describe(recipe, index))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recipe::size;

    fn gearbox(inner_limits: &str) -> Recipe {
        Recipe::parse(&format!(
            "name = 'G'\nunit = 'mm'
            dimension = [{{ name = 'case', nominal = 100, free = true }}, {{ name = 'gear', nominal = 60, free = true }},
                {{ name = 'spacer', nominal = 20, free = true }}, {{ name = 'bearing', nominal = 19, lower = -0.12, upper = 0 }}]
            closing = [{{ name = 'play', links = {{ case = 1, stack = -1, bearing = -1 }}, min = 0.1, max = 0.5 }},
                {{ name = 'stack', links = {{ gear = 1, spacer = 1 }} {inner_limits} }}]"
        ))
        .unwrap()
    }

    fn tolerances(recipe: &mut Recipe, rule: Rule, worst_case: bool) -> Vec<String> {
        share_tolerances(recipe, rule, worst_case)
            .unwrap()
            .iter()
            .map(|one| (one.upper - one.lower).to_string())
            .collect()
    }

    #[test]
    fn equal_tolerances_go_down_the_hierarchy_and_respect_each_level() {
        assert_eq!(
            tolerances(&mut gearbox(""), Rule::EqualTolerance, true),
            ["0.14", "0.07", "0.07"]
        );
        assert_eq!(
            tolerances(
                &mut gearbox(", min = 79.98, max = 80.02"),
                Rule::EqualTolerance,
                true
            ),
            ["0.24", "0.02", "0.02"]
        );
        // √((0.4² − 0.12²) / 2) = 0.26981, and that over √2. What rounding takes from one link, another may have.
        assert_eq!(
            tolerances(&mut gearbox(""), Rule::EqualTolerance, false),
            ["0.26982", "0.19078", "0.19078"]
        );
    }

    #[test]
    fn a_designed_and_solved_chain_is_within_its_limits_despite_rounding() {
        let mut recipe = Recipe::parse(
            &gearbox("")
                .source
                .replace("nominal = 20,", "nominal = 0.8, unit = 'in',"),
        )
        .unwrap();
        share_tolerances(&mut recipe, Rule::EqualTolerance, false).unwrap();
        solve_nominal(&mut recipe, "spacer", false).unwrap();
        let range = Terms::new(&recipe.closings[0], &recipe.dimensions).statistical();
        assert!(
            range.is_within(Range { min: 0.1, max: 0.5 }) && range.width() > 0.3999,
            "{range:?}"
        );
    }

    #[test]
    fn a_recipe_for_a_station_may_be_designed_but_not_yet_run() {
        let mut recipe = Recipe::parse(&format!(
            "kitting = {{ mode = 'discrete', cells = 5 }}\n{}",
            gearbox("").source
        ))
        .unwrap();
        assert!(recipe.kitting().unwrap_err().contains("no tolerance yet"));
        assert!(share_tolerances(&mut recipe, Rule::EqualGrade, false).is_ok());
    }

    #[test]
    fn the_coarsest_grade_that_fits_is_chosen() {
        assert_eq!(
            tolerances(&mut gearbox(""), Rule::EqualGrade, true),
            ["0.087", "0.074", "0.052"]
        );
        assert_eq!(
            share_tolerances(&mut gearbox(""), Rule::EqualGrade, false).unwrap()[0].grade,
            Some(11)
        );
    }

    #[test]
    fn a_nominal_centres_the_chain_and_a_used_up_chain_says_so() {
        assert_eq!(
            solve_nominal(&mut gearbox(""), "spacer", true)
                .unwrap()
                .nominal,
            size("20.76")
        );
        let mut tight =
            Recipe::parse(&gearbox("").source.replace("max = 0.5", "max = 0.2")).unwrap();
        assert!(
            share_tolerances(&mut tight, Rule::EqualTolerance, true)
                .err()
                .unwrap()
                .contains("widen it beyond 120.0 µm")
        );
    }
}
