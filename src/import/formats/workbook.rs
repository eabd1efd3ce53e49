//! xlsx, xls and ods.

use std::io::Cursor;

use calamine::{Reader, SheetType, SheetVisible};

use super::archive::check_size;
use super::sheet::{self, Book};
use crate::import::error::FileFault;
use crate::import::grid::Grid;
use crate::import::panics::catch_quietly;
use crate::text::{Choices, quoted};

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
const XLS_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(XLS_SIGNATURE)
}

pub struct Workbook<'a>(Book<'a>);

impl Workbook<'_> {
    pub fn open(bytes: &[u8]) -> Result<Workbook<'_>, FileFault> {
        check_size(bytes)?;
        guarded(|| {
            let opened = calamine::open_workbook_auto_from_rs(Cursor::new(bytes));
            opened.map(Workbook).or(Err(FileFault::NotAWorkbook))
        })
    }

    /// The one that is wanted, or else all that are visible.
    pub fn sheets(&self, wanted: Option<&str>) -> Result<Vec<String>, FileFault> {
        let mut names = Vec::new();
        for sheet in self.0.sheets_metadata() {
            let is_wanted = match wanted {
                Some(name) => sheet.name == name,
                None => sheet.visible == SheetVisible::Visible,
            };
            if is_wanted && sheet.typ == SheetType::WorkSheet {
                names.push(sheet.name.clone());
            }
        }
        if names.is_empty() {
            let wanted = wanted.unwrap_or("");
            let all = self.0.sheet_names();
            return Err(FileFault::NoSuchSheet {
                sheet: wanted.into(),
                choices: Choices::for_name(wanted, all.iter().map(String::as_str)),
            });
        }
        Ok(names)
    }

    pub fn grid(&mut self, file: &str, sheet: &str) -> Result<Grid, FileFault> {
        let name = format!("{file} sheet {}", quoted(sheet));
        guarded(|| sheet::grid(&mut self.0, sheet, name))
    }
}

/// The library can panic on a damaged file.
fn guarded<T>(work: impl FnOnce() -> Result<T, FileFault>) -> Result<T, FileFault> {
    catch_quietly(work).unwrap_or(Err(FileFault::DamagedWorkbook))
}
