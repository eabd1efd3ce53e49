//! CSV and plain text. The separator is the one under which the header makes the most sense.

use std::ops::Range;

use super::bounds::MAX_LINE_BYTES;
use super::error::{BadRow, ImportError, RowFault};
use super::labels::is_summary_label;
use super::layout::{Layout, borrowed, has_digit, owned};
use super::names::Names;
use super::run::Run;
use super::split::{Separator, Splitter, TextRow, aligned, cell_spans, swallows_rows};
use super::start::{HEADER_ROWS, find_start, no_header};
use super::table::Table;

/// On a tie the earlier wins, so one column of decimal commas is not taken for two.
const SEPARATORS: [Separator; 6] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b','),
    Separator::Byte(b'|'),
    Separator::Spaces(2),
    Separator::Spaces(1),
];
/// Without a bound, an open quotation mark could make a whole large file into one cell.
const PREVIEW_BYTES: usize = HEADER_ROWS * 4096;

pub fn read(run: &mut Run, name: &str, text: &str, subject: &str) -> Result<(), ImportError> {
    for (line, number) in text.split('\n').zip(1..) {
        if line.len() > MAX_LINE_BYTES {
            return Err(ImportError::in_row(name, number, RowFault::LineTooLong));
        }
    }
    let plan = best_plan(&run.names, name, text, subject)?;
    let mut table = Table::new(run, name.into(), subject, plan.layout)?;
    table.is_comma_separated = plan.separator == Separator::Byte(b',');

    let mut titles = Vec::new();
    let mut splitter = Splitter::new(text, plan.separator);
    while let Some(row) = splitter.next_row() {
        match plan.separator {
            Separator::Spaces(least_gap) if Some(row.number) == plan.header_row => {
                titles = cell_spans(row.line, least_gap);
            }
            _ if row.number < plan.first_row => {}
            Separator::Spaces(least_gap) => read_spaced_row(&mut table, &row, least_gap, &titles)?,
            Separator::Byte(separator) => read_csv_row(&mut table, &row, separator)?,
        }
    }
    table.finish()
}

fn read_csv_row(table: &mut Table, row: &TextRow, separator: u8) -> Result<(), ImportError> {
    for cell in &row.cells {
        if swallows_rows(cell, separator, table.width()) {
            return Err(table.error_in_row(row.number, RowFault::OpenQuote));
        }
    }
    table.read_row(row.number, &row.cells)
}

/// `titles` are where the header's cells are in their line.
fn read_spaced_row(
    table: &mut Table,
    row: &TextRow,
    least_gap: usize,
    titles: &[Range<usize>],
) -> Result<(), ImportError> {
    if row.cells.len() == table.width() || row.cells.is_empty() {
        return table.read_row(row.number, &row.cells);
    }
    if let Some(cells) = aligned(row.line, least_gap, titles) {
        return table.read_row(row.number, &cells);
    }
    if !has_digit(row.line) || is_summary_label(row.cells[0]) {
        table.leave_out(row.number, "it is no part");
        return Ok(());
    }
    let fault = BadRow::Unaligned {
        cells: row.cells.len(),
        columns: table.width(),
    };
    table.bad_row(row.number, fault)
}

/// One way to read the text. Its rows are line numbers.
struct Plan {
    separator: Separator,
    layout: Layout,
    header_row: Option<u32>,
    first_row: u32,
    merit: Merit,
}

/// How much sense a plan makes. An earlier field outweighs all later ones.
#[derive(PartialEq, PartialOrd)]
struct Merit {
    has_sizes: bool,
    header_score: usize,
    is_bare_list_of_mostly_sizes: bool,
}

fn best_plan(names: &Names, name: &str, text: &str, subject: &str) -> Result<Plan, ImportError> {
    let separators = match declared_separator(text) {
        Some(declared) => vec![declared],
        None => SEPARATORS.to_vec(),
    };
    let mut previews = Vec::new();
    let mut best: Option<Plan> = None;
    for separator in separators {
        let preview = Preview::new(text, separator);
        if let Some(plan) = preview.plan(names, subject)
            && best.as_ref().is_none_or(|best| plan.merit > best.merit)
        {
            best = Some(plan);
        }
        previews.push(preview);
    }
    best.ok_or_else(|| no_header(names, name, &likeliest(&previews).cells()))
}

/// Excel's first line: `sep=;`.
fn declared_separator(text: &str) -> Option<Separator> {
    let line = text.lines().next()?.trim_matches('"');
    let (&separator, key) = line.as_bytes().split_last()?;
    if !key.eq_ignore_ascii_case(b"sep=") {
        None
    } else if separator == b' ' {
        Some(Separator::Spaces(1))
    } else {
        Some(Separator::Byte(separator))
    }
}

/// The one to show in an error: the first with the widest first row. Spaces would split any title.
fn likeliest(previews: &[Preview]) -> &Preview {
    let mut likeliest = &previews[0];
    for preview in previews {
        if !preview.is_split_at_spaces() && preview.first_width() > likeliest.first_width() {
            likeliest = preview;
        }
    }
    likeliest
}

/// The first rows under one separator.
struct Preview {
    separator: Separator,
    rows: Vec<Vec<String>>,
    line_numbers: Vec<u32>,
}

impl Preview {
    fn new(text: &str, separator: Separator) -> Preview {
        let end = text.floor_char_boundary(PREVIEW_BYTES);
        let mut splitter = Splitter::new(&text[..end], separator);
        let mut rows = Vec::new();
        let mut line_numbers = Vec::new();
        while rows.len() < HEADER_ROWS
            && let Some(row) = splitter.next_row()
        {
            rows.push(owned(&row.cells));
            line_numbers.push(row.number);
        }
        Preview {
            separator,
            rows,
            line_numbers,
        }
    }

    fn cells(&self) -> Vec<Vec<&str>> {
        self.rows.iter().map(|cells| borrowed(cells)).collect()
    }

    fn first_width(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }

    fn is_split_at_spaces(&self) -> bool {
        matches!(self.separator, Separator::Spaces(_))
    }

    fn plan(&self, names: &Names, subject: &str) -> Option<Plan> {
        let rows = self.cells();
        let start = find_start(names, &rows, subject)?;
        let readable = start.count_readable(&rows);
        // Any title has spaces in it, so only sizes can show that they are the separator.
        if readable == 0 && self.is_split_at_spaces() {
            return None;
        }
        let has_header = start.layout.has_header();
        let merit = Merit {
            has_sizes: readable > 0,
            header_score: start.layout.score,
            is_bare_list_of_mostly_sizes: !has_header && 2 * readable > rows.len() - start.first,
        };
        let header_row = if has_header {
            Some(self.line_numbers[start.first - 1])
        } else {
            None
        };
        let first_row = self.line_numbers.get(start.first).copied();
        Some(Plan {
            separator: self.separator,
            layout: start.layout,
            header_row,
            first_row: first_row.unwrap_or(u32::MAX),
            merit,
        })
    }
}
