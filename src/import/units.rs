//! Units in titles and cells, and noticing when a whole column is in another.

use crate::recipe::{Dimension, Size, Unit};

/// "Bore (mm)", "shaft, µm", "diameter_in", "length in mm".
pub fn split_unit(title: &str) -> Option<(&str, Unit)> {
    let is_joint = |c: char| c.is_whitespace() || matches!(c, '(' | '[' | ',' | '_' | '/');
    let (name, unit) = title
        .trim_end_matches([')', ']', ' ', ':'])
        .rsplit_once(is_joint)?;
    let name = name.trim_end_matches(is_joint);
    Some((name.strip_suffix(" in").unwrap_or(name), unit.parse().ok()?))
}

/// A cell that is only a unit, as in a row of them under the header.
pub fn lone_unit(cell: &str) -> Option<Unit> {
    cell.trim_matches(['(', ')', '[', ']']).parse().ok()
}

/// "150.012 mm", `5.906"`.
pub fn split_value(cell: &str) -> Option<(&str, Unit)> {
    let number = cell.trim_end_matches(|c: char| c.is_alphabetic() || c == '"');
    Some((number, cell[number.len()..].parse().ok()?))
}

/// `None` between length and mass, or beyond any size.
pub fn to_size(number: f64, unit: Unit, is_deviation: bool, dimension: &Dimension) -> Option<Size> {
    Size::new(
        number * unit.factor(dimension.unit)?
            + if is_deviation {
                dimension.nominal.to_f64()
            } else {
                0.0
            },
    )
}

/// For a column with no size in tolerance: the flags that would make sense of it.
/// `numbers` are as written, and were taken in `unit`.
pub fn hint(
    numbers: &[f64],
    unit: Unit,
    is_deviation: bool,
    dimension: &Dimension,
) -> Option<String> {
    let count = |unit, is_deviation, limits: crate::recipe::Limits| {
        numbers
            .iter()
            .filter(|&&number| {
                to_size(number, unit, is_deviation, dimension)
                    .is_some_and(|size| limits.contains(size))
            })
            .count()
    };
    let is_wild = count(unit, is_deviation, dimension.plausible) == 0;
    let units = || [unit].into_iter().chain(Unit::ALL);
    // Almost any small number would fit as a deviation in micrometres, so that is tried last.
    let mut others = units()
        .map(|other| (other, is_deviation))
        .chain(units().map(|other| (other, !is_deviation)));
    let fitting = others.find(|&(unit, is_deviation)| {
        2 * count(unit, is_deviation, dimension.limits) > numbers.len()
    });
    let start = format!(
        "no {} is within {} (the first is {})",
        dimension.name,
        dimension.limits.show(dimension.unit),
        numbers.first()?
    );
    let flag = |other: Unit| {
        if other == unit {
            String::new()
        } else {
            format!(" --unit {}", other.to_string().replace('µ', "u"))
        }
    };
    match fitting.filter(|_| is_wild || numbers.len() >= 5 && dimension.plausible.contains(Size::ZERO)) {
        Some((other, same)) if same == is_deviation => Some(format!(
            "{start}: they look like {other}, not {unit}; add{}, or put the unit in the column's title. If commas group thousands, take them out",
            flag(other)
        )),
        Some((other, true)) => {
            Some(format!("{start}: they look like deviations from nominal in {other}; add --deviations{}", flag(other)))
        }
        Some((_, false)) => Some(format!("{start}: they look like whole sizes; leave out --deviations")),
        None => is_wild
            .then(|| format!("{start}, nor near it; check the recipe and the column, or give --unit or --deviations")),
    }
}
