//! Checks a compensator by simulation, with the very instructions that the station gives.

use std::collections::BTreeMap;

use serde::Serialize;

use super::chain::Terms;
use super::{Histogram, Progress, Range, seeded};
use crate::recipe::compensator::Kind;
use crate::recipe::{Closing, Compensator, Limits, Recipe, Size};

/// A closing link with a compensator.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub recipe: &'a Recipe,
    pub closing: &'a Closing,
    pub compensator: &'a Compensator,
    pub limits: Limits,
}

#[derive(Serialize)]
pub struct Simulated {
    pub assemblies: u64,
    pub out_of_limits: f64,
    /// The share of assemblies that get each instruction, thinnest first; all grinding counts as one.
    pub instructions: Vec<(String, f64)>,
    #[serde(skip)]
    pub histogram: Histogram,
}

#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub assemblies: u64,
    pub seed: u64,
    pub progress: Progress<'a>,
}

impl<'a> Case<'a> {
    pub fn all(recipe: &'a Recipe) -> impl Iterator<Item = Case<'a>> {
        recipe.judged().filter_map(move |(closing, goal)| {
            Some(Case {
                recipe,
                closing,
                compensator: closing.compensator.as_ref()?,
                limits: goal.limits,
            })
        })
    }

    pub fn terms(&self) -> Terms<'a> {
        Terms::new(self.closing, &self.recipe.dimensions)
    }

    pub fn worst_case(&self) -> Limits {
        self.closing.worst_case(&self.recipe.dimensions)
    }

    /// `shift` is added to the other links, as a corrected nominal would. Their laws keep their tails.
    pub fn simulate(&self, compensator: &Compensator, shift: f64, run: Run) -> Simulated {
        let (terms, limits, mut rng) = (self.terms(), Range::from(self.limits), seeded(run.seed));
        let mut histogram = Histogram::new(
            Range::around(limits.min.midpoint(limits.max), 1.5 * limits.width()),
            60,
        );
        let (mut outside, mut told) = (0_u64, BTreeMap::new());
        let (errors, tolerance) = (compensator.errors, compensator.tolerance.to_f64());
        for assembly in 0..run.assemblies {
            let sum = terms.draw(&mut rng) + shift;
            let mut error = |width: Size| width.to_f64() * errors.law.share(&mut rng);
            let measured = sum
                + errors
                    .of_measuring()
                    .into_iter()
                    .map(&mut error)
                    .sum::<f64>();
            let Some(needs) =
                compensator.instruct(Size::nearest(measured), self.limits, self.closing.unit)
            else {
                break;
            };
            let ground = needs.size.to_f64() + error(errors.fitting);
            let mut made = |size: f64, pieces: u32| {
                size + (0..pieces)
                    .map(|_| tolerance * compensator.law.share(&mut rng))
                    .sum::<f64>()
            };
            let (thickness, key) = match compensator.kind {
                // Grinding cannot add to a blank that is thin already.
                Kind::Fitting { blank, .. } if needs.count == 0 => (
                    ground.min(made(blank.to_f64(), 1)),
                    (Size::ZERO, "GRIND".into()),
                ),
                _ => (
                    made(needs.size.to_f64(), needs.count),
                    (needs.size, needs.instruction),
                ),
            };
            let closing = sum + compensator.sign * thickness;
            histogram.add(closing);
            outside += u64::from(closing < limits.min - 1e-9 || closing > limits.max + 1e-9);
            *told.entry(key).or_insert(0_u64) += 1;
            if assembly % 8192 == 0 {
                (run.progress)(assembly as f64 / run.assemblies as f64);
            }
        }
        let share = |count: u64| count as f64 / run.assemblies as f64;
        let instructions = told
            .into_iter()
            .map(|((_, words), count)| (words, share(count)))
            .collect();
        Simulated {
            assemblies: run.assemblies,
            out_of_limits: share(outside),
            instructions,
            histogram,
        }
    }
}

#[cfg(test)]
pub const TEST_RUN: Run = Run {
    assemblies: 60_000,
    seed: 1,
    progress: &|_| {},
};
