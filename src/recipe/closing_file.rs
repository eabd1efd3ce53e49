//! The recipe file's `[[closing]]` sections, with nested links expanded into dimensions.

use indexmap::IndexMap;
use serde::Deserialize;
use toml::Spanned;

use super::compensator::CompensatorEntry;
use super::dimension_file::scatter;
use super::size::MAX_UNITS;
use super::{
    Closing, Dimension, Goal, Law, Limits, LineError, Link, MAX_CHAIN_DEPTH, Size, Source, Unit,
};
use crate::text::{choices, quoted};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ClosingEntry {
    pub name: Spanned<String>,
    unit: Option<Unit>,
    links: IndexMap<String, Spanned<f64>>,
    min: Option<Spanned<Size>>,
    max: Option<Spanned<Size>>,
    target: Option<Spanned<Size>>,
    #[serde(default)]
    systematic: IndexMap<String, Size>,
    k: Option<Spanned<f64>>,
    alpha: Option<Spanned<f64>>,
    risk: Option<Spanned<f64>>,
    compensator: Option<CompensatorEntry>,
}

pub fn build(
    source: Source,
    entries: &[ClosingEntry],
    dimensions: &[Dimension],
    unit: Unit,
) -> Result<Vec<Closing>, LineError> {
    let mut builder = Builder {
        source,
        entries,
        dimensions,
        unit,
        built: vec![None; entries.len()],
        path: Vec::new(),
    };
    (0..entries.len())
        .map(|index| Ok(builder.closing(index)?.0))
        .collect()
}

struct Builder<'a> {
    source: Source<'a>,
    entries: &'a [ClosingEntry],
    dimensions: &'a [Dimension],
    unit: Unit,
    /// Each finished link, with how many levels it has.
    built: Vec<Option<(Closing, usize)>>,
    /// The links being expanded, outermost first.
    path: Vec<usize>,
}

