//! One number per line, with an optional unit.

use super::{Meaning, value};

pub fn parse(text: &str) -> Option<Meaning> {
    let [sign, number, unit] = whole!(
        r" *([+-]?) *([0-9]+(?:[.,][0-9]+)?|\.[0-9]+) *(mm|um|inch|in|mg|kg|g|MM|IN)? *",
        text
    )?;
    value(&format!("{sign}{number}"), unit.parse().ok())
}
