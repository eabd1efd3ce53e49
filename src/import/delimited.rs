//! CSV and plain text. The separator is the one under which the header makes the most sense.

use std::ops::{ControlFlow, Range};

use super::labels::is_summary_label;
use super::start::{HEADER_ROWS, find_header, no_header};
use super::table::Reading;

const MAX_LINE_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Byte(u8),
    /// Runs of at least this many spaces.
    Spaces(usize),
}

/// On a tie the earlier wins, so one column of decimal commas is not taken for two.
const SEPARATORS: [Separator; 6] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b','),
    Separator::Byte(b'|'),
    Separator::Spaces(2),
    Separator::Spaces(1),
];

pub fn read(reading: &mut Reading, name: &str, text: &str, subject: &str) -> Result<(), String> {
    if let Some(line) = text
        .split('\n')
        .position(|line| line.len() > MAX_LINE_BYTES)
    {
        return Err(format!(
            "{name} row {}: the line is longer than {MAX_LINE_BYTES} bytes; put one piece on each line",
            line + 1
        ));
    }
    let declared = text
        .lines()
        .next()
        .map(|line| line.trim_matches('"'))
        .filter(|line| {
            line.len() == 5 && line.is_ascii() && line[..4].eq_ignore_ascii_case("sep=")
        });
    let declared = declared.map(|line| {
        if line.ends_with(' ') {
            Separator::Spaces(1)
        } else {
            Separator::Byte(line.as_bytes()[4])
        }
    });
    let starts: Vec<Start> = declared
        .map_or(SEPARATORS.to_vec(), |only| vec![only])
        .into_iter()
        .map(|separator| Start::new(text, separator))
        .collect();
    let candidate = |start: &Start| {
        let cells = start.cells();
        let (layout, first) = find_header(&reading.names, &cells, subject)?;
        let readable = cells[first..]
            .iter()
            .filter(|row| layout.has_number(row))
            .count();
        // Any title has spaces in it, so only sizes can show that they are the separator.
        if readable == 0 && matches!(start.separator, Separator::Spaces(_)) {
            return None;
        }
        let rank = (
            readable > 0,
            layout.score,
            layout.score == 0 && 2 * readable > cells.len() - first,
        );
        let (header_row, first_row) = (
            first.checked_sub(1).map(|header| start.rows[header].0),
            start.rows.get(first).map_or(u32::MAX, |row| row.0),
        );
        Some((rank, start.separator, layout, header_row, first_row))
    };
    let Some((_, separator, layout, header_row, first_row)) = starts
        .iter()
        .rev()
        .filter_map(candidate)
        .max_by_key(|candidate| candidate.0)
    else {
        let likeliest = starts
            .iter()
            .take(4)
            .rev()
            .max_by_key(|start| start.rows.first().map_or(0, |(_, cells)| cells.len()));
        return Err(no_header(
            &reading.names,
            name,
            &likeliest.map(Start::cells).unwrap_or_default(),
        ));
    };
    let has_header = layout.score > 0;
    let mut table = reading.table(
        name.into(),
        subject,
        layout,
        separator == Separator::Byte(b','),
    )?;
    let mut titles = Vec::new();
    let flow = each_row(text, separator, |row, line, cells| {
        let result = match separator {
            Separator::Spaces(least) if Some(row) == header_row && has_header => {
                titles = words(line, least);
                Ok(())
            }
            _ if row < first_row => Ok(()),
            Separator::Spaces(least) if cells.len() != table.width() && !cells.is_empty() => match aligned(
                line, least, &titles,
            ) {
                Some(cells) => table.row(row, &cells),
                None if !line.contains(|c: char| c.is_ascii_digit()) || is_summary_label(cells[0]) => {
                    table.leave_out(row, "it is no part")
                }
                None => table.bad_row(
                    row,
                    &format!(
                        " has {} cells for {} columns, and spaces do not show which is which; use tabs or semicolons",
                        cells.len(),
                        table.width()
                    ),
                ),
            },
            Separator::Byte(byte) if cells.iter().any(|cell| swallows_rows(cell, byte, table.width())) => Err(format!(
                "{name} row {row}: a quotation mark is not closed, and hides the rows after it; close it or take it out"
            )),
            _ => table.row(row, cells),
        };
        result.map_or_else(ControlFlow::Break, ControlFlow::Continue)
    });
    flow.break_value().map_or_else(|| table.finish(), Err)
}

