//! A&D scales in their standard and CSV formats. An overload frame can carry a plausible value.

use super::{Meaning, Remark, value_in};

pub fn parse(text: &str) -> Option<Meaning> {
    let text = text.trim_start_matches('\x06');
    // CSV puts a separator before the unit, and an id, a number, the date and the time in front.
    let [_, text] =
        whole!(r"((?:[^,;]*[,;])+?)((?:ST|WT|US|OL|QT)[,;].*)", text).unwrap_or(["", text]);
    if let Some([number, unit]) = whole!(
        r"(?:ST|WT)[,;](?:(?:OK|HI|LO|--)[,;])?([+-][0-9.,]{7}[0-9])[,;]?([ a-zA-Z%]{2}[a-zA-Z%])",
        text
    ) {
        return value_in(number, unit);
    }
    if text.is_empty() {
        return Some(Meaning::Info(Remark::Acknowledged));
    }
    match text.split_once([',', ';'])? {
        ("US", _) => Some(Meaning::Unstable),
        ("OL", _) => Some(Meaning::Fault(Remark::ScaleOutOfRange)),
        ("QT", _) => Some(Meaning::Fault(Remark::ScaleIsCounting)),
        ("EC", code) if code.len() == 3 => Some(Meaning::Fault(Remark::SeeManual.coded(code))),
        _ => None,
    }
}
