//! Where a table starts, among the titles and notes above it.

use super::header::{Layout, Names, is_fraction};
use crate::text::{brief_list, quoted};

/// The header must be among this many first rows.
pub const HEADER_ROWS: usize = 100;

/// The layout of a table that starts with these rows, and the index of its first row of sizes.
pub fn find_header(names: &Names, rows: &[Vec<&str>], subject: &str) -> Option<(Layout, usize)> {
    // Under a wrong separator each row is one cell, and a header's is never full of digits.
    let may_be_header = |(_, cells): &(usize, &Vec<&str>)| !matches!(cells[..], [only] if only.bytes().filter(u8::is_ascii_digit).count() > 3 && only.contains([',', ';', '\t']));
    let headers = || {
        rows.iter()
            .enumerate()
            .filter(may_be_header)
            .filter_map(|(index, cells)| Some((names.layout(cells, subject)?, index + 1)))
    };
    let has_sizes = |(layout, first): &(Layout, usize)| {
        let mut below = rows[*first..]
            .iter()
            .filter(|cells| cells.iter().any(|cell| !cell.is_empty()))
            .take(2)
            .take_while(|cells| {
                names
                    .layout(cells, subject)
                    .is_none_or(|other| other.score < layout.score)
            });
        below.any(|cells| layout.has_number(cells))
    };
    let bare = || {
        let (layout, first) = rows
            .iter()
            .enumerate()
            .find_map(|(index, cells)| Some((names.bare_layout(cells, subject)?, index)))?;
        // A slip in the first size must not turn it into a title.
        let is_part = |cells: &&Vec<&str>| {
            layout.sizes.iter().any(|size| {
                cells
                    .get(size.at)
                    .is_some_and(|cell| is_mistyped_size(cell))
            })
        };
        let first = first - rows[..first].iter().rev().take_while(is_part).count();
        Some((Layout { score: 0, ..layout }, first))
    };
    headers()
        .find(has_sizes)
        .or_else(|| headers().rev().max_by_key(|(layout, _)| layout.score))
        .or_else(bare)
}

pub fn no_header(names: &Names, table: &str, rows: &[Vec<&str>]) -> String {
    let Some(widest) = rows
        .iter()
        .rev()
        .filter(|cells| !cells.iter().any(|cell| is_fraction(cell)))
        .max_by_key(|cells| cells.len())
        .or(rows.first())
    else {
        return format!("{table} is empty; save the sizes in it");
    };
    let wanted: Vec<&str> = names
        .recipe
        .measured()
        .map(|(_, dimension)| &*dimension.name)
        .collect();
    let (found, first) = (
        brief_list(
            &widest.iter().map(|cell| quoted(cell)).collect::<Vec<_>>(),
            12,
        ),
        wanted.first().unwrap_or(&""),
    );
    format!(
        "{table}: no column is titled {}, nor \"dimension\" and \"value\"; found {found}. Name a column with --column {first}=TITLE or its number, \
         or a bare list, one size to a line, with --dimension {first}",
        brief_list(&wanted, 12)
    )
}

/// Such as l49.931 or 149..931, but not a date.
fn is_mistyped_size(cell: &str) -> bool {
    let groups = cell
        .split(['.', '/', '-'])
        .filter(|group| !group.is_empty())
        .count();
    let others = cell
        .chars()
        .filter(|c| !c.is_ascii_digit() && !matches!(c, '.' | ',' | '-' | '+'))
        .count();
    cell.contains(['.', ','])
        && groups < 3
        && others <= 1
        && cell.bytes().filter(u8::is_ascii_digit).count() > 1
}
