//! Goes through the files that a command names, and hands each to the reader for its kind.

use std::path::{Path, PathBuf};

use super::bounds::MAX_FILE_BYTES;
use super::error::ImportError;
use super::names::Names;
use super::run::Run;
use super::{decode, delimited, dfq, files, workbook};

/// A file, and the dimension that it is said to hold.
#[derive(PartialEq)]
struct Source<'a> {
    path: PathBuf,
    dimension: Option<&'a str>,
}

impl<'a> Source<'a> {
    /// "bore=sizes.txt" says what a file holds, unless a file has that very name.
    fn new(argument: &'a Path, usual_dimension: Option<&'a str>) -> Source<'a> {
        if let Some(text) = argument.to_str()
            && let Some((dimension, path)) = text.split_once('=')
            && !argument.exists()
        {
            return Source {
                path: path.into(),
                dimension: Some(dimension),
            };
        }
        Source {
            path: argument.into(),
            dimension: usual_dimension,
        }
    }

    /// The form in which two names of one file are equal.
    fn canonical(&self) -> Source<'a> {
        Source {
            path: self.path.canonicalize().unwrap_or(self.path.clone()),
            dimension: self.dimension,
        }
    }

    /// A .dfd is read together with its .dfx, whichever is named first.
    fn is_partner_among(&self, earlier: &[Source<'a>]) -> bool {
        let Some(partner) = dfq::partner(&self.path) else {
            return false;
        };
        let Ok(path) = partner.canonicalize() else {
            return false;
        };
        let dimension = self.dimension;
        earlier.contains(&Source { path, dimension })
    }
}

pub fn read_all(run: &mut Run, arguments: &[PathBuf]) -> Result<(), ImportError> {
    let options = run.names.options;
    let mut earlier = Vec::new();
    for argument in arguments {
        let source = Source::new(argument, options.dimension.as_deref());
        if let Some(name) = source.dimension
            && run.names.recipe.locate(name).is_err()
        {
            return Err(ImportError::UnknownDimension {
                name: name.into(),
                choices: run.names.choices_for(name),
            });
        }
        let canonical = source.canonical();
        if earlier.contains(&canonical) {
            return Err(ImportError::NamedTwice { path: source.path });
        }
        if !source.is_partner_among(&earlier) {
            read_one(run, &source)?;
        }
        earlier.push(canonical);
    }
    Ok(())
}

fn read_one(run: &mut Run, source: &Source) -> Result<(), ImportError> {
    let path = &source.path;
    let name;
    let bytes;
    if path.as_os_str() == "-" {
        name = "standard input".to_string();
        bytes = files::read_standard_input(MAX_FILE_BYTES)?;
    } else {
        name = path.display().to_string();
        bytes = files::read(path, MAX_FILE_BYTES, "check the path, or split the file")?;
    }
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let subject = source.dimension.unwrap_or(&stem);
    if workbook::is_one(&bytes) {
        return workbook::read(run, &name, &bytes, subject);
    }

    let mut text = decoded(&run.names, &name, bytes)?;
    if let Some(partner) = dfq::partner(path) {
        let hint = "a .dfd and its .dfx belong in one folder";
        let bytes = files::read(&partner, MAX_FILE_BYTES, hint)?;
        let other = decoded(&run.names, &name, bytes)?;
        text = if dfq::is_one(&text) {
            format!("{text}\n{other}")
        } else {
            format!("{other}\n{text}")
        };
    }
    if dfq::is_one(&text) {
        dfq::read(run, &name, &text, subject)
    } else {
        delimited::read(run, &name, &text, subject)
    }
}

fn decoded(names: &Names, file: &str, bytes: Vec<u8>) -> Result<String, ImportError> {
    decode::text(bytes, names.options.encoding, names.usual_encoding())
        .map_err(|fault| ImportError::in_file(file, fault))
}
