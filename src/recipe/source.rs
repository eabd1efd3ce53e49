//! Reading TOML so that every error shows its line.

use std::ops::Range;

use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::text::{check_name, printable};

/// A fault at a place in a TOML file. The caller adds the file's name.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {cause}\n  {line} | {text}")]
pub struct LineError {
    line: usize,
    text: String,
    cause: String,
}

#[derive(Clone, Copy)]
pub struct Source<'a>(pub &'a str);

impl Source<'_> {
    pub fn parse<T: DeserializeOwned>(self) -> Result<T, LineError> {
        toml::from_str(self.0).map_err(|fault| {
            let mut error = self.error(fault.span().unwrap_or(0..0), fault.message().trim_end());
            let is_syntax = self.0.parse::<toml::Table>().is_err();
            if let Some(hint) = syntax_hint(&error.text).filter(|_| is_syntax) {
                error.cause = hint.into();
            } else if error.cause.starts_with("missing field") {
                error.cause += "; add it";
            }
            error
        })
    }

    pub fn error(self, span: Range<usize>, cause: impl Into<String>) -> LineError {
        let before = &self.0.as_bytes()[..span.start.min(self.0.len())];
        let index = before.iter().filter(|&&byte| byte == b'\n').count();
        let text: String = self
            .0
            .lines()
            .nth(index)
            .unwrap_or("")
            .replace('\t', " ")
            .chars()
            .take(160)
            .collect();
        LineError {
            line: index + 1,
            text: printable(&text).into(),
            cause: cause.into(),
        }
    }

    /// Fails at `value`'s line unless `holds`.
    pub fn require<T>(
        self,
        holds: bool,
        value: &Spanned<T>,
        cause: impl Into<String>,
    ) -> Result<(), LineError> {
        if holds {
            Ok(())
        } else {
            Err(self.error(value.span(), cause))
        }
    }

    pub fn name(self, name: &Spanned<String>) -> Result<String, LineError> {
        check_name("the name", name.get_ref()).map_err(|cause| self.error(name.span(), cause))?;
        Ok(name.get_ref().trim().into())
    }

    /// An optional value that must lie in `range`.
    pub fn within<T: PartialOrd + Copy + std::fmt::Display>(
        self,
        value: &Option<Spanned<T>>,
        range: std::ops::RangeInclusive<T>,
    ) -> Result<Option<T>, LineError> {
        let Some(value) = value else { return Ok(None) };
        let cause = format!(
            "this value is out of range; use {} to {}",
            range.start(),
            range.end()
        );
        self.require(range.contains(value.get_ref()), value, cause)?;
        Ok(Some(*value.get_ref()))
    }
}

/// The slips that word processors and continental habits put into TOML.
fn syntax_hint(line: &str) -> Option<&'static str> {
    let line = line.split('#').next()?;
    let decimal_comma = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
    if line.contains(['“', '”', '„', '‘', '’', '«', '»']) && !line.contains('"') {
        Some("these are curly quotes; use straight ones: \"text\"")
    } else if line.contains(['−', '–']) && !line.contains('"') {
        Some("this is a typographic minus; use the keyboard's hyphen: -0.043")
    } else if line.contains('\u{a0}') {
        Some("there is a no-break space here; type an ordinary one")
    } else if line.as_bytes().windows(3).any(decimal_comma) {
        Some("a number here has a decimal comma; TOML needs a point: 0.083")
    } else if line.contains('\\') {
        Some("a backslash starts an escape inside double quotes; use single quotes: 'a\\b'")
    } else {
        None
    }
}
