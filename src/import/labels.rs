//! Telling a table's summary rows and notes from its parts.

use super::layout::{Layout, cell_at, has_digit, is_blank, is_fraction};
use super::names::{Names, fold};

#[rustfmt::skip]
const SUMMARY_WORDS: &[&str] = &[
    "mean", "average", "avg", "total", "totals", "subtotal", "grand", "sum", "count", "median",
    "min", "max", "minimum", "maximum", "range", "std", "stdev", "stddev", "sd", "standard",
    "sigma", "σ", "nominal", "target", "tolerance", "lsl", "usl", "cp", "cpk", "среднее",
    "итого", "всего", "сумма", "мин", "макс", "номинал", "mittelwert", "summe", "gesamt",
    "moyenne", "media", "promedio", "limit", "limits", "x̄", "xbar", "durchschnitt", "mw",
    "середнє", "średnia", "gemiddelde", "průměr", "média", "平均", "合计", "合計",
];
/// No serial starts with one of these and a space, so digits may follow: "Mean of 50".
const SURE_WORDS: &[&str] = &[
    "mean",
    "average",
    "total",
    "subtotal",
    "среднее",
    "итого",
    "mittelwert",
    "summe",
    "moyenne",
];
const PERSON_TITLES: &[&str] = &[
    "operator",
    "inspector",
    "name",
    "by",
    "who",
    "оператор",
    "prüfer",
];
const LONGEST_LABEL_BYTES: usize = 59;
/// The telling word is among a label's first: "Upper limit".
const LABEL_WORDS: usize = 2;

/// The quick tests come first, since this runs for every row.
pub fn is_summary_label(cell: &str) -> bool {
    if has_digit(cell) {
        let Some(end) = cell.bytes().position(ends_a_word) else {
            return false;
        };
        return SURE_WORDS.contains(&fold(&cell[..end]).as_str());
    }
    if cell.is_empty() || cell.len() > LONGEST_LABEL_BYTES {
        return false;
    }
    let folded = fold(cell);
    let mut words = folded.split([' ', '(']).take(LABEL_WORDS);
    words.any(|word| SUMMARY_WORDS.contains(&word))
}

fn ends_a_word(byte: u8) -> bool {
    matches!(byte, b' ' | b'(')
}

/// A summary's label that is no dimension's name.
pub fn is_label(cell: &str, names: &Names) -> bool {
    if has_digit(cell) {
        return is_summary_label(cell) && !names.is_dimension(cell);
    }
    // A dimension's name is in every row of a long table, and is the quicker to rule out.
    !names.is_dimension(cell) && is_summary_label(cell)
}

pub fn is_also_a_name(label: &str) -> bool {
    ["max", "min"].contains(&fold(label).as_str())
}

/// The cell that marks this row as a summary.
pub fn summary_label<'c>(cells: &[&'c str], layout: &Layout, names: &Names) -> Option<&'c str> {
    let mut has_serial = false;
    let mut is_long_table = false;
    for size in &layout.sizes {
        if let Some(at) = size.serial_column {
            let serial = cell_at(cells, at);
            if is_label(serial, names) {
                return Some(serial);
            }
            has_serial |= !serial.is_empty();
        }
        if let Some(at) = size.name_column() {
            let name = cell_at(cells, at);
            if is_label(name, names) {
                return Some(name);
            }
            is_long_table = true;
        }
    }
    // A row with a serial is a part, whatever its remarks say.
    if has_serial && !is_long_table {
        return None;
    }
    if let Some(first) = cells.iter().find(|cell| !cell.is_empty())
        && is_label(first, names)
        && !is_a_person(first, layout)
    {
        return Some(first);
    }
    let mut untitled = cells.iter().copied().skip(layout.titles.len());
    untitled.find(|cell| is_label(cell, names))
}

/// In a column of names, Max is a person.
fn is_a_person(label: &str, layout: &Layout) -> bool {
    let Some(title) = layout.titles.first() else {
        return false;
    };
    if !is_also_a_name(label) {
        return false;
    }
    let title = fold(title);
    title.split(' ').any(|word| PERSON_TITLES.contains(&word))
}

/// A sentence alone in its row.
pub fn is_note(cells: &[&str]) -> bool {
    match cells {
        [first, rest @ ..] => is_sentence(first) && is_blank(rest),
        [] => false,
    }
}

/// Several words, and no size among them.
fn is_sentence(cell: &str) -> bool {
    let mut word_count = 0;
    for word in cell.split(' ') {
        if is_fraction(word) {
            return false;
        }
        if word.matches(char::is_alphabetic).count() > 1 {
            word_count += 1;
        }
    }
    word_count > 1
}
