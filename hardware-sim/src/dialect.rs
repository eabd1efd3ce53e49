//! What each gauge puts on the wire, written from the manuals. It shares nothing with the station's parsers.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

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

fn sealed(body: &[u8]) -> Vec<u8> {
    [
        body,
        &crc::Crc::<u16>::new(&crc::CRC_16_MODBUS)
            .checksum(body)
            .to_le_bytes(),
    ]
    .concat()
}

impl Dialect {
    pub fn is_scale(self) -> bool {
        matches!(self, Dialect::MtSics | Dialect::AAndD)
    }

    pub fn first_channel(self) -> u8 {
        u8::from(self != Dialect::KeyenceDlRs1a)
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
                String::from_utf8_lossy(request)
                    .trim_matches(|c: char| !c.is_ascii_digit())
                    .parse()
                    .ok()
            }
            _ => None,
        }
    }

    pub fn frame(self, shown: Shown) -> Vec<u8> {
        let Shown {
            channel, in_inches, ..
        } = shown;
        let (value, places) = if in_inches {
            (shown.value / 25.4, 6)
        } else {
            (shown.value, shown.decimals)
        };
        let unit = |metric, imperial| if in_inches { imperial } else { metric };
        let (sign, size) = (if value < 0.0 { '-' } else { '+' }, value.abs());
        let text = match self {
            Dialect::Plain => format!("{value:.places$}{}\r\n", unit("", " in")),
            Dialect::MitutoyoMux => format!("0{channel}A{value:+09.places$}\r"),
            Dialect::MitutoyoDmx => format!(
                "{channel:2} MW {value:+010.places$} {:6}\r\n",
                unit("mm", "inch")
            ),
            Dialect::MitutoyoUwave => {
                format!("DT100{channel:02}{value:+012.places$}{}\r", unit("M", "I"))
            }
            Dialect::OptoRs => format!("{value:+08.places$}\r"),
            Dialect::MahrMillimar => {
                format!("{channel} {value:+08.places$} {} =\r", unit("mm", "inch"))
            }
            Dialect::KeyenceDlRs1a if channel == 0 => format!("M0,{value:+09.4}\r\n"),
            Dialect::KeyenceDlRs1a => format!("SR,{channel:02},000,{value:+09.4}\r\n"),
            Dialect::HeidenhainNd => format!("{sign}{size:10.places$} {}  \r\n", unit(" ", "\"")),
            Dialect::MtSics => format!("S S {value:10.places$} g\r\n"),
            Dialect::AAndD => format!("ST,{value:+09.places$}  g\r\n"),
            Dialect::Pattern => format!("{sign}{size:8.places$}, {}\r\n", unit("MM", "IN")),
            Dialect::ModbusRtu => {
                return sealed(
                    &[
                        &[channel, 4, 4],
                        &((value * 1e4).round() as i32).to_be_bytes()[..],
                    ]
                    .concat(),
                );
            }
        };
        text.into_bytes()
    }

    /// The gauge's key for taking back its last reading.
    pub fn cancel(self, channel: u8) -> Option<Vec<u8>> {
        (self == Dialect::MitutoyoUwave)
            .then(|| format!("ST100{channel:02}012345678999\r").into_bytes())
    }

    /// Wherever the format lets it, the bad frame carries the plausible value in `shown`.
    /// `None` if this gauge has no such fault.
    pub fn faulty(self, fault: Fault, shown: Shown) -> Option<Vec<u8>> {
        let (good, channel) = (self.frame(shown), shown.channel);
        let edited = |from: &str, to: &str| String::from_utf8_lossy(&good).replacen(from, to, 1);
        let point = good
            .iter()
            .position(|&byte| byte == b'.')
            .filter(|_| self != Dialect::ModbusRtu)
            .unwrap_or(5);
        let text = match (fault, self) {
            (Fault::Truncated, _) => return Some(good[..=point].into()),
            (Fault::Damaged, Dialect::ModbusRtu) => {
                return Some([&good[..6], &[good[6] ^ 1], &good[7..]].concat());
            }
            (Fault::Damaged, _) => {
                return Some([&good[..=point], &[0], &good[point + 2..]].concat());
            }
            (Fault::Long, _) => return Some([&[b' '; 600][..], &good].concat()),
            (Fault::Parity, _) => {
                return Some(
                    good.iter()
                        .map(|byte| byte & 0x7f | ((byte & 0x7f).count_ones() as u8 % 2) << 7)
                        .collect(),
                );
            }
            (Fault::Baud, _) => {
                return Some(
                    good.iter()
                        .map(|byte| [0x80, 0xf8, 0x00, 0xfe][usize::from(byte % 4)])
                        .collect(),
                );
            }
            (Fault::Wild, _) => {
                return Some(self.frame(Shown {
                    value: shown.value / 25.4,
                    ..shown
                }));
            }
            (Fault::Error, Dialect::ModbusRtu) => return Some(sealed(&[channel, 0x84, 4])),
            (Fault::Sentinel, Dialect::ModbusRtu) => {
                return Some(sealed(&[channel, 4, 4, 0x7f, 0xff, 0xff, 0xff]));
            }
            (Fault::Error, Dialect::Plain) => "911\r\n".into(),
            (Fault::Error, Dialect::MitutoyoMux) => format!("\09{channel}1\r"),
            (Fault::Error, Dialect::MitutoyoDmx) => edited("MW", "MT"),
            (Fault::Error, Dialect::MitutoyoUwave) => format!("ST100{channel:02}012345678901\r"),
            (Fault::Error, Dialect::OptoRs) => "ERR0\r".into(),
            (Fault::Error, Dialect::MahrMillimar) => format!("{channel} ERR6\r"),
            (Fault::Error, Dialect::KeyenceDlRs1a) => "ER,M0,02\r\n".into(),
            (Fault::Error, Dialect::HeidenhainNd) => edited("   \r", "?  \r"),
            (Fault::Error, Dialect::MtSics) => "S +\r\n".into(),
            (Fault::Error, Dialect::AAndD) => edited("ST", "OL"),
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
            (Fault::Unstable, Dialect::MtSics) => edited("S S", "S D"),
            (Fault::Unstable, Dialect::AAndD) => edited("ST", "US"),
            (Fault::Peak, Dialect::HeidenhainNd) => edited(" \r", "G\r"),
            _ => return None,
        };
        Some(text.into_bytes())
    }
}
