//! Which columns of a table hold what, and simple questions about a row's cells.

use super::units::split_value;
use crate::recipe::{DimensionId, Unit, parse_number};

/// Which dimension the sizes in a column are of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holds {
    /// An index into the recipe's dimensions.
    Dimension(DimensionId),
    /// Each row names its dimension in this other column.
    NamedInColumn(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SizeColumn {
    pub at: usize,
    pub holds: Holds,
    pub unit: Option<Unit>,
    pub serial_column: Option<usize>,
}

impl SizeColumn {
    pub fn name_column(&self) -> Option<usize> {
        match self.holds {
            Holds::Dimension(_) => None,
            Holds::NamedInColumn(at) => Some(at),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    pub titles: Vec<String>,
    pub sizes: Vec<SizeColumn>,
    pub unit_column: Option<usize>,
    /// How many columns were recognised; 0 for a table with no header.
    pub score: usize,
}

impl Layout {
    pub fn has_header(&self) -> bool {
        self.score > 0
    }

    pub fn is_size_column(&self, at: usize) -> bool {
        self.sizes.iter().any(|size| size.at == at)
    }

    /// Whether this row has a number in a column of sizes.
    pub fn has_number(&self, cells: &[&str]) -> bool {
        for size in &self.sizes {
            let mut text = cell_at(cells, size.at);
            if let Some((number, _)) = split_value(text) {
                text = number;
            }
            if is_number(text) {
                return true;
            }
        }
        false
    }

    /// Whether this row is empty outside the columns of sizes.
    pub fn has_only_sizes(&self, cells: &[&str]) -> bool {
        for (at, cell) in cells.iter().enumerate() {
            if !cell.is_empty() && !self.is_size_column(at) {
                return false;
            }
        }
        true
    }
}

/// A row may end early, and the cells that it lacks are empty.
pub fn cell_at<'c>(cells: &[&'c str], at: usize) -> &'c str {
    cells.get(at).copied().unwrap_or("")
}

pub fn borrowed(cells: &[String]) -> Vec<&str> {
    cells.iter().map(String::as_str).collect()
}

pub fn owned(cells: &[&str]) -> Vec<String> {
    cells.iter().copied().map(String::from).collect()
}

pub fn is_blank(cells: &[&str]) -> bool {
    cells.iter().all(|cell| cell.is_empty())
}

pub fn is_number(text: &str) -> bool {
    parse_number(text).is_ok()
}

pub fn is_fraction(text: &str) -> bool {
    text.contains(['.', ',']) && is_number(text)
}

pub fn has_fraction(cells: &[&str]) -> bool {
    cells.iter().copied().any(is_fraction)
}

pub fn has_digit(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
}

pub fn is_all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn count_digits(text: &str) -> usize {
    text.bytes().filter(u8::is_ascii_digit).count()
}
