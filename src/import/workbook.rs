//! xlsx, xls and ods. Every sheet with a header is read, as long as no two hold the same dimension.

use std::io::Cursor;

use calamine::{Reader, SheetType, SheetVisible};

use super::archive::check_size;
use super::error::{FileFault, ImportError};
use super::layout::borrowed;
use super::panics::catch_quietly;
use super::run::Run;
use super::sheet::{self, Book, SheetRow};
use super::start::{HEADER_ROWS, Start, find_start, no_header};
use super::table::Table;
use crate::recipe::DimensionId;
use crate::text::{Choices, brief_list, quoted};

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
const XLS_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";
/// A longer list of sheets is cut short.
const LISTED_SHEETS: usize = 10;

pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(XLS_SIGNATURE)
}

/// A sheet that has been read.
struct SheetWithSizes {
    name: String,
    dimensions: Vec<DimensionId>,
}

pub fn read(run: &mut Run, name: &str, bytes: &[u8], subject: &str) -> Result<(), ImportError> {
    let options = run.names.options;
    let in_file = |fault| ImportError::in_file(name, fault);
    let mut book = open(bytes).map_err(in_file)?;
    let wanted = options.sheet.as_deref();
    let mut with_sizes = Vec::new();
    let mut without_sizes = Vec::new();
    // What to say if no sheet has sizes. The first sheet that is not empty has the last word.
    let mut failure = in_file(no_such_sheet(&book, wanted.unwrap_or("")));

    for sheet in sheets_to_read(&book, wanted) {
        let rows = guarded(|| sheet::rows(&mut book, &sheet)).map_err(in_file)?;
        let table_name = format!("{name} sheet {}", quoted(&sheet));
        let names_a_dimension = options.dimension.is_none() && run.names.subject(&sheet).is_some();
        let subject = if names_a_dimension { &sheet } else { subject };
        let start = match start_of_sizes(run, &table_name, &rows, subject) {
            Ok(start) => start,
            Err(error) => {
                if without_sizes.is_empty() {
                    failure = error;
                }
                if !rows.is_empty() {
                    without_sizes.push(quoted(&sheet));
                }
                continue;
            }
        };

        let mut table = Table::new(run, table_name, subject, start.layout)?;
        for row in &rows[start.first..] {
            table.read_row(row.number, &borrowed(&row.cells))?;
        }
        let this = SheetWithSizes {
            name: sheet.clone(),
            dimensions: table.dimensions(),
        };
        check_no_twin(&with_sizes, &this).map_err(in_file)?;
        table.finish()?;
        with_sizes.push(this);
    }

    if with_sizes.is_empty() {
        return Err(failure);
    }
    if !without_sizes.is_empty() {
        let sheets = brief_list(&without_sizes, LISTED_SHEETS);
        run.remark(&format!("{name}: no sizes were found on {sheets}"));
    }
    Ok(())
}

/// The library can panic on a damaged file.
fn guarded<T>(work: impl FnOnce() -> Result<T, FileFault>) -> Result<T, FileFault> {
    catch_quietly(work).unwrap_or(Err(FileFault::DamagedWorkbook))
}

fn open(bytes: &[u8]) -> Result<Book<'_>, FileFault> {
    check_size(bytes)?;
    guarded(|| {
        let opened = calamine::open_workbook_auto_from_rs(Cursor::new(bytes));
        opened.or(Err(FileFault::NotAWorkbook))
    })
}

/// The one that is wanted, or else all that are visible.
fn sheets_to_read(book: &Book, wanted: Option<&str>) -> Vec<String> {
    let mut names = Vec::new();
    for sheet in book.sheets_metadata() {
        let is_wanted = match wanted {
            Some(name) => sheet.name == name,
            None => sheet.visible == SheetVisible::Visible,
        };
        if is_wanted && sheet.typ == SheetType::WorkSheet {
            names.push(sheet.name.clone());
        }
    }
    names
}

fn no_such_sheet(book: &Book, wanted: &str) -> FileFault {
    FileFault::NoSuchSheet {
        sheet: wanted.into(),
        choices: Choices::for_name(wanted, borrowed(&book.sheet_names())),
    }
}

fn start_of_sizes(
    run: &Run,
    table: &str,
    rows: &[SheetRow],
    subject: &str,
) -> Result<Start, ImportError> {
    let mut first_rows = Vec::new();
    for row in rows.iter().take(HEADER_ROWS) {
        first_rows.push(borrowed(&row.cells));
    }
    let Some(start) = find_start(&run.names, &first_rows, subject) else {
        return Err(no_header(&run.names, table, &first_rows));
    };
    if start.count_readable(&first_rows) == 0 {
        let table = table.into();
        return Err(ImportError::BlankSheet { table });
    }
    Ok(start)
}

fn check_no_twin(earlier: &[SheetWithSizes], this: &SheetWithSizes) -> Result<(), FileFault> {
    for other in earlier {
        for dimension in &other.dimensions {
            if this.dimensions.contains(dimension) {
                return Err(FileFault::TwinSheets {
                    first: other.name.clone(),
                    second: this.name.clone(),
                });
            }
        }
    }
    Ok(())
}
