use encoding_rs::Encoding;

use crate::recipe::Unit;

#[derive(clap::Args, Clone, Default)]
#[command(
    next_help_heading = "Reading files (CSV, text, xlsx, xls, ods, DFQ; - is standard input)"
)]
pub struct Options {
    /// Say which title, or which column by number, is a dimension or is `serial`, `value`, `dimension` or `unit`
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
    /// A value far from any size is a reject to be listed. Elsewhere it is a bad cell, since it would spoil every sum.
    #[arg(skip)]
    pub keeps_wild: bool,
    /// The workbook's sheet
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// Such as windows-1251, where the file does not show it
    #[arg(long, value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(name, value)| (name.trim().into(), value.trim().into()))
        .ok_or("write it with =, as in bore=Diameter")
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("use utf-8, utf-16le, windows-1251 or windows-1252")
}
