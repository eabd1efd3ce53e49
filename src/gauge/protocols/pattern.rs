//! A user's own regular expression for the whole frame.

use regex::{Regex, RegexBuilder};

use super::{Datum, value, value_in};

const MAX_COMPILED_BYTES: usize = 1 << 20;

#[derive(Clone, Debug)]
pub struct Pattern(Regex);

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum PatternError {
    #[error("this is no regular expression: {0}")]
    Syntax(String),
    #[error(r"mark the number in the pattern, as in 'X=(?<value>[+-]\d+\.\d+)'")]
    NoValue,
}

fn compile(text: &str) -> Result<Regex, PatternError> {
    let built = RegexBuilder::new(text)
        .size_limit(MAX_COMPILED_BYTES)
        .build();
    built.map_err(|error| {
        let explanation = error.to_string();
        PatternError::Syntax(explanation.lines().last().unwrap_or_default().into())
    })
}

impl Pattern {
    pub fn new(written: &str) -> Result<Pattern, PatternError> {
        // Compiled alone first: a stray bracket could otherwise escape the anchors.
        compile(written)?;
        let pattern = Pattern(compile(&format!(r"\A(?:{written})\z"))?);
        let has_one_group = pattern.0.captures_len() == 2;
        if !pattern.has_group("value") && !has_one_group {
            return Err(PatternError::NoValue);
        }
        Ok(pattern)
    }

    pub fn has_group(&self, name: &str) -> bool {
        self.0.capture_names().any(|group| group == Some(name))
    }

    pub fn parse(&self, text: &str) -> Option<Datum> {
        let found = self.0.captures(text)?;
        let group = |name| Some(found.name(name)?.as_str().trim());
        let digits = if self.has_group("value") {
            group("value")?
        } else {
            found.get(1)?.as_str().trim()
        };
        let number = format!("{}{digits}", group("sign").unwrap_or(""));
        let meaning = match group("unit") {
            Some(unit) => value_in(&number, unit)?,
            None => value(&number, None)?,
        };
        let mut channel = None;
        if self.has_group("channel") {
            channel = Some(group("channel")?.parse().ok()?);
        }
        Some(Datum { channel, meaning })
    }
}
