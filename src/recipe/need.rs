//! What a kit needs besides its parts, as a message for the operator.

use serde::{Deserialize, Serialize};
use strum::VariantNames;

use super::compensator::Kind;
use super::{Amount, Closing, Compensation, Fit, Recipe, Size};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, VariantNames)]
#[serde(tag = "say", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Need {
    AddShims { count: u32 },
    UseShim { size: Amount },
    GrindTo { size: Amount },
    NoGrinding,
}

fn padded(size: Size, decimals: usize) -> Amount {
    Amount {
        decimals,
        ..Amount::bare(size)
    }
}

impl Closing {
    fn need(&self, given: &Compensation) -> Option<Need> {
        let limits = self.goal?.limits;
        Some(match &self.compensator.as_ref()?.kind {
            Kind::Shims(_) => Need::AddShims { count: given.count },
            Kind::Graded(sizes) => Need::UseShim {
                size: padded(given.size, super::compensator::shim_decimals(sizes)),
            },
            Kind::Fitting { .. } if given.count > 0 => Need::NoGrinding,
            Kind::Fitting { .. } => Need::GrindTo {
                size: padded(
                    given.size,
                    super::compensator::grinding_decimals(limits, self.unit),
                ),
            },
        })
    }
}

impl Fit {
    /// Empty if the kit needs nothing.
    pub fn needs(&self, recipe: &Recipe) -> Vec<Need> {
        let mut needs = Vec::new();
        for closing in &recipe.closings {
            if let Some(given) = self.compensation.get(&closing.name) {
                needs.extend(closing.need(given));
            }
        }
        needs
    }
}