impl Builder<'_> {
    fn closing(&mut self, index: usize) -> Result<(Closing, usize), LineError> {
        if let Some(done) = &self.built[index] {
            return Ok(done.clone());
        }
        let (source, entry) = (self.source, &self.entries[index]);
        let mut closing = Closing {
            name: source.name(&entry.name)?,
            unit: entry.unit.unwrap_or(self.unit),
            coefficients: vec![0.0; self.dimensions.len()],
            goal: entry.goal(source)?,
            links: Vec::new(),
            shifts: entry.systematic.clone(),
            law: scatter(source, Law::NORMAL, &entry.k, &entry.alpha)?,
            risk: source.within(&entry.risk, 0.5..=8.0)?.unwrap_or(3.0),
            compensator: None,
        };
        source.require(
            !entry.links.is_empty(),
            &entry.name,
            "`links` is empty; write it as { bore = 1, shaft = -1 }",
        )?;
        self.path.push(index);
        let mut depth = 1;
        for (name, coefficient) in &entry.links {
            depth = depth.max(1 + self.add_link(&mut closing, name, coefficient)?);
        }
        self.path.pop();
        let cause =
            format!("chains are nested more than {MAX_CHAIN_DEPTH} deep; flatten some of them");
        source.require(depth <= MAX_CHAIN_DEPTH, &entry.name, cause)?;
        let largest = |dimension: &Dimension| {
            dimension
                .limits
                .min
                .abs()
                .max(dimension.limits.max.abs())
                .to_f64()
        };
        let reach: f64 = closing
            .coefficients
            .iter()
            .zip(self.dimensions)
            .map(|(c, d)| c.abs() * largest(d))
            .sum();
        let shifts: f64 = closing
            .shifts
            .values()
            .map(|shift| shift.abs().to_f64())
            .sum();
        source.require(
            reach + shifts <= MAX_UNITS,
            &entry.name,
            "the links add up to more than 1,000,000; use a larger `unit`",
        )?;
        if let Some(compensator) = &entry.compensator {
            let cause = "a link with a compensator needs `min` and `max`, and is aimed at their middle; give it no `target`";
            let goal = closing
                .goal
                .filter(|_| entry.target.is_none())
                .ok_or_else(|| source.error(entry.name.span(), cause))?;
            closing.compensator = Some(compensator.build(
                source,
                closing.worst_case(self.dimensions),
                goal.limits,
            )?);
        }
        self.built[index] = Some((closing.clone(), depth));
        Ok((closing, depth))
    }

    /// Returns how many levels lie below the link.
    fn add_link(
        &mut self,
        closing: &mut Closing,
        name: &str,
        coefficient: &Spanned<f64>,
    ) -> Result<usize, LineError> {
        let (source, written) = (self.source, *coefficient.get_ref());
        let fail = |cause: String| source.error(coefficient.span(), cause);
        source.require(
            written.is_finite() && written != 0.0,
            coefficient,
            "a coefficient must be a number other than 0",
        )?;
        let outer = closing.unit;
        let converted = |unit: Unit| {
            let cause = format!(
                "{} is in {unit} and cannot be added to a link in {outer}; set the link's `unit`",
                quoted(name)
            );
            unit.factor(outer)
                .map(|factor| factor * written)
                .ok_or_else(|| fail(cause))
        };
        if let Some(index) = self
            .dimensions
            .iter()
            .position(|dimension| dimension.name == name)
        {
            let dimension = &self.dimensions[index];
            let factor = converted(dimension.unit)?;
            closing.coefficients[index] += factor;
            closing.links.push((Link::Dimension(index), factor));
            if let Some((expansion, celsius)) = dimension.expansion.zip(dimension.temperature) {
                add_shift(
                    closing,
                    &format!("{name} at {celsius} °C"),
                    dimension
                        .nominal
                        .times(factor * expansion * 1e-6 * (celsius - 20.0)),
                );
            }
            return Ok(0);
        }
        let name_of = |index: usize| self.entries[index].name.get_ref().trim();
        let Some(index) = (0..self.entries.len()).find(|&index| name_of(index) == name) else {
            let known = self
                .dimensions
                .iter()
                .map(|d| d.name.as_str())
                .chain((0..self.entries.len()).map(name_of));
            return Err(fail(format!(
                "{} is neither a dimension nor a closing link; {}",
                quoted(name),
                choices(name, known)
            )));
        };
        if let Some(start) = self.path.iter().position(|&open| open == index) {
            let cycle: Vec<_> = self.path[start..]
                .iter()
                .chain([&index])
                .map(|&link| name_of(link))
                .collect();
            return Err(fail(format!(
                "these links form a cycle: {}; take one of them out",
                cycle.join(" → ")
            )));
        }
        let (inner, depth) = self.closing(index)?;
        source.require(
            inner.compensator.is_none(),
            coefficient,
            "a link with a compensator cannot be part of another; name its dimensions instead",
        )?;
        let factor = converted(inner.unit)?;
        closing.links.push((Link::Closing(index), factor));
        inner
            .shifts
            .iter()
            .for_each(|(name, shift)| add_shift(closing, name, shift.times(factor)));
        for (own, nested) in closing.coefficients.iter_mut().zip(&inner.coefficients) {
            *own += factor * nested;
        }
        Ok(depth)
    }
}

fn add_shift(closing: &mut Closing, name: &str, amount: Size) {
    let shift = closing.shifts.entry(name.into()).or_default();
    *shift = *shift + amount;
}

impl ClosingEntry {
    fn goal(&self, source: Source) -> Result<Option<Goal>, LineError> {
        let (min, max) = match (&self.min, &self.max, &self.target) {
            (Some(min), Some(max), _) => (min, max),
            (None, None, None) => return Ok(None),
            (Some(given), ..) | (_, Some(given), _) | (.., Some(given)) => {
                return Err(source.error(
                    given.span(),
                    "a closing link with limits needs both `min` and `max`; add the missing one",
                ));
            }
        };
        let limits = Limits {
            min: *min.get_ref(),
            max: *max.get_ref(),
        };
        source.require(
            limits.min < limits.max,
            min,
            format!("`min` must be below `max` ({})", limits.max),
        )?;
        let target = source
            .within(&self.target, limits.min..=limits.max)?
            .unwrap_or(limits.middle());
        Ok(Some(Goal { limits, target }))
    }
}
