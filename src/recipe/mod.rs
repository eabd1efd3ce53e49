//! One assembly: its dimensions, closing links and kitting rules. Pure: no files, no clock.

mod amount;
mod closing_file;
pub mod compensator;
mod dimension_file;
mod file;
mod fit;
pub mod iso286;
mod law;
mod size;
mod source;
mod unit;

pub use amount::{Amount, Implausible, Range};
pub use compensator::{Compensation, Compensator};
pub use fit::{Fit, Values, Verdict};
use indexmap::IndexMap;
pub use law::Law;
use serde::{Deserialize, Serialize};
#[cfg(test)]
pub use size::size;
pub use size::{NumberError, Size, parse_number};
pub use source::{LineError, Source};
pub use unit::Unit;

/// A part's shelf is named by one letter.
pub const MAX_PARTS: usize = 26;
pub const MAX_DIMENSIONS: usize = 500;
pub const MAX_CLOSINGS: usize = 200;
pub const MAX_CHAIN_DEPTH: usize = 32;
pub const CELLS: std::ops::RangeInclusive<usize> = 2..=1000;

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

#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    /// Indices into [`Recipe::dimensions`].
    pub dimensions: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Dimension {
    pub name: String,
    pub unit: Unit,
    pub nominal: Size,
    pub limits: Limits,
    /// Beyond these, a reading tells of the gauge or its unit, not of the part.
    pub plausible: Limits,
    /// µm per metre per kelvin.
    pub expansion: Option<f64>,
    /// In service, in °C.
    pub temperature: Option<f64>,
    pub kind: LinkKind,
    pub law: Law,
    /// `chain --design` may set its tolerance. Until then it may have none.
    pub is_free: bool,
    /// The standard deviation of its gauge.
    pub gauge_error: Size,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LinkKind {
    #[default]
    Size,
    /// Run-out or eccentricity: an amount whose direction is unknown.
    Vector,
    /// Play, within which a part may lie anywhere.
    Clearance,
}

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Limits {
    pub min: Size,
    pub max: Size,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Goal {
    pub limits: Limits,
    pub target: Size,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kitting {
    pub mode: Mode,
    pub method: Method,
    pub cells: usize,
    /// Issue a kit that is outside its closing limits, flagged, rather than hold its parts.
    pub issue_out_of_limits: bool,
    pub require_serial: bool,
    /// A kit is confirmed by scanning its pieces.
    pub scan_kits: bool,
    /// The pieces of every so many kits are measured again as they are taken.
    pub recheck_every: Option<u64>,
    /// In kits made since the piece arrived.
    pub max_wait: Option<u64>,
    /// A piece that has lain in the rack this long is warned of.
    pub warn_after_hours: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    Continuous,
    Discrete,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    #[default]
    Optimal,
    Rank,
}

impl Mode {
    pub fn word(self) -> &'static str {
        match self {
            Mode::Continuous => "continuous",
            Mode::Discrete => "discrete",
        }
    }
}

impl Method {
    pub fn word(self) -> &'static str {
        match self {
            Method::Optimal => "optimal",
            Method::Rank => "rank",
        }
    }
}

impl Limits {
    pub fn contains(self, value: Size) -> bool {
        (self.min..=self.max).contains(&value)
    }

    pub fn width(self) -> Size {
        self.max - self.min
    }

    pub fn middle(self) -> Size {
        self.min.midpoint(self.max)
    }

    pub fn show(self, unit: Unit) -> String {
        format!(
            "{} to {}",
            self.min.padded(unit.decimals()),
            unit.show(self.max)
        )
    }
}

impl Recipe {
    /// The dimensions that a station measures, each with its part's index.
    pub fn measured(&self) -> impl Iterator<Item = (usize, &Dimension)> {
        (0..self.parts.len()).flat_map(|part| {
            self.dimensions_of(part)
                .map(move |dimension| (part, dimension))
        })
    }

    pub fn dimensions_of(&self, part: usize) -> impl Iterator<Item = &Dimension> {
        self.parts[part]
            .dimensions
            .iter()
            .map(|&index| &self.dimensions[index])
    }

    /// A measured dimension and its part's index; the error lists the choices.
    pub fn locate(&self, name: &str) -> Result<(usize, &Dimension), String> {
        self.measured()
            .find(|(_, dimension)| dimension.name == name)
            .ok_or_else(|| {
                let known =
                    crate::text::choices(name, self.measured().map(|(_, d)| d.name.as_str()));
                format!(
                    "the recipe has no dimension {}; {known}",
                    crate::text::quoted(name)
                )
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
        let dimensions = self
            .dimensions
            .iter()
            .map(|dimension| (&dimension.name, dimension.unit));
        dimensions
            .chain(
                self.closings
                    .iter()
                    .map(|closing| (&closing.name, closing.unit)),
            )
            .find_map(|(own, unit)| (own == name).then_some(unit))
    }

    /// Whether sizes recorded under this recipe can be read as `other`'s.
    pub fn has_units_of(&self, other: &Recipe) -> bool {
        let names = other
            .dimensions
            .iter()
            .map(|dimension| &dimension.name)
            .chain(other.closings.iter().map(|closing| &closing.name));
        names.into_iter().all(|name| {
            self.unit_of(name)
                .is_none_or(|unit| other.unit_of(name) == Some(unit))
        })
    }

    pub fn has_compensator(&self) -> bool {
        self.closings
            .iter()
            .any(|closing| closing.compensator.is_some())
    }

    /// A free dimension may have none yet.
    pub fn require_tolerances(&self) -> Result<(), String> {
        match self
            .dimensions
            .iter()
            .find(|dimension| dimension.limits.width() == Size::ZERO)
        {
            Some(free) => Err(format!(
                "{} has no tolerance yet; give it one, or let `chain --design` find one",
                free.name
            )),
            None => Ok(()),
        }
    }

    pub fn kitting(&self) -> Result<Kitting, String> {
        self.require_tolerances()?;
        let is_open = |closing: &&Closing| {
            closing
                .compensator
                .as_ref()
                .is_some_and(|own| matches!(own.kind, compensator::Kind::Shims(None)))
        };
        if let Some(closing) = self.closings.iter().find(is_open) {
            return Err(format!(
                "the shims of {} need `thickness` and `most`; `kitstation shims` finds them",
                closing.name
            ));
        }
        self.kitting.ok_or_else(|| {
            "the recipe has no [kitting] section; add one, such as:\n  [kitting]\n  mode = \"continuous\"\n  cells = 50".into()
        })
    }
}

impl Closing {
    pub fn shift(&self) -> Size {
        self.shifts.values().copied().sum()
    }

    /// Without any compensator.
    pub fn worst_case(&self, dimensions: &[Dimension]) -> Limits {
        let ends = self
            .coefficients
            .iter()
            .zip(dimensions)
            .map(|(&c, dimension)| {
                [
                    dimension.reach().min.times(c),
                    dimension.reach().max.times(c),
                ]
            });
        ends.fold(
            Limits {
                min: self.shift(),
                max: self.shift(),
            },
            |sum, [a, b]| Limits {
                min: sum.min + a.min(b),
                max: sum.max + a.max(b),
            },
        )
    }

    /// The link as assembled, given the sum of its links, and what that takes.
    pub fn settle(&self, sum: Size) -> (Size, Option<Compensation>) {
        let Some((compensator, goal)) = self.compensator.as_ref().zip(self.goal) else {
            return (sum, None);
        };
        let compensation = compensator.instruct(sum, goal.limits, self.unit);
        (
            sum + compensation
                .as_ref()
                .map_or(Size::ZERO, |needs| needs.size.times(compensator.sign)),
            compensation,
        )
    }

    /// One piece's share of this link. Each product is rounded alone, so shares add up exactly.
    pub fn share(&self, part: &Part, values: impl IntoIterator<Item = Size>) -> Size {
        part.dimensions
            .iter()
            .zip(values)
            .map(|(&index, value)| value.times(self.coefficients[index]))
            .sum()
    }
}

impl Dimension {
    /// The least and most that it can add to a chain.
    pub fn reach(&self) -> Limits {
        let around_zero = |half: Size| Limits {
            min: -half,
            max: half,
        };
        match self.kind {
            LinkKind::Size => self.limits,
            LinkKind::Vector => around_zero(self.limits.max),
            LinkKind::Clearance => around_zero(self.limits.max.times(0.5)),
        }
    }
}
