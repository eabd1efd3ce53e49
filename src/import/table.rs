//! Reads rows of text under a header. What it cannot be sure of stops the run, and what it leaves
//! out it names.

use std::collections::BTreeMap;

use super::bounds::MAX_SIZES;
use super::cell::{RowReader, SizeCell};
use super::doubts::{SplitDecimals, Summaries};
use super::error::{BadRow, FileFault, ImportError, RowFault};
use super::header::{layout_of_row, layout_under_groups};
use super::labels::{is_also_a_name, is_label, is_note, summary_label};
use super::layout::{Layout, borrowed, cell_at, is_blank, is_fraction, is_number};
use super::names::fold;
use super::pieces::Origin;
use super::run::{Found, Run};
use super::units::{Notation, doubt_notation, lone_unit};
use crate::recipe::{DimensionId, Recipe};
use crate::text::{Choices, quoted};

const SAMPLED_SIZES: usize = 200;

/// What one table has given of one dimension.
struct Sample {
    /// The first numbers, as written in `notation`.
    numbers: Vec<f64>,
    notation: Notation,
    is_any_good: bool,
}

pub struct Table<'r, 'a> {
    run: &'r mut Run<'a>,
    name: String,
    subject: &'r str,
    layout: Layout,
    /// Each column of --where, with the texts that pass.
    filters: BTreeMap<usize, Vec<&'a str>>,
    /// By dimension.
    samples: BTreeMap<DimensionId, Sample>,
    /// The last row was only a label such as Mean, so the next holds its figures.
    follows_a_label: bool,
    /// The first value that is far from any size. A doubt about the whole column comes before it.
    first_wild: Option<ImportError>,
    summaries: Summaries,
    split_decimals: SplitDecimals,
    /// Such a table is also watched for sizes that were split at a decimal comma.
    pub is_comma_separated: bool,
}

impl<'r, 'a> Table<'r, 'a> {
    pub fn new(
        run: &'r mut Run<'a>,
        name: String,
        subject: &'r str,
        layout: Layout,
    ) -> Result<Table<'r, 'a>, ImportError> {
        run.tables.push(name.clone());
        let mut table = Table {
            run,
            name,
            subject,
            layout: Layout::default(),
            filters: BTreeMap::new(),
            samples: BTreeMap::new(),
            follows_a_label: false,
            first_wild: None,
            summaries: Summaries::default(),
            split_decimals: SplitDecimals::default(),
            is_comma_separated: false,
        };
        table.set_layout(layout)?;
        Ok(table)
    }

    pub fn width(&self) -> usize {
        self.layout.titles.len()
    }

    /// The dimensions that it has given sizes of.
    pub fn dimensions(&self) -> Vec<DimensionId> {
        self.samples.keys().copied().collect()
    }

    fn has_sizes(&self) -> bool {
        !self.samples.is_empty()
    }

    fn set_layout(&mut self, layout: Layout) -> Result<(), ImportError> {
        if let Some(fault) = twin_columns(&layout) {
            return Err(ImportError::in_file(&self.name, fault));
        }
        self.filters.clear();
        for (title, text) in &self.run.names.options.filters {
            let mut titles = layout.titles.iter();
            let Some(at) = titles.position(|own| fold(own) == fold(title)) else {
                return Err(ImportError::UnknownFilterColumn {
                    table: self.name.clone(),
                    title: title.clone(),
                    choices: Choices::for_name(title, borrowed(&layout.titles)),
                });
            };
            self.filters.entry(at).or_default().push(text);
        }
        self.layout = layout;
        Ok(())
    }

    /// Stops the run, or with --skip-bad leaves the row out.
    pub fn bad_row(&mut self, row: u32, fault: BadRow) -> Result<(), ImportError> {
        if !self.run.names.options.skip_bad {
            let table = self.name.clone();
            return Err(ImportError::BadRow { table, row, fault });
        }
        let remark = format!("skipped {} row {row}{fault}", self.name);
        self.run.remark(&remark);
        Ok(())
    }

    pub fn leave_out(&mut self, row: u32, reason: &str) {
        let remark = format!("{} row {row} is left out: {reason}", self.name);
        self.run.remark(&remark);
    }

