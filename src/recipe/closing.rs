//! Closing links: what an assembly must hold, worked out from its dimensions.

use indexmap::IndexMap;

use super::{Compensation, Compensator, Dimension, Law, Limits, Part, Size, SpreadLimit, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    Dimension(usize),
    Closing(usize),
}

#[derive(Clone, Debug)]
pub struct Closing {
    pub name: String,
    pub unit: Unit,
    /// One per dimension, with nested links expanded and units converted.
    pub coefficients: Vec<f64>,
    /// `None` for a sub-chain that is reported but not judged.
    pub goal: Option<Goal>,
    /// As written, with units converted.
    pub links: Vec<(Link, f64)>,
    /// Systematic and thermal terms, by name, those of nested links included.
    pub shifts: IndexMap<String, Size>,
    /// K and α of the closing link itself.
    pub law: Law,
    /// How many standard deviations the statistical limits reach.
    pub risk: f64,
    pub compensator: Option<Compensator>,
    pub spread: Option<SpreadLimit>,
    /// Its values add up as resistances in parallel do.
    pub is_parallel: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Goal {
    pub limits: Limits,
    pub target: Size,
}

impl Closing {
    pub fn shift(&self) -> Size {
        self.shifts.values().copied().sum()
    }

    /// Without any compensator.
    pub fn worst_case(&self, dimensions: &[Dimension]) -> Limits {
        let mut min = self.shift();
        let mut max = self.shift();
        for (&coefficient, dimension) in self.coefficients.iter().zip(dimensions) {
            let reach = dimension.reach();
            // A negative coefficient swaps the ends.
            let one_end = reach.min.times(coefficient);
            let other_end = reach.max.times(coefficient);
            min = min + one_end.min(other_end);
            max = max + one_end.max(other_end);
        }
        Limits { min, max }
    }

    /// The link as assembled, given the sum of its links, and what that takes.
    pub fn settle(&self, sum: Size) -> (Size, Option<Compensation>) {
        let (Some(compensator), Some(goal)) = (&self.compensator, self.goal) else {
            return (sum, None);
        };
        let Some(compensation) = compensator.instruct(sum, goal.limits, self.unit) else {
            return (sum, None);
        };
        let assembled = sum + compensator.effect(compensation.size);
        (assembled, Some(compensation))
    }

    /// One piece's share of this link. Each product is rounded alone, so shares add up exactly.
    pub fn share(&self, part: &Part, values: impl IntoIterator<Item = Size>) -> Size {
        let mut share = Size::ZERO;
        for (&dimension, value) in part.dimensions.iter().zip(values) {
            share = share + value.times(self.coefficients[dimension]);
        }
        share
    }

    /// See [`Closing::settle`]. `values_of` gives a part's values in the order of its dimensions.
    pub fn assembled<I: IntoIterator<Item = Size>>(
        &self,
        parts: &[Part],
        values_of: impl Fn(usize) -> I,
    ) -> (Size, Option<Compensation>) {
        let mut shares = Size::ZERO;
        for (index, part) in parts.iter().enumerate() {
            shares = shares + self.share(part, values_of(index));
        }
        self.settle(self.shift() + shares)
    }
}
