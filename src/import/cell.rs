//! Reads the sizes out of one row's cells, each with its unit and serial.

use super::error::{BadRow, CellFault};
use super::layout::{Holds, Layout, SizeColumn, cell_at};
use super::names::{Named, Names};
use super::units::{Notation, split_value, without_label};
use crate::recipe::{DimensionId, NumberError, Size, Unit, parse_number};
use crate::text::name_fault;

/// One size of a row.
pub struct SizeCell<'c> {
    /// An index into the recipe's dimensions.
    pub dimension: DimensionId,
    /// In the dimension's unit.
    pub value: Size,
    pub serial: Option<&'c str>,
    pub column: SizeColumn,
    pub text: &'c str,
    /// As written, in `notation`.
    pub number: f64,
    pub notation: Notation,
}

/// A row under its header.
pub struct RowReader<'r, 'c> {
    pub names: &'r Names<'r>,
    pub layout: &'r Layout,
    pub cells: &'r [&'c str],
}

impl<'c> RowReader<'_, 'c> {
    pub fn sizes(&self) -> Result<Vec<SizeCell<'c>>, BadRow> {
        let mut sizes = Vec::new();
        for column in &self.layout.sizes {
            if let Some(named) = self.dimension(column)? {
                sizes.push(self.size(column, named)?);
            }
        }
        Ok(sizes)
    }

    /// `None` where the row has nothing in this column, and need not have.
    fn dimension(&self, column: &SizeColumn) -> Result<Option<Named>, BadRow> {
        let is_empty = cell_at(self.cells, column.at).is_empty();
        let at = match column.holds {
            Holds::Dimension(_) if is_empty => return Ok(None),
            Holds::Dimension(dimension) => return Ok(Some(Named::without_unit(dimension))),
            Holds::NamedInColumn(at) => at,
        };
        let name = cell_at(self.cells, at);
        let named = self.names.dimension(name);
        if named.is_none() && !is_empty {
            let fault = CellFault::UnknownDimension {
                name: name.into(),
                choices: self.names.choices_for(name),
            };
            return Err(self.bad_cell(at, fault));
        }
        Ok(named)
    }

    fn size(&self, column: &SizeColumn, named: Named) -> Result<SizeCell<'c>, BadRow> {
        let options = self.names.options;
        let dimension = &self.names.recipe.dimensions[named.dimension];
        let text = cell_at(self.cells, column.at);
        let bare = without_label(text, dimension.unit).unwrap_or(text);
        let (number, own_unit) = match number_and_unit(bare) {
            Ok(parsed) => parsed,
            Err(error) => return Err(self.bad_cell(column.at, CellFault::Number(error))),
        };
        let row_unit = self.row_unit(dimension.unit)?;
        // The nearer to the number that a unit is written, the more it counts.
        let unit = own_unit
            .or(row_unit)
            .or(named.unit)
            .or(column.unit)
            .or(options.unit)
            .unwrap_or(dimension.unit);
        let notation = Notation {
            unit,
            is_deviation: options.deviations,
        };
        let Some(value) = notation.to_size(number, dimension) else {
            let fault = CellFault::Inconvertible {
                text: text.into(),
                unit,
                dimension: dimension.name.clone(),
                wanted: dimension.unit,
            };
            return Err(self.bad_cell(column.at, fault));
        };
        Ok(SizeCell {
            dimension: named.dimension,
            value,
            serial: self.serial(column)?,
            column: *column,
            text,
            number,
            notation,
        })
    }

    fn row_unit(&self, own: Unit) -> Result<Option<Unit>, BadRow> {
        let Some(at) = self.layout.unit_column else {
            return Ok(None);
        };
        let text = cell_at(self.cells, at);
        if text.is_empty() || without_label(text, own) == Some("") {
            return Ok(None);
        }
        match text.parse() {
            Ok(unit) => Ok(Some(unit)),
            Err(error) => Err(self.bad_cell(at, CellFault::Unit(error))),
        }
    }

    fn serial(&self, column: &SizeColumn) -> Result<Option<&'c str>, BadRow> {
        let Some(at) = column.serial_column else {
            return Ok(None);
        };
        let serial = bare_serial(cell_at(self.cells, at));
        if serial.is_empty() {
            return Ok(None);
        }
        match name_fault(serial) {
            Some(fault) => Err(self.bad_cell(at, CellFault::Serial(fault))),
            None => Ok(Some(serial)),
        }
    }

    fn bad_cell(&self, at: usize, fault: CellFault) -> BadRow {
        BadRow::Cell {
            column: at + 1,
            title: self.layout.titles[at].clone(),
            fault,
        }
    }
}

/// "150.012", or "150.012 mm".
fn number_and_unit(text: &str) -> Result<(f64, Option<Unit>), NumberError> {
    let error = match parse_number(text) {
        Ok(number) => return Ok((number, None)),
        Err(error) => error,
    };
    if let Some((digits, unit)) = split_value(text)
        && let Ok(number) = parse_number(digits)
    {
        return Ok((number, Some(unit)));
    }
    Err(error)
}

/// Without the marks that keep it text in a spreadsheet: `="007"` and `'007`.
fn bare_serial(cell: &str) -> &str {
    if let Some(rest) = cell.strip_prefix("=\"")
        && let Some(serial) = rest.strip_suffix('"')
    {
        return serial;
    }
    cell.strip_prefix('\'').unwrap_or(cell)
}
