//! Mahr Millimar: the C1202's feature list, the M1240 format, and the OPTORS and ASCII formats.

use super::{Datum, Meaning, Remark, value, value_in};

pub fn parse(text: &str) -> Option<Vec<Datum>> {
    if let Some([feature, number]) = whole!(r"M([1-9]), ?([+-]?[0-9]+\.[0-9]+)", text) {
        return Some(vec![value(number, None)?.on(feature)]);
    }
    if let Some([number, unit]) = whole!(r"([+ -]?[0-9]{3,}\.[0-9]+)(mm|um|inch|in)?", text) {
        return Some(vec![value(number, unit.parse().ok())?.alone()]);
    }
    text.split(';').map(feature).collect()
}

fn feature(text: &str) -> Option<Datum> {
    if let Some([feature, number, unit]) = whole!(
        r"([1-9]) ([+-][0-9]+\.[0-9]+) (mm|um|inch)(?: ?[<=>]){0,2}",
        text
    ) {
        return Some(value_in(number, unit)?.on(feature));
    }
    if let Some([feature]) = whole!(
        r"([1-9]) [+-][0-9:.]+ (?:deg|rad|dms)(?: ?[<=>]){0,2}",
        text
    ) {
        return Some(Meaning::Fault(Remark::ShowsAnAngle).on(feature));
    }
    let [feature, code] = whole!(r"(?:([1-9]) )?(ERR[0-9]+)", text)?;
    let cause = match code {
        "ERR6" => Remark::FeatureIsOff,
        _ => Remark::SeeManual,
    };
    Some(Meaning::Fault(cause.coded(code)).on(feature))
}
