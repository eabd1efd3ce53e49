//! What each gauge puts on the wire, written from the manuals.
//! It shares nothing with the station's parsers.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

const MM_PER_INCH: f64 = 25.4;
const INCH_DECIMALS: usize = 6;
/// More than the station keeps of one frame.
const LONG_PADDING: usize = 600;
/// What a receiver makes of bytes that were sent at another baud rate.
const WRONG_BAUD_BYTES: [u8; 4] = [0x80, 0xf8, 0x00, 0xfe];

const MODBUS_READ_INPUTS: u8 = 4;
const MODBUS_EXCEPTION: u8 = 0x80;
const MODBUS_DEVICE_FAILURE: u8 = 4;
const MODBUS_COUNTS_PER_UNIT: f64 = 1e4;
const MODBUS_LAST_VALUE_BYTE: usize = 6;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Dialect {
    #[default]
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
    /// A Starrett indicator, which the station reads with a user's pattern.
    Pattern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Fault {
    Error,
    Sentinel,
    Identity,
    Unstable,
    Peak,
    Truncated,
    Damaged,
    Long,
    Parity,
    Baud,
    Wild,
}

/// One channel's value, in mm or g.
#[derive(Clone, Copy)]
pub struct Shown {
    pub channel: u8,
    pub value: f64,
    pub decimals: usize,
    pub in_inches: bool,
}

impl Shown {
    /// The number on the display, and how many decimals it has.
    fn number(self) -> (f64, usize) {
        if self.in_inches {
            (self.value / MM_PER_INCH, INCH_DECIMALS)
        } else {
            (self.value, self.decimals)
        }
    }

    fn unit(self, metric: &'static str, imperial: &'static str) -> &'static str {
        if self.in_inches { imperial } else { metric }
    }
}

fn with_checksum(mut body: Vec<u8>) -> Vec<u8> {
    let checksum = crc::Crc::<u16>::new(&crc::CRC_16_MODBUS).checksum(&body);
    body.extend(checksum.to_le_bytes());
    body
}

fn modbus_reply(address: u8, counts: i32) -> Vec<u8> {
    let value = counts.to_be_bytes();
    let mut body = vec![address, MODBUS_READ_INPUTS, value.len() as u8];
    body.extend(value);
    with_checksum(body)
}

fn modbus_exception(address: u8) -> Vec<u8> {
    let function = MODBUS_EXCEPTION | MODBUS_READ_INPUTS;
    with_checksum(vec![address, function, MODBUS_DEVICE_FAILURE])
}

/// A byte of a 7E1 line, as an 8N1 receiver sees it.
fn with_even_parity(byte: u8) -> u8 {
    let data = byte & 0x7f;
    if data.count_ones().is_multiple_of(2) {
        data
    } else {
        data | 0x80
    }
}

fn at_wrong_baud(byte: u8) -> u8 {
    WRONG_BAUD_BYTES[usize::from(byte) % WRONG_BAUD_BYTES.len()]
}

impl Dialect {
    pub fn is_scale(self) -> bool {
        matches!(self, Dialect::MtSics | Dialect::AAndD)
    }

    pub fn first_channel(self) -> u8 {
        if self == Dialect::KeyenceDlRs1a { 0 } else { 1 }
    }

