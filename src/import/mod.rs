//! Files in: settings, and sizes as people save them. Every command that takes sizes reads them here.
//!
//! A file of any kind becomes rows of text (`delimited`, `workbook`, `dfq`). `start` finds the header,
//! `header` says what the columns are, `table` reads the rows, and `pieces` joins the sizes.

mod decode;
mod delimited;
mod dfq;
mod doubts;
mod header;
mod in_use;
mod labels;
mod options;
mod panics;
mod pieces;
mod start;
mod table;
#[cfg(test)]
mod tests;
mod units;
mod workbook;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
pub use in_use::reserve;
pub use options::Options;
pub use panics::catch_quietly;
use pieces::Origin;
pub use pieces::Supply;
use table::Reading;

use crate::recipe::{Recipe, Size};

const MAX_SETTINGS_BYTES: u64 = 1 << 20;
const MAX_FILE_BYTES: u64 = 128 << 20;
const MAX_SIZES: usize = 4_000_000;

/// One size from a file, in its dimension's unit.
pub struct Found<'a> {
    /// An index into the recipe's dimensions.
    dimension: usize,
    serial: Option<&'a str>,
    value: Size,
    origin: Origin,
    /// Whether the other sizes in its row are of the same piece.
    row_is_piece: bool,
}

fn read_limited(
    source: std::io::Result<impl Read>,
    most: u64,
    size_hint: u64,
) -> std::io::Result<Vec<u8>> {
    let too_large = || std::io::Error::other(format!("it is larger than {} MiB", most >> 20));
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(if size_hint <= most {
        size_hint as usize
    } else {
        return Err(too_large());
    })?;
    source?.take(most + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > most {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

fn read_file(path: &Path, most: u64, hint: &str) -> Result<Vec<u8>> {
    ensure!(
        !in_use::is_reserved(path),
        "cannot read {}: it is a file of the station's own database; {hint}",
        path.display()
    );
    let bytes = read_limited(
        File::open(path),
        most,
        path.metadata().map_or(0, |file| file.len()),
    );
    bytes.map_err(|error| anyhow!("cannot read {}: {error}; {hint}", path.display()))
}

/// `hint` is the next step if the file is not there.
pub fn read_settings(path: &Path, hint: &str) -> Result<String> {
    let text = decode::text(
        read_file(path, MAX_SETTINGS_BYTES, hint)?,
        None,
        Some(encoding_rs::WINDOWS_1252),
    );
    text.map_err(|cause| anyhow!("{}: {cause}", path.display()))
}

pub fn read_recipe(path: &Path) -> Result<Recipe> {
    Recipe::parse(&read_settings(path, "check the recipe's path")?)
        .with_context(|| path.display().to_string())
}

/// A recipe that a station can run.
pub fn read_kitting_recipe(path: &Path) -> Result<Recipe> {
    let recipe = read_recipe(path)?;
    recipe
        .kitting()
        .map_err(|cause| anyhow!("{}: {cause}", path.display()))?;
    Ok(recipe)
}

/// Whole pieces. `remark` is told of every row that is left out.
pub fn read_pieces(
    recipe: &Recipe,
    paths: &[PathBuf],
    options: &Options,
    remark: &mut dyn FnMut(&str),
) -> Result<Supply> {
    let mut collector = pieces::Collector::new(recipe);
    let tables = read(
        recipe,
        paths,
        options,
        &mut |found| collector.add(&found),
        remark,
    )?;
    collector.finish(tables).map_err(anyhow::Error::msg)
}

/// For each of the recipe's dimensions, its sizes in order. Serials may repeat.
pub fn read_columns(
    recipe: &Recipe,
    paths: &[PathBuf],
    options: &Options,
    remark: &mut dyn FnMut(&str),
) -> Result<Vec<Vec<f64>>> {
    let mut columns = vec![Vec::new(); recipe.dimensions.len()];
    let mut add = |found: Found| {
        columns[found.dimension].push(found.value.to_f64());
        Ok(())
    };
    read(recipe, paths, options, &mut add, remark)?;
    Ok(columns)
}

/// Returns the names of the tables read, which each [`Origin`] counts in.
fn read(
    recipe: &Recipe,
    paths: &[PathBuf],
    options: &Options,
    sink: &mut dyn FnMut(Found) -> Result<(), String>,
    remark: &mut dyn FnMut(&str),
) -> Result<Vec<String>> {
    let mut reading = Reading::new(
        header::Names::new(recipe, options).map_err(anyhow::Error::msg)?,
        sink,
        remark,
    );
    let mut seen = Vec::new();
    for argument in paths {
        // "bore=sizes.txt" says what a file holds.
        let named = argument
            .to_str()
            .and_then(|text| text.split_once('='))
            .filter(|_| !argument.exists());
        let (given, path) = named.map_or(
            (options.dimension.as_deref(), argument.as_path()),
            |(name, path)| (Some(name), Path::new(path)),
        );
        given
            .map(|name| recipe.locate(name))
            .transpose()
            .map_err(anyhow::Error::msg)?;
        let partner = dfq::partner(path);
        let identity = (path.canonicalize().unwrap_or(path.into()), given);
        ensure!(
            !seen.contains(&identity),
            "{} is named twice, and its parts would count twice; name it once",
            path.display()
        );
        if partner
            .as_ref()
            .and_then(|partner| partner.canonicalize().ok())
            .is_none_or(|partner| !seen.contains(&(partner, given)))
        {
            read_one(&mut reading, path, partner.as_deref(), given)?;
        }
        seen.push(identity);
    }
    Ok(reading.tables)
}

fn read_one(
    reading: &mut Reading,
    path: &Path,
    partner: Option<&Path>,
    given: Option<&str>,
) -> Result<()> {
    const HINT: &str = "check the path, or split the file";
    let (name, bytes) = match path.to_str() {
        Some("-") => (
            "standard input".into(),
            read_limited(Ok(std::io::stdin().lock()), MAX_FILE_BYTES, 0)
                .context("cannot read standard input")?,
        ),
        _ => (
            path.display().to_string(),
            read_file(path, MAX_FILE_BYTES, HINT)?,
        ),
    };
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let subject = given.unwrap_or(&stem);
    if workbook::is_one(&bytes) {
        return workbook::read(reading, &name, &bytes, subject).map_err(anyhow::Error::msg);
    }
    let (encoding, usual) = (
        reading.names.options.encoding,
        reading.names.usual_encoding(),
    );
    let decoded =
        |bytes| decode::text(bytes, encoding, usual).map_err(|cause| anyhow!("{name}: {cause}"));
    let mut text = decoded(bytes)?;
    if let Some(partner) = partner {
        let other = decoded(read_file(
            partner,
            MAX_FILE_BYTES,
            "a .dfd and its .dfx belong in one folder",
        )?)?;
        text = if dfq::is_one(&text) {
            format!("{text}\n{other}")
        } else {
            format!("{other}\n{text}")
        };
    }
    if dfq::is_one(&text) {
        dfq::read(reading, &name, &text, subject)
    } else {
        delimited::read(reading, &name, &text, subject)
    }
    .map_err(anyhow::Error::msg)
}
