//! A user's own regular expressions for the whole frame.

use regex::{Captures, Regex, RegexBuilder};

use super::{Datum, Frame, Meaning, value, value_in};

const MAX_COMPILED_BYTES: usize = 1 << 20;

#[derive(Clone, Debug)]
pub struct Pattern {
    frame: Regex,
    /// The numbers of the groups `value1`, `value2` and so on, which are their channels.
    numbered: Vec<u32>,
    pub unstable: Option<Regex>,
    pub ignored: Option<Regex>,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum PatternError {
    #[error("this is no regular expression: {0}")]
    Syntax(String),
    #[error(r"mark the number in the pattern, as in 'X=(?<value>[+-]\d+\.\d+)'")]
    NoValue,
    #[error(
        "`value1` and `value2` are channels already; take out the groups `value` and `channel`"
    )]
    NumberedTwice,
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

/// An expression that matches a whole frame or nothing.
pub fn anchored(written: &str) -> Result<Regex, PatternError> {
    // Compiled alone first: a stray bracket could otherwise escape the anchors.
    compile(written)?;
    compile(&format!(r"\A(?:{written})\z"))
}

fn group<'a>(found: &Captures<'a>, name: &str) -> Option<&'a str> {
    Some(found.name(name)?.as_str().trim())
}

/// `suffix` is the number that the value's groups end in, if any.
fn meaning_of(found: &Captures, digits: &str, suffix: &str) -> Option<Meaning> {
    let sign = group(found, &format!("sign{suffix}")).unwrap_or("");
    let number = format!("{sign}{digits}");
    match group(found, &format!("unit{suffix}")) {
        None => value(&number, None),
        Some("") => Some(Meaning::Unstable),
        // Gauges that write one capital mean millimetres and inches.
        Some("M") => value_in(&number, "mm"),
        Some("I") => value_in(&number, "in"),
        Some(unit) => value_in(&number, unit),
    }
}

impl Pattern {
    pub fn new(written: &str) -> Result<Pattern, PatternError> {
        let frame = anchored(written)?;
        let mut numbered = Vec::new();
        for name in frame.capture_names().flatten() {
            if let Some([digits]) = whole!(r"value([1-9][0-9]?)", name) {
                numbered.extend(digits.parse::<u32>());
            }
        }
        numbered.sort_unstable();
        let has_one_group = frame.captures_len() == 2;
        let pattern = Pattern {
            frame,
            numbered,
            unstable: None,
            ignored: None,
        };
        if pattern.is_numbered() && (pattern.has_group("value") || pattern.has_group("channel")) {
            return Err(PatternError::NumberedTwice);
        }
        if !pattern.is_numbered() && !pattern.has_group("value") && !has_one_group {
            return Err(PatternError::NoValue);
        }
        Ok(pattern)
    }

    /// Whether a frame holds several values.
    pub fn is_numbered(&self) -> bool {
        !self.numbered.is_empty()
    }

    /// `None` if it has only one value, and no `channel` group.
    pub fn channels(&self) -> Option<Vec<u32>> {
        if self.has_group("channel") {
            return Some((0..=9999).collect());
        }
        self.is_numbered().then(|| self.numbered.clone())
    }

    fn has_group(&self, name: &str) -> bool {
        self.frame.capture_names().any(|group| group == Some(name))
    }

    pub fn parse(&self, text: &str) -> Option<Frame> {
        let is_like = |own: &Option<Regex>| own.as_ref().is_some_and(|own| own.is_match(text));
        if is_like(&self.ignored) {
            return Some(Frame::default());
        }
        if is_like(&self.unstable) {
            return Some(Frame::of(vec![Meaning::Unstable.alone()]));
        }
        let found = self.frame.captures(text)?;
        if !self.is_numbered() {
            return Some(Frame::of(vec![self.only_datum(&found)?]));
        }
        let mut data = Vec::new();
        for number in &self.numbered {
            let digits = group(&found, &format!("value{number}"))?;
            data.push(Datum {
                channel: Some(*number),
                meaning: meaning_of(&found, digits, &number.to_string())?,
            });
        }
        Some(Frame::of(data))
    }

    fn only_datum(&self, found: &Captures) -> Option<Datum> {
        let digits = if self.has_group("value") {
            group(found, "value")?
        } else {
            found.get(1)?.as_str().trim()
        };
        let mut channel = None;
        if self.has_group("channel") {
            channel = Some(group(found, "channel")?.parse().ok()?);
        }
        Some(Datum {
            channel,
            meaning: meaning_of(found, digits, "")?,
        })
    }
}
