//! One pure parser per protocol. A frame matches its protocol whole, or it is not understood.

/// The capture groups of `$pattern` if it matches the whole of `$text`; absent groups are empty.
macro_rules! whole {
    ($pattern:literal, $text:expr) => {{
        static PATTERN: std::sync::LazyLock<regex::Regex> = std::sync::LazyLock::new(|| {
            regex::Regex::new(concat!("^(?:", $pattern, ")$")).expect("a fixed pattern")
        });
        PATTERN.captures($text).map(|found| {
            std::array::from_fn(|group| found.get(group + 1).map_or("", |text| text.as_str()))
        })
    }};
}

mod a_and_d;
mod heidenhain;
mod keyence;
mod mahr;
mod mitutoyo;
mod modbus;
mod mt_sics;
mod opto_rs;
mod pattern;
mod plain;
#[cfg(test)]
mod tests;

pub use modbus::{Modbus, ModbusEntry};
pub use pattern::Pattern;
use serde::Deserialize;

use super::Remark;
use super::line::{Flow, LineSettings, Parity};
use crate::recipe::{Size, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Protocol {
    Plain,
    MitutoyoMux,
    MitutoyoDmx,
    MitutoyoUwave,
    OptoRs,
    MahrMillimar,
    KeyenceDlRs1a,
    HeidenhainNd,
    MtSics,
    AAndD,
    ModbusRtu,
    Pattern,
}

/// A protocol with the settings that its parser needs.
#[derive(Clone, Debug)]
pub enum Format {
    Fixed(Protocol),
    Pattern(Pattern),
    Modbus(Modbus),
}

/// What a frame says of one channel.
#[derive(Clone, Debug, PartialEq)]
pub struct Datum {
    pub channel: Option<u32>,
    pub meaning: Meaning,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    Value {
        size: Size,
        unit: Option<Unit>,
        decimals: usize,
    },
    Unstable,
    Fault(Remark),
    Cancel,
    /// Needs nothing from the operator: an identity line, an acknowledgement.
    Info(Remark),
}

impl Protocol {
    pub fn name(self) -> String {
        clap::ValueEnum::to_possible_value(&self)
            .map(|value| value.get_name().into())
            .unwrap_or_default()
    }

    pub fn line(self) -> LineSettings {
        match self {
            Protocol::Plain
            | Protocol::Pattern
            | Protocol::MitutoyoDmx
            | Protocol::KeyenceDlRs1a
            | Protocol::ModbusRtu => LineSettings::new(9600, 8, Parity::None, 1),
            Protocol::MitutoyoMux => LineSettings::new(2400, 8, Parity::None, 1),
            Protocol::MitutoyoUwave => LineSettings::new(57600, 8, Parity::None, 1),
            // A duplex cable draws its power from these two lines.
            Protocol::OptoRs => LineSettings {
                dtr: Some(true),
                rts: Some(false),
                ..LineSettings::new(4800, 7, Parity::Even, 2)
            },
            Protocol::MahrMillimar => LineSettings::new(9600, 7, Parity::Even, 2),
            Protocol::HeidenhainNd => LineSettings {
                flow: Flow::XonXoff,
                ..LineSettings::new(9600, 7, Parity::Even, 2)
            },
            Protocol::MtSics => LineSettings {
                flow: Flow::XonXoff,
                ..LineSettings::new(9600, 8, Parity::None, 1)
            },
            Protocol::AAndD => LineSettings::new(2400, 7, Parity::Even, 1),
        }
    }

    /// The request for a reading, with `{channel}` to be filled in.
    pub fn poll_command(self) -> Option<&'static str> {
        match self {
            Protocol::MitutoyoMux => Some("{channel}"),
            Protocol::MitutoyoDmx => Some("{channel}\r"),
            Protocol::OptoRs => Some("?\r"),
            Protocol::MahrMillimar => Some("M{channel}?\r"),
            Protocol::KeyenceDlRs1a => Some("M0\r\n"),
            Protocol::HeidenhainNd => Some("\x02"),
            Protocol::MtSics => Some("S\r\n"),
            Protocol::AAndD => Some("Q\r\n"),
            Protocol::Plain | Protocol::MitutoyoUwave | Protocol::ModbusRtu | Protocol::Pattern => {
                None
            }
        }
    }

    /// `None` for a protocol that serves one gauge only.
    pub fn channels(self) -> Option<std::ops::RangeInclusive<u32>> {
        match self {
            Protocol::MitutoyoMux | Protocol::MahrMillimar => Some(1..=9),
            Protocol::MitutoyoDmx => Some(1..=16),
            Protocol::MitutoyoUwave => Some(0..=99),
            Protocol::KeyenceDlRs1a => Some(0..=14),
            Protocol::ModbusRtu => Some(1..=247),
            Protocol::Pattern => Some(0..=9999),
            Protocol::Plain
            | Protocol::OptoRs
            | Protocol::HeidenhainNd
            | Protocol::MtSics
            | Protocol::AAndD => None,
        }
    }

    pub fn names_its_unit(self) -> bool {
        use Protocol::{AAndD, HeidenhainNd, MitutoyoDmx, MitutoyoUwave, MtSics};
        matches!(
            self,
            MitutoyoDmx | MitutoyoUwave | HeidenhainNd | MtSics | AAndD
        )
    }

    /// The channel of a lone gauge.
    pub fn first_channel(self) -> u32 {
        match self {
            Protocol::KeyenceDlRs1a => 0,
            _ => 1,
        }
    }
}

