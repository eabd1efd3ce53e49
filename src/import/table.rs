//! Reads rows of text under a header. What it cannot be sure of stops the run, and what it leaves out it names.

use std::collections::BTreeMap;

use super::doubts::{SplitDecimals, Summaries, Written};
use super::header::{Layout, Names, SizeColumn, Which, fold, is_fraction};
use super::labels::{is_also_a_name, is_note, is_summary_label, summary_label};
use super::pieces::Origin;
use super::units::{hint, lone_unit, split_value, to_size};
use super::{Found, MAX_SIZES};
use crate::recipe::{Size, Unit, parse_number};
use crate::text::{check_name, choices, quoted};

const SAMPLED_SIZES: usize = 200;

/// The state of one run over all its files.
pub struct Reading<'a> {
    pub names: Names<'a>,
    sink: &'a mut dyn FnMut(Found) -> Result<(), String>,
    remark: &'a mut dyn FnMut(&str),
    pub tables: Vec<String>,
    sizes: usize,
}

/// One size of a row.
struct Cell {
    dimension: usize,
    value: Size,
    /// As written.
    number: f64,
    unit: Unit,
    column: SizeColumn,
}

fn written<'a>(sizes: &'a [Cell], cells: &'a [&str]) -> impl Iterator<Item = Written<'a>> + Clone {
    sizes.iter().map(|size| Written {
        dimension: size.dimension,
        number: size.number,
        text: cells[size.column.at],
    })
}

/// What one table has given of one dimension.
struct Seen {
    /// The first numbers as written, in `unit`.
    numbers: Vec<f64>,
    unit: Unit,
    is_any_good: bool,
}

pub struct Table<'r, 'a> {
    reading: &'r mut Reading<'a>,
    subject: &'r str,
    layout: Layout,
    /// Each column of --where, with the texts that pass.
    filters: BTreeMap<usize, Vec<&'a str>>,
    seen: BTreeMap<usize, Seen>,
    /// The last row was only a label such as Mean, so the next holds its figures.
    follows_a_label: bool,
    /// The first value that is far from any size. A hint about the whole column comes before it.
    wild: Option<String>,
    summaries: Summaries,
    split_decimals: SplitDecimals,
    is_comma_separated: bool,
}

impl<'a> Reading<'a> {
    pub fn new(
        names: Names<'a>,
        sink: &'a mut dyn FnMut(Found) -> Result<(), String>,
        remark: &'a mut dyn FnMut(&str),
    ) -> Reading<'a> {
        Reading {
            names,
            sink,
            remark,
            tables: Vec::new(),
            sizes: 0,
        }
    }

    pub fn remark(&mut self, text: &str) {
        (self.remark)(text);
    }

    pub fn table<'r>(
        &'r mut self,
        name: String,
        subject: &'r str,
        layout: Layout,
        is_comma_separated: bool,
    ) -> Result<Table<'r, 'a>, String> {
        self.tables.push(name);
        let mut table = Table {
            reading: self,
            subject,
            layout: Layout::default(),
            filters: BTreeMap::new(),
            seen: BTreeMap::new(),
            follows_a_label: false,
            wild: None,
            summaries: Summaries::default(),
            split_decimals: SplitDecimals::default(),
            is_comma_separated,
        };
        table.adopt(layout)?;
        Ok(table)
    }
}

/// Without the marks that keep it text in a spreadsheet.
fn bare_serial(cell: &str) -> &str {
    cell.strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .or(cell.strip_prefix('\''))
        .unwrap_or(cell)
}

impl Table<'_, '_> {
    fn name(&self) -> &str {
        self.reading.tables.last().map_or("", String::as_str)
    }

    pub fn width(&self) -> usize {
        self.layout.titles.len()
    }

    pub fn dimensions(&self) -> Vec<usize> {
        self.seen.keys().copied().collect()
    }

