//! The command-line flags that say how files of sizes are read.

use encoding_rs::Encoding;

use crate::recipe::Unit;

#[derive(clap::Args, Clone, Default)]
#[command(
    next_help_heading = "Reading files (CSV, text, xlsx, xls, ods, DFQ; - is standard input)"
)]
pub struct Options {
    /// Say which title, or which column by number, is a dimension or is `serial`,
    /// `value`, `dimension` or `unit`
    #[arg(long = "column", value_name = "NAME=TITLE", value_parser = pair)]
    pub columns: Vec<(String, String)>,
    /// The dimension of a file that does not say; for one file of several, write bore=FILE
    #[arg(long, value_name = "NAME")]
    pub dimension: Option<String>,
    /// Only rows with this text in this column; the same column again means "or"
    #[arg(long = "where", value_name = "TITLE=TEXT", value_parser = pair)]
    pub filters: Vec<(String, String)>,
    /// The unit of values whose column names none
    #[arg(long)]
    pub unit: Option<Unit>,
    /// The values are deviations from nominal
    #[arg(long)]
    pub deviations: bool,
    /// Leave out rows with a bad cell, and list them
    #[arg(long)]
    pub skip_bad: bool,
    /// A value far from any size is a reject to be listed. Elsewhere it is a bad cell, since it
    /// would spoil every sum.
    #[arg(skip)]
    pub keeps_wild: bool,
    /// The workbook's sheet
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// Such as windows-1251, where the file does not show it
    #[arg(long, value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
}

impl Options {
    /// The title or number that --column gives for a dimension or a role.
    pub(super) fn title_of(&self, name: &str) -> Option<&str> {
        for (own, title) in &self.columns {
            if own == name {
                return Some(title);
            }
        }
        None
    }

    /// Whether --column gives the number of the column with index `at` for this name.
    pub(super) fn puts_at(&self, name: &str, at: usize) -> bool {
        match self.title_of(name) {
            Some(title) => title.parse() == Ok(at + 1),
            None => false,
        }
    }

    pub(super) fn numbers_a_column(&self) -> bool {
        let mut columns = self.columns.iter();
        columns.any(|(_, title)| title.parse::<usize>().is_ok())
    }
}

#[derive(Debug, thiserror::Error)]
enum FlagError {
    #[error("write it with =, as in bore=Diameter")]
    NoEqualsSign,
    #[error("use utf-8, utf-16le, windows-1251 or windows-1252")]
    UnknownEncoding,
}

fn pair(text: &str) -> Result<(String, String), FlagError> {
    let (name, value) = text.split_once('=').ok_or(FlagError::NoEqualsSign)?;
    Ok((name.trim().into(), value.trim().into()))
}

fn encoding(label: &str) -> Result<&'static Encoding, FlagError> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or(FlagError::UnknownEncoding)
}
