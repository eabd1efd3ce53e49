//! Heidenhain ND displays. The frame ends in three flag columns, so it must not be trimmed.

use super::{Meaning, fault, value};
use crate::recipe::Unit;

pub fn parse(text: &str) -> Option<Meaning> {
    let [sign, padded, unit, series] =
        whole!(r#"([+-])([ 0-9.]{10}) ([ "?])[ <=>?]([ ASGD])"#, text)?;
    let [number] = whole!(r" *([0-9]+\.[0-9]+)", padded)?;
    match (unit, series) {
        ("?", _) => Some(fault(
            "the display reports a fault; clear it and cross the reference mark",
        )),
        (_, "S" | "G" | "D") => Some(fault(
            "it is in minimum, maximum or difference mode; switch it to the current value",
        )),
        _ => value(
            &format!("{sign}{number}"),
            Some(if unit == " " { Unit::Mm } else { Unit::In }),
        ),
    }
}
