//! What a table's columns are, from its header or, without one, from the file's name.

use std::ops::Range;

use super::error::RowFault;
use super::layout::{
    Holds, Layout, SizeColumn, cell_at, has_fraction, is_blank, is_fraction, is_number, owned,
};
use super::names::{Names, Role, fold};
use super::units::{lone_unit, split_unit, unit_in_title};
use crate::recipe::{DimensionId, Unit};

const SERIAL_TITLES: &[&str] = &[
    "serial",
    "serial number",
    "serial no",
    "serialnumber",
    "s/n",
    "sn",
    "серийный номер",
    "seriennummer",
    "id",
    "номер",
];
const VALUE_TITLES: &[&str] = &[
    "value",
    "measured",
    "actual",
    "reading",
    "measurement",
    "size",
    "значение",
    "факт",
    "messwert",
    "wert",
    "ist",
    "istwert",
    "istmaß",
];
const DIMENSION_TITLES: &[&str] = &[
    "dimension",
    "characteristic",
    "feature",
    "параметр",
    "размер",
    "merkmal",
];
const UNIT_TITLES: &[&str] = &["unit", "units"];
/// These mean a serial only beside a part's name: "housing no".
const NUMBER_WORDS: &[&str] = &["no", "nr", "number", "№"];
/// A longer cell that is no number is a title, and not a size with a slip in it.
const LONGEST_MISTYPED_SIZE: usize = 11;

/// The surest first.
fn usual_titles(role: Role) -> &'static [&'static str] {
    match role {
        Role::Serial => SERIAL_TITLES,
        Role::Value => VALUE_TITLES,
        Role::Dimension => DIMENSION_TITLES,
        Role::Unit => UNIT_TITLES,
    }
}

/// `None` if this row is no header.
pub fn layout_of_row(names: &Names, cells: &[&str], subject: &str) -> Option<Layout> {
    if has_fraction(cells) {
        return None;
    }
    layout_of_titles(names, cells, subject)
}

/// `subject` is the name of the file or sheet, which may say what a column of values is.
pub fn layout_of_titles(names: &Names, titles: &[&str], subject: &str) -> Option<Layout> {
    let mut sizes = size_columns(names, titles, subject);
    let first = *sizes.first()?;
    let serials = role_columns(names, titles, Role::Serial);
    for size in &mut sizes {
        if let Holds::Dimension(dimension) = size.holds {
            size.serial_column = own_serial_column(names, titles, dimension);
        }
        if size.serial_column.is_none() {
            size.serial_column = serial_column_beside(&serials, size.at, first.at);
        }
    }

    let mut score = sizes.len();
    if first.name_column().is_some() {
        score += 1;
    }
    if sizes.iter().any(|size| size.serial_column.is_some()) {
        score += 1;
    }
    Some(Layout {
        titles: owned(titles),
        sizes,
        unit_column: role_columns(names, titles, Role::Unit).first().copied(),
        score,
    })
}

/// A table is long (dimension, value), or else wide (a column per dimension), or else all of one
/// dimension. The columns have no serials yet.
fn size_columns(names: &Names, titles: &[&str], subject: &str) -> Vec<SizeColumn> {
    let values = role_columns(names, titles, Role::Value);
    if let Some(&at) = role_columns(names, titles, Role::Dimension).first()
        && !values.is_empty()
    {
        return value_columns(titles, &values, Holds::NamedInColumn(at), None);
    }
    let wide = wide_columns(names, titles);
    if !wide.is_empty() {
        return wide;
    }
    let Some(named) = names.subject(subject) else {
        return Vec::new();
    };
    let holds = Holds::Dimension(named.dimension);
    value_columns(titles, &values, holds, named.unit)
}

fn value_columns(
    titles: &[&str],
    values: &[usize],
    holds: Holds,
    usual_unit: Option<Unit>,
) -> Vec<SizeColumn> {
    let mut columns = Vec::new();
    for &at in values {
        columns.push(SizeColumn {
            at,
            holds,
            unit: unit_in_title(titles[at]).or(usual_unit),
            serial_column: None,
        });
    }
    columns
}

fn wide_columns(names: &Names, titles: &[&str]) -> Vec<SizeColumn> {
    let mut columns = Vec::new();
    for (at, title) in titles.iter().enumerate() {
        let (dimension, unit) = if let Some(dimension) = names.dimension_numbered(at) {
            (dimension, unit_in_title(title))
        } else if let Some(named) = names.dimension(title) {
            (named.dimension, named.unit)
        } else {
            continue;
        };
        columns.push(SizeColumn {
            at,
            holds: Holds::Dimension(dimension),
            unit,
            serial_column: None,
        });
    }
    columns
}

/// All columns with the surest title for `role` that the header has.
fn role_columns(names: &Names, titles: &[&str], role: Role) -> Vec<usize> {
    if let Some(given) = names.options.title_of(role.name()) {
        return columns_titled(names, titles, role, given);
    }
    for usual in usual_titles(role) {
        let columns = columns_titled(names, titles, role, usual);
        if !columns.is_empty() {
            return columns;
        }
    }
    Vec::new()
}

fn columns_titled(names: &Names, titles: &[&str], role: Role, wanted: &str) -> Vec<usize> {
    let wanted = fold(wanted);
    let mut columns = Vec::new();
    for (at, title) in titles.iter().enumerate() {
        let mut is_wanted = fold(title) == wanted;
        if role == Role::Value
            && let Some((without_unit, _)) = split_unit(title)
        {
            is_wanted |= fold(without_unit) == wanted;
        }
        if (is_wanted && !names.is_dimension(title)) || names.options.puts_at(role.name(), at) {
            columns.push(at);
        }
    }
    columns
}

