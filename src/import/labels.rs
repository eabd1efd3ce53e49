//! Telling a table's summary rows and notes from its parts.

use super::header::{Layout, Names, Which, fold};
use crate::recipe::parse_number;

#[rustfmt::skip]
const SUMMARY_WORDS: &[&str] = &[
    "mean", "average", "avg", "total", "totals", "subtotal", "grand", "sum", "count", "median", "min", "max", "minimum", "maximum", "range", "std",
    "stdev", "stddev", "sd", "standard", "sigma", "σ", "nominal", "target", "tolerance", "lsl", "usl", "cp", "cpk", "среднее", "итого", "всего",
    "сумма", "мин", "макс", "номинал", "mittelwert", "summe", "gesamt", "moyenne", "media", "promedio", "limit", "limits", "x̄", "xbar",
    "durchschnitt", "mw", "середнє", "średnia", "gemiddelde", "průměr", "média", "平均", "合计", "合計",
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

pub fn is_summary_label(cell: &str) -> bool {
    // The quick tests come first, since this runs for every row.
    if cell.bytes().any(|byte| byte.is_ascii_digit()) {
        let first = cell
            .bytes()
            .position(|byte| matches!(byte, b' ' | b'('))
            .map(|end| &cell[..end]);
        return first.is_some_and(|first| SURE_WORDS.contains(&fold(first).as_str()));
    }
    (1..60).contains(&cell.len())
        && fold(cell)
            .split([' ', '('])
            .take(2)
            .any(|word| SUMMARY_WORDS.contains(&word))
}

pub fn is_also_a_name(label: &str) -> bool {
    ["max", "min"].contains(&fold(label).as_str())
}

/// The cell that marks this row as a summary.
pub fn summary_label<'c>(cells: &[&'c str], layout: &Layout, names: &Names) -> Option<&'c str> {
    let is_label = |cell: &&str| {
        let is_plain = !cell.bytes().any(|byte| byte.is_ascii_digit());
        // A dimension's name is in every row of a long table, and is the quicker to rule out.
        (!is_plain || names.dimension(cell).is_none())
            && is_summary_label(cell)
            && names.dimension(cell).is_none()
    };
    let roles = layout.sizes.iter().flat_map(|size| {
        [
            size.serial,
            if let Which::NamedInColumn(at) = size.which {
                Some(at)
            } else {
                None
            },
        ]
    });
    let mut roles = roles
        .flatten()
        .map(|at| cells.get(at).copied().unwrap_or(""));
    if let Some(label) = roles.clone().find(is_label) {
        return Some(label);
    }
    // A row with a serial is a part, whatever its remarks say; and in a column of names, Max is a person.
    if layout
        .sizes
        .iter()
        .all(|size| matches!(size.which, Which::Fixed(_)))
        && roles.any(|serial| !serial.is_empty())
    {
        return None;
    }
    let is_a_name = |label: &&str| {
        is_also_a_name(label)
            && layout.titles.first().is_some_and(|title| {
                fold(title)
                    .split(' ')
                    .any(|word| PERSON_TITLES.contains(&word))
            })
    };
    let first = cells
        .iter()
        .copied()
        .find(|cell| !cell.is_empty())
        .filter(is_label)
        .filter(|label| !is_a_name(label));
    first.or_else(|| {
        cells
            .iter()
            .copied()
            .skip(layout.titles.len())
            .find(is_label)
    })
}

/// A sentence alone in its row.
pub fn is_note(cells: &[&str]) -> bool {
    let is_word = |word: &&str| word.chars().filter(|c| c.is_alphabetic()).count() > 1;
    let is_sentence = |cell: &str| {
        cell.split(' ').filter(is_word).count() > 1
            && !cell
                .split(' ')
                .any(|word| word.contains(['.', ',']) && parse_number(word).is_ok())
    };
    cells
        .split_first()
        .is_some_and(|(first, rest)| is_sentence(first) && rest.iter().all(|cell| cell.is_empty()))
}
