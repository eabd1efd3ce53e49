//! A user's own regular expression for the whole frame.

use regex::{Regex, RegexBuilder};

use super::{Message, value, value_in};

const MAX_COMPILED_BYTES: usize = 1 << 20;

#[derive(Clone, Debug)]
pub struct Pattern(Regex);

impl Pattern {
    pub fn new(written: &str) -> Result<Pattern, String> {
        let compile = |text: &str| {
            RegexBuilder::new(text)
                .size_limit(MAX_COMPILED_BYTES)
                .build()
        };
        // Compiled alone first: a stray bracket could otherwise escape the anchors.
        let regex = compile(written)
            .and_then(|_| compile(&format!(r"\A(?:{written})\z")))
            .map_err(|error| {
                format!(
                    "this is no regular expression: {}",
                    error.to_string().lines().last().unwrap_or_default()
                )
            })?;
        let pattern = Pattern(regex);
        if !pattern.has_group("value") && pattern.0.captures_len() != 2 {
            return Err(
                "mark the number in the pattern, as in 'X=(?<value>[+-]\\d+\\.\\d+)'".into(),
            );
        }
        Ok(pattern)
    }

    pub fn has_group(&self, name: &str) -> bool {
        self.0.capture_names().any(|group| group == Some(name))
    }

    pub fn parse(&self, text: &str) -> Option<Message> {
        let found = self.0.captures(text)?;
        let group = |name| found.name(name).map(|text| text.as_str().trim());
        let digits = if self.has_group("value") {
            group("value")?
        } else {
            found.get(1)?.as_str().trim()
        };
        let number = format!("{}{digits}", group("sign").unwrap_or(""));
        let meaning =
            group("unit").map_or_else(|| value(&number, None), |unit| value_in(&number, unit))?;
        let channel = if self.has_group("channel") {
            Some(group("channel")?.parse().ok()?)
        } else {
            None
        };
        Some(Message { channel, meaning })
    }
}