/// A column of serials for this dimension's part alone: "housing serial", or just "housing".
fn own_serial_column(names: &Names, titles: &[&str], dimension: DimensionId) -> Option<usize> {
    let part = &names.recipe.parts[names.part_of(dimension)?];
    let mut own_names = Vec::new();
    for &index in &part.dimensions {
        own_names.push(fold(&names.recipe.dimensions[index].name));
    }
    own_names.push(fold(&part.name));

    let mut candidates = Vec::new();
    for word in SERIAL_TITLES.iter().chain(NUMBER_WORDS) {
        for name in &own_names {
            candidates.push(format!("{name} {word}"));
            candidates.push(format!("{word} {name}"));
        }
    }
    candidates.push(fold(&part.name));

    for candidate in candidates {
        for (at, title) in titles.iter().enumerate() {
            if fold(title) == candidate && !names.is_dimension(title) {
                return Some(at);
            }
        }
    }
    None
}

/// A table has its serials either all before their sizes, or all after them.
fn serial_column_beside(serials: &[usize], size: usize, first_size: usize) -> Option<usize> {
    let first = serials.first()?;
    let nearest = if *first < first_size {
        serials.iter().rfind(|&&serial| serial < size)
    } else {
        serials.iter().find(|&&serial| serial > size)
    };
    Some(*nearest.unwrap_or(first))
}

/// A title may span several columns that a second row names, as Bore does over nominal and actual.
/// `None` if `cells` is no such row.
pub fn layout_under_groups(
    names: &Names,
    upper: &Layout,
    cells: &[&str],
) -> Result<Option<Layout>, RowFault> {
    if !upper.has_header() || upper.has_number(cells) || has_fraction(cells) {
        return Ok(None);
    }
    let mut layout = upper.clone();
    let mut has_groups = false;
    for size in &mut layout.sizes {
        let Some(group) = group_at(upper, cells, size.at) else {
            continue;
        };
        let Holds::Dimension(dimension) = size.holds else {
            return Ok(None);
        };
        has_groups = true;
        let name = &names.recipe.dimensions[dimension].name;
        if !names.options.puts_at(name, size.at) {
            move_to_measured(names, size, name, &cells[group])?;
        }
    }
    if !has_groups {
        return Ok(None);
    }

    if layout.titles.len() < cells.len() {
        layout.titles.resize(cells.len(), String::new());
    }
    for (title, cell) in layout.titles.iter_mut().zip(cells) {
        if !cell.is_empty() {
            *title = cell.to_string();
        }
    }
    Ok(Some(layout))
}

/// The columns that the title at `first` spans, if `cells` gives them titles of their own.
fn group_at(upper: &Layout, cells: &[&str], first: usize) -> Option<Range<usize>> {
    let cell = cell_at(cells, first);
    let is_word = cell.contains(char::is_alphabetic) && lone_unit(cell).is_none();
    if !is_word {
        return None;
    }
    let mut end = first + 1;
    while end < cells.len() && is_untitled(upper, end) {
        end += 1;
    }
    if is_untitled(upper, first) || !is_blank(&cells[first + 1..end]) {
        Some(first..end)
    } else {
        None
    }
}

fn is_untitled(layout: &Layout, at: usize) -> bool {
    layout.titles.get(at).is_none_or(String::is_empty)
}

/// Moves `size` from the first column of its group to the one with the measured values.
fn move_to_measured(
    names: &Names,
    size: &mut SizeColumn,
    dimension: &str,
    titles: &[&str],
) -> Result<(), RowFault> {
    let first = size.at;
    let [measured] = role_columns(names, titles, Role::Value)[..] else {
        return Err(RowFault::UnclearGroup {
            dimension: dimension.into(),
            titles: owned(titles),
            first_column: first + 1,
        });
    };
    size.at = first + measured;
    size.unit = unit_in_title(titles[measured]).or(size.unit);
    if let Some(serial) = role_columns(names, titles, Role::Serial).first() {
        size.serial_column = Some(first + serial);
    }
    Ok(())
}

/// For a table with no header, if this can be its first row.
pub fn layout_without_header(names: &Names, cells: &[&str], subject: &str) -> Option<Layout> {
    let titles = implied_titles(names, cells)?;
    let mut layout = layout_of_titles(names, &titles, subject)?;
    layout.score = 0;
    for size in &layout.sizes {
        if starts_like_a_number(cells[size.at]) {
            return Some(layout);
        }
    }
    None
}

/// The header that a row of this shape would have.
fn implied_titles(names: &Names, cells: &[&str]) -> Option<Vec<&'static str>> {
    if names.options.numbers_a_column() {
        return Some(vec![""; cells.len()]);
    }
    match cells {
        [value] if is_number(value) || is_nearly_a_number(value) => Some(vec!["value"]),
        [name, value] if names.is_dimension(name) && is_number(value) => {
            Some(vec!["dimension", "value"])
        }
        [serial, value] if !is_fraction(serial) && !serial.ends_with(':') && is_fraction(value) => {
            Some(vec!["serial", "value"])
        }
        [name, serial, value]
            if names.is_dimension(name) && !is_fraction(serial) && is_number(value) =>
        {
            Some(vec!["dimension", "serial", "value"])
        }
        _ => None,
    }
}

fn starts_like_a_number(text: &str) -> bool {
    let unsigned = text.trim_start_matches(['+', '-', '−', '.', ',']);
    unsigned.starts_with(|c: char| c.is_ascii_digit())
}

/// Such as 15O.02, but not a date or a title.
fn is_nearly_a_number(text: &str) -> bool {
    starts_like_a_number(text)
        && text.len() <= LONGEST_MISTYPED_SIZE
        && !text.contains([' ', ';', '\t', '/'])
        && text.matches([',', '.', '-']).count() < 2
}
