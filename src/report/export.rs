//! The kit log as a file, streamed in bounded memory.

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use indexmap::IndexSet;
use jiff::tz::TimeZone;

use super::dfq;
use super::field::Field;
use super::kit_log::serial_of;
use super::table_file::{TIME_TITLE, write_csv, write_xlsx};
use crate::recipe::{PartId, Recipe, Unit, Values};
use crate::station::Kit;
use crate::store::{Filter, LoggedKit, Reader};

/// The columns that every recipe has.
const COMMON_TITLES: [&str; 5] = ["kit", TIME_TITLE, "recipe", "operator", "verdict"];

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum FileFormat {
    Csv,
    Xlsx,
    Dfq,
}

#[derive(Debug, thiserror::Error)]
#[error("the kind of {} is unclear; end its name in .csv or .xlsx", .0.display())]
struct UnknownEnding(PathBuf);

impl FileFormat {
    pub fn of(path: &Path) -> Result<FileFormat> {
        let ending = path.extension().unwrap_or_default().to_string_lossy();
        let ignore_case = true;
        match clap::ValueEnum::from_str(&ending, ignore_case) {
            Ok(format) => Ok(format),
            Err(_) => Err(UnknownEnding(path.into()).into()),
        }
    }
}

/// A log of several recipes has the columns of them all.
#[derive(PartialEq, Eq, Hash)]
enum Column {
    Serial(String),
    Cell(String),
    Dimension(String, Unit),
    Closing(String, Unit),
    Compensator,
}

fn columns_of(recipe: &Recipe) -> Vec<Column> {
    let mut columns = Vec::new();
    for (index, part) in recipe.parts.iter().enumerate() {
        columns.push(Column::Serial(part.name.clone()));
        columns.push(Column::Cell(part.name.clone()));
        for dimension in recipe.dimensions_of(PartId(index)) {
            columns.push(Column::Dimension(dimension.name.clone(), dimension.unit));
        }
    }
    for closing in &recipe.closings {
        columns.push(Column::Closing(closing.name.clone(), closing.unit));
    }
    if recipe.has_compensator() {
        columns.push(Column::Compensator);
    }
    columns
}

impl Column {
    fn title(&self) -> String {
        match self {
            Column::Serial(part) => format!("{part} serial"),
            Column::Cell(part) => format!("{part} cell"),
            Column::Dimension(name, unit) | Column::Closing(name, unit) => {
                format!("{name} ({unit})")
            }
            Column::Compensator => "compensator".into(),
        }
    }

    /// `None` if the kit has nothing for this column.
    fn field(&self, kit: &Kit, recipe: &Recipe) -> Option<Field> {
        match self {
            Column::Serial(part) => {
                let serial = serial_of(kit, part)?;
                Some(Field::Text(serial.into()))
            }
            Column::Cell(part) => {
                let cell = kit.cells.get(part)?;
                Some(Field::Text(cell.to_string()))
            }
            Column::Dimension(name, unit) => size_field(&kit.values, name, *unit, recipe),
            Column::Closing(name, unit) => size_field(&kit.fit.closing, name, *unit, recipe),
            Column::Compensator => Some(Field::Text(kit.fit.instructions().join(", "))),
        }
    }
}

/// A size of the same name in another unit belongs to another column.
fn size_field(values: &Values, name: &str, unit: Unit, recipe: &Recipe) -> Option<Field> {
    let size = values.get(name)?;
    if recipe.unit_of(name) != Some(unit) {
        return None;
    }
    Some(Field::Size(*size, unit))
}

fn row(
    logged: &LoggedKit,
    recipe: &Recipe,
    columns: &IndexSet<Column>,
    zone: &TimeZone,
) -> Vec<Field> {
    let kit = &logged.kit;
    let mut row = Vec::with_capacity(COMMON_TITLES.len() + columns.len());
    row.extend([
        Field::Count(kit.number.0),
        Field::Time(zone.to_datetime(logged.confirmed_at)),
        Field::Text(logged.recipe.clone()),
        Field::Text(logged.operator.clone().unwrap_or_default()),
        Field::Text(kit.fit.verdict.words().into()),
    ]);
    for column in columns {
        let field = column.field(kit, recipe);
        row.push(field.unwrap_or(Field::Text(String::new())));
    }
    row
}

/// Returns the count of kits. `continental` is for CSV only.
pub fn export(
    reader: &Reader,
    filter: &Filter,
    (format, continental): (FileFormat, bool),
    zone: &TimeZone,
    file: impl Write + Seek + Send,
) -> Result<u64> {
    // Pinned, so that a changeover during the export brings no kit whose columns are missing.
    let filter = &reader.pinned(filter)?;
    let versions = reader.versions_with_kits(filter)?;
    if format == FileFormat::Dfq {
        return dfq::write(reader, filter, &versions, zone, file);
    }
    let mut columns = IndexSet::new();
    for (_, recipe) in &versions {
        columns.extend(columns_of(recipe));
    }
    let mut header = Vec::from(COMMON_TITLES.map(String::from));
    header.extend(columns.iter().map(Column::title));

    let mut count = 0;
    let rows = |add: &mut dyn FnMut(Vec<Field>) -> Result<()>| {
        reader.each_kit(filter, |logged| {
            let recipe = reader.recipe(logged.recipe_version)?;
            count += 1;
            add(row(&logged, &recipe, &columns, zone))
        })
    };
    if format == FileFormat::Csv {
        write_csv(file, &header, rows, continental)?;
    } else {
        write_xlsx(file, &header, rows)?;
    }
    Ok(count)
}