    fn adopt(&mut self, layout: Layout) -> Result<(), String> {
        for (index, size) in layout.sizes.iter().enumerate() {
            if let Some(twin) = layout.sizes[..index]
                .iter()
                .find(|earlier| earlier.which == size.which)
            {
                let (title, first, second) =
                    (quoted(&layout.titles[size.at]), twin.at + 1, size.at + 1);
                return Err(format!(
                    "{}: columns {first} and {second} both hold {title}; choose one with --column NAME={first}",
                    self.name()
                ));
            }
        }
        self.filters.clear();
        for (title, text) in &self.reading.names.options.filters {
            let at = layout
                .titles
                .iter()
                .position(|own| fold(own) == fold(title));
            let missing = || {
                format!(
                    "{} has no column {} for --where; {}",
                    self.name(),
                    quoted(title),
                    choices(title, layout.titles.iter().map(String::as_str))
                )
            };
            let at = at.ok_or_else(missing)?;
            self.filters.entry(at).or_default().push(text);
        }
        self.layout = layout;
        Ok(())
    }

    /// Stops the run, or with --skip-bad leaves the row out.
    pub fn bad_row(&mut self, row: u32, cause: &str) -> Result<(), String> {
        let message = format!("{} row {row}{cause}", self.name());
        if !self.reading.names.options.skip_bad {
            return Err(format!(
                "{message}. Correct it, or add --skip-bad to leave such rows out"
            ));
        }
        self.reading.remark(&format!("skipped {message}"));
        Ok(())
    }

    pub fn leave_out(&mut self, row: u32, reason: &str) -> Result<(), String> {
        let message = format!("{} row {row} is left out: {reason}", self.name());
        self.reading.remark(&message);
        Ok(())
    }

    /// `cells` are trimmed.
    pub fn row(&mut self, row: u32, cells: &[&str]) -> Result<(), String> {
        let cell = |at: usize| cells.get(at).copied().unwrap_or("");
        if cells.iter().all(|cell| cell.is_empty())
            || self
                .filters
                .iter()
                .any(|(&at, texts)| !texts.iter().any(|text| text.eq_ignore_ascii_case(cell(at))))
        {
            return Ok(());
        }
        if self.seen.is_empty()
            && let Some(layout) = self.reading.names.under_groups(&self.layout, cells)
        {
            return self
                .adopt(layout.map_err(|cause| format!("{} row {row}: {cause}", self.name()))?);
        }
        let follows_a_label = std::mem::take(&mut self.follows_a_label);
        let has_only_sizes = || {
            cells.iter().enumerate().all(|(at, cell)| {
                cell.is_empty() || self.layout.sizes.iter().any(|size| size.at == at)
            })
        };
        if follows_a_label && has_only_sizes() {
            return self.leave_out(row, "it stands under a summary's label");
        }
        if let Some(label) = summary_label(cells, &self.layout, &self.reading.names) {
            self.follows_a_label = !self.layout.has_number(cells) && has_only_sizes();
            return self.leave_out(row, &format!("{} is no part", quoted(label)));
        }
        let sizes: Result<Vec<_>, String> = self
            .layout
            .sizes
            .iter()
            .filter_map(|column| self.size(column, cells).transpose())
            .collect();
        match sizes {
            Ok(sizes) if sizes.is_empty() => self.leave_out(row, "it has no size"),
            Ok(sizes) if self.is_summary_by_its_figures(cells, &sizes) => self.leave_out(row, "it sums up the rows above"),
            Ok(_) if cells.iter().skip(self.width()).any(|extra| parse_number(extra).is_ok()) && self.is_comma_separated => {
                self.bad_row(row, " has more cells than the header, as when decimal commas meet comma separators; save it with semicolons")
            }
            Ok(sizes) => match sizes.iter().find_map(|size| self.wildness(size, cell(size.column.at))) {
                Some(cause) if self.reading.names.options.skip_bad => self.bad_row(row, &cause),
                cause => {
                    self.wild = self.wild.take().or(cause.and_then(|cause| self.bad_row(row, &cause).err()));
                    self.take(row, cells, &sizes)
                }
            },
            Err(_) if self.seen.is_empty() && !self.layout.has_number(cells) && self.layout.sizes.iter().any(|size| lone_unit(cell(size.at)).is_some()) => {
                self.layout.sizes.iter_mut().for_each(|size| size.unit = lone_unit(cell(size.at)).or(size.unit));
                Ok(())
            }
            // Tables may follow one another, each with its header.
            Err(cause) => match self.reading.names.layout(cells, self.subject).filter(|layout| layout.score >= self.layout.score && self.layout.score > 0) {
                Some(layout) => self.adopt(layout),
                None if is_note(cells) => self.leave_out(row, "it is a note"),
                None => self.bad_row(row, &cause),
            },
        }
    }

