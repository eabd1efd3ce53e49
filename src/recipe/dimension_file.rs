//! The recipe file's `[[dimension]]` sections.

use serde::Deserialize;
use toml::Spanned;

use super::{Dimension, Law, Limits, LineError, LinkKind, Size, Source, Unit, iso286};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DimensionEntry {
    pub name: Spanned<String>,
    pub part: Option<Spanned<String>>,
    unit: Option<Unit>,
    nominal: Spanned<Size>,
    fit: Option<Spanned<String>>,
    lower: Option<Spanned<Size>>,
    upper: Option<Spanned<Size>>,
    plausible: Option<Spanned<Vec<Size>>>,
    expansion: Option<Spanned<f64>>,
    temperature: Option<Spanned<f64>>,
    #[serde(default)]
    pub kind: LinkKind,
    law: Option<Law>,
    k: Option<Spanned<f64>>,
    alpha: Option<Spanned<f64>>,
    #[serde(default)]
    free: bool,
    gauge_error: Option<Spanned<Size>>,
}

impl DimensionEntry {
    pub fn build(&self, source: Source, recipe_unit: Unit) -> Result<Dimension, LineError> {
        let unit = self.unit.unwrap_or(recipe_unit);
        let nominal = *self.nominal.get_ref();
        let (lower, upper) = self.deviations(source, unit)?;
        let limits = Limits {
            min: nominal + lower,
            max: nominal + upper,
        };
        let in_range = [limits.min, limits.max]
            .iter()
            .all(|limit| Size::new(limit.to_f64()).is_some());
        source.require(
            in_range,
            &self.nominal,
            "the limits are beyond 1,000,000; use a larger unit",
        )?;
        if let Some(expansion) = &self.expansion {
            source.require(
                unit.is_length(),
                expansion,
                "only a length expands; take `expansion` out",
            )?;
            let per_kelvin = expansion.get_ref().abs() < 1e-3 && *expansion.get_ref() != 0.0;
            source.require(
                !per_kelvin,
                expansion,
                "`expansion` is in µm per metre per kelvin; steel is 11.5",
            )?;
        }
        if let Some(temperature) = &self.temperature {
            source.require(
                self.expansion.is_some(),
                temperature,
                "a temperature needs an `expansion` (steel: 11.5); add it",
            )?;
        }
        let cause = "a vector or clearance link is an amount from 0 up, with its own scatter; give it no `law`, `k`, `alpha` or `free`";
        let is_bare = self.law.is_none() && self.k.is_none() && self.alpha.is_none() && !self.free;
        source.require(
            self.kind == LinkKind::Size || limits.min >= Size::ZERO && is_bare,
            &self.name,
            cause,
        )?;
        Ok(Dimension {
            name: source.name(&self.name)?,
            unit,
            nominal,
            limits,
            plausible: self.plausible(source, limits)?,
            expansion: source.within(&self.expansion, -50.0..=500.0)?,
            temperature: source.within(&self.temperature, -273.0..=2000.0)?,
            kind: self.kind,
            law: scatter(source, self.law.unwrap_or_default(), &self.k, &self.alpha)?,
            is_free: self.free,
            gauge_error: source
                .within(&self.gauge_error, Size::ZERO..=limits.width())?
                .unwrap_or_default(),
        })
    }

    fn deviations(&self, source: Source, unit: Unit) -> Result<(Size, Size), LineError> {
        let nominal = *self.nominal.get_ref();
        match (&self.fit, &self.lower, &self.upper) {
            (Some(fit), None, None) => {
                let not_length = || {
                    source.error(
                        fit.span(),
                        "an ISO fit is for lengths; give `lower` and `upper`",
                    )
                };
                let millimetres = unit.convert(nominal, Unit::Mm).ok_or_else(not_length)?;
                let (lower, upper) = iso286::deviations(fit.get_ref(), millimetres)
                    .map_err(|cause| source.error(fit.span(), cause))?;
                Unit::Mm
                    .convert(lower, unit)
                    .zip(Unit::Mm.convert(upper, unit))
                    .ok_or_else(not_length)
            }
            (Some(fit), ..) => Err(source.error(
                fit.span(),
                "give either `fit`, or `lower` and `upper`, not both",
            )),
            (None, Some(lower), Some(upper)) => {
                let (low, high) = (*lower.get_ref(), *upper.get_ref());
                source.require(
                    low < high,
                    lower,
                    format!("`lower` must be below `upper` ({high}); check their signs"),
                )?;
                let are_sizes = self.kind == LinkKind::Size
                    && nominal > Size::ZERO
                    && low > nominal.times(0.5)
                    && high < nominal.times(1.5);
                let cause = format!(
                    "`lower` and `upper` are deviations from nominal, not sizes; write {} and {}",
                    low - nominal,
                    high - nominal
                );
                source.require(!are_sizes, lower, cause)?;
                Ok((low, high))
            }
            (None, None, None) if self.free => Ok((Size::ZERO, Size::ZERO)),
            _ => Err(source.error(
                self.name.span(),
                "this dimension has no tolerance; add `fit`, or both `lower` and `upper`",
            )),
        }
    }

    fn plausible(&self, source: Source, limits: Limits) -> Result<Limits, LineError> {
        let Some(given) = &self.plausible else {
            return Ok(default_plausible(limits));
        };
        match given.get_ref()[..] {
            [min, max] if min <= limits.min && limits.max <= max => Ok(Limits { min, max }),
            _ => Err(source.error(
                given.span(),
                format!(
                    "`plausible` must be two sizes around the limits [{}, {}]",
                    limits.min, limits.max
                ),
            )),
        }
    }
}

/// `law`, with its coefficients replaced where they are given.
pub fn scatter(
    source: Source,
    mut law: Law,
    k: &Option<Spanned<f64>>,
    alpha: &Option<Spanned<f64>>,
) -> Result<Law, LineError> {
    law.k = source.within(k, 0.001..=100.0)?.unwrap_or(law.k);
    law.alpha = source.within(alpha, -10.0..=10.0)?.unwrap_or(law.alpha);
    Ok(law)
}

/// Wide enough for any badly made part, yet short of zero, so that an unset gauge rejects nothing.
fn default_plausible(limits: Limits) -> Limits {
    let (size, tolerance) = (limits.middle().abs(), limits.width());
    let mut margin = tolerance.times(25.0).max(size.times(0.05));
    if size > tolerance.times(2.0) {
        margin = margin.min(size.times(0.5));
    }
    Limits {
        min: limits.min - margin,
        max: limits.max + margin,
    }
}
