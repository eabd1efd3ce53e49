//! Rows that read as good sizes, and yet are likely to be something else.

use std::collections::BTreeMap;

use super::cell::SizeCell;
use super::error::{ImportError, RowFault};
use super::layout::{Layout, cell_at, count_digits, is_all_digits, is_number};
use crate::recipe::{Dimension, DimensionId};

/// A summary has at most this many rows after its first.
const SUMMARY_ROWS: usize = 8;
/// A rounded figure is off by half of its last digit at most; the rest is slack.
const ROUNDING: f64 = 0.51;
const MOST_DECIMALS: usize = 9;
/// A tolerance that is narrower than this, in the file's unit, is not measured in whole numbers.
const WHOLE_NUMBER_TOLERANCE: f64 = 2.0;

/// A set of the ways that cells look, with a bit for each.
#[derive(Clone, Copy)]
struct Looks(u8);

impl Looks {
    const EMPTY: Looks = Looks(1);
    const WORDS: Looks = Looks(2);
    const DIGITS: Looks = Looks(4);
    const MIXED: Looks = Looks(8);

    fn of(cell: &str) -> Looks {
        match count_digits(cell) {
            _ if cell.is_empty() => Looks::EMPTY,
            0 => Looks::WORDS,
            digits if digits == cell.len() => Looks::DIGITS,
            _ => Looks::MIXED,
        }
    }

    fn contains(self, other: Looks) -> bool {
        self.0 & other.0 != 0
    }

    fn insert(&mut self, other: Looks) {
        self.0 |= other.0;
    }
}

/// A row that may be a summary.
#[derive(Clone, Copy)]
struct Suspect {
    row: u32,
    sizes_above: usize,
}

/// The numbers of one dimension so far, as written.
#[derive(Default)]
struct Tally {
    sum: f64,
    count: usize,
    first: f64,
    varies: bool,
    decimals: usize,
    suspect: Option<Suspect>,
}

impl Tally {
    fn add(&mut self, size: &SizeCell) {
        if self.count == 0 {
            self.first = size.number;
        }
        self.varies |= size.number != self.first;
        self.sum += size.number;
        self.count += 1;
        self.decimals = self.decimals.max(decimals(size.text));
    }

    fn mean(&self) -> f64 {
        self.sum / self.count as f64
    }

    fn sum(&self) -> f64 {
        self.sum
    }

    /// Whether `size` is `figure`, but for rounding. Among equal sizes that would prove nothing.
    fn agrees(&self, size: &SizeCell, figure: f64) -> bool {
        if !self.varies {
            return false;
        }
        let places = decimals(size.text).max(self.decimals).min(MOST_DECIMALS);
        let last_digit = 0.1_f64.powi(places as i32);
        (size.number - figure).abs() <= ROUNDING * last_digit
    }
}

fn decimals(text: &str) -> usize {
    let from_point = text.bytes().skip_while(|byte| !matches!(byte, b'.' | b','));
    from_point.skip(1).take_while(u8::is_ascii_digit).count()
}

/// Finds a last row that is the mean or sum of those above it, whatever its label's language. A
/// real part can be the mean by chance, so the row must also look unlike all others.
#[derive(Default)]
pub struct Summaries {
    /// By dimension.
    tallies: BTreeMap<DimensionId, Tally>,
    /// For each column, how its cells have looked.
    looks: Vec<Looks>,
    last_row: u32,
    has_gaps: bool,
}

impl Summaries {
    /// Whether each size is the mean, or each the sum, of the sizes above it.
    pub fn sums_up(&self, sizes: &[SizeCell]) -> bool {
        self.are_all(sizes, Tally::mean) || self.are_all(sizes, Tally::sum)
    }

    fn are_all(&self, sizes: &[SizeCell], figure: impl Fn(&Tally) -> f64) -> bool {
        for size in sizes {
            let Some(tally) = self.tallies.get(&size.dimension) else {
                return false;
            };
            if !tally.agrees(size, figure(tally)) {
                return false;
            }
        }
        true
    }

