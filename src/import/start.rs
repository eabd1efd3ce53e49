//! Where a table starts, among the titles and notes above it.

use super::error::{FileFault, ImportError};
use super::header::{layout_of_row, layout_without_header};
use super::layout::{Layout, cell_at, count_digits, has_fraction, is_blank, owned};
use super::names::Names;

/// The header must be among this many first rows.
pub const HEADER_ROWS: usize = 100;
/// Sizes begin within this many filled rows of their header, since a row of units may come first.
const ROWS_TO_FIRST_SIZE: usize = 2;
const MOST_DIGITS_IN_A_HEADER: usize = 3;

pub struct Start {
    pub layout: Layout,
    /// The index of the first row of sizes.
    pub first: usize,
}

impl Start {
    /// How many of `rows`, from the start on, have a number where a size belongs.
    pub fn count_readable(&self, rows: &[Vec<&str>]) -> usize {
        let below = rows[self.first..].iter();
        below.filter(|cells| self.layout.has_number(cells)).count()
    }
}

/// Takes the first header with sizes under it, or else the best header, or else a bare list.
pub fn find_start(names: &Names, rows: &[Vec<&str>], subject: &str) -> Option<Start> {
    let mut best = None;
    let mut best_score = 0;
    for (index, cells) in rows.iter().enumerate() {
        if is_unsplit_sizes(cells) {
            continue;
        }
        let Some(layout) = layout_of_row(names, cells, subject) else {
            continue;
        };
        let first = index + 1;
        if has_sizes_below(names, &layout, &rows[first..], subject) {
            return Some(Start { layout, first });
        }
        if layout.score > best_score {
            best_score = layout.score;
            best = Some(Start { layout, first });
        }
    }
    best.or_else(|| start_without_header(names, rows, subject))
}

/// Under a wrong separator each row is one cell, and a header's is never full of digits.
fn is_unsplit_sizes(cells: &[&str]) -> bool {
    let [only] = cells else {
        return false;
    };
    count_digits(only) > MOST_DIGITS_IN_A_HEADER && only.contains([',', ';', '\t'])
}

fn has_sizes_below(names: &Names, layout: &Layout, below: &[Vec<&str>], subject: &str) -> bool {
    let filled = below.iter().filter(|cells| !is_blank(cells));
    for cells in filled.take(ROWS_TO_FIRST_SIZE) {
        if let Some(rival) = layout_of_row(names, cells, subject)
            && rival.score >= layout.score
        {
            return false;
        }
        if layout.has_number(cells) {
            return true;
        }
    }
    false
}

fn start_without_header(names: &Names, rows: &[Vec<&str>], subject: &str) -> Option<Start> {
    for (index, cells) in rows.iter().enumerate() {
        let Some(layout) = layout_without_header(names, cells, subject) else {
            continue;
        };
        // A slip in the first size must not turn it into a title.
        let mut first = index;
        while first > 0 && has_mistyped_size(&layout, &rows[first - 1]) {
            first -= 1;
        }
        return Some(Start { layout, first });
    }
    None
}

fn has_mistyped_size(layout: &Layout, cells: &[&str]) -> bool {
    let mut sizes = layout.sizes.iter();
    sizes.any(|size| is_mistyped_size(cell_at(cells, size.at)))
}

/// Such as l49.931 or 149..931, but not a date.
fn is_mistyped_size(cell: &str) -> bool {
    const GROUPS_IN_A_DATE: usize = 3;
    let groups = cell.split(['.', '/', '-']);
    let group_count = groups.filter(|group| !group.is_empty()).count();
    let stray_count = cell.matches(is_stray_in_a_number).count();
    cell.contains(['.', ','])
        && group_count < GROUPS_IN_A_DATE
        && stray_count <= 1
        && count_digits(cell) > 1
}

fn is_stray_in_a_number(c: char) -> bool {
    !matches!(c, '0'..='9' | '.' | ',' | '-' | '+')
}

/// The error for a table in which [`find_start`] found nothing.
pub fn no_header(names: &Names, table: &str, rows: &[Vec<&str>]) -> ImportError {
    let Some(titles) = likeliest_header(rows) else {
        let table = table.into();
        return ImportError::Empty { table };
    };
    let wanted = owned(&names.measured());
    let fault = FileFault::NoHeader {
        example: wanted.first().cloned().unwrap_or_default(),
        wanted,
        found: owned(titles),
    };
    ImportError::in_file(table, fault)
}

/// The first of the widest rows with no sizes in them, or else the first row.
fn likeliest_header<'r, 'c>(rows: &'r [Vec<&'c str>]) -> Option<&'r Vec<&'c str>> {
    let wordy = rows.iter().filter(|cells| !has_fraction(cells));
    // Of equals, `max_by_key` gives the last.
    let widest = wordy.rev().max_by_key(|cells| cells.len());
    widest.or(rows.first())
}
