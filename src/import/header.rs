//! What a table's columns are, from its header or, without one, from the file's name.

use encoding_rs::{Encoding, WINDOWS_1251};

use super::Options;
use super::units::{lone_unit, split_unit, split_value};
use crate::recipe::{Recipe, Unit, parse_number};
use crate::text::{brief_list, choices, quoted};

/// Titles for each role, the surest first.
const SERIAL: &[&str] = &[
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
const VALUE: &[&str] = &[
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
const DIMENSION: &[&str] = &[
    "dimension",
    "characteristic",
    "feature",
    "параметр",
    "размер",
    "merkmal",
];
const UNIT: &[&str] = &["unit", "units"];
const ROLES: [&str; 4] = ["serial", "value", "dimension", "unit"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Which {
    /// An index into the recipe's dimensions.
    Fixed(usize),
    NamedInColumn(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SizeColumn {
    pub at: usize,
    pub which: Which,
    pub unit: Option<Unit>,
    pub serial: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    pub titles: Vec<String>,
    pub sizes: Vec<SizeColumn>,
    pub unit_column: Option<usize>,
    /// How many columns were recognised.
    pub score: usize,
}

impl Layout {
    pub fn has_number(&self, cells: &[&str]) -> bool {
        let is_number =
            |cell: &&str| parse_number(split_value(cell).map_or(cell, |split| split.0)).is_ok();
        self.sizes
            .iter()
            .any(|size| cells.get(size.at).is_some_and(is_number))
    }
}

pub struct Names<'a> {
    pub recipe: &'a Recipe,
    pub options: &'a Options,
    /// The measured dimensions: index, part, and name as [`fold`] leaves it.
    known: Vec<(usize, usize, String)>,
}

/// Without case, and with one space for any run of spaces and joining marks.
pub fn fold(text: &str) -> String {
    let words = text
        .split(|c: char| c.is_whitespace() || matches!(c, '_' | '-' | '.' | ':' | '#' | 'Ø' | '⌀'))
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}

pub fn is_fraction(text: &str) -> bool {
    text.contains(['.', ',']) && parse_number(text).is_ok()
}

impl<'a> Names<'a> {
    pub fn new(recipe: &'a Recipe, options: &'a Options) -> Result<Names<'a>, String> {
        if let Some((name, _)) = options
            .columns
            .iter()
            .find(|(name, _)| !ROLES.contains(&name.as_str()) && recipe.locate(name).is_err())
        {
            return Err(format!(
                "--column names {}; {}",
                quoted(name),
                choices(
                    name,
                    recipe
                        .measured()
                        .map(|(_, dimension)| &*dimension.name)
                        .chain(ROLES)
                )
            ));
        }
        let own = recipe.parts.iter().enumerate().flat_map(|(part, own)| {
            own.dimensions
                .iter()
                .map(move |&index| (index, part, fold(&recipe.dimensions[index].name)))
        });
        Ok(Names {
            recipe,
            options,
            known: own.collect(),
        })
    }

    pub fn usual_encoding(&self) -> Option<&'static Encoding> {
        self.recipe
            .source
            .chars()
            .any(|c| ('А'..='я').contains(&c))
            .then_some(WINDOWS_1251)
    }

    fn mapped(&self, name: &str) -> Option<&str> {
        self.options
            .columns
            .iter()
            .find(|(own, _)| own == name)
            .map(|(_, title)| title.as_str())
    }

    /// The dimension that a title or a cell names, and any unit with it. Case counts only where two names differ by it alone.
    pub fn dimension(&self, text: &str) -> Option<(usize, Option<Unit>)> {
        let name_of = |index: usize| &self.recipe.dimensions[index].name;
        let find = |text: &str| {
            let spelled = |index: usize| self.mapped(name_of(index)).unwrap_or(name_of(index));
            if let Some(&(index, ..)) = self.known.iter().find(|known| spelled(known.0) == text) {
                return Some(index);
            }
            let folded = fold(text);
            let mut alike = self.known.iter().filter(|(index, _, own)| {
                self.mapped(name_of(*index))
                    .map_or(*own == folded, |title| fold(title) == folded)
            });
            alike
                .next()
                .filter(|_| alike.next().is_none())
                .map(|known| known.0)
        };
        match find(text) {
            // A mapped title keeps its unit: --column bore=diameter_in.
            Some(index) => Some((
                index,
                self.mapped(name_of(index))
                    .and_then(|_| split_unit(text))
                    .map(|(_, unit)| unit),
            )),
            None => split_unit(text).and_then(|(name, unit)| Some((find(name)?, Some(unit)))),
        }
    }

    /// The dimension that a whole file or sheet is of: "bore", "Bores", or "housing" if that has no other.
    pub fn subject(&self, name: &str) -> Option<(usize, Option<Unit>)> {
        let only_of = |name: &str| {
            let part = self
                .recipe
                .parts
                .iter()
                .find(|part| fold(&part.name) == fold(name) && part.dimensions.len() == 1)?;
            Some((part.dimensions[0], None))
        };
        let exact = self
            .known
            .iter()
            .find(|known| self.recipe.dimensions[known.0].name == name)
            .map(|known| (known.0, None));
        let named = [name, name.trim_end_matches(['s', 'S'])]
            .into_iter()
            .find_map(|name| self.dimension(name).or_else(|| only_of(name)));
        exact
            .or(named)
            .or((self.known.len() == 1).then(|| (self.known[0].0, None)))
    }

    fn is_at(&self, name: &str, at: usize) -> bool {
        self.mapped(name)
            .is_some_and(|title| title.parse() == Ok(at + 1))
    }

    /// All columns with the surest title for `role` that the header has.
    fn role(&self, cells: &[&str], role: &str, titles: &[&str]) -> Vec<usize> {
        let with = |title: &str| -> Vec<usize> {
            let is_it = |text: &str| {
                fold(text) == fold(title)
                    || role == "value"
                        && split_unit(text).is_some_and(|(name, _)| fold(name) == fold(title))
            };
            (0..cells.len())
                .filter(|&at| {
                    is_it(cells[at]) && self.dimension(cells[at]).is_none() || self.is_at(role, at)
                })
                .collect()
        };
        match self.mapped(role) {
            Some(title) => with(title),
            None => titles
                .iter()
                .map(|title| with(title))
                .find(|found| !found.is_empty())
                .unwrap_or_default(),
        }
    }

    /// A column of serials for this dimension's part alone: "housing serial", or just "housing".
    fn own_serial(&self, cells: &[&str], dimension: usize) -> Option<usize> {
        let part = self.known.iter().find(|known| known.0 == dimension)?.1;
        let names: Vec<String> = self
            .known
            .iter()
            .filter(|known| known.1 == part)
            .map(|known| known.2.clone())
            .chain([fold(&self.recipe.parts[part].name)])
            .collect();
        let titles = SERIAL
            .iter()
            .chain(&["no", "nr", "number", "№"])
            .flat_map(|word| {
                names
                    .iter()
                    .flat_map(move |name| [format!("{name} {word}"), format!("{word} {name}")])
            });
        titles.chain(names.last().cloned()).find_map(|title| {
            cells
                .iter()
                .position(|cell| fold(cell) == title && self.dimension(cell).is_none())
        })
    }

    /// `None` if this row is no header.
    pub fn layout(&self, cells: &[&str], subject: &str) -> Option<Layout> {
        if cells.iter().any(|cell| is_fraction(cell)) {
            None
        } else {
            self.columns(cells, subject)
        }
    }

    pub fn columns(&self, cells: &[&str], subject: &str) -> Option<Layout> {
        let (serials, values) = (
            self.role(cells, "serial", SERIAL),
            self.role(cells, "value", VALUE),
        );
        let numbered = |at| {
            self.known
                .iter()
                .find(|known| self.is_at(&self.recipe.dimensions[known.0].name, at))
                .map(|known| (known.0, split_unit(cells[at]).map(|split| split.1)))
        };
        let wide = (0..cells.len()).filter_map(|at| {
            numbered(at)
                .or_else(|| self.dimension(cells[at]))
                .map(|(index, unit)| (at, Which::Fixed(index), unit))
        });
        let of_values = |which: Which, unit: Option<Unit>| {
            values
                .iter()
                .map(|&at| {
                    (
                        at,
                        which,
                        split_unit(cells[at]).map(|split| split.1).or(unit),
                    )
                })
                .collect::<Vec<_>>()
        };
        let (found, is_long) = match (
            self.role(cells, "dimension", DIMENSION).first(),
            wide.collect::<Vec<_>>(),
        ) {
            (Some(&names), _) if !values.is_empty() => {
                (of_values(Which::NamedInColumn(names), None), true)
            }
            (_, wide) if !wide.is_empty() => (wide, false),
            _ => (
                self.subject(subject)
                    .map(|(index, unit)| of_values(Which::Fixed(index), unit))?,
                false,
            ),
        };
        let serials_lead = serials.first() < found.first().map(|(at, ..)| at);
        let column = |&(at, which, unit): &(usize, Which, Option<Unit>)| {
            let own = if let Which::Fixed(index) = which {
                self.own_serial(cells, index)
            } else {
                None
            };
            let beside = if serials_lead {
                serials.iter().rfind(|&&serial| serial < at)
            } else {
                serials.iter().find(|&&serial| serial > at)
            };
            SizeColumn {
                at,
                which,
                unit,
                serial: own.or(beside.or(serials.first()).copied()),
            }
        };
        let sizes: Vec<SizeColumn> = found.iter().map(column).collect();
        let score = sizes.len()
            + usize::from(is_long)
            + usize::from(sizes.iter().any(|size| size.serial.is_some()));
        let titles = cells.iter().map(|cell| cell.to_string()).collect();
        (!sizes.is_empty()).then(|| Layout {
            titles,
            sizes,
            unit_column: self.role(cells, "unit", UNIT).first().copied(),
            score,
        })
    }

    /// A title may span several columns that a second row names, as Bore does over nominal and actual.
    /// `None` if `cells` is no such row.
    pub fn under_groups(&self, layout: &Layout, cells: &[&str]) -> Option<Result<Layout, String>> {
        let is_untitled = |at: &usize| layout.titles.get(*at).is_none_or(String::is_empty);
        let group = |at: usize| {
            at..(at + 1..cells.len())
                .find(|at| !is_untitled(at))
                .unwrap_or(cells.len())
        };
        let is_grouped = |size: &SizeColumn| {
            let is_word =
                |cell: &&str| cell.contains(char::is_alphabetic) && lone_unit(cell).is_none();
            let spans = group(size.at).skip(1).any(|at| !cells[at].is_empty());
            cells.get(size.at).is_some_and(is_word) && (spans || is_untitled(&size.at))
        };
        if layout.score == 0
            || layout.has_number(cells)
            || cells.iter().any(|cell| is_fraction(cell))
        {
            return None;
        }
        let mut sizes = layout.sizes.clone();
        for size in sizes.iter_mut().filter(|size| is_grouped(size)) {
            let Which::Fixed(index) = size.which else {
                return None;
            };
            let (name, first, own) = (
                &self.recipe.dimensions[index].name,
                size.at,
                &cells[group(size.at)],
            );
            match self.role(own, "value", VALUE)[..] {
                _ if self.is_at(name, first) => continue,
                [at] => {
                    (size.at, size.unit) = (
                        first + at,
                        split_unit(own[at]).map(|split| split.1).or(size.unit),
                    )
                }
                _ => {
                    let titles =
                        brief_list(&own.iter().map(|cell| quoted(cell)).collect::<Vec<_>>(), 12);
                    return Some(Err(format!(
                        "{name} spans the columns {titles}; say which was measured with --column {name}=NUMBER, where {} is {}",
                        quoted(own[0]),
                        first + 1
                    )));
                }
            }
            size.serial = self
                .role(own, "serial", SERIAL)
                .first()
                .map(|at| first + at)
                .or(size.serial);
        }
        let title = |at: usize| {
            cells
                .get(at)
                .copied()
                .filter(|cell| !cell.is_empty())
                .map_or_else(
                    || layout.titles.get(at).cloned().unwrap_or_default(),
                    String::from,
                )
        };
        let titles = (0..cells.len().max(layout.titles.len()))
            .map(title)
            .collect();
        layout.sizes.iter().any(is_grouped).then(|| {
            Ok(Layout {
                sizes,
                titles,
                ..layout.clone()
            })
        })
    }

    /// For a table with no header, if this can be its first row.
    pub fn bare_layout(&self, cells: &[&str], subject: &str) -> Option<Layout> {
        let starts_like_a_number = |text: &str| {
            text.trim_start_matches(['+', '-', '−', '.', ','])
                .starts_with(|c: char| c.is_ascii_digit())
        };
        let is_numbered = self
            .options
            .columns
            .iter()
            .any(|(_, title)| title.parse::<usize>().is_ok());
        let titles: &[&str] = match cells {
            _ if is_numbered => &vec![""; cells.len()],
            [value]
                if parse_number(value).is_ok()
                    || starts_like_a_number(value)
                        && value.len() < 12
                        && !value.contains([' ', ';', '\t', '/'])
                        && value.matches([',', '.', '-']).count() < 2 =>
            {
                &["value"]
            }
            [name, value] if self.dimension(name).is_some() && parse_number(value).is_ok() => {
                &["dimension", "value"]
            }
            [serial, value]
                if !is_fraction(serial) && !serial.ends_with(':') && is_fraction(value) =>
            {
                &["serial", "value"]
            }
            [name, serial, value]
                if self.dimension(name).is_some()
                    && !is_fraction(serial)
                    && parse_number(value).is_ok() =>
            {
                &["dimension", "serial", "value"]
            }
            _ => return None,
        };
        self.columns(titles, subject).filter(|layout| {
            layout
                .sizes
                .iter()
                .any(|size| starts_like_a_number(cells[size.at]))
        })
    }
}
