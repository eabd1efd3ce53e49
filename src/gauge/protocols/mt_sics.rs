//! Mettler Toledo MT-SICS scales.

use super::{Meaning, Remark, value_in};

pub fn parse(text: &str) -> Option<Meaning> {
    // Outside its fine range, a DeltaRange balance sends a space as the last decimal.
    if let Some([number, unit]) = whole!(r"S S +(-?[0-9]+(?:\.[0-9]* ?)?) ([!-~]+) *", text) {
        return value_in(number.trim(), unit);
    }
    Some(match text {
        "S I" => Meaning::Fault(Remark::ScaleIsBusy),
        "S +" => Meaning::Fault(Remark::Overload),
        "S -" => Meaning::Fault(Remark::Underload),
        "ES" | "ET" | "EL" => Meaning::Fault(Remark::RequestRefused.coded(text)),
        _ if text.starts_with("S D ") => Meaning::Unstable,
        _ if text.starts_with("I4 A ") => Meaning::Info(Remark::SwitchedOn { identity: None }),
        _ => return None,
    })
}
