//! Parts, and what is measured on them.

use serde::{Deserialize, Serialize};

use super::{DimensionId, Law, Limits, Size, Unit};

#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    pub dimensions: Vec<DimensionId>,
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

impl Dimension {
    /// The least and most that it can add to a chain.
    pub fn reach(&self) -> Limits {
        let half = match self.kind {
            LinkKind::Size => return self.limits,
            LinkKind::Vector => self.limits.max,
            LinkKind::Clearance => self.limits.max.times(0.5),
        };
        Limits {
            min: -half,
            max: half,
        }
    }
}