    /// What a station file needs besides the protocol's name.
    pub fn station_settings(self) -> &'static str {
        match self {
            Dialect::ModbusRtu => "modbus = { register = 0x37, scale = 0.0001 }",
            Dialect::Pattern => r"pattern = '(?<sign>[+-]) *(?<value>\d+\.\d+), (?<unit>MM|IN)'",
            _ => "",
        }
    }

    /// The channel that a request asks for, where requests name one.
    pub fn polled_channel(self, request: &[u8]) -> Option<u8> {
        match self {
            Dialect::ModbusRtu => request.first().copied(),
            Dialect::MitutoyoMux | Dialect::MitutoyoDmx | Dialect::MahrMillimar => {
                let text = String::from_utf8_lossy(request);
                let digits = text.trim_matches(|letter: char| !letter.is_ascii_digit());
                digits.parse().ok()
            }
            _ => None,
        }
    }

    pub fn frame(self, shown: Shown) -> Vec<u8> {
        let channel = shown.channel;
        let (value, places) = shown.number();
        let sign = if value < 0.0 { '-' } else { '+' };
        let size = value.abs();
        let text = match self {
            Dialect::Plain => format!("{value:.places$}{}\r\n", shown.unit("", " in")),
            Dialect::MitutoyoMux => format!("0{channel}A{value:+09.places$}\r"),
            Dialect::MitutoyoDmx => {
                let unit = shown.unit("mm", "inch");
                format!("{channel:2} MW {value:+010.places$} {unit:6}\r\n")
            }
            Dialect::MitutoyoUwave => {
                let unit = shown.unit("M", "I");
                format!("DT100{channel:02}{value:+012.places$}{unit}\r")
            }
            Dialect::OptoRs => format!("{value:+08.places$}\r"),
            Dialect::MahrMillimar => {
                let unit = shown.unit("mm", "inch");
                format!("{channel} {value:+08.places$} {unit} =\r")
            }
            Dialect::KeyenceDlRs1a if channel == 0 => format!("M0,{value:+09.4}\r\n"),
            Dialect::KeyenceDlRs1a => format!("SR,{channel:02},000,{value:+09.4}\r\n"),
            Dialect::HeidenhainNd => {
                let unit = shown.unit(" ", "\"");
                format!("{sign}{size:10.places$} {unit}  \r\n")
            }
            Dialect::MtSics => format!("S S {value:10.places$} g\r\n"),
            Dialect::AAndD => format!("ST,{value:+09.places$}  g\r\n"),
            Dialect::Pattern => format!("{sign}{size:8.places$}, {}\r\n", shown.unit("MM", "IN")),
            Dialect::ModbusRtu => {
                let counts = (value * MODBUS_COUNTS_PER_UNIT).round() as i32;
                return modbus_reply(channel, counts);
            }
        };
        text.into_bytes()
    }

    /// The gauge's key for taking back its last reading.
    pub fn cancel(self, channel: u8) -> Option<Vec<u8>> {
        match self {
            Dialect::MitutoyoUwave => Some(format!("ST100{channel:02}012345678999\r").into_bytes()),
            _ => None,
        }
    }

    /// Wherever the format lets it, the bad frame carries the plausible value in `shown`.
    /// `None` if this gauge has no such fault.
    pub fn faulty(self, fault: Fault, shown: Shown) -> Option<Vec<u8>> {
        let mut frame = self.frame(shown);
        let point = self.decimal_point(&frame);
        match (fault, self) {
            (Fault::Truncated, _) => frame.truncate(point + 1),
            (Fault::Damaged, Dialect::ModbusRtu) => frame[MODBUS_LAST_VALUE_BYTE] ^= 1,
            (Fault::Damaged, _) => frame[point + 1] = 0,
            (Fault::Long, _) => frame = [vec![b' '; LONG_PADDING], frame].concat(),
            (Fault::Parity, _) => frame = frame.into_iter().map(with_even_parity).collect(),
            (Fault::Baud, _) => frame = frame.into_iter().map(at_wrong_baud).collect(),
            (Fault::Wild, _) => {
                let value = shown.value / MM_PER_INCH;
                frame = self.frame(Shown { value, ..shown });
            }
            (Fault::Error, Dialect::ModbusRtu) => frame = modbus_exception(shown.channel),
            (Fault::Sentinel, Dialect::ModbusRtu) => frame = modbus_reply(shown.channel, i32::MAX),
            _ => frame = self.own_fault(fault, shown)?.into_bytes(),
        }
        Some(frame)
    }

    /// Where a frame is cut or damaged. One with no point is cut inside its value.
    fn decimal_point(self, frame: &[u8]) -> usize {
        const INSIDE_THE_VALUE: usize = 5;
        if self == Dialect::ModbusRtu {
            return INSIDE_THE_VALUE;
        }
        let point = frame.iter().position(|&byte| byte == b'.');
        point.unwrap_or(INSIDE_THE_VALUE)
    }

    /// What the gauge itself says in place of a good reading.
    fn own_fault(self, fault: Fault, shown: Shown) -> Option<String> {
        let channel = shown.channel;
        let frame = self.frame(shown);
        let good = String::from_utf8_lossy(&frame);
        let text = match (fault, self) {
            (Fault::Error, Dialect::Plain) => "911\r\n".into(),
            (Fault::Error, Dialect::MitutoyoMux) => format!("\09{channel}1\r"),
            (Fault::Error, Dialect::MitutoyoDmx) => good.replacen("MW", "MT", 1),
            (Fault::Error, Dialect::MitutoyoUwave) => format!("ST100{channel:02}012345678901\r"),
            (Fault::Error, Dialect::OptoRs) => "ERR0\r".into(),
            (Fault::Error, Dialect::MahrMillimar) => format!("{channel} ERR6\r"),
            (Fault::Error, Dialect::KeyenceDlRs1a) => "ER,M0,02\r\n".into(),
            (Fault::Error, Dialect::HeidenhainNd) => good.replacen("   \r", "?  \r", 1),
            (Fault::Error, Dialect::MtSics) => "S +\r\n".into(),
            (Fault::Error, Dialect::AAndD) => good.replacen("ST", "OL", 1),
            (Fault::Error, Dialect::Pattern) => "OUT OF BOUNDS\r\n".into(),
            (Fault::Sentinel, Dialect::MitutoyoDmx) => {
                format!("{channel:2} TO 999999.99 mm    \r\n")
            }
            (Fault::Sentinel, Dialect::KeyenceDlRs1a) => {
                format!("SR,{channel:02},000,+999.9999\r\n")
            }
            (Fault::Sentinel, Dialect::AAndD) => "OL,+9999999E+19\r\n".into(),
            (Fault::Identity, Dialect::MitutoyoDmx) => "DMX16 V2.00\r\n".into(),
            (Fault::Identity, Dialect::MitutoyoUwave) => "TI1205000123456789230\r".into(),
            (Fault::Identity, Dialect::OptoRs) => "SY235.1\r".into(),
            (Fault::Identity, Dialect::MtSics) => "I4 A 0123456789\r\n".into(),
            (Fault::Unstable, Dialect::MtSics) => good.replacen("S S", "S D", 1),
            (Fault::Unstable, Dialect::AAndD) => good.replacen("ST", "US", 1),
            (Fault::Peak, Dialect::HeidenhainNd) => good.replacen(" \r", "G\r", 1),
            _ => return None,
        };
        Some(text)
    }
}