    pub fn error_in_row(&self, row: u32, fault: RowFault) -> ImportError {
        ImportError::in_row(&self.name, row, fault)
    }

    /// `cells` are trimmed.
    pub fn read_row(&mut self, row: u32, cells: &[&str]) -> Result<(), ImportError> {
        if is_blank(cells) || !self.passes_filters(cells) {
            return Ok(());
        }
        if !self.has_sizes() {
            match layout_under_groups(&self.run.names, &self.layout, cells) {
                Ok(Some(layout)) => return self.set_layout(layout),
                Ok(None) => {}
                Err(fault) => return Err(self.error_in_row(row, fault)),
            }
        }
        let follows_a_label = std::mem::take(&mut self.follows_a_label);
        if follows_a_label && self.layout.has_only_sizes(cells) {
            self.leave_out(row, "it stands under a summary's label");
            return Ok(());
        }
        if let Some(label) = summary_label(cells, &self.layout, &self.run.names) {
            self.follows_a_label =
                !self.layout.has_number(cells) && self.layout.has_only_sizes(cells);
            self.leave_out(row, &format!("{} is no part", quoted(label)));
            return Ok(());
        }
        let reader = RowReader {
            names: &self.run.names,
            layout: &self.layout,
            cells,
        };
        match reader.sizes() {
            Ok(sizes) => self.readable_row(row, cells, &sizes),
            Err(fault) => self.unreadable_row(row, cells, fault),
        }
    }

    fn passes_filters(&self, cells: &[&str]) -> bool {
        for (&at, texts) in &self.filters {
            let cell = cell_at(cells, at);
            if !texts.iter().any(|text| text.eq_ignore_ascii_case(cell)) {
                return false;
            }
        }
        true
    }

    fn readable_row(
        &mut self,
        row: u32,
        cells: &[&str],
        sizes: &[SizeCell],
    ) -> Result<(), ImportError> {
        if sizes.is_empty() {
            self.leave_out(row, "it has no size");
            return Ok(());
        }
        if self.is_summary_by_its_figures(cells, sizes) {
            self.leave_out(row, "it sums up the rows above");
            return Ok(());
        }
        let mut extra_cells = cells.iter().copied().skip(self.width());
        if self.is_comma_separated && extra_cells.any(is_number) {
            return self.bad_row(row, BadRow::ExtraCells);
        }
        if let Some(fault) = self.wild_size(sizes) {
            if self.run.names.options.skip_bad {
                return self.bad_row(row, fault);
            }
            if self.first_wild.is_none() {
                let table = self.name.clone();
                self.first_wild = Some(ImportError::BadRow { table, row, fault });
            }
        }
        self.take(row, cells, sizes)
    }

    /// A row that does not read as sizes may be units, a header or a note. If not, it is bad.
    fn unreadable_row(
        &mut self,
        row: u32,
        cells: &[&str],
        fault: BadRow,
    ) -> Result<(), ImportError> {
        if self.is_row_of_units(cells) {
            for size in &mut self.layout.sizes {
                size.unit = lone_unit(cell_at(cells, size.at)).or(size.unit);
            }
            return Ok(());
        }
        // Tables may follow one another, each with its header.
        if self.layout.has_header()
            && let Some(layout) = layout_of_row(&self.run.names, cells, self.subject)
            && layout.score >= self.layout.score
        {
            return self.set_layout(layout);
        }
        if is_note(cells) {
            self.leave_out(row, "it is a note");
            return Ok(());
        }
        self.bad_row(row, fault)
    }

    fn is_row_of_units(&self, cells: &[&str]) -> bool {
        if self.has_sizes() || self.layout.has_number(cells) {
            return false;
        }
        let mut sizes = self.layout.sizes.iter();
        sizes.any(|size| lone_unit(cell_at(cells, size.at)).is_some())
    }

    /// Beside the sizes, a word such as Mean may as well be a remark on a part, so the figures
    /// must agree.
    fn is_summary_by_its_figures(&self, cells: &[&str], sizes: &[SizeCell]) -> bool {
        if !self.summaries.sums_up(sizes) {
            return false;
        }
        let mut cells = cells.iter();
        cells.any(|cell| is_label(cell, &self.run.names) && !is_also_a_name(cell))
    }

