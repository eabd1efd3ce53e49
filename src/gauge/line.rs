//! A serial line's electrical settings.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use crate::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineSettings {
    pub baud: u32,
    pub framing: Framing,
    pub flow: Flow,
    /// `None` leaves the line as the driver sets it, which is on.
    pub dtr: Option<bool>,
    pub rts: Option<bool>,
}

/// Data bits, parity and stop bits: "8N1".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Framing {
    pub data_bits: u8,
    pub parity: char,
    pub stop_bits: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Flow {
    None,
    XonXoff,
    RtsCts,
}

impl LineSettings {
    pub const fn new(baud: u32, data_bits: u8, parity: char, stop_bits: u8) -> LineSettings {
        LineSettings {
            baud,
            framing: Framing {
                data_bits,
                parity,
                stop_bits,
            },
            flow: Flow::None,
            dtr: None,
            rts: None,
        }
    }
}

impl FromStr for Framing {
    type Err = String;

    fn from_str(text: &str) -> Result<Framing, String> {
        match *text.to_ascii_uppercase().as_bytes() {
            [
                data @ (b'7' | b'8'),
                parity @ (b'N' | b'E' | b'O'),
                stop @ (b'1' | b'2'),
            ] => Ok(Framing {
                data_bits: data - b'0',
                parity: parity.into(),
                stop_bits: stop - b'0',
            }),
            _ => Err(format!(
                "{} is no framing; write data bits, parity and stop bits, such as 8N1 or 7E2",
                quoted(text)
            )),
        }
    }
}

impl TryFrom<String> for Framing {
    type Error = String;

    fn try_from(text: String) -> Result<Framing, String> {
        text.parse()
    }
}

impl fmt::Display for Framing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}{}", self.data_bits, self.parity, self.stop_bits)
    }
}
