//! The `ST,GS` format of CAS, Kern KXS and many other scales: a state, a kind of weight, and the weight.

use super::{Line, Meaning, Remark, printout, value_in};

pub fn parse(text: &str) -> Option<Line> {
    let [state, kind, rest] = whole!(r"(ST|US|OL),(GS|NT|TR),([ -~]*)", text)?;
    let meaning = match state {
        "ST" => weight(rest)?,
        "US" => Meaning::Unstable,
        _ => Meaning::Fault(Remark::ScaleOutOfRange),
    };
    printout::labelled(kind, meaning)
}

fn weight(text: &str) -> Option<Meaning> {
    let [sign, padded, unit] = whole!(r"([+ -])([ 0-9.]{7,8}),? {0,2}([a-zA-Z%]+) *", text)?;
    let [number] = whole!(r" *([0-9]+(?:\.[0-9]+)?) ?", padded)?;
    value_in(&format!("{}{number}", sign.trim()), unit)
}