fn swallows_rows(cell: &str, separator: u8, width: usize) -> bool {
    cell.contains('\n')
        && cell.lines().skip(1).any(|line| {
            line.bytes().filter(|&byte| byte == separator).count() + 2 >= width.max(3)
                && line.contains(|c: char| c.is_ascii_digit())
        })
}

/// The first rows under one separator, with their line numbers.
struct Start {
    separator: Separator,
    rows: Vec<(u32, Vec<String>)>,
}

impl Start {
    fn new(text: &str, separator: Separator) -> Start {
        let mut rows = Vec::new();
        // An open quotation mark could otherwise make a whole large file into one cell.
        let _ = each_row(
            &text[..text.floor_char_boundary(HEADER_ROWS * 4096)],
            separator,
            |row, _, cells| {
                rows.push((row, cells.iter().map(|cell| cell.to_string()).collect()));
                if rows.len() < HEADER_ROWS {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            },
        );
        Start { separator, rows }
    }

    fn cells(&self) -> Vec<Vec<&str>> {
        self.rows
            .iter()
            .map(|(_, cells)| cells.iter().map(String::as_str).collect())
            .collect()
    }
}

/// Gives `visit` each row's line number, its line if it is split at spaces, and its trimmed cells.
fn each_row<B>(
    text: &str,
    separator: Separator,
    mut visit: impl FnMut(u32, &str, &[&str]) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let byte = match separator {
        Separator::Byte(byte) => byte,
        Separator::Spaces(least) => {
            let cells = |line| {
                words(line, least)
                    .into_iter()
                    .map(move |word| line_cell(line, word))
                    .collect::<Vec<_>>()
            };
            return text
                .lines()
                .zip(1..)
                .filter(|(line, _)| !line.trim().is_empty())
                .try_for_each(|(line, row)| visit(row, line, &cells(line)));
        }
    };
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(byte)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).unwrap_or(false) {
        // The position is from before the blank lines that the reader passed over.
        let row = record.position().map_or(0, |at| {
            at.line()
                + text
                    .bytes()
                    .skip(at.byte() as usize)
                    .take_while(|&byte| byte == b'\n')
                    .count() as u64
        });
        visit(
            row as u32,
            "",
            &record
                .iter()
                .map(|cell| trimmed(cell, byte))
                .collect::<Vec<_>>(),
        )?;
    }
    ControlFlow::Continue(())
}

/// Two ditto marks enclose a whole row, and only the line break before it shows that.
fn trimmed(cell: &str, separator: u8) -> &str {
    let bare = cell.trim();
    if bare.len() < cell.len() && swallows_rows(cell, separator, 0) {
        cell
    } else {
        unquoted(bare)
    }
}

/// For a quoted cell after a space, which CSV does not count as quoted.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(cell)
}

fn line_cell(line: &str, word: Range<usize>) -> &str {
    unquoted(&line[word])
}

/// Where each word is. A quoted phrase is one word, and a unit belongs to the title before it.
fn words(line: &str, least_gap: usize) -> Vec<Range<usize>> {
    let mut words: Vec<Range<usize>> = Vec::new();
    for word in line.split([' ', '\t']).filter(|word| !word.is_empty()) {
        let start = word.as_ptr().addr() - line.as_ptr().addr();
        let joins = |last: &&mut Range<usize>| {
            let (before, gap) = (&line[(*last).clone()], &line[last.end..start]);
            let is_in_quotes =
                before.starts_with('"') && (before.len() == 1 || !before.ends_with('"'));
            is_in_quotes
                || gap.len() < least_gap && !gap.contains('\t')
                || gap == " "
                    && (word.starts_with(['(', '['])
                        || super::units::lone_unit(word).is_some() && before.len() > 2)
        };
        match words.last_mut().filter(joins) {
            Some(last) => last.end = start + word.len(),
            None => words.push(start..start + word.len()),
        }
    }
    words
}

/// A row with empty cells, if each of its words stands under one title.
fn aligned<'a>(line: &'a str, least_gap: usize, titles: &[Range<usize>]) -> Option<Vec<&'a str>> {
    let singly: Vec<&str> = line.split(' ').map(unquoted).collect();
    if singly.len() == titles.len()
        && titles
            .windows(2)
            .all(|pair| pair[1].start == pair[0].end + 1)
    {
        return Some(singly);
    }
    let mut cells = vec![""; titles.len()];
    for word in words(line, least_gap) {
        let mut above = (0..titles.len())
            .filter(|&at| titles[at].start < word.end && word.start < titles[at].end);
        let at = above
            .next()
            .filter(|&at| above.next().is_none() && cells[at].is_empty())?;
        cells[at] = line_cell(line, word);
    }
    Some(cells)
}
