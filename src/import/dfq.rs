//! The Q-DAS transfer format, turned into a table with a column per characteristic and a row per piece.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::MAX_SIZES;
use super::start::no_header;
use super::table::Reading;
use crate::text::quoted;

const MAX_CHARACTERISTICS: usize = 10_000;
const BETWEEN_CHARACTERISTICS: char = '\x0f';
const BETWEEN_FIELDS: char = '\x14';

#[derive(Default)]
struct Characteristic<'a> {
    number: &'a str,
    name: &'a str,
    unit: &'a str,
    /// Counts and labels are characteristics too.
    is_no_size: bool,
    values: Vec<Value<'a>>,
}

#[derive(Clone, Copy, Default)]
struct Value<'a> {
    text: &'a str,
    serial: &'a str,
    is_unmeasured: bool,
}

pub fn is_one(text: &str) -> bool {
    text.trim_start().starts_with("K0100")
}

/// The other half of a split pair.
pub fn partner(path: &Path) -> Option<PathBuf> {
    let ending = path.extension()?.to_str()?;
    [
        ("dfd", "dfx"),
        ("dfx", "dfd"),
        ("DFD", "DFX"),
        ("DFX", "DFD"),
    ]
    .iter()
    .find(|pair| pair.0 == ending)
    .map(|pair| path.with_extension(pair.1))
}

fn is_unmeasured(attribute: &str) -> bool {
    matches!(attribute.trim().parse(), Ok(255_u32 | 256))
}

#[derive(Default)]
struct Parser<'a> {
    all: BTreeMap<usize, Characteristic<'a>>,
    /// From keys with the index 0, for characteristics that come later.
    common_unit: &'a str,
    work: usize,
}

impl<'a> Parser<'a> {
    fn at(&mut self, index: usize) -> Result<&mut Characteristic<'a>, String> {
        self.work += 1;
        if index > MAX_CHARACTERISTICS || self.work > 8 * MAX_SIZES {
            return Err(format!(
                "there are more than {MAX_CHARACTERISTICS} characteristics or {MAX_SIZES} values; split the file"
            ));
        }
        Ok(self.all.entry(index).or_insert_with(|| Characteristic {
            unit: self.common_unit,
            ..Characteristic::default()
        }))
    }

    fn row(&mut self, line: &'a str) -> Result<(), String> {
        for (fields, index) in line.split(BETWEEN_CHARACTERISTICS).zip(1..) {
            let mut fields = fields.split(BETWEEN_FIELDS);
            let value = Value {
                text: fields.next().unwrap_or("").trim(),
                serial: "",
                is_unmeasured: fields.next().is_some_and(is_unmeasured),
            };
            self.at(index)?.values.push(value);
        }
        Ok(())
    }

    fn key_line(&mut self, line: &'a str) -> Result<(), String> {
        let (key, text) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let numbers: Option<Vec<usize>> = key[1..]
            .split('/')
            .map(|number| number.parse().ok())
            .collect();
        let numbers = numbers
            .ok_or_else(|| format!("{} is no key such as K0001/2; correct it", quoted(key)))?;
        let (code, nth) = (numbers[0], numbers.get(2).copied().filter(|&nth| nth > 0));
        if ![1, 2, 14, 2001, 2002, 2004, 2142].contains(&code) {
            return Ok(());
        }
        match numbers.get(1) {
            Some(0) => {
                self.common_unit = if code == 2142 {
                    text.trim()
                } else {
                    self.common_unit
                };
                self.all
                    .keys()
                    .copied()
                    .collect::<Vec<_>>()
                    .into_iter()
                    .try_for_each(|index| self.set(index, code, nth, text.trim()))
            }
            Some(&index) => self.set(index, code, nth, text.trim()),
            None => text
                .split(BETWEEN_CHARACTERISTICS)
                .zip(1..)
                .try_for_each(|(text, index)| self.set(index, code, nth, text.trim())),
        }
    }

    fn set(
        &mut self,
        index: usize,
        code: usize,
        nth: Option<usize>,
        text: &'a str,
    ) -> Result<(), String> {
        let own = self.at(index)?;
        if code == 1 && nth.is_none_or(|nth| nth == own.values.len() + 1) {
            own.values.push(Value::default());
        }
        let count = own.values.len();
        match (
            code,
            own.values.get_mut(nth.unwrap_or(count).wrapping_sub(1)),
        ) {
            (2001, _) => own.number = text,
            (2002, _) => own.name = text,
            (2004, _) => own.is_no_size = !matches!(text, "0" | ""),
            (2142, _) => own.unit = text,
            (1, Some(value)) => value.text = text,
            (2, Some(value)) => value.is_unmeasured = is_unmeasured(text),
            (14, Some(value)) => value.serial = text,
            (_, None) if nth.is_some() => {
                return Err(format!(
                    "characteristic {index} has {count} values so far, so this number skips some; put them in order"
                ));
            }
            _ => {}
        }
        Ok(())
    }
}

