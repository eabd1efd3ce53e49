//! Units in titles and cells, and noticing when a whole column is in another.

use super::error::{FileFault, Likely};
use crate::recipe::{Dimension, Limits, Size, Unit};

/// Sizes near zero look plausible in any unit, so it takes this many to doubt theirs.
const FEWEST_TO_DOUBT: usize = 5;

/// "Bore (mm)", "shaft, µm", "diameter_in", "length in mm".
pub fn split_unit(title: &str) -> Option<(&str, Unit)> {
    let title = title.trim_end_matches([')', ']', ' ', ':']);
    let (name, unit) = title.rsplit_once(is_before_a_unit)?;
    let unit = unit.parse().ok()?;
    let name = name.trim_end_matches(is_before_a_unit);
    Some((name.strip_suffix(" in").unwrap_or(name), unit))
}

/// The text before a dimension's own label, as in "capacity (mAh)" or "2200 mAh". Titles are often
/// in small letters, and a wrong prefix would give sizes far beyond any limit.
pub fn without_label(text: &str, unit: Unit) -> Option<&str> {
    let Unit::Label(label) = unit else {
        return None;
    };
    let text = text.trim_end_matches([')', ']', ' ', ':']);
    let (before, end) = text.split_at_checked(text.len().checked_sub(label.len())?)?;
    if !end.eq_ignore_ascii_case(&label) || before.ends_with(char::is_alphabetic) {
        return None;
    }
    Some(before.trim_end_matches(is_before_a_unit))
}

fn is_before_a_unit(c: char) -> bool {
    c.is_whitespace() || matches!(c, '(' | '[' | ',' | '_' | '/')
}

pub fn unit_in_title(title: &str) -> Option<Unit> {
    let (_, unit) = split_unit(title)?;
    Some(unit)
}

/// A cell that is only a unit, as in a row of them under the header.
pub fn lone_unit(cell: &str) -> Option<Unit> {
    cell.trim_matches(['(', ')', '[', ']']).parse().ok()
}

/// "150.012 mm", `5.906"`.
pub fn split_value(cell: &str) -> Option<(&str, Unit)> {
    let number = cell.trim_end_matches(|c: char| c.is_alphabetic() || c == '"');
    let unit = cell[number.len()..].parse().ok()?;
    Some((number, unit))
}

/// How a number in a file is meant.
#[derive(Clone, Copy)]
pub struct Notation {
    pub unit: Unit,
    pub is_deviation: bool,
}

impl Notation {
    /// `None` between length and mass, or beyond any size.
    pub fn to_size(self, number: f64, dimension: &Dimension) -> Option<Size> {
        let factor = self.unit.factor(dimension.unit)?;
        let zero = if self.is_deviation {
            dimension.nominal.to_f64()
        } else {
            0.0
        };
        Size::new(number * factor + zero)
    }

    fn count_within(self, limits: Limits, numbers: &[f64], dimension: &Dimension) -> usize {
        let mut count = 0;
        for &number in numbers {
            if let Some(size) = self.to_size(number, dimension)
                && limits.contains(size)
            {
                count += 1;
            }
        }
        count
    }
}

/// For a column with no size in tolerance: what would make sense of it. `None` if its pieces may
/// simply all be bad. `numbers` are as written, and were read in the notation `taken`.
pub fn doubt_notation(
    numbers: &[f64],
    taken: Notation,
    dimension: &Dimension,
) -> Option<FileFault> {
    let first = *numbers.first()?;
    let are_all_wild = taken.count_within(dimension.plausible, numbers, dimension) == 0;
    let are_many_near_zero =
        numbers.len() >= FEWEST_TO_DOUBT && dimension.plausible.contains(Size::ZERO);
    if !are_all_wild && !are_many_near_zero {
        return None;
    }
    let likely = match fitting_notation(numbers, taken, dimension) {
        Some(fitting) if fitting.is_deviation == taken.is_deviation => Likely::OtherUnit {
            unit: fitting.unit,
            taken: taken.unit,
        },
        Some(fitting) if fitting.is_deviation => Likely::Deviations {
            unit: fitting.unit,
            taken: taken.unit,
        },
        Some(_) => Likely::WholeSizes,
        None if are_all_wild => Likely::SomethingElse,
        None => return None,
    };
    Some(FileFault::NoneWithinLimits {
        dimension: dimension.name.clone(),
        limits: dimension.limits,
        unit: dimension.unit,
        first,
        likely,
    })
}

/// The first notation in which most of the numbers are in tolerance.
fn fitting_notation(numbers: &[f64], taken: Notation, dimension: &Dimension) -> Option<Notation> {
    let mut units = vec![taken.unit];
    units.extend(Unit::ALL);
    // Almost any small number would fit as a deviation in micrometres, so that is tried last.
    for is_deviation in [taken.is_deviation, !taken.is_deviation] {
        for &unit in &units {
            let notation = Notation { unit, is_deviation };
            if 2 * notation.count_within(dimension.limits, numbers, dimension) > numbers.len() {
                return Some(notation);
            }
        }
    }
    None
}
