//! The log as a file to download.

use std::fs::File;
use std::io::{self, BufWriter, IntoInnerError, Seek};

use anyhow::Result;
use axum::body::Body;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_LENGTH, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use tokio_util::io::ReaderStream;

use super::context::PageContext;
use crate::report::{Export, FileFormat, ScratchError};

pub fn file(context: &PageContext) -> Result<Response> {
    let format = context.query.format.unwrap_or(FileFormat::Csv);
    let file = export_to_scratch_file(context, format).map_err(blame_scratch_folder)?;
    let name = format!("{:?}.{format:?}", context.query.what.unwrap_or_default()).to_lowercase();
    let disposition = format!("attachment; filename=\"{name}\"");
    let headers = [
        (CONTENT_TYPE, content_type(format).to_string()),
        (CONTENT_LENGTH, file.metadata()?.len().to_string()),
        (CONTENT_DISPOSITION, disposition),
    ];
    let stream = ReaderStream::new(tokio::fs::File::from_std(file));
    Ok((headers, Body::from_stream(stream)).into_response())
}

/// Written whole before it is sent, so that a failure is an error and not a short file.
fn export_to_scratch_file(context: &PageContext, format: FileFormat) -> Result<File> {
    let mut writer = BufWriter::new(tempfile::tempfile()?);
    let export = Export {
        reader: &context.reader()?,
        filter: context.filter()?,
        subject: context.query.what.unwrap_or_default(),
        format,
        is_continental: context.query.semicolon == Some(true),
        zone: context.zone.clone(),
    };
    export.write(&mut writer)?;
    let mut file = writer.into_inner().map_err(IntoInnerError::into_error)?;
    file.rewind()?;
    Ok(file)
}

/// The temporary file is the only one that a download writes.
fn blame_scratch_folder(error: anyhow::Error) -> anyhow::Error {
    let error = match error.downcast::<io::Error>() {
        Ok(cause) => return ScratchError::from(cause).into(),
        Err(other) => other,
    };
    match error.downcast::<csv::Error>() {
        Ok(cause) => ScratchError::from(io::Error::from(cause)).into(),
        Err(other) => other,
    }
}

fn content_type(format: FileFormat) -> &'static str {
    match format {
        FileFormat::Csv => "text/csv; charset=utf-8",
        FileFormat::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        FileFormat::Dfq => "application/octet-stream",
    }
}