    /// Beside the sizes, a word such as Mean may as well be a remark on a part, so the figures must agree.
    fn is_summary_by_its_figures(&self, cells: &[&str], sizes: &[Cell]) -> bool {
        let is_label = |cell: &&str| {
            is_summary_label(cell)
                && self.reading.names.dimension(cell).is_none()
                && !is_also_a_name(cell)
        };
        self.summaries.sums_up(written(sizes, cells)) && cells.iter().any(is_label)
    }

    fn wildness(&self, size: &Cell, text: &str) -> Option<String> {
        let (names, at) = (&self.reading.names, size.column.at);
        let dimension = &names.recipe.dimensions[size.dimension];
        let is_bad = !names.options.keeps_wild && !dimension.plausible.contains(size.value);
        is_bad.then(|| {
            format!(
                ", column {}: {} is far from {} ({})",
                at + 1,
                quoted(text),
                dimension.name,
                dimension.limits.show(dimension.unit)
            )
        })
    }

    /// Names the columns that are not read, although this row has what could be a size in them.
    fn remark_on_unread(&mut self, cells: &[&str]) {
        let recipe = self.reading.names.recipe;
        let is_like_a_size = |cell: &str| {
            is_fraction(cell)
                && cell.parse().is_ok_and(|size| {
                    recipe
                        .measured()
                        .any(|(_, dimension)| dimension.limits.contains(size))
                })
        };
        for (at, title) in self
            .layout
            .titles
            .iter()
            .enumerate()
            .filter(|&(at, _)| self.layout.sizes.iter().all(|size| size.at != at))
        {
            if cells.get(at).is_some_and(|cell| is_like_a_size(cell)) {
                let message = format!(
                    "{} column {} ({}) is not read; if it holds parts, move them under their dimension",
                    self.name(),
                    at + 1,
                    quoted(title)
                );
                self.reading.remark(&message);
            }
        }
    }

    fn size(&self, column: &SizeColumn, cells: &[&str]) -> Result<Option<Cell>, String> {
        let (names, cell) = (&self.reading.names, |at: usize| {
            cells.get(at).copied().unwrap_or("")
        });
        let place = |at: usize, cause: String| {
            format!(
                ", column {} ({}): {cause}",
                at + 1,
                quoted(&self.layout.titles[at])
            )
        };
        let (index, named_unit) = match column.which {
            Which::Fixed(_) if cell(column.at).is_empty() => return Ok(None),
            Which::Fixed(index) => (index, None),
            Which::NamedInColumn(at) => match names.dimension(cell(at)) {
                Some(found) => found,
                None if cell(column.at).is_empty() => return Ok(None),
                None => {
                    let known = choices(
                        cell(at),
                        names
                            .recipe
                            .measured()
                            .map(|(_, dimension)| &*dimension.name),
                    );
                    return Err(place(
                        at,
                        format!(
                            "{} is no dimension of the recipe; {known} (--column renames one, --where picks rows)",
                            quoted(cell(at))
                        ),
                    ));
                }
            },
        };
        let (text, dimension) = (cell(column.at), &names.recipe.dimensions[index]);
        let (number, own_unit) = match parse_number(text) {
            Ok(number) => (number, None),
            Err(_)
                if let Some((Ok(number), unit)) =
                    split_value(text).map(|(number, unit)| (parse_number(number), unit)) =>
            {
                (number, Some(unit))
            }
            Err(error) => return Err(place(column.at, error.to_string())),
        };
        let row_unit = self
            .layout
            .unit_column
            .filter(|&at| !cell(at).is_empty())
            .map(|at| cell(at).parse().map_err(|cause| place(at, cause)))
            .transpose()?;
        let unit = own_unit
            .or(row_unit)
            .or(named_unit)
            .or(column.unit)
            .or(names.options.unit)
            .unwrap_or(dimension.unit);
        let size = to_size(number, unit, names.options.deviations, dimension);
        let size = size.ok_or_else(|| {
            place(
                column.at,
                format!(
                    "{} {unit} cannot be a {} in {}",
                    quoted(text),
                    dimension.name,
                    dimension.unit
                ),
            )
        })?;
        if let Some(at) = column
            .serial
            .filter(|&at| !bare_serial(cell(at)).is_empty())
        {
            check_name("the serial", bare_serial(cell(at))).map_err(|cause| place(at, cause))?;
        }
        Ok(Some(Cell {
            dimension: index,
            value: size,
            number,
            unit,
            column: *column,
        }))
    }

