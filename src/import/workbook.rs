//! xlsx, xls and ods. Every sheet with a header is read, as long as no two hold the same dimension.

use std::io::{Cursor, Read};
use std::sync::LazyLock;

use calamine::{Data, Reader, SheetVisible, Sheets};
use regex::Regex;

use super::panics::catch_quietly;
use super::start::{HEADER_ROWS, find_header, no_header};
use super::table::Reading;
use crate::text::{brief_list, choices, quoted};

const MAX_UNPACKED_BYTES: u64 = 128 << 20;
/// Counted from a sheet's first corner to its last, empty cells included.
const MAX_CELLS: u64 = 5_000_000;

/// Each row with its number.
type Rows = Vec<(u32, Vec<String>)>;
type Book<'a> = Sheets<Cursor<&'a [u8]>>;

pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

fn too_many_cells() -> String {
    format!(
        "a sheet spans more than {MAX_CELLS} cells; delete stray cells far out, or save it as CSV"
    )
}

/// Sizes in the archive's index can lie, so it is really unpacked, and thrown away.
fn check_size(bytes: &[u8]) -> Result<(), String> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else {
        return Ok(());
    };
    let mut left = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let unpacked = archive
            .by_index(index)
            .map(|entry| std::io::copy(&mut entry.take(left + 1), &mut std::io::sink()));
        let size = unpacked
            .ok()
            .and_then(Result::ok)
            .ok_or("it is damaged or locked with a password; open it, and save it again")?;
        left = left.checked_sub(size).ok_or_else(|| {
            format!(
                "it unpacks to more than {} MiB; save the sheet as CSV",
                MAX_UNPACKED_BYTES >> 20
            )
        })?;
    }
    let mut content = Vec::new();
    archive
        .by_name("content.xml")
        .ok()
        .map(|mut entry| entry.read_to_end(&mut content));
    if ods_cells(&String::from_utf8_lossy(&content)) > MAX_CELLS {
        Err(too_many_cells())
    } else {
        Ok(())
    }
}

/// An ods can repeat one cell a million times in a few bytes, and the library would lay them all out.
fn ods_cells(content: &str) -> u64 {
    let repeats = |tag: &str| {
        tag.split_once("-repeated=")
            .and_then(|(_, rest)| rest.split(['"', '\'']).nth(1)?.trim().parse().ok())
            .unwrap_or(1_u64)
    };
    let sheet_cells = |sheet: &str| {
        let (mut rows, mut columns, mut extent) = (0_u64, 0_u64, (0, 0));
        for tag in sheet.split('<') {
            if tag.starts_with("table:table-row") {
                (rows, columns) = (rows.saturating_add(repeats(tag)), 0);
            } else if tag.starts_with("table:table-cell")
                || tag.starts_with("table:covered-table-cell")
            {
                columns = columns.saturating_add(repeats(tag));
                extent = if tag.contains("value") || tag.contains("formula") {
                    (rows, columns.max(extent.1))
                } else {
                    extent
                };
            }
        }
        extent.0.saturating_mul(extent.1)
    };
    content
        .split("<table:table ")
        .map(sheet_cells)
        .fold(0, u64::saturating_add)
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

fn rows(book: &mut Book, sheet: &str) -> Result<Rows, String> {
    let (mut rows, mut width): (Rows, u64) = (Vec::new(), 0);
    let mut put = |(row, column): (u32, u32), text: String| {
        if text.is_empty() {
            return Ok(());
        }
        width = width.max(u64::from(column) + 1);
        if rows
            .last()
            .is_none_or(|last| last.0 != row.saturating_add(1))
        {
            rows.push((row.saturating_add(1), Vec::new()));
        }
        let is_too_large = rows.len() as u64 * width > MAX_CELLS;
        let cells = &mut rows
            .last_mut()
            .filter(|_| !is_too_large)
            .ok_or_else(too_many_cells)?
            .1;
        cells.resize(cells.len().max(column as usize + 1), String::new());
        cells[column as usize] = text;
        Ok::<(), String>(())
    };
    let Sheets::Xlsx(xlsx) = book else {
        let range = book
            .worksheet_range(sheet)
            .map_err(|error| error.to_string())?;
        // The library counts from the first cell that is not empty.
        let (top, left) = range.start().unwrap_or_default();
        let formulas = book.worksheet_formula(sheet).unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            let position = (top + row as u32, left + column as u32);
            if !formulas
                .get_value(position)
                .is_some_and(|formula| is_summary(formula, position.1))
            {
                put(position, text(data))?;
            }
        }
        return Ok(rows);
    };
    // Cell by cell, so that one stray cell far out costs no memory.
    let mut formulas = std::collections::HashMap::new();
    let mut cells = xlsx
        .worksheet_cells_reader(sheet)
        .map_err(|error| error.to_string())?;
    while let Some(cell) = cells.next_formula().map_err(|error| error.to_string())? {
        let (position, formula) = (cell.get_position(), cell.get_value());
        formulas.extend((!formula.is_empty()).then(|| (position, is_summary(formula, position.1))));
    }
    drop(cells);
    let mut cells = xlsx
        .worksheet_cells_reader(sheet)
        .map_err(|error| error.to_string())?;
    while let Some((cell, style)) = cells
        .next_cell_with_style_id()
        .map_err(|error| error.to_string())?
    {
        let (position, data) = (cell.get_position(), Data::from(cell.get_value().clone()));
        let format = cells
            .styles()
            .get(style)
            .and_then(|style| style.number_format.as_ref())
            .map_or("", |format| &format.format_code);
        match (formulas.get(&position), text(&data)) {
            (Some(true), _) => {}
            (Some(false), _) if data == Data::Empty => {
                put(position, "a formula that was never worked out".into())?
            }
            // A serial that is stored as 7 and shown as 007.
            (_, digits)
                if format.len() < 40
                    && format.bytes().all(|byte| byte == b'0')
                    && digits.bytes().all(|byte| byte.is_ascii_digit())
                    && !digits.is_empty() =>
            {
                put(position, format!("{digits:0>0$}", format.len()))?;
            }
            (_, text) => put(position, text)?,
        }
    }
    Ok(rows)
}

