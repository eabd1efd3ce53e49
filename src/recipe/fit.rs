//! Judging one kit against the recipe.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Amount, Closing, Compensation, Part, Recipe, Size};

/// Sizes by the name of their dimension or closing link, in the recipe's order.
pub type Values = IndexMap<String, Size>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Good,
    OutOfLimits,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fit {
    pub closing: Values,
    pub verdict: Verdict,
    /// By closing link.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub compensation: IndexMap<String, Compensation>,
}

impl Fit {
    /// The links with limits.
    pub fn amounts(&self, recipe: &Recipe) -> Vec<Amount> {
        let mut amounts = Vec::new();
        for (closing, _) in recipe.judged() {
            if let Some(&value) = self.closing.get(&closing.name) {
                amounts.push(Amount::named(&closing.name, value, closing.unit));
            }
        }
        amounts
    }

    /// "clearance 0.083 mm".
    pub fn show(&self, recipe: &Recipe) -> String {
        let shown: Vec<String> = self.amounts(recipe).iter().map(Amount::to_string).collect();
        shown.join(", ")
    }

    /// Such as "ADD 3 SHIMS"; empty if the kit needs nothing.
    pub fn instructions(&self) -> Vec<&str> {
        self.compensation
            .values()
            .map(|needs| needs.instruction.as_str())
            .collect()
    }
}

impl Verdict {
    pub fn words(self) -> &'static str {
        match self {
            Verdict::Good => "GOOD",
            Verdict::OutOfLimits => "OUT OF LIMITS",
        }
    }
}

impl Closing {
    /// See [`Closing::settle`]. `values_of` gives a part's values in the order of its dimensions.
    pub fn assembled<I: IntoIterator<Item = Size>>(
        &self,
        parts: &[Part],
        values_of: impl Fn(usize) -> I,
    ) -> (Size, Option<Compensation>) {
        self.settle(
            self.shift()
                + parts
                    .iter()
                    .enumerate()
                    .map(|(index, part)| self.share(part, values_of(index)))
                    .sum(),
        )
    }
}

impl Recipe {
    pub fn judge<I: IntoIterator<Item = Size>>(&self, values_of: impl Fn(usize) -> I) -> Fit {
        let mut fit = Fit {
            closing: Values::with_capacity(self.closings.len()),
            verdict: self.verdict(&values_of),
            compensation: IndexMap::new(),
        };
        for closing in &self.closings {
            let (value, compensation) = closing.assembled(&self.parts, &values_of);
            fit.compensation
                .extend(compensation.map(|needs| (closing.name.clone(), needs)));
            fit.closing.insert(closing.name.clone(), value);
        }
        fit
    }

    pub fn verdict<I: IntoIterator<Item = Size>>(&self, values_of: impl Fn(usize) -> I) -> Verdict {
        let is_good = self.judged().all(|(closing, goal)| {
            goal.limits
                .contains(closing.assembled(&self.parts, &values_of).0)
        });
        if is_good {
            Verdict::Good
        } else {
            Verdict::OutOfLimits
        }
    }
}
