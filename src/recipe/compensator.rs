//! A part that is chosen or made to suit each kit: equal shims, a graded shim, or a fitted blank.

use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::{Law, Limits, LineError, Size, Source, Unit};

const MAX_SHIMS: u32 = 200;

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
        self.needed(sums.min, limits)
            .max(self.needed(sums.max, limits))
            + (self.tolerance - limits.width()).times(0.5)
    }

    /// From this needed size up, even the thickest blank fits as it is, whatever the measuring errors.
    pub fn no_fitting_threshold(&self, blank: Size, limits: Limits) -> Size {
        blank
            + (self.tolerance - limits.width() + self.errors.of_measuring().into_iter().sum())
                .times(0.5)
    }

    /// `sum` is the closing link without the compensator. `None` if no pack has been chosen.
    pub fn instruct(&self, sum: Size, limits: Limits, unit: Unit) -> Option<Compensation> {
        let needed = self.needed(sum, limits);
        let (instruction, size, count) = match &self.kind {
            Kind::Shims(pack) => {
                let Pack { thickness, most } = (*pack)?;
                // Half-way between two counts, the smaller is taken.
                let count = (needed.steps() as f64 / thickness.steps() as f64 - 0.5)
                    .ceil()
                    .clamp(0.0, most.into()) as u32;
                let words = if count == 0 {
                    "NO SHIM".into()
                } else {
                    crate::text::counted(count, "shim").to_uppercase()
                };
                (format!("ADD {words}"), thickness.times(count.into()), count)
            }
            Kind::Graded(sizes) => {
                let size = *sizes.iter().min_by_key(|&&size| (size - needed).abs())?;
                (
                    format!(
                        "USE SHIM {}",
                        size.padded(sizes.iter().map(|size| size.decimals()).fold(2, usize::max))
                    ),
                    size,
                    1,
                )
            }
            &Kind::Fitting { blank, .. } if needed >= self.no_fitting_threshold(blank, limits) => {
                ("NO GRINDING".into(), blank, 1)
            }
            &Kind::Fitting { thinnest, .. } => {
                let decimals =
                    ((20.0 / limits.width().to_f64()).log10().ceil() as usize).max(unit.decimals());
                let size = needed.rounded(decimals).max(thinnest);
                (format!("GRIND TO {}", size.padded(decimals)), size, 0)
            }
        };
        Some(Compensation {
            instruction,
            size,
            count,
            before: sum,
        })
    }

    /// The thicknesses that can be had, as ranges from thin to thick, and the one that is least trouble.
    pub fn reach(&self) -> (Vec<Limits>, Size) {
        let only = |size: Size| Limits {
            min: size,
            max: size,
        };
        match &self.kind {
            Kind::Shims(None) => (vec![only(Size::ZERO)], Size::ZERO),
            Kind::Shims(Some(pack)) => (
                (0..=pack.most)
                    .map(|count| only(pack.thickness.times(count.into())))
                    .collect(),
                Size::ZERO,
            ),
            Kind::Graded(sizes) => (sizes.iter().copied().map(only).collect(), sizes[0]),
            &Kind::Fitting { blank, thinnest } => (
                vec![Limits {
                    min: thinnest,
                    max: blank,
                }],
                blank,
            ),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum KindName {
    Shims,
    Graded,
    Fitting,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Effect {
    #[default]
    Reducing,
    Increasing,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CompensatorEntry {
    kind: Spanned<KindName>,
    #[serde(default)]
    effect: Effect,
    tolerance: Option<Spanned<Size>>,
    #[serde(default)]
    law: Law,
    errors: Option<Spanned<Errors>>,
    thickness: Option<Spanned<Size>>,
    most: Option<Spanned<u32>>,
    sizes: Option<Spanned<Vec<Size>>>,
    blank: Option<Spanned<Size>>,
    thinnest: Option<Spanned<Size>>,
}

impl CompensatorEntry {
    /// `sums` is the worst case of the other links.
    pub fn build(
        &self,
        source: Source,
        sums: Limits,
        limits: Limits,
    ) -> Result<Compensator, LineError> {
        let size = |value| source.within(value, Size::ZERO..=Size::nearest(1e5));
        let errors = self
            .errors
            .as_ref()
            .map_or_else(Errors::default, |errors| *errors.get_ref());
        if let Some(written) = &self.errors {
            let are_widths = errors
                .of_measuring()
                .into_iter()
                .chain([errors.fitting])
                .all(|error| error >= Size::ZERO);
            source.require(
                are_widths,
                written,
                "each error is a whole width, such as 0.02 for ±0.01; take out the minus",
            )?;
        }
        let sign = if matches!(self.effect, Effect::Reducing) {
            -1.0
        } else {
            1.0
        };
        let mut compensator = Compensator {
            kind: Kind::Shims(None),
            sign,
            tolerance: size(&self.tolerance)?.unwrap_or_default(),
            law: self.law,
            errors,
        };
        let pack = (
            size(&self.thickness)?,
            source.within(&self.most, 1..=MAX_SHIMS)?,
        );
        compensator.kind = match (
            self.kind.get_ref(),
            pack,
            &self.sizes,
            (size(&self.blank)?, size(&self.thinnest)?),
        ) {
            (KindName::Shims, (None, None), None, (None, None)) => Kind::Shims(None),
            (KindName::Shims, (Some(thickness), Some(most)), None, (None, None))
                if thickness > Size::ZERO && thickness.to_f64() <= 1e3 =>
            {
                Kind::Shims(Some(Pack { thickness, most }))
            }
            (KindName::Graded, (None, None), Some(written), (None, None)) => {
                let mut sizes = written.get_ref().clone();
                sizes.sort_unstable();
                sizes.dedup();
                let is_sound = sizes
                    .first()
                    .is_some_and(|&thinnest| thinnest >= Size::ZERO)
                    && sizes.len() <= MAX_SHIMS as usize;
                source.require(
                    is_sound,
                    written,
                    format!("list 1 to {MAX_SHIMS} thicknesses, none negative"),
                )?;
                Kind::Graded(sizes)
            }
            (KindName::Fitting, (None, None), None, (blank, thinnest)) => {
                let (blank, thinnest) = (
                    blank.unwrap_or(compensator.least_blank(sums, limits)),
                    thinnest.unwrap_or_default(),
                );
                let cause = format!(
                    "a blank of {blank} leaves nothing to grind; check `effect`, and that the links leave room for the compensator"
                );
                source.require(blank > thinnest, &self.kind, cause)?;
                Kind::Fitting { blank, thinnest }
            }
            _ => {
                let cause = "\"shims\" takes both `thickness` and `most`, or neither; \"graded\" takes `sizes`; \"fitting\" may take `blank` and `thinnest`";
                return Err(source.error(self.kind.span(), cause));
            }
        };
        Ok(compensator)
    }
}