impl Format {
    /// `frame` comes without its terminator. `None` if it is not of this protocol.
    pub fn parse(&self, frame: &[u8]) -> Option<Vec<Datum>> {
        let datum = match self {
            Format::Modbus(modbus) => modbus.parse(frame)?,
            Format::Pattern(pattern) => pattern.parse(ascii(frame)?)?,
            Format::Fixed(protocol) => return protocol.parse(ascii(frame)?),
        };
        Some(vec![datum])
    }
}

impl Protocol {
    fn parse(self, text: &str) -> Option<Vec<Datum>> {
        let datum = match self {
            Protocol::Plain => plain::parse(text)?.alone(),
            Protocol::MitutoyoMux => mitutoyo::parse_mux(text)?,
            Protocol::MitutoyoDmx => mitutoyo::parse_dmx(text)?,
            Protocol::MitutoyoUwave => mitutoyo::parse_uwave(text)?,
            Protocol::OptoRs => opto_rs::parse(text)?.alone(),
            Protocol::MahrMillimar => return mahr::parse(text),
            Protocol::KeyenceDlRs1a => return keyence::parse(text),
            Protocol::HeidenhainNd => heidenhain::parse(text)?.alone(),
            Protocol::MtSics => mt_sics::parse(text)?.alone(),
            Protocol::AAndD => a_and_d::parse(text)?.alone(),
            Protocol::ModbusRtu | Protocol::Pattern => return None,
        };
        Some(vec![datum])
    }
}

impl Meaning {
    /// For a frame that names no channel.
    fn alone(self) -> Datum {
        Datum {
            channel: None,
            meaning: self,
        }
    }

    /// `channel` is as the frame writes it.
    fn on(self, channel: &str) -> Datum {
        Datum {
            channel: channel.trim().parse().ok(),
            meaning: self,
        }
    }
}

/// Dropping a byte that is not ASCII would drop a digit, so the frame goes instead.
fn ascii(frame: &[u8]) -> Option<&str> {
    std::str::from_utf8(frame)
        .ok()
        .filter(|text| text.is_ascii())
}

/// `number` has already been matched as a sign, digits and at most one point.
fn value(number: &str, unit: Option<Unit>) -> Option<Meaning> {
    let decimals = match number.split_once(['.', ',']) {
        Some((_, fraction)) => fraction.trim().len(),
        None => 0,
    };
    if let Ok(size) = number.parse() {
        return Some(Meaning::Value {
            size,
            unit,
            decimals,
        });
    }
    crate::recipe::parse_number(number).ok()?;
    Some(Meaning::Fault(Remark::BeyondAnyRange))
}

/// A value whose frame names its unit.
fn value_in(number: &str, unit: &str) -> Option<Meaning> {
    match unit.parse() {
        Ok(unit) => value(number, Some(unit)),
        Err(_) => Some(Meaning::Fault(Remark::NoSizeOrWeight {
            unit: unit.trim().into(),
        })),
    }
}
