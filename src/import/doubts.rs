//! Rows that read as good sizes, and yet are likely to be something else.

use std::collections::BTreeMap;

use super::header::Layout;
use crate::recipe::parse_number;

/// A summary has at most this many rows after its first.
const SUMMARY_ROWS: usize = 8;

/// One size of a row, as written.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    pub dimension: usize,
    pub number: f64,
    pub text: &'a str,
}

#[derive(Default)]
struct Column {
    sum: f64,
    count: usize,
    first: f64,
    varies: bool,
    decimals: usize,
    /// The row that may be a summary, and the count before it.
    suspect: Option<(u32, usize)>,
}

/// Finds a last row that is the mean or sum of those above it, whatever its label's language. A real
/// part can be the mean by chance, so the row must also look unlike all others.
#[derive(Default)]
pub struct Summaries {
    columns: BTreeMap<usize, Column>,
    /// For each column, a bit for each [`look`] that it has had.
    looks: Vec<u8>,
    last_row: u32,
    has_gaps: bool,
}

fn look(cell: &str) -> u8 {
    match cell.bytes().filter(u8::is_ascii_digit).count() {
        _ if cell.is_empty() => 1,
        0 => 2,
        digits if digits == cell.len() => 4,
        _ => 8,
    }
}

fn decimals(text: &str) -> usize {
    text.bytes()
        .skip_while(|byte| !matches!(byte, b'.' | b','))
        .skip(1)
        .take_while(u8::is_ascii_digit)
        .count()
}

impl Summaries {
    /// Whether each size is the mean, or each the sum, of the sizes above it.
    pub fn sums_up<'a>(&self, sizes: impl Iterator<Item = Written<'a>> + Clone) -> bool {
        let is = |size: Written, figure: fn(&Column) -> f64| {
            self.columns.get(&size.dimension).is_some_and(|column| {
                let rounding =
                    || 0.51 * 0.1_f64.powi(decimals(size.text).max(column.decimals).min(9) as i32);
                column.varies && (size.number - figure(column)).abs() <= rounding()
            })
        };
        sizes
            .clone()
            .all(|size| is(size, |column| column.sum / column.count as f64))
            || sizes.clone().all(|size| is(size, |column| column.sum))
    }

    fn has_new_look(&self, cells: &[&str], layout: &Layout) -> bool {
        let mut others = (0..self.looks.len().max(cells.len()))
            .filter(|&at| layout.sizes.iter().all(|size| size.at != at));
        others.any(|at| {
            self.looks.get(at).copied().unwrap_or(look(""))
                & look(cells.get(at).copied().unwrap_or(""))
                == 0
        })
    }

    fn follows_a_gap(&self, row: u32) -> bool {
        row > self.last_row.saturating_add(1)
    }

    /// Whether this is the first row with such labels, with so many decimals, or after a blank one.
    fn is_odd<'a>(
        &self,
        row: u32,
        cells: &[&str],
        layout: &Layout,
        mut sizes: impl Iterator<Item = Written<'a>>,
    ) -> bool {
        let is_finer = |size: Written| {
            self.columns
                .get(&size.dimension)
                .is_some_and(|own| decimals(size.text) > own.decimals)
        };
        self.has_new_look(cells, layout)
            || self.follows_a_gap(row) && !self.has_gaps
            || sizes.any(is_finer)
    }

    pub fn add<'a>(
        &mut self,
        row: u32,
        cells: &[&str],
        layout: &Layout,
        sizes: impl Iterator<Item = Written<'a>> + Clone,
    ) {
        let (is_first, has_new_look) = (self.columns.is_empty(), self.has_new_look(cells, layout));
        let is_suspect =
            self.sums_up(sizes.clone()) && self.is_odd(row, cells, layout, sizes.clone());
        self.has_gaps |= !is_first && self.follows_a_gap(row);
        self.last_row = row;
        let mut is_in_doubt = false;
        for size in sizes {
            let column = self.columns.entry(size.dimension).or_insert(Column {
                first: size.number,
                ..Column::default()
            });
            column
                .suspect
                .take_if(|(_, before)| !has_new_look || column.count > *before + SUMMARY_ROWS);
            column.suspect = column.suspect.or(is_suspect.then_some((row, column.count)));
            is_in_doubt |= column.suspect.is_some();
            column.varies |= size.number != column.first;
            (column.sum, column.count) = (column.sum + size.number, column.count + 1);
            column.decimals = column.decimals.max(decimals(size.text));
        }
        if is_first || has_new_look && !is_in_doubt {
            self.looks
                .resize(self.looks.len().max(cells.len()), look(""));
            for (at, looks) in self.looks.iter_mut().enumerate() {
                *looks =
                    if is_first { 0 } else { *looks } | look(cells.get(at).copied().unwrap_or(""));
            }
        }
    }

    pub fn doubt(&self) -> Option<String> {
        let (row, _) = self
            .columns
            .values()
            .filter_map(|column| column.suspect)
            .min()?;
        Some(format!(
            "row {row} is the mean or sum of the rows above; delete it, or move it to the top if it is a part"
        ))
    }
}

/// In a comma-separated file, 150,012 is a size of 150 and then another cell.
#[derive(Default)]
pub struct SplitDecimals {
    first: Option<String>,
    /// Sizes with decimals have numbers after them too, so such cells are a column of their own.
    is_cleared: bool,
}

impl SplitDecimals {
    pub fn add(&mut self, row: u32, size: &str, next: &str, needs_decimals: impl FnOnce() -> bool) {
        if self.is_cleared || next.is_empty() {
            return;
        }
        if size.contains(['.', ',']) {
            self.is_cleared = parse_number(next).is_ok();
        } else if self.first.is_none()
            && next.bytes().all(|byte| byte.is_ascii_digit())
            && needs_decimals()
        {
            self.first = Some(format!(
                "row {row}: \"{size},{next}\" looks like one size split at its decimal comma; save the file with semicolons, or write {size}.0"
            ));
        }
    }

    pub fn doubt(&self) -> Option<String> {
        self.first.clone().filter(|_| !self.is_cleared)
    }
}
