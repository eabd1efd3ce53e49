//! Mitutoyo's `01A` multiplexer format, the DMX-16 and the U-WAVE-R receiver.

use super::{Meaning, Message, fault, on, value, value_in};
use crate::recipe::Unit;

const NO_DATA: &str = "no data from the gauge; switch it on and check its cable";
const BAD_DATA: &str = "the gauge sent data in a wrong format; check its cable and measure again";

fn pointed(number: &str) -> Option<&str> {
    number.contains('.').then_some(number)
}

pub fn parse_mux(text: &str) -> Option<Message> {
    // Real cables send a stray NUL first. The frame's fixed length shows that it hides no digit.
    let text = text.trim_start_matches('\0');
    if let Some([channel, number]) = whole!(r"0([0-9])A([+-][0-9.]{8})", text) {
        return on(channel, value(pointed(number)?, None));
    }
    let [channel, code] = whole!(r"9([0-9])([0-9])", text)?;
    let cause = match code {
        "1" => NO_DATA,
        "2" => BAD_DATA,
        _ => "see the multiplexer's manual",
    };
    on(channel, Some(fault(format!("error {text}: {cause}"))))
}

pub fn parse_dmx(text: &str) -> Option<Message> {
    if let Some([channel, number, unit]) =
        whole!(r"([ 0-9][0-9]) MW ([+-][0-9.]{9}) (mm|inch|in) {0,4}", text)
    {
        return on(channel, value_in(pointed(number)?, unit));
    }
    // These carry a dummy value and unit.
    if let Some([channel, kind]) = whole!(r"([ 0-9][0-9]) (TO|MT)(?: [ -~]*)?", text) {
        return on(
            channel,
            Some(fault(if kind == "TO" { NO_DATA } else { BAD_DATA })),
        );
    }
    let [identity] = whole!(r"(DMX[ -~]+)", text)?;
    on("", Some(Meaning::Info(identity.into())))
}

pub fn parse_uwave(text: &str) -> Option<Message> {
    if let Some([channel, number, unit]) =
        whole!(r"DT1[0-9]{2}([0-9]{2})([+-][0-9.]{11})([MI0])", text)
    {
        let unit = [("M", Unit::Mm), ("I", Unit::In)]
            .into_iter()
            .find_map(|(letter, named)| (letter == unit).then_some(named));
        return on(channel, value(pointed(number)?, unit));
    }
    if let Some([channel, code]) =
        whole!(r"ST1[0-9A-F]{2}([0-9A-F]{2})[0-9A-F]{10}([0-9]{2})", text)
    {
        let meaning = match code {
            "00" => Meaning::Info("transmitter battery is low; change it soon".into()),
            "01" | "05" => fault(NO_DATA),
            "02" => fault("an unregistered transmitter sent data; register it with the receiver"),
            "03" => fault("a reading was lost on the air; measure again"),
            "04" => fault("the transmitter is disconnected; check its battery and range"),
            "51" => Meaning::Info("search finished".into()),
            "99" => Meaning::Cancel,
            _ => fault(format!("status {code}; see the receiver's manual")),
        };
        return on(channel, Some(meaning));
    }
    let [_] = whole!(r"([TR]I1)[0-9A-F]+", text)?;
    on("", Some(Meaning::Info("device information".into())))
}
