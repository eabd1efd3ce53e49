//! Keyence DL-RS1A. In an `M0` reply, position is the only mark of an amplifier's id.

use super::{Meaning, Message, fault, on, value};
use crate::recipe::Size;

const MAX_AMPLIFIERS: usize = 15;
const GT2_RANGE_MM: f64 = 199.9999;

pub fn parse(text: &str) -> Option<Vec<Message>> {
    if let Some(fields) = text.strip_prefix("M0,") {
        let messages = fields.split(',').zip(0..).map(|(field, id)| {
            Some(Message {
                channel: Some(id),
                meaning: amplifier(field)?,
            })
        });
        return messages
            .collect::<Option<Vec<_>>>()
            .filter(|all| all.len() <= MAX_AMPLIFIERS);
    }
    if let Some([id, field]) = whole!(r"SR,([0-9]{2}),(?:000|037),([^,]+)", text) {
        return Some(vec![on(id, amplifier(field))?]);
    }
    let [code] = whole!(r"ER,[A-Z0-9]{2},([0-9]{2})", text)?;
    let cause = match code {
        "02" => "an amplifier did not answer; check that the units are joined",
        "29" => "line error; check `baud`, `framing` and the cable",
        "65" => "no amplifier has that id; check `channels`",
        _ => "the request was refused; check `poll_command`",
    };
    Some(vec![on("", Some(fault(format!("error {code}: {cause}"))))?])
}

fn amplifier(field: &str) -> Option<Meaning> {
    if let Some([_]) = whole!(r"([+-])E+\.E+", field) {
        return Some(fault(
            "amplifier fault; check the sensor head and its cable",
        ));
    }
    if let Some([_]) = whole!(r"([+-])9{2,}\.9*[89]", field) {
        return Some(fault("out of range, or no value yet; seat the part again"));
    }
    let [number] = whole!(r"([+-](?:[0-9]{3}\.[0-9]{4}|[0-9]{2}\.[0-9]{3}))", field)?;
    match value(number, None)? {
        Meaning::Value { size, .. } if size.abs() > Size::nearest(GT2_RANGE_MM) => {
            Some(fault("out of range; seat the part again"))
        }
        meaning => Some(meaning),
    }
}
