//! Tables as CSV and xlsx, written row by row.

use std::io::{Seek, Write};

use anyhow::Result;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};

use super::field::Field;
use super::xlsx_failure::{save, with_scratch_file};

const XLSX_ROWS: u32 = 1_048_576;

/// Gives each row to the function that it is passed.
pub trait Rows: FnOnce(&mut dyn FnMut(Vec<Field>) -> Result<()>) -> Result<()> {}
impl<F: FnOnce(&mut dyn FnMut(Vec<Field>) -> Result<()>) -> Result<()>> Rows for F {}

/// With `continental`, semicolons and decimal commas.
pub fn write_csv(
    mut file: impl Write,
    header: &[String],
    rows: impl Rows,
    continental: bool,
) -> Result<()> {
    // Without this mark, Excel reads the file in the computer's old code page.
    file.write_all("\u{feff}".as_bytes())?;
    let mut writer = csv::WriterBuilder::new()
        .delimiter(if continental { b';' } else { b',' })
        .terminator(csv::Terminator::CRLF)
        .from_writer(file);
    let text = |field: Field| match field {
        Field::Text(text) if is_misread_by_spreadsheets(&text) => format!("'{text}"),
        Field::Size(..) if continental => field.to_string().replace('.', ","),
        _ => field.to_string(),
    };
    writer.write_record(header.iter().cloned().map(Field::Text).map(text))?;
    rows(&mut |row| Ok(writer.write_record(row.into_iter().map(text))?))?;
    Ok(writer.flush()?)
}

/// CSV has no types: a spreadsheet runs `=1+1`, turns `007` into 7, and `MAR1` or `3-4` into a date.
fn is_misread_by_spreadsheets(text: &str) -> bool {
    const WORDS: [&str; 19] = [
        "", "e", "am", "pm", "true", "false", "sept", "jan", "feb", "mar", "apr", "may", "jun",
        "jul", "aug", "sep", "oct", "nov", "dec",
    ];
    let letters: String = text
        .chars()
        .filter(|c| c.is_alphabetic())
        .flat_map(char::to_lowercase)
        .collect();
    let keeps_its_look = text.len() <= 11
        && !text.starts_with('0')
        && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_like_a_value = WORDS.contains(&letters.as_str())
        && !(text.starts_with(char::is_alphabetic) && letters.len() < 3);
    text.starts_with(['=', '+', '-', '@', '\'', '\t', '\r']) || is_like_a_value && !keeps_its_look
}

pub fn write_xlsx(
    file: impl Write + Seek + Send,
    header: &[String],
    rows: impl Rows,
) -> Result<()> {
    with_scratch_file(|| write_workbook(file, header, rows))
}

fn write_workbook(file: impl Write + Send, header: &[String], rows: impl Rows) -> Result<()> {
    let mut book = Workbook::new();
    let (bold, time) = (
        Format::new().set_bold(),
        Format::new().set_num_format("yyyy-mm-dd hh:mm:ss"),
    );
    let sizes: Vec<Format> = (0..=9)
        .map(|decimals| Format::new().set_num_format(format!("0.{}", "0".repeat(decimals.max(1)))))
        .collect();
    let start_sheet = |book: &mut Workbook| -> Result<()> {
        let sheet: &mut Worksheet = book
            .add_worksheet_with_constant_memory()?
            .set_freeze_panes(1, 0)?;
        for (title, column) in header.iter().zip(0..) {
            sheet.set_column_width(
                column,
                if title == "time" {
                    20.0
                } else {
                    (title.chars().count() as f64 + 3.0).clamp(11.0, 40.0)
                },
            )?;
            sheet.write_string_with_format(0, column, title, &bold)?;
        }
        Ok(())
    };
    start_sheet(&mut book)?;
    let (mut sheets, mut row) = (1, 0);
    rows(&mut |fields| {
        row += 1;
        if row == XLSX_ROWS {
            start_sheet(&mut book)?;
            (sheets, row) = (sheets + 1, 1);
        }
        let sheet = book.worksheet_from_index(sheets - 1)?;
        for (field, column) in fields.into_iter().zip(0..) {
            match field {
                Field::Text(text) => sheet.write_string(row, column, text),
                Field::Count(count) => sheet.write_number(row, column, count as f64),
                Field::Size(size, unit) => sheet.write_number_with_format(
                    row,
                    column,
                    size.to_f64(),
                    &sizes[size.decimals().max(unit.decimals())],
                ),
                Field::Time(_) => sheet.write_datetime_with_format(
                    row,
                    column,
                    ExcelDateTime::parse_from_str(&field.to_string())?,
                    &time,
                ),
            }?;
        }
        Ok(())
    })?;
    save(&mut book, file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_text_that_a_spreadsheet_would_change_is_marked() {
        for text in [
            "=1+1",
            "007",
            "-A1",
            "@x",
            "1E5",
            "3-4",
            "1.10",
            "MAR1",
            "true",
            "123456789012",
            "'x",
        ] {
            assert!(is_misread_by_spreadsheets(text), "{text}");
        }
        for text in ["", "H17", "E5", "42", "12AB", "Вал 7", "row 2", "GOOD"] {
            assert!(!is_misread_by_spreadsheets(text), "{text}");
        }
    }
}
