//! From a recipe and measured values to the shares that matching works on.

use super::kits::Kits;
use super::stock::Stock;
use super::window::{Gap, Spread, Window};
use crate::recipe::{Closing, Goal, Limits, Recipe, Size};

pub struct Scheme<'a> {
    recipe: &'a Recipe,
    /// For each part and judged link, the share of a piece in the middle of its tolerances.
    middles: Vec<Vec<Size>>,
}

impl<'a> Scheme<'a> {
    pub fn new(recipe: &'a Recipe) -> Scheme<'a> {
        let mut middles = Vec::new();
        for part in recipe.part_ids() {
            let mut shares = Vec::new();
            for (closing, _) in recipe.judged() {
                let dimensions = recipe.dimensions_of(part);
                let values = dimensions.map(|dimension| dimension.limits.middle());
                shares.push(closing.share(&recipe.parts[part], values));
            }
            middles.push(shares);
        }
        Scheme { recipe, middles }
    }

    pub fn empty_stock(&self) -> Stock {
        let mut windows = Vec::new();
        for (link, (closing, goal)) in self.recipe.judged().enumerate() {
            windows.push(self.window(link, closing, goal));
        }
        Stock::empty(windows, self.recipe.parts.len())
    }

    fn window(&self, link: usize, closing: &Closing, goal: Goal) -> Window {
        let aim = aim(closing, goal);
        let from_aim = |size: Size| (size - aim).steps();
        let middles: Size = self.middles.iter().map(|shares| shares[link]).sum();
        let sums = allowed_sums(closing, goal);
        let mut gaps = Vec::new();
        for pair in sums.windows(2) {
            if pair[0].max < pair[1].min {
                gaps.push(Gap {
                    from: from_aim(pair[0].max),
                    to: from_aim(pair[1].min),
                });
            }
        }
        Window {
            min: from_aim(sums[0].min),
            max: from_aim(sums[sums.len() - 1].max),
            base: from_aim(closing.shift() + middles),
            gaps,
        }
    }

    /// How far kits lie from the target once assembled, with any compensator in place.
    pub fn spread(&self, stock: &Stock, kits: &Kits, link: usize) -> Spread {
        let Some((closing, goal)) = self.recipe.judged().nth(link) else {
            return Spread::default();
        };
        let aim = aim(closing, goal);
        let from_target = |size: Size| (size - goal.target).steps();
        let mut deviations = stock.deviations(kits, link);
        for deviation in &mut deviations {
            let assembled = closing.settle(aim + Size::from_steps(*deviation)).0;
            *deviation = from_target(assembled);
        }
        let window = Window {
            min: from_target(goal.limits.min),
            max: from_target(goal.limits.max),
            ..Window::default()
        };
        window.spread(deviations.into_iter())
    }

    /// `values` are in the order of the part's dimensions, and within their limits.
    pub fn shares(
        &self,
        part: usize,
        values: impl Iterator<Item = Size> + Clone,
    ) -> impl Iterator<Item = i64> {
        let links = self.recipe.judged().zip(&self.middles[part]);
        links.map(move |((closing, _), &middle)| {
            let share = closing.share(&self.recipe.parts[part], values.clone());
            (share - middle).steps()
        })
    }
}

/// The sum that matching aims at: the target, or the sum that needs the least of its compensator.
fn aim(closing: &Closing, goal: Goal) -> Size {
    match &closing.compensator {
        Some(compensator) => goal.target - compensator.reach().1.times(compensator.sign),
        None => goal.target,
    }
}

/// The ranges of sums that can be brought within limits, lowest first.
fn allowed_sums(closing: &Closing, goal: Goal) -> Vec<Limits> {
    let Some(compensator) = &closing.compensator else {
        return vec![goal.limits];
    };
    let mut ranges = Vec::new();
    for thickness in compensator.reach().0 {
        let thinnest = thickness.min.times(compensator.sign);
        let thickest = thickness.max.times(compensator.sign);
        ranges.push(Limits {
            min: goal.limits.min - thinnest.max(thickest),
            max: goal.limits.max - thinnest.min(thickest),
        });
    }
    ranges.sort_by_key(|range| range.min);
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::batch;
    use crate::recipe::{Verdict, size};

    fn cavity(compensator: &str) -> Recipe {
        let text = "name = 'C'\nunit = 'mm'\nkitting = { mode = 'discrete', cells = 2 }
            dimension = [
                { name = 'cavity', nominal = 3, lower = -3, upper = 3 },
                { name = 'ring', nominal = 0, lower = -1, upper = 1 },
            ]
            [[closing]]
            name = 'gap'
            links = { cavity = 1, ring = -1 }
            min = 2.1
            max = 2.2
            systematic = { heat = 0.01 }
            [closing.compensator]\n";
        Recipe::parse(&format!("{text}{compensator}")).unwrap()
    }

    #[test]
    fn matching_and_the_verdict_agree_on_every_sum() {
        for compensator in [
            "kind = 'shims'\nthickness = 0.13\nmost = 5",
            "kind = 'shims'\nthickness = 0.07\nmost = 9\neffect = 'increasing'",
            "kind = 'graded'\nsizes = [1.0, 1.1, 1.4]",
            "kind = 'fitting'\nblank = 2\nthinnest = 1\ntolerance = 0.04",
        ] {
            let recipe = cavity(compensator);
            let scheme = Scheme::new(&recipe);
            let mut stock = scheme.empty_stock();
            stock.shelves[1].push([0], 0);
            for piece in 0..6000 {
                let value = Size::nearest(piece as f64 / 1000.0);
                stock.shelves[0].push(scheme.shares(0, [value].into_iter()), 0);
                let fit = recipe.judge(|part| [if part == 0 { value } else { Size::ZERO }]);
                assert_eq!(
                    stock.is_good(&[piece, 0]),
                    fit.verdict == Verdict::Good,
                    "{compensator}: {value}"
                );
            }
        }
    }

    #[test]
    fn the_kit_that_needs_the_least_is_preferred() {
        for (compensator, instruction) in [
            ("kind = 'shims'\nthickness = 0.1\nmost = 20", "ADD 3 SHIMS"),
            (
                "kind = 'graded'\nsizes = [0.2, 0.3, 0.6, 0.95]",
                "USE SHIM 0.30",
            ),
            ("kind = 'fitting'\nblank = 1.2", "GRIND TO 0.917"),
        ] {
            let recipe = cavity(compensator);
            let scheme = Scheme::new(&recipe);
            let cavities = ["2.74", "2.45", "3.057"].map(size);
            let mut stock = scheme.empty_stock();
            for value in cavities {
                stock.shelves[0].push(scheme.shares(0, [value].into_iter()), 0);
            }
            stock.shelves[1].push([0], 0);
            let chosen = cavities[batch(&stock, &recipe.kitting.unwrap(), true).picks[0][0]];
            assert_eq!(
                recipe
                    .judge(|part| [if part == 0 { chosen } else { Size::ZERO }])
                    .instructions(),
                [instruction]
            );
        }
    }
}
