//! The Q-DAS transfer format, read as a table with a row per piece.
//!
//! The table has a column of values for each characteristic, and then one of serials for each.

use std::path::{Path, PathBuf};

use super::dfq_parser::{Characteristic, parse};
use super::error::{FileFault, ImportError};
use super::header::layout_of_titles;
use super::layout::Layout;
use super::names::Names;
use super::run::Run;
use super::start::no_header;
use super::table::Table;

const FIRST_KEY: &str = "K0100";
const SERIAL_KEY: &str = "K0014";

pub fn is_one(text: &str) -> bool {
    text.trim_start().starts_with(FIRST_KEY)
}

/// The other file of a pair: the descriptions are in a .dfd, and the values in a .dfx.
pub fn partner(path: &Path) -> Option<PathBuf> {
    let ending = match path.extension()?.to_str()? {
        "dfd" => "dfx",
        "dfx" => "dfd",
        "DFD" => "DFX",
        "DFX" => "DFD",
        _ => return None,
    };
    Some(path.with_extension(ending))
}

pub fn read(run: &mut Run, name: &str, text: &str, subject: &str) -> Result<(), ImportError> {
    let columns = parse(name, text)?;
    if columns.iter().all(|column| column.values.is_empty()) {
        return Err(ImportError::OnlyAttributes { table: name.into() });
    }
    let layout = layout(&run.names, name, &columns, subject)?;
    let mut used = Vec::new();
    let mut piece_count = 0;
    for size in &layout.sizes {
        used.push(size.at);
        piece_count = piece_count.max(columns[size.at].values.len());
    }

    let mut cells = vec![""; layout.titles.len()];
    let mut table = Table::new(run, format!("{name} (a row per piece)"), subject, layout)?;
    for piece in 0..piece_count {
        let mut is_any_unmeasured = false;
        for &at in &used {
            let value = columns[at].values.get(piece).copied().unwrap_or_default();
            cells[at] = if value.is_unmeasured { "" } else { value.text };
            cells[columns.len() + at] = value.serial;
            is_any_unmeasured |= value.is_unmeasured;
        }
        let row = piece as u32 + 1;
        if is_any_unmeasured {
            table.leave_out(row, "in part or whole, it is flagged as not measured");
        }
        table.read_row(row, &cells)?;
    }
    table.finish()
}

fn layout(
    names: &Names,
    file: &str,
    columns: &[Characteristic],
    subject: &str,
) -> Result<Layout, ImportError> {
    let titles: Vec<&str> = columns.iter().map(|own| title(names, own)).collect();
    let Some(mut layout) = layout_of_titles(names, &titles, subject) else {
        return Err(no_header(names, file, &[titles]));
    };
    let has_flags = !names.options.columns.is_empty() || names.options.unit.is_some();
    for size in &mut layout.sizes {
        let unit = columns[size.at].unit;
        if let Ok(known) = unit.parse() {
            size.unit = Some(known);
        }
        if size.unit.is_none() && !unit.is_empty() && !has_flags {
            let fault = FileFault::UnknownUnit {
                title: titles[size.at].into(),
                unit: unit.into(),
            };
            return Err(ImportError::in_file(file, fault));
        }
        size.serial_column = Some(columns.len() + size.at);
    }
    layout.titles.resize(2 * columns.len(), SERIAL_KEY.into());
    Ok(layout)
}

/// Its name, unless it has none or only its number is a dimension's.
fn title<'a>(names: &Names, own: &Characteristic<'a>) -> &'a str {
    if names.is_dimension(own.name) {
        own.name
    } else if own.name.is_empty() || names.is_dimension(own.number) {
        own.number
    } else {
        own.name
    }
}