    fn wild_size(&self, sizes: &[SizeCell]) -> Option<BadRow> {
        if self.run.names.options.keeps_wild {
            return None;
        }
        for size in sizes {
            let dimension = &self.run.names.recipe.dimensions[size.dimension];
            if !dimension.plausible.contains(size.value) {
                return Some(BadRow::Wild {
                    column: size.column.at + 1,
                    text: size.text.into(),
                    dimension: dimension.name.clone(),
                    limits: dimension.limits,
                    unit: dimension.unit,
                });
            }
        }
        None
    }

    fn take(&mut self, row: u32, cells: &[&str], sizes: &[SizeCell]) -> Result<(), ImportError> {
        if !self.has_sizes() {
            self.remark_on_unread(cells);
        }
        let origin = Origin {
            table: self.run.tables.len() as u32 - 1,
            row,
        };
        for size in sizes {
            self.watch(row, cells, size);
            let found = Found {
                dimension: size.dimension,
                serial: size.serial,
                value: size.value,
                origin,
                row_is_piece: size.column.name_column().is_none(),
            };
            if let Err(fault) = self.run.add(found) {
                return Err(self.error_in_row(row, fault));
            }
        }
        self.summaries.add(row, cells, &self.layout, sizes);
        if self.run.size_count > MAX_SIZES {
            return Err(self.error_in_row(row, RowFault::TooManySizes));
        }
        Ok(())
    }

    /// Keeps what [`Table::finish`] needs to judge the whole column.
    fn watch(&mut self, row: u32, cells: &[&str], size: &SizeCell) {
        let dimension = &self.run.names.recipe.dimensions[size.dimension];
        let sample = self.samples.entry(size.dimension).or_insert(Sample {
            numbers: Vec::new(),
            notation: size.notation,
            is_any_good: false,
        });
        if sample.numbers.len() < SAMPLED_SIZES {
            sample.numbers.push(size.number);
        }
        sample.is_any_good |= dimension.limits.contains(size.value);
        if self.is_comma_separated {
            let next = cell_at(cells, size.column.at + 1);
            self.split_decimals.add(row, size, next, dimension);
        }
    }

    /// Names the columns that are not read, although this row has what could be a size in them.
    fn remark_on_unread(&mut self, cells: &[&str]) {
        let recipe = self.run.names.recipe;
        for (at, title) in self.layout.titles.iter().enumerate() {
            if self.layout.is_size_column(at) || !is_like_a_size(cell_at(cells, at), recipe) {
                continue;
            }
            self.run.remark(&format!(
                "{} column {} ({}) is not read; if it holds parts, move them under their dimension",
                self.name,
                at + 1,
                quoted(title)
            ));
        }
    }

    /// Raises the doubts that only the whole table can settle.
    pub fn finish(self) -> Result<(), ImportError> {
        if let Some(doubt) = self.split_decimals.doubt(&self.name) {
            return Err(doubt);
        }
        if let Some(doubt) = self.summaries.doubt(&self.name) {
            return Err(doubt);
        }
        for (&index, sample) in &self.samples {
            let dimension = &self.run.names.recipe.dimensions[index];
            if !sample.is_any_good
                && let Some(fault) = doubt_notation(&sample.numbers, sample.notation, dimension)
            {
                return Err(ImportError::in_file(&self.name, fault));
            }
        }
        if let Some(wild) = self.first_wild {
            return Err(wild);
        }
        if !self.has_sizes() {
            return Err(ImportError::NoSizes { table: self.name });
        }
        Ok(())
    }
}

fn twin_columns(layout: &Layout) -> Option<FileFault> {
    for (index, size) in layout.sizes.iter().enumerate() {
        for earlier in &layout.sizes[..index] {
            if earlier.holds == size.holds {
                return Some(FileFault::TwinColumns {
                    first: earlier.at + 1,
                    second: size.at + 1,
                    title: layout.titles[size.at].clone(),
                });
            }
        }
    }
    None
}

fn is_like_a_size(cell: &str, recipe: &Recipe) -> bool {
    if !is_fraction(cell) {
        return false;
    }
    let Ok(size) = cell.parse() else {
        return false;
    };
    let mut measured = recipe.measured();
    measured.any(|(_, dimension)| dimension.limits.contains(size))
}
