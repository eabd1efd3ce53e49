//! The recipe file's `[closing.compensator]` sections.

use std::ops::RangeInclusive;

use serde::Deserialize;
use toml::Spanned;

use super::compensator::{Compensator, Errors, Kind, Pack};
use super::{Law, Limits, LineError, Size, Source};

const MAX_SHIMS: u32 = 200;
/// So that a full pack is still a size.
const MAX_SHIM_THICKNESS: f64 = 1e3;
const THICKNESS: RangeInclusive<Size> = Size::ZERO..=Size::whole(100_000);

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
        let errors = self.errors(source)?;
        let tolerance = source.within(&self.tolerance, THICKNESS)?;
        let mut compensator = Compensator {
            kind: Kind::Shims(None),
            sign: match self.effect {
                Effect::Reducing => -1.0,
                Effect::Increasing => 1.0,
            },
            tolerance: tolerance.unwrap_or_default(),
            law: self.law,
            errors,
        };
        compensator.kind = self.kind(source, compensator.least_blank(sums, limits))?;
        Ok(compensator)
    }

    fn errors(&self, source: Source) -> Result<Errors, LineError> {
        let Some(written) = &self.errors else {
            return Ok(Errors::default());
        };
        let errors = *written.get_ref();
        let cause = "each error is a whole width, such as 0.02 for ±0.01; take out the minus";
        for width in [
            errors.master,
            errors.seating,
            errors.measurement,
            errors.fitting,
        ] {
            source.require(width >= Size::ZERO, written, cause)?;
        }
        Ok(errors)
    }

    fn kind(&self, source: Source, least_blank: Size) -> Result<Kind, LineError> {
        let thickness = source.within(&self.thickness, THICKNESS)?;
        let most = source.within(&self.most, 1..=MAX_SHIMS)?;
        let blank = source.within(&self.blank, THICKNESS)?;
        let thinnest = source.within(&self.thinnest, THICKNESS)?;
        if self.has_keys_of_another_kind() {
            return Err(self.wrong_keys(source));
        }
        match self.kind.get_ref() {
            KindName::Shims => match (thickness, most) {
                (None, None) => Ok(Kind::Shims(None)),
                (Some(thickness), Some(most)) if could_be_a_shim(thickness) => {
                    Ok(Kind::Shims(Some(Pack { thickness, most })))
                }
                _ => Err(self.wrong_keys(source)),
            },
            KindName::Graded => match &self.sizes {
                Some(written) => Ok(Kind::Graded(grades(source, written)?)),
                None => Err(self.wrong_keys(source)),
            },
            KindName::Fitting => {
                let blank = blank.unwrap_or(least_blank);
                let thinnest = thinnest.unwrap_or_default();
                let cause = format!(
                    "a blank of {blank} leaves nothing to grind; \
                     check `effect`, and that the links leave room for the compensator"
                );
                source.require(blank > thinnest, &self.kind, cause)?;
                Ok(Kind::Fitting { blank, thinnest })
            }
        }
    }

    fn has_keys_of_another_kind(&self) -> bool {
        let of_shims = self.thickness.is_some() || self.most.is_some();
        let of_graded = self.sizes.is_some();
        let of_fitting = self.blank.is_some() || self.thinnest.is_some();
        match self.kind.get_ref() {
            KindName::Shims => of_graded || of_fitting,
            KindName::Graded => of_shims || of_fitting,
            KindName::Fitting => of_shims || of_graded,
        }
    }

    fn wrong_keys(&self, source: Source) -> LineError {
        let cause = "\"shims\" takes both `thickness` and `most`, or neither; \
                     \"graded\" takes `sizes`; \"fitting\" may take `blank` and `thinnest`";
        source.error(self.kind.span(), cause)
    }
}

fn could_be_a_shim(thickness: Size) -> bool {
    thickness > Size::ZERO && thickness.to_f64() <= MAX_SHIM_THICKNESS
}

/// Thinnest first, and each once.
fn grades(source: Source, written: &Spanned<Vec<Size>>) -> Result<Vec<Size>, LineError> {
    let mut sizes = written.get_ref().clone();
    sizes.sort_unstable();
    sizes.dedup();
    let is_sound = (1..=MAX_SHIMS as usize).contains(&sizes.len()) && sizes[0] >= Size::ZERO;
    let cause = format!("list 1 to {MAX_SHIMS} thicknesses, none negative");
    source.require(is_sound, written, cause)?;
    Ok(sizes)
}
