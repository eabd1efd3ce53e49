//! A&D scales in their standard format. An overload frame can carry a plausible value.

use super::{Meaning, fault, value_in};

pub fn parse(text: &str) -> Option<Meaning> {
    let text = text.trim_start_matches('\x06');
    if let Some([number, unit]) = whole!(
        r"(?:ST|WT),(?:(?:OK|HI|LO|--),)?([+-][0-9.,]{8})([ a-zA-Z%]{2}[a-zA-Z%])",
        text
    ) {
        return value_in(number, unit);
    }
    Some(match text.split_once(',') {
        None if text.is_empty() => Meaning::Info("acknowledged".into()),
        Some(("US", _)) => Meaning::Unstable,
        Some(("OL", _)) => fault("overload or underload; take the part off and check the pan"),
        Some(("QT", _)) => fault("the scale is counting pieces; switch it to weighing"),
        Some(("EC", code)) if code.len() == 3 => fault(format!(
            "error {}; see the scale's manual",
            code.escape_default()
        )),
        _ => return None,
    })
}
