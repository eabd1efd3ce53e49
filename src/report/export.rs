//! The kit log as a file, streamed in bounded memory.

use std::io::{Seek, Write};

use anyhow::Result;
use indexmap::IndexSet;
use jiff::tz::TimeZone;

use super::field::Field;
use super::table_file::{write_csv, write_xlsx};
use crate::recipe::{Recipe, Unit};
use crate::store::{Filter, LoggedKit, Reader};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum FileFormat {
    Csv,
    Xlsx,
    Dfq,
}

impl FileFormat {
    pub fn of(path: &std::path::Path) -> Result<FileFormat> {
        let ending = path.extension().unwrap_or_default().to_string_lossy();
        clap::ValueEnum::from_str(&ending, true).map_err(|_| {
            anyhow::anyhow!(
                "the kind of {} is unclear; end its name in .csv or .xlsx",
                path.display()
            )
        })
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

fn columns(recipe: &Recipe) -> Vec<Column> {
    let mut columns = Vec::new();
    for (index, part) in recipe.parts.iter().enumerate() {
        columns.extend([
            Column::Serial(part.name.clone()),
            Column::Cell(part.name.clone()),
        ]);
        columns.extend(
            recipe
                .dimensions_of(index)
                .map(|dimension| Column::Dimension(dimension.name.clone(), dimension.unit)),
        );
    }
    columns.extend(
        recipe
            .closings
            .iter()
            .map(|closing| Column::Closing(closing.name.clone(), closing.unit)),
    );
    columns.extend(recipe.has_compensator().then_some(Column::Compensator));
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

    fn field(&self, LoggedKit { kit, .. }: &LoggedKit, recipe: &Recipe) -> Option<Field> {
        Some(match self {
            Column::Serial(part) => Field::Text(kit.serials.get(part)?.clone()?),
            Column::Cell(part) => Field::Text(kit.cells.get(part)?.to_string()),
            Column::Dimension(name, unit) => Field::Size(
                *kit.values
                    .get(name)
                    .filter(|_| recipe.unit_of(name) == Some(*unit))?,
                *unit,
            ),
            Column::Closing(name, unit) => Field::Size(
                *kit.fit
                    .closing
                    .get(name)
                    .filter(|_| recipe.unit_of(name) == Some(*unit))?,
                *unit,
            ),
            Column::Compensator => Field::Text(kit.fit.instructions().join(", ")),
        })
    }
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
        return super::dfq::write(reader, filter, &versions, zone, file);
    }
    let columns: IndexSet<Column> = versions
        .iter()
        .flat_map(|(_, recipe)| columns(recipe))
        .collect();
    let header: Vec<String> = ["kit", "time", "recipe", "operator", "verdict"]
        .map(String::from)
        .into_iter()
        .chain(columns.iter().map(Column::title))
        .collect();
    let mut count = 0;
    let rows = |add: &mut dyn FnMut(Vec<Field>) -> Result<()>| {
        reader.each_kit(filter, |logged| {
            let recipe = reader.recipe(logged.recipe_version)?;
            let texts = [
                &logged.recipe,
                logged.operator.as_deref().unwrap_or(""),
                logged.kit.fit.verdict.words(),
            ]
            .map(|text| Field::Text(text.into()));
            let own = columns.iter().map(|column| {
                column
                    .field(&logged, &recipe)
                    .unwrap_or(Field::Text(String::new()))
            });
            count += 1;
            add([
                Field::Count(logged.kit.number.0),
                Field::Time(zone.to_datetime(logged.confirmed_at)),
            ]
            .into_iter()
            .chain(texts)
            .chain(own)
            .collect())
        })
    };
    if format == FileFormat::Csv {
        write_csv(file, &header, rows, continental)
    } else {
        write_xlsx(file, &header, rows)
    }?;
    Ok(count)
}
