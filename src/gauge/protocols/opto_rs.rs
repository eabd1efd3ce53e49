//! Sylvac Opto-RS and its relatives: a sign or a space, then the number.

use super::{Meaning, fault, value};
use crate::recipe::Unit;

pub fn parse(text: &str) -> Option<Meaning> {
    if let Some([number]) = whole!(r"([+ -][0-9]*\.[0-9]+)(?: ?[<=>])?", text) {
        // TESA's mark of inch mode.
        return value(
            number,
            whole!(r"([+-])\.[0-9]{6}", number).map(|[_]| Unit::In),
        );
    }
    if let Some([code]) = whole!(r"ERR([0-9])", text) {
        let cause = match code {
            "0" => "sensor fault; move the slide slowly, or switch the gauge off and on",
            "1" => "it did not understand the request; check `poll_command`",
            "2" => "parity error; check `framing` and the cable",
            "3" => "out of range; seat the part again",
            _ => "see the gauge's manual",
        };
        return Some(fault(format!("{text}: {cause}")));
    }
    let [identity] = whole!(r"([A-Z]{2}[0-9][0-9.]*)", text)?;
    Some(Meaning::Info(format!("switched on ({identity})")))
}
