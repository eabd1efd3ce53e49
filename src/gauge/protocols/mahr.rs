//! Mahr Millimar: the C1202's feature list, the M1240 format, and the OPTORS and ASCII formats.

use super::{Message, fault, on, value, value_in};

pub fn parse(text: &str) -> Option<Vec<Message>> {
    if let Some([feature, number]) = whole!(r"M([1-9]), ?([+-]?[0-9]+\.[0-9]+)", text) {
        return Some(vec![on(feature, value(number, None))?]);
    }
    if let Some([number, unit]) = whole!(r"([+ -]?[0-9]{3,}\.[0-9]+)(mm|um|inch|in)?", text) {
        return Some(vec![on("", value(number, unit.parse().ok()))?]);
    }
    text.split(';').map(feature).collect()
}

fn feature(text: &str) -> Option<Message> {
    if let Some([feature, number, unit]) = whole!(
        r"([1-9]) ([+-][0-9]+\.[0-9]+) (mm|um|inch)(?: ?[<=>]){0,2}",
        text
    ) {
        return on(feature, value_in(number, unit));
    }
    if let Some([feature]) = whole!(
        r"([1-9]) [+-][0-9:.]+ (?:deg|rad|dms)(?: ?[<=>]){0,2}",
        text
    ) {
        return on(
            feature,
            Some(fault("it shows an angle; set the feature to a length")),
        );
    }
    let [feature, code] = whole!(r"(?:([1-9]) )?ERR([0-9]+)", text)?;
    let cause = if code == "6" {
        "the feature is switched off; switch it on in the menu"
    } else {
        "see the instrument's manual"
    };
    on(feature, Some(fault(format!("ERR{code}: {cause}"))))
}
