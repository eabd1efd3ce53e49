//! One assembly: its dimensions, closing links and kitting rules. Pure: no files, no clock.

mod amount;
mod closing;
mod closing_file;
pub mod compensator;
mod compensator_file;
mod dimension;
mod dimension_file;
mod file;
mod fit;
mod ids;
pub mod iso286;
mod kitting;
mod law;
mod limits;
mod need;
mod size;
mod source;
mod unit;

pub use amount::{Amount, Implausible, Range};
pub use closing::{Closing, Goal, Link};
pub use compensator::{Compensation, Compensator};
pub use dimension::{Dimension, LinkKind, Part};
pub use fit::{Fit, Values, Verdict};
pub use ids::{DimensionId, PartId};
pub use kitting::{CELLS, Kitting, Method, Mode};
pub use law::Law;
pub use limits::Limits;
pub use need::Need;
#[cfg(test)]
pub use size::size;
pub use size::{NumberError, Size, parse_number};
pub use source::{LineError, Source};
pub use unit::Unit;

use crate::text::{Choices, quoted};

/// A part's shelf is named by one letter.
pub const MAX_PARTS: usize = 26;
pub const MAX_DIMENSIONS: usize = 500;
pub const MAX_CLOSINGS: usize = 200;
pub const MAX_CHAIN_DEPTH: usize = 32;

#[derive(Clone, Debug)]
pub struct Recipe {
    pub name: String,
    pub dimensions: Vec<Dimension>,
    pub parts: Vec<Part>,
    pub closings: Vec<Closing>,
    pub kitting: Option<Kitting>,
    /// What a whole serial looks like.
    pub serial_pattern: Option<regex::Regex>,
    /// The file as written, which the database keeps with each reading and kit.
    pub source: String,
}

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("the recipe has no dimension {}; {choices}", quoted(name))]
pub struct UnknownDimension {
    name: String,
    choices: Choices,
}

/// What a recipe still needs, although its file is sound.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Incomplete {
    #[error("{dimension} has no tolerance yet; give it one, or let `chain --design` find one")]
    Tolerance { dimension: String },
    #[error("the shims of {closing} need `thickness` and `most`; `kitstation shims` finds them")]
    ShimPack { closing: String },
    #[error(
        "the recipe has no [kitting] section; add one, such as:\n  \
         [kitting]\n  mode = \"continuous\"\n  cells = 50"
    )]
    KittingSection,
}

impl Recipe {
    pub fn part_ids(&self) -> impl Iterator<Item = PartId> + use<> {
        (0..self.parts.len()).map(PartId)
    }

    /// The dimensions that a station measures, each with its part.
    pub fn measured(&self) -> impl Iterator<Item = (PartId, &Dimension)> {
        let parts = self.part_ids();
        parts.flat_map(|part| std::iter::repeat(part).zip(self.dimensions_of(part)))
    }

    pub fn dimensions_of(&self, part: PartId) -> impl Iterator<Item = &Dimension> {
        let indices = &self.parts[part].dimensions;
        indices.iter().map(|&index| &self.dimensions[index])
    }

    /// A measured dimension and its part.
    pub fn locate(&self, name: &str) -> Result<(PartId, &Dimension), UnknownDimension> {
        for (part, dimension) in self.measured() {
            if dimension.name == name {
                return Ok((part, dimension));
            }
        }
        let known = self
            .measured()
            .map(|(_, dimension)| dimension.name.as_str());
        Err(UnknownDimension {
            name: name.into(),
            choices: Choices::for_name(name, known),
        })
    }

    /// The closing links that decide whether a kit is good.
    pub fn judged(&self) -> impl Iterator<Item = (&Closing, Goal)> {
        self.closings
            .iter()
            .filter_map(|closing| Some((closing, closing.goal?)))
    }

    /// Of a dimension or a closing link.
    pub fn unit_of(&self, name: &str) -> Option<Unit> {
        for dimension in &self.dimensions {
            if dimension.name == name {
                return Some(dimension.unit);
            }
        }
        for closing in &self.closings {
            if closing.name == name {
                return Some(closing.unit);
            }
        }
        None
    }

    /// Whether sizes recorded under this recipe can be read as `other`'s.
    pub fn has_units_of(&self, other: &Recipe) -> bool {
        let dimensions = other.dimensions.iter().map(|dimension| &dimension.name);
        let closings = other.closings.iter().map(|closing| &closing.name);
        for name in dimensions.chain(closings) {
            let own_unit = self.unit_of(name);
            if own_unit.is_some() && own_unit != other.unit_of(name) {
                return false;
            }
        }
        true
    }

    pub fn has_compensator(&self) -> bool {
        self.closings
            .iter()
            .any(|closing| closing.compensator.is_some())
    }

    /// A free dimension may have none yet.
    pub fn require_tolerances(&self) -> Result<(), Incomplete> {
        for dimension in &self.dimensions {
            if dimension.limits.width() == Size::ZERO {
                return Err(Incomplete::Tolerance {
                    dimension: dimension.name.clone(),
                });
            }
        }
        Ok(())
    }

    /// The rules, if the recipe has all that a station needs.
    pub fn kitting(&self) -> Result<Kitting, Incomplete> {
        self.require_tolerances()?;
        for closing in &self.closings {
            if let Some(compensator) = &closing.compensator
                && matches!(compensator.kind, compensator::Kind::Shims(None))
            {
                return Err(Incomplete::ShimPack {
                    closing: closing.name.clone(),
                });
            }
        }
        self.kitting.ok_or(Incomplete::KittingSection)
    }
}
