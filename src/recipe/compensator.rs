//! A part that is chosen or made to suit each kit: equal shims, a graded shim, or a fitted blank.

use serde::{Deserialize, Serialize};

use super::{Law, Limits, Size, Unit};
use crate::text::counted;

/// Graded shims are marked with this many decimals at least.
const LEAST_GRADE_DECIMALS: usize = 2;
/// A size to grind to is given finely enough to divide the closing tolerance into so many steps.
const GRINDING_STEPS: f64 = 20.0;

#[derive(Clone, Debug)]
pub struct Compensator {
    pub kind: Kind,
    /// +1 if a thicker compensator makes the closing link larger, −1 if smaller.
    pub sign: f64,
    /// The whole tolerance of one shim, or of the blank.
    pub tolerance: Size,
    pub law: Law,
    pub errors: Errors,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// `None` until the engineer has chosen the pack.
    Shims(Option<Pack>),
    /// Thinnest first.
    Graded(Vec<Size>),
    Fitting {
        blank: Size,
        thinnest: Size,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Pack {
    pub thickness: Size,
    pub most: u32,
}

/// Each is a whole width, like a tolerance.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Errors {
    pub master: Size,
    pub seating: Size,
    pub measurement: Size,
    pub fitting: Size,
    pub law: Law,
}

/// What one kit needs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Compensation {
    pub instruction: String,
    /// The whole thickness that goes in.
    pub size: Size,
    /// How many loose pieces that is; 0 for a blank that is to be ground.
    pub count: u32,
    /// The closing link without it.
    pub before: Size,
}

impl Errors {
    /// The errors in finding the size that is needed.
    pub fn of_measuring(&self) -> [Size; 3] {
        [self.master, self.seating, self.measurement]
    }
}

impl Compensator {
    /// The thickness that would put the closing link in the middle of its limits.
    pub fn needed(&self, sum: Size, limits: Limits) -> Size {
        (limits.middle() - sum).times(self.sign)
    }

    /// The thinnest blank that serves the widest cavity.
    pub fn least_blank(&self, sums: Limits, limits: Limits) -> Size {
        let at_least_sum = self.needed(sums.min, limits);
        let at_most_sum = self.needed(sums.max, limits);
        let allowance = (self.tolerance - limits.width()).times(0.5);
        at_least_sum.max(at_most_sum) + allowance
    }

    /// From this needed size up, even the thickest blank fits as it is, whatever the measuring
    /// errors.
    pub fn no_fitting_threshold(&self, blank: Size, limits: Limits) -> Size {
        let errors: Size = self.errors.of_measuring().into_iter().sum();
        let allowance = (self.tolerance - limits.width() + errors).times(0.5);
        blank + allowance
    }

    /// `sum` is the closing link without the compensator. `None` if no pack has been chosen.
    pub fn instruct(&self, sum: Size, limits: Limits, unit: Unit) -> Option<Compensation> {
        let needed = self.needed(sum, limits);
        match self.kind {
            Kind::Shims(None) => None,
            Kind::Shims(Some(pack)) => Some(add_shims(pack, needed, sum)),
            Kind::Graded(ref sizes) => use_nearest_grade(sizes, needed, sum),
            Kind::Fitting { blank, .. } if needed >= self.no_fitting_threshold(blank, limits) => {
                Some(Compensation {
                    instruction: "NO GRINDING".into(),
                    size: blank,
                    count: 1,
                    before: sum,
                })
            }
            Kind::Fitting { thinnest, .. } => {
                let decimals = grinding_decimals(limits, unit);
                let size = needed.rounded(decimals).max(thinnest);
                Some(Compensation {
                    instruction: format!("GRIND TO {}", size.padded(decimals)),
                    size,
                    count: 0,
                    before: sum,
                })
            }
        }
    }

    /// The thicknesses that can be had, as ranges from thin to thick, and the one that is least
    /// trouble.
    pub fn reach(&self) -> (Vec<Limits>, Size) {
        match self.kind {
            Kind::Shims(None) => (vec![exactly(Size::ZERO)], Size::ZERO),
            Kind::Shims(Some(pack)) => {
                let mut stacks = Vec::new();
                for count in 0..=pack.most {
                    stacks.push(exactly(pack.thickness.times(count.into())));
                }
                (stacks, Size::ZERO)
            }
            Kind::Graded(ref sizes) => {
                let grades = sizes.iter().copied().map(exactly).collect();
                (grades, sizes[0])
            }
            Kind::Fitting { blank, thinnest } => {
                let ground = Limits {
                    min: thinnest,
                    max: blank,
                };
                (vec![ground], blank)
            }
        }
    }
}

fn exactly(size: Size) -> Limits {
    Limits {
        min: size,
        max: size,
    }
}

fn add_shims(pack: Pack, needed: Size, before: Size) -> Compensation {
    let exact_count = needed.steps() as f64 / pack.thickness.steps() as f64;
    // Half-way between two counts, the smaller is taken.
    let nearest_count = (exact_count - 0.5).ceil();
    let count = nearest_count.clamp(0.0, pack.most.into()) as u32;
    let instruction = if count == 0 {
        "ADD NO SHIM".into()
    } else {
        format!("ADD {}", counted(count, "shim").to_uppercase())
    };
    Compensation {
        instruction,
        size: pack.thickness.times(count.into()),
        count,
        before,
    }
}

fn use_nearest_grade(sizes: &[Size], needed: Size, before: Size) -> Option<Compensation> {
    let size = *sizes.iter().min_by_key(|&&size| (size - needed).abs())?;
    let decimals = shim_decimals(sizes);
    Some(Compensation {
        instruction: format!("USE SHIM {}", size.padded(decimals)),
        size,
        count: 1,
        before,
    })
}

pub(super) fn shim_decimals(sizes: &[Size]) -> usize {
    let mut decimals = LEAST_GRADE_DECIMALS;
    for grade in sizes {
        decimals = decimals.max(grade.decimals());
    }
    decimals
}

pub(super) fn grinding_decimals(limits: Limits, unit: Unit) -> usize {
    let steps_per_unit = GRINDING_STEPS / limits.width().to_f64();
    let decimals = steps_per_unit.log10().ceil() as usize;
    decimals.max(unit.decimals())
}
