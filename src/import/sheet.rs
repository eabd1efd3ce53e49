//! Turns one sheet of a workbook into rows of text, without the formulas that sum up a column.

use std::collections::HashMap;
use std::io::Cursor;
use std::sync::LazyLock;

use calamine::{Data, Reader, Sheets, Xlsx};
use regex::Regex;

use super::bounds::MAX_CELLS;
use super::error::FileFault;
use super::layout::is_all_digits;

const LONGEST_ZERO_FORMAT: usize = 39;
const LETTERS: u32 = 26;

pub type Book<'a> = Sheets<Cursor<&'a [u8]>>;
type XlsxBook<'a> = Xlsx<Cursor<&'a [u8]>>;
/// A row and a column from 0, as the library gives them.
type Position = (u32, u32);

pub struct SheetRow {
    /// From 1, as a spreadsheet shows it.
    pub number: u32,
    pub cells: Vec<String>,
}

/// The rows that hold anything.
pub fn rows(book: &mut Book, sheet: &str) -> Result<Vec<SheetRow>, FileFault> {
    match book {
        Sheets::Xlsx(xlsx) => xlsx_rows(xlsx, sheet),
        _ => xls_or_ods_rows(book, sheet),
    }
}

#[derive(Default)]
struct Grid {
    rows: Vec<SheetRow>,
    width: u64,
}

impl Grid {
    /// Cells must come row by row.
    fn put(&mut self, (row, column): Position, text: String) -> Result<(), FileFault> {
        if text.is_empty() {
            return Ok(());
        }
        let number = row.saturating_add(1);
        if self.rows.last().is_none_or(|last| last.number != number) {
            let cells = Vec::new();
            self.rows.push(SheetRow { number, cells });
        }
        let height = self.rows.len();
        self.width = self.width.max(u64::from(column) + 1);
        if height as u64 * self.width > MAX_CELLS {
            return Err(FileFault::TooManyCells);
        }
        let cells = &mut self.rows[height - 1].cells;
        let at = column as usize;
        if cells.len() <= at {
            cells.resize(at + 1, String::new());
        }
        cells[at] = text;
        Ok(())
    }
}

fn xls_or_ods_rows(book: &mut Book, sheet: &str) -> Result<Vec<SheetRow>, FileFault> {
    let range = book.worksheet_range(sheet)?;
    // The library counts from the first cell that is not empty.
    let (top, left) = range.start().unwrap_or_default();
    let formulas = book.worksheet_formula(sheet).unwrap_or_default();
    let mut grid = Grid::default();
    for (down, across, data) in range.used_cells() {
        let row = top + down as u32;
        let column = left + across as u32;
        if let Some(formula) = formulas.get_value((row, column))
            && is_summary(formula, column)
        {
            continue;
        }
        grid.put((row, column), text(data))?;
    }
    Ok(grid.rows)
}

enum Formula {
    Summary,
    Other,
}

/// Cell by cell, so that one stray cell far out costs no memory.
fn xlsx_rows(book: &mut XlsxBook, sheet: &str) -> Result<Vec<SheetRow>, FileFault> {
    let formulas = xlsx_formulas(book, sheet)?;
    let mut grid = Grid::default();
    let mut cells = book.worksheet_cells_reader(sheet)?;
    while let Some((cell, style)) = cells.next_cell_with_style_id()? {
        let position = cell.get_position();
        let data = Data::from(cell.get_value().clone());
        let mut format = "";
        if let Some(style) = cells.styles().get(style)
            && let Some(number_format) = &style.number_format
        {
            format = &number_format.format_code;
        }
        let shown = match formulas.get(&position) {
            Some(Formula::Summary) => continue,
            Some(Formula::Other) if data == Data::Empty => {
                "a formula that was never worked out".into()
            }
            _ => zero_padded(text(&data), format),
        };
        grid.put(position, shown)?;
    }
    Ok(grid.rows)
}

fn xlsx_formulas(
    book: &mut XlsxBook,
    sheet: &str,
) -> Result<HashMap<Position, Formula>, FileFault> {
    let mut formulas = HashMap::new();
    let mut cells = book.worksheet_cells_reader(sheet)?;
    while let Some(cell) = cells.next_formula()? {
        let text = cell.get_value();
        if text.is_empty() {
            continue;
        }
        let (row, column) = cell.get_position();
        let formula = if is_summary(text, column) {
            Formula::Summary
        } else {
            Formula::Other
        };
        formulas.insert((row, column), formula);
    }
    Ok(formulas)
}

fn text(data: &Data) -> String {
    match data {
        // What a spreadsheet makes of 1.10 typed in the wrong place must not pass for 46032.
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
            format!("a date ({data})")
        }
        _ => data.to_string().trim().into(),
    }
}

/// For a serial that is stored as 7 and shown as 007.
fn zero_padded(text: String, format: &str) -> String {
    let width = format.len();
    let is_padding = width <= LONGEST_ZERO_FORMAT && format.bytes().all(|byte| byte == b'0');
    if is_padding && !text.is_empty() && is_all_digits(&text) {
        format!("{text:0>width$}")
    } else {
        text
    }
}

/// A formula over several rows of its own column, such as AVERAGE(B2:B51), is no part's size. One
/// over a row, or over repeated readings kept elsewhere, may be.
fn is_summary(formula: &str, column: u32) -> bool {
    static AGGREGATE: LazyLock<Regex> = LazyLock::new(aggregate_pattern);
    for found in AGGREGATE.captures_iter(formula) {
        let (_, [left, top, right, bottom]) = found.extract();
        // B:B has no row numbers, and is the whole column.
        let spans_rows = top != bottom || top.is_empty();
        let columns = column_index(left)..=column_index(right);
        if spans_rows && columns.contains(&column) {
            return true;
        }
    }
    false
}

/// Captures the letters and the number of both corners of the range.
fn aggregate_pattern() -> Regex {
    let function = r"(?:AVERAGE|SUM|MIN|MAX|COUNT|STDEV|MEDIAN|SUBTOTAL)[A-Z.]*";
    let subtotal_kind = r"(?:[0-9]+[,;] ?)?";
    let corner = r"\.?\$?([A-Z]{1,3})\$?([0-9]*)";
    let pattern = format!(r"{function}\({subtotal_kind}\[?{corner}:{corner}");
    Regex::new(&pattern).expect("a fixed pattern")
}

/// A is 0, and AA is 26.
fn column_index(letters: &str) -> u32 {
    let mut number = 0;
    for letter in letters.bytes() {
        number = LETTERS * number + u32::from(letter - b'A') + 1;
    }
    number - 1
}