    /// Whether a cell beside the sizes looks like none above it.
    fn has_new_look(&self, cells: &[&str], layout: &Layout) -> bool {
        for at in 0..self.looks.len().max(cells.len()) {
            if layout.is_size_column(at) {
                continue;
            }
            let above = self.looks.get(at).unwrap_or(&Looks::EMPTY);
            if !above.contains(Looks::of(cell_at(cells, at))) {
                return true;
            }
        }
        false
    }

    fn has_more_decimals(&self, sizes: &[SizeCell]) -> bool {
        for size in sizes {
            if let Some(tally) = self.tallies.get(&size.dimension)
                && decimals(size.text) > tally.decimals
            {
                return true;
            }
        }
        false
    }

    pub fn add(&mut self, row: u32, cells: &[&str], layout: &Layout, sizes: &[SizeCell]) {
        let is_first = self.tallies.is_empty();
        let has_new_look = self.has_new_look(cells, layout);
        let follows_a_gap = row > self.last_row.saturating_add(1);
        let follows_first_gap = follows_a_gap && !self.has_gaps;
        let is_suspect = self.sums_up(sizes)
            && (has_new_look || follows_first_gap || self.has_more_decimals(sizes));
        self.has_gaps |= follows_a_gap && !is_first;
        self.last_row = row;

        let mut is_in_doubt = false;
        for size in sizes {
            let tally = self.tallies.entry(size.dimension).or_default();
            // An ordinary row after it, or too many rows, show that it was a part.
            if let Some(suspect) = tally.suspect
                && (!has_new_look || tally.count > suspect.sizes_above + SUMMARY_ROWS)
            {
                tally.suspect = None;
            }
            if is_suspect && tally.suspect.is_none() {
                let sizes_above = tally.count;
                tally.suspect = Some(Suspect { row, sizes_above });
            }
            is_in_doubt |= tally.suspect.is_some();
            tally.add(size);
        }

        if is_first {
            self.looks = cells.iter().copied().map(Looks::of).collect();
        } else if has_new_look && !is_in_doubt {
            self.learn_looks(cells);
        }
    }

    fn learn_looks(&mut self, cells: &[&str]) {
        if self.looks.len() < cells.len() {
            self.looks.resize(cells.len(), Looks::EMPTY);
        }
        for (at, looks) in self.looks.iter_mut().enumerate() {
            looks.insert(Looks::of(cell_at(cells, at)));
        }
    }

    pub fn doubt(&self, table: &str) -> Option<ImportError> {
        let suspects = self.tallies.values().filter_map(|tally| tally.suspect);
        let row = suspects.map(|suspect| suspect.row).min()?;
        let table = table.into();
        Some(ImportError::LikelySummary { table, row })
    }
}

/// In a comma-separated file, 150,012 is a size of 150 and then another cell.
#[derive(Default)]
pub enum SplitDecimals {
    #[default]
    NoneSeen,
    Suspected {
        row: u32,
        whole: String,
        decimals: String,
    },
    /// Sizes with decimals have numbers after them too, so such cells are a column of their own.
    Cleared,
}

impl SplitDecimals {
    /// `next` is the cell after the size.
    pub fn add(&mut self, row: u32, size: &SizeCell, next: &str, dimension: &Dimension) {
        if matches!(self, SplitDecimals::Cleared) || next.is_empty() {
            return;
        }
        if size.text.contains(['.', ',']) {
            if is_number(next) {
                *self = SplitDecimals::Cleared;
            }
        } else if matches!(self, SplitDecimals::NoneSeen)
            && is_all_digits(next)
            && needs_decimals(size, dimension)
        {
            *self = SplitDecimals::Suspected {
                row,
                whole: size.text.into(),
                decimals: next.into(),
            };
        }
    }

    pub fn doubt(&self, table: &str) -> Option<ImportError> {
        let SplitDecimals::Suspected {
            row,
            whole,
            decimals,
        } = self
        else {
            return None;
        };
        let fault = RowFault::SplitDecimal {
            whole: whole.clone(),
            decimals: decimals.clone(),
        };
        Some(ImportError::in_row(table, *row, fault))
    }
}

fn needs_decimals(size: &SizeCell, dimension: &Dimension) -> bool {
    let Some(factor) = dimension.unit.factor(size.notation.unit) else {
        return false;
    };
    dimension.limits.width().to_f64() * factor < WHOLE_NUMBER_TOLERANCE
}