    fn take(&mut self, row: u32, cells: &[&str], sizes: &[Cell]) -> Result<(), String> {
        let cell = |at: usize| cells.get(at).copied().unwrap_or("");
        if self.seen.is_empty() {
            self.remark_on_unread(cells);
        }
        let origin = Origin {
            file: self.reading.tables.len() as u32 - 1,
            row,
        };
        for &Cell {
            dimension: index,
            value,
            number,
            unit,
            column,
        } in sizes
        {
            let (dimension, serial) = (
                &self.reading.names.recipe.dimensions[index],
                column
                    .serial
                    .map(|at| bare_serial(cell(at)))
                    .filter(|serial| !serial.is_empty()),
            );
            let seen = self.seen.entry(index).or_insert(Seen {
                numbers: Vec::new(),
                unit,
                is_any_good: false,
            });

            seen.numbers
                .extend((seen.numbers.len() < SAMPLED_SIZES).then_some(number));
            seen.is_any_good |= dimension.limits.contains(value);
            if self.is_comma_separated {
                let needs_decimals = || {
                    dimension
                        .unit
                        .factor(unit)
                        .is_some_and(|factor| dimension.limits.width().to_f64() * factor < 2.0)
                };
                self.split_decimals
                    .add(row, cell(column.at), cell(column.at + 1), needs_decimals);
            }
            let found = Found {
                dimension: index,
                serial,
                value,
                origin,
                row_is_piece: matches!(column.which, Which::Fixed(_)),
            };
            (self.reading.sink)(found)
                .map_err(|cause| format!("{} row {row}: {cause}", self.name()))?;
        }
        self.summaries
            .add(row, cells, &self.layout, written(sizes, cells));
        self.reading.sizes += sizes.len();
        if self.reading.sizes > MAX_SIZES {
            Err(format!(
                "{} row {row}: there are more than {MAX_SIZES} sizes; split the work",
                self.name()
            ))
        } else {
            Ok(())
        }
    }

    pub fn finish(self) -> Result<(), String> {
        let (names, name) = (&self.reading.names, self.name());
        if let Some(doubt) = self
            .split_decimals
            .doubt()
            .or_else(|| self.summaries.doubt())
        {
            return Err(format!("{name} {doubt}"));
        }
        let mut misfits = self.seen.iter().filter(|(_, seen)| !seen.is_any_good);
        match misfits.find_map(|(&index, seen)| {
            hint(
                &seen.numbers,
                seen.unit,
                names.options.deviations,
                &names.recipe.dimensions[index],
            )
        }) {
            Some(hint) => Err(format!("{name}: {hint}")),
            None if let Some(wild) = &self.wild => Err(wild.clone()),
            None if self.seen.is_empty() => Err(format!(
                "{name} has a header but no sizes under it; check the file, and any --where"
            )),
            None => Ok(()),
        }
    }
}