/// A formula over several rows of its own column, such as AVERAGE(B2:B51), is no part's size. One
/// over a row, or over repeated readings kept elsewhere, may be.
fn is_summary(formula: &str, column: u32) -> bool {
    static AGGREGATE: LazyLock<Regex> = LazyLock::new(|| {
        let cell = r"\.?\$?([A-Z]{1,3})\$?([0-9]*)";
        let pattern = format!(
            r"(?:AVERAGE|SUM|MIN|MAX|COUNT|STDEV|MEDIAN|SUBTOTAL)[A-Z.]*\((?:[0-9]+[,;] ?)?\[?{cell}:{cell}"
        );
        Regex::new(&pattern).expect("a fixed pattern")
    });
    let index = |letters: &str| {
        letters
            .bytes()
            .fold(0, |index, letter| 26 * index + u32::from(letter - b'A') + 1)
            - 1
    };
    AGGREGATE
        .captures_iter(formula)
        .map(|found| found.extract().1)
        .any(|[left, top, right, bottom]| {
            (top != bottom || top.is_empty()) && (index(left)..=index(right)).contains(&column)
        })
}

/// The library can panic on a damaged file.
fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_quietly(work).unwrap_or_else(|_| Err("it is damaged; open it, and save it again".into()))
}

pub fn read(reading: &mut Reading, name: &str, bytes: &[u8], subject: &str) -> Result<(), String> {
    let in_file = |cause: String| format!("{name}: {cause}");
    check_size(bytes).map_err(in_file)?;
    let open = || {
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
            "it is damaged, locked, or no workbook; save it again as xlsx or CSV".into()
        })
    };
    let (mut book, options) = (guarded(open).map_err(in_file)?, reading.names.options);
    let is_wanted = |sheet: &&calamine::Sheet| {
        options
            .sheet
            .as_ref()
            .map_or(sheet.visible == SheetVisible::Visible, |wanted| {
                *wanted == sheet.name
            })
    };
    let sheets: Vec<String> = book
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet)
        .filter(is_wanted)
        .map(|sheet| sheet.name.clone())
        .collect();
    let wanted = options.sheet.as_deref().unwrap_or("");
    let mut failure = in_file(format!(
        "it has no sheet {}; {}",
        quoted(wanted),
        choices(wanted, book.sheet_names().iter().map(String::as_str))
    ));
    let (mut read, mut passed): (Vec<(String, Vec<usize>)>, Vec<String>) = Default::default();
    for sheet in sheets {
        let (rows, title) = (
            guarded(|| rows(&mut book, &sheet)).map_err(in_file)?,
            format!("{name} sheet {}", quoted(&sheet)),
        );
        let start: Vec<Vec<&str>> = rows
            .iter()
            .take(HEADER_ROWS)
            .map(|(_, cells)| cells.iter().map(String::as_str).collect())
            .collect();
        let subject = if options.dimension.is_none() && reading.names.subject(&sheet).is_some() {
            &sheet
        } else {
            subject
        };
        let Some((layout, first)) = find_header(&reading.names, &start, subject)
            .filter(|(layout, first)| start[*first..].iter().any(|cells| layout.has_number(cells)))
        else {
            if passed.is_empty() {
                let has_header = find_header(&reading.names, &start, subject).is_some();
                failure = if has_header {
                    format!("{title} has a header but no sizes under it; fill them in")
                } else {
                    no_header(&reading.names, &title, &start)
                };
            }
            passed.extend((!rows.is_empty()).then(|| quoted(&sheet)));
            continue;
        };
        let mut table = reading.table(title, subject, layout, false)?;
        rows[first..].iter().try_for_each(|(row, cells)| {
            table.row(*row, &cells.iter().map(String::as_str).collect::<Vec<_>>())
        })?;
        let dimensions = table.dimensions();
        if let Some((other, _)) = read
            .iter()
            .find(|(_, own)| own.iter().any(|dimension| dimensions.contains(dimension)))
        {
            return Err(in_file(format!(
                "sheets {} and {} hold the same dimension; choose one with --sheet",
                quoted(other),
                quoted(&sheet)
            )));
        }
        table.finish()?;
        read.push((sheet.clone(), dimensions));
    }
    if !read.is_empty() && !passed.is_empty() {
        reading.remark(&in_file(format!(
            "no sizes were found on {}",
            brief_list(&passed, 10)
        )));
    }
    if read.is_empty() {
        Err(failure)
    } else {
        Ok(())
    }
}
