//! Files in: settings, and sizes as people save them. Every command that takes sizes comes here.
//!
//! A file of any kind becomes rows of text (`delimited`, `workbook`, `dfq`). `start` finds the
//! header, `header` says what the columns are, `table` reads the rows, and `collector` joins the
//! sizes into pieces.

mod archive;
mod bounds;
mod cell;
mod collector;
mod decode;
mod delimited;
mod dfq;
mod dfq_parser;
mod doubts;
mod error;
mod files;
mod header;
mod in_use;
mod labels;
mod layout;
mod names;
mod options;
mod panics;
mod pieces;
mod run;
mod sheet;
mod source;
mod split;
mod start;
mod table;
#[cfg(test)]
mod tests;
mod units;
mod workbook;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use bounds::MAX_SETTINGS_BYTES;
use collector::Collector;
use error::ImportError;
pub use in_use::reserve;
use names::Names;
pub use options::Options;
pub use panics::catch_quietly;
pub use pieces::Supply;
use run::{Found, Run};

use crate::recipe::Recipe;

/// `hint` is the next step if the file is not there.
pub fn read_settings(path: &Path, hint: &str) -> Result<String> {
    let bytes = files::read(path, MAX_SETTINGS_BYTES, hint)?;
    match decode::text(bytes, None, Some(encoding_rs::WINDOWS_1252)) {
        Ok(text) => Ok(text),
        Err(fault) => Err(ImportError::in_file(path.display(), fault).into()),
    }
}

pub fn read_recipe(path: &Path) -> Result<Recipe> {
    let text = read_settings(path, "check the recipe's path")?;
    Recipe::parse(&text).with_context(|| path.display().to_string())
}

/// A recipe that a station can run.
pub fn read_kitting_recipe(path: &Path) -> Result<Recipe> {
    let recipe = read_recipe(path)?;
    if let Err(cause) = recipe.kitting() {
        return Err(anyhow!("{}: {cause}", path.display()));
    }
    Ok(recipe)
}

/// Whole pieces. `remark` is told of every row that is left out.
pub fn read_pieces(
    recipe: &Recipe,
    paths: &[PathBuf],
    options: &Options,
    remark: &mut dyn FnMut(&str),
) -> Result<Supply> {
    let mut collector = Collector::new(recipe);
    let mut add = |found: Found| collector.add(&found);
    let mut run = Run::new(Names::new(recipe, options)?, &mut add, remark);
    source::read_all(&mut run, paths)?;
    let tables = run.tables;
    Ok(collector.finish(tables)?)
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
    let mut run = Run::new(Names::new(recipe, options)?, &mut add, remark);
    source::read_all(&mut run, paths)?;
    Ok(columns)
}
