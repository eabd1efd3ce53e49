//! Standard output: text for people, or one JSON value. Nothing here panics on a closed pipe.

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::Result;
use serde::Serialize;
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use crate::report::{Block, Document};
use crate::text::{printable, printable_lines};

const TEXT_WIDTH: u16 = 100;

pub struct Output {
    pub wants_json: bool,
    has_json: bool,
    stdout: BufWriter<io::Stdout>,
}

impl Output {
    pub fn new(wants_json: bool) -> Output {
        Output {
            wants_json,
            has_json: false,
            stdout: BufWriter::with_capacity(1 << 16, io::stdout()),
        }
    }

    /// Does nothing with `--json`.
    pub fn say(&mut self, text: impl AsRef<str>) -> Result<()> {
        if !self.wants_json {
            writeln!(self.stdout, "{}", printable_lines(text.as_ref()))?;
        }
        Ok(())
    }

    /// Does nothing without `--json`.
    pub fn json(&mut self, value: &impl Serialize) -> Result<()> {
        if self.wants_json {
            self.has_json = true;
            serde_json::to_writer(&mut self.stdout, value).map_err(io::Error::from)?;
            writeln!(self.stdout)?;
        }
        Ok(())
    }

    /// A JSON list of any length: `fill` is given the function that adds an item.
    pub fn json_list<T: Serialize>(
        &mut self,
        fill: impl FnOnce(&mut dyn FnMut(T) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        fill(&mut |item| {
            self.stdout
                .write_all(if std::mem::replace(&mut self.has_json, true) {
                    b",\n"
                } else {
                    b"[\n"
                })?;
            Ok(serde_json::to_writer(&mut self.stdout, &item).map_err(io::Error::from)?)
        })?;
        Ok(self
            .stdout
            .write_all(if std::mem::replace(&mut self.has_json, true) {
                b"\n]\n"
            } else {
                b"[]\n"
            })?)
    }

    /// Aligned columns; the first row is the header. The rows are gone through twice, and not kept.
    pub fn table(&mut self, rows: impl Iterator<Item = Vec<String>> + Clone) -> Result<()> {
        let mut widths: Vec<usize> = Vec::new();
        for row in rows.clone() {
            widths.resize(widths.len().max(row.len()), 0);
            widths
                .iter_mut()
                .zip(&row)
                .for_each(|(width, cell)| *width = (*width).max(printable(cell).width()));
        }
        rows.into_iter().try_for_each(|row| {
            let padded = row
                .iter()
                .map(|cell| printable(cell))
                .zip(&widths)
                .map(|(cell, width)| format!("{cell}{}", " ".repeat(width + 2 - cell.width())));
            self.say(padded.collect::<String>().trim_end())
        })
    }

    /// All but the plots and the working, which are for pages.
    pub fn document(&mut self, document: &Document) -> Result<()> {
        self.say(format!("{}: {}", document.title, document.subtitle))?;
        for block in document
            .blocks
            .iter()
            .filter(|block| !matches!(block, Block::Plots(_) | Block::Working(_)))
        {
            self.say("")?;
            match block {
                Block::Heading(text) => self.say(format!("== {text}"))?,
                Block::Verdict(_, text) | Block::Text(text) => {
                    self.say(crate::text::wrap(text, TEXT_WIDTH).join("\n"))?
                }
                Block::Paste(text) => self.say(text)?,
                Block::Figures(figures) => self.table(
                    figures
                        .iter()
                        .map(|(label, value)| vec![label.clone(), value.clone()]),
                )?,
                Block::Table(rows) => self.table(rows.iter().cloned())?,
                Block::Plots(_) | Block::Working(_) => {}
            }
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<()> {
        Ok(self.stdout.flush()?)
    }

    pub fn finish(mut self, outcome: Result<()>) -> ExitCode {
        let error = outcome.as_ref().err().map(|error| format!("{error:#}"));
        if !self.has_json {
            self.json(&error.as_ref().map_or(
                json!({"ok": true}),
                |error| json!({"ok": false, "error": error}),
            ))
            .ok();
        }
        let flushed = self.flush();
        match outcome.and(flushed) {
            Ok(()) => ExitCode::SUCCESS,
            Err(error)
                if error
                    .downcast_ref::<io::Error>()
                    .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) =>
            {
                ExitCode::SUCCESS
            }
            Err(error) => {
                remark(&format!("error: {error:#}"));
                ExitCode::FAILURE
            }
        }
    }
}

/// For people, on standard error, with or without `--json`.
pub fn remark(text: &str) {
    writeln!(io::stderr(), "{}", printable_lines(text)).ok();
}
