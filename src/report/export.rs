//! The kit log as a file, streamed in bounded memory.

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use indexmap::IndexSet;
use jiff::tz::TimeZone;

use super::columns::{Column, columns_of};
use super::dfq;
use super::field::Field;
use super::table_file::{TIME_TITLE, write_csv, write_xlsx};
use crate::recipe::Recipe;
use crate::station::KitRow;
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

fn row(
    logged: &LoggedKit,
    own: &KitRow,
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
        row.push(column.field(own, recipe));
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
            for own in logged.kit.rows(&recipe) {
                add(row(&logged, &own, &recipe, &columns, zone))?;
            }
            Ok(())
        })
    };
    if format == FileFormat::Csv {
        write_csv(file, &header, rows, continental)?;
    } else {
        write_xlsx(file, &header, rows)?;
    }
    Ok(count)
}