pub fn read(reading: &mut Reading, name: &str, text: &str, subject: &str) -> Result<(), String> {
    let mut parser = Parser::default();
    for (line, number) in text
        .lines()
        .map(|line| line.trim_start_matches(' '))
        .zip(1_u64..)
        .filter(|(line, _)| !line.trim().is_empty())
    {
        if line.starts_with('K') {
            parser.key_line(line)
        } else {
            parser.row(line)
        }
        .map_err(|cause| format!("{name} line {number}: {cause}"))?;
    }
    let (names, none) = (&reading.names, Characteristic::default());
    let columns: Vec<&Characteristic> = (1..=parser.all.keys().last().copied().unwrap_or(0))
        .map(|index| {
            parser
                .all
                .get(&index)
                .filter(|own| !own.is_no_size)
                .unwrap_or(&none)
        })
        .collect();
    if columns.iter().all(|own| own.values.is_empty()) {
        return Err(format!(
            "{name} holds no sizes, only counts or descriptions; export its variable characteristics with their values"
        ));
    }
    let title = |own: &&Characteristic| {
        [own.name, own.number]
            .into_iter()
            .find(|title| names.dimension(title).is_some())
            .unwrap_or(if own.name.is_empty() {
                own.number
            } else {
                own.name
            })
            .to_string()
    };
    let titles: Vec<String> = columns.iter().map(title).collect();
    let header: Vec<&str> = titles.iter().map(String::as_str).collect();
    let mut layout = names
        .columns(&header, subject)
        .ok_or_else(|| no_header(names, name, std::slice::from_ref(&header)))?;
    for size in &mut layout.sizes {
        let unit = columns[size.at].unit;
        let is_mapped = !names.options.columns.is_empty() || names.options.unit.is_some();
        size.unit = unit.parse().ok().or(size.unit);
        if size.unit.is_none() && !unit.is_empty() && !is_mapped {
            return Err(format!(
                "{name}: {} is in {}, which is no unit known here; say what it is with --unit",
                quoted(header[size.at]),
                quoted(unit)
            ));
        }
        size.serial = Some(columns.len() + size.at);
    }
    layout.titles.resize(2 * columns.len(), "K0014".into());
    let used: Vec<usize> = layout.sizes.iter().map(|size| size.at).collect();
    let mut table = reading.table(format!("{name} (a row per piece)"), subject, layout, false)?;
    let mut cells = vec![""; 2 * columns.len()];
    for piece in 0..used
        .iter()
        .map(|&at| columns[at].values.len())
        .max()
        .unwrap_or(0)
    {
        for &at in &used {
            let value = columns[at].values.get(piece).copied().unwrap_or_default();
            (cells[at], cells[columns.len() + at]) = (
                if value.is_unmeasured { "" } else { value.text },
                value.serial,
            );
        }
        if used.iter().any(|&at| {
            columns[at]
                .values
                .get(piece)
                .is_some_and(|value| value.is_unmeasured)
        }) {
            table.leave_out(
                piece as u32 + 1,
                "in part or whole, it is flagged as not measured",
            )?;
        }
        table.row(piece as u32 + 1, &cells)?;
    }
    table.finish()
}
