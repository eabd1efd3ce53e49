//! From a recipe and measured values to the shares that matching works on.

use super::{Kits, Spread, Stock, Window};
use crate::recipe::{Closing, Goal, Limits, Recipe, Size};

pub struct Scheme<'a> {
    recipe: &'a Recipe,
    /// For each part and judged link, the share of a piece in the middle of its tolerances.
    middles: Vec<Vec<Size>>,
}

impl<'a> Scheme<'a> {
    pub fn new(recipe: &'a Recipe) -> Scheme<'a> {
        let middles_of = |part: usize| {
            let values = || {
                recipe
                    .dimensions_of(part)
                    .map(|dimension| dimension.limits.middle())
            };
            recipe
                .judged()
                .map(|(closing, _)| closing.share(&recipe.parts[part], values()))
                .collect()
        };
        Scheme {
            recipe,
            middles: (0..recipe.parts.len()).map(middles_of).collect(),
        }
    }

    pub fn empty_stock(&self) -> Stock {
        let windows = self
            .recipe
            .judged()
            .enumerate()
            .map(|(link, (closing, goal))| {
                let middle = closing.shift() + self.middles.iter().map(|shares| shares[link]).sum();
                let from_aim = |size: Size| (size - aim(closing, goal)).steps();
                let sums = allowed_sums(closing, goal);
                let gaps = sums
                    .windows(2)
                    .filter(|pair| pair[0].max < pair[1].min)
                    .map(|pair| (from_aim(pair[0].max), from_aim(pair[1].min)));
                Window {
                    min: from_aim(sums[0].min),
                    max: from_aim(sums[sums.len() - 1].max),
                    base: from_aim(middle),
                    gaps: gaps.collect(),
                }
            });
        Stock::empty(windows.collect(), self.recipe.parts.len())
    }

    /// How far kits lie from the target once assembled, with any compensator in place.
    pub fn spread(&self, stock: &Stock, kits: &Kits, link: usize) -> Spread {
        let Some((closing, goal)) = self.recipe.judged().nth(link) else {
            return Spread::default();
        };
        let (aim, from_target) = (aim(closing, goal), |size: Size| {
            (size - goal.target).steps()
        });
        let assembled = stock
            .deviations(kits, link)
            .into_iter()
            .map(|deviation| from_target(closing.settle(aim + Size::from_steps(deviation)).0));
        Window {
            min: from_target(goal.limits.min),
            max: from_target(goal.limits.max),
            ..Window::default()
        }
        .spread(assembled)
    }

    /// `values` are in the order of the part's dimensions, and within their limits.
    pub fn shares(
        &self,
        part: usize,
        values: impl Iterator<Item = Size> + Clone,
    ) -> impl Iterator<Item = i64> {
        let links = self.recipe.judged().zip(&self.middles[part]);
        links.map(move |((closing, _), &middle)| {
            (closing.share(&self.recipe.parts[part], values.clone()) - middle).steps()
        })
    }
}

/// The sum that matching aims at: the target, or the sum that needs the least of its compensator.
fn aim(closing: &Closing, goal: Goal) -> Size {
    goal.target
        - closing
            .compensator
            .as_ref()
            .map_or(Size::ZERO, |compensator| {
                compensator.reach().1.times(compensator.sign)
            })
}

/// The ranges of sums that can be brought within limits, lowest first.
fn allowed_sums(closing: &Closing, goal: Goal) -> Vec<Limits> {
    let Some(compensator) = &closing.compensator else {
        return vec![goal.limits];
    };
    let sums = |thickness: Limits| {
        let [a, b] = [thickness.min, thickness.max].map(|size| size.times(compensator.sign));
        Limits {
            min: goal.limits.min - a.max(b),
            max: goal.limits.max - a.min(b),
        }
    };
    let mut all: Vec<Limits> = compensator.reach().0.into_iter().map(sums).collect();
    all.sort_by_key(|sums| sums.min);
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::batch;
    use crate::recipe::{Verdict, size};

    fn cavity(compensator: &str) -> Recipe {
        let text = "name = 'C'\nunit = 'mm'\nkitting = { mode = 'discrete', cells = 2 }
            dimension = [{ name = 'cavity', nominal = 3, lower = -3, upper = 3 }, { name = 'ring', nominal = 0, lower = -1, upper = 1 }]
            [[closing]]\nname = 'gap'\nlinks = { cavity = 1, ring = -1 }\nmin = 2.1\nmax = 2.2\nsystematic = { heat = 0.01 }\n[closing.compensator]\n";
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
            let (scheme, cavities) = (Scheme::new(&recipe), ["2.74", "2.45", "3.057"].map(size));
            let mut stock = scheme.empty_stock();
            cavities
                .iter()
                .for_each(|&value| stock.shelves[0].push(scheme.shares(0, [value].into_iter()), 0));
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
