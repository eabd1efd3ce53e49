//! Mettler Toledo MT-SICS scales.

use super::{Meaning, fault, value_in};

pub fn parse(text: &str) -> Option<Meaning> {
    if let Some([number, unit]) = whole!(r"S S +(-?[0-9]+(?:\.[0-9]+)?) ([!-~]+) *", text) {
        return value_in(number, unit);
    }
    Some(match text {
        "S I" => {
            fault("the scale is busy or did not settle; shield it from draughts and weigh again")
        }
        "S +" => fault("overload; take the part off"),
        "S -" => fault("underload; check that the pan is in place"),
        "ES" | "ET" | "EL" => fault(format!(
            "error {text}: the request was not understood; check `baud` and `poll_command`"
        )),
        _ if text.starts_with("S D ") => Meaning::Unstable,
        _ if text.starts_with("I4 A ") => Meaning::Info("switched on".into()),
        _ => return None,
    })
}
