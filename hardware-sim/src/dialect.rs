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

const TARE: f64 = 87.7;
const SPARE_CHANNEL: u8 = 9;

pub const MODBUS_FIRST_REGISTER: u8 = 0x37;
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
    Kern,
    SartoriusSbi,
    Ohaus,
    StGs,
    ModbusRtu,
    /// A Starrett indicator, which the station reads with a user's pattern.
    Pattern,
    /// It sends all its values in one frame, each with an exponent.
    BatteryTester,
    /// A cable that types. On a box with several, channel 2 begins with `B`, and so on.
    Keyboard,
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
    /// A good frame from a channel that the station does not use.
    Spare,
}

/// How a device or its line is set up, beyond its protocol.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Habits {
    /// A scale prints an id, the gross weight and the tare with its net weight.
    pub printout: bool,
    /// A two-wire line echoes each request, and adds a zero before and after the reply.
    pub echo: bool,
    /// Modbus channels are registers of device 1, two apart, and not devices.
    pub registers: bool,
    /// The maker's other format: A&D's CSV, DeltaRange, Keyence's pedal, or Tab in place of Enter.
    pub variant: bool,
}

/// One channel's value, in mm or g.
#[derive(Clone, Copy)]
pub struct Shown {
    pub channel: u8,
    pub value: f64,
    pub decimals: usize,
    pub in_inches: bool,
    pub habits: Habits,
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

/// A small value is sent in thousandths, as a meter does on its milliohm range.
fn with_exponent(shown: Shown) -> String {
    let places = shown.decimals;
    if shown.value.abs() < 1.0 {
        format!("{:9.places$}E-3", shown.value * 1e3)
    } else {
        format!("{:9.places$}E+0", shown.value)
    }
}

pub fn key_prefix(channel: u8) -> String {
    match channel {
        2..=26 => char::from(b'A' + channel - 1).to_string(),
        _ => String::new(),
    }
}

/// What a line with these habits makes of a reply to `request`.
pub fn on_the_line(request: &[u8], reply: &[u8], habits: Habits) -> Vec<u8> {
    if habits.echo {
        [request, &[0], reply, &[0]].concat()
    } else {
        reply.into()
    }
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
        use Dialect::{AAndD, Kern, MtSics, Ohaus, SartoriusSbi, StGs};
        matches!(self, MtSics | AAndD | Kern | SartoriusSbi | Ohaus | StGs)
    }

    pub fn first_channel(self) -> u8 {
        if self == Dialect::KeyenceDlRs1a { 0 } else { 1 }
    }

    /// What a station file needs besides the protocol's name.
    pub fn station_settings(self) -> &'static str {
        match self {
            Dialect::ModbusRtu => "modbus = { register = 0x37, scale = 0.0001 }",
            Dialect::Pattern => r"pattern = '(?<sign>[+-]) *(?<value>\d+\.\d+), (?<unit>MM|IN)'",
            Dialect::BatteryTester => {
                "protocol = 'pattern'\npattern = '(?<value1>[^,]+),(?<value2>[^,]+)'\n\
                 poll_command = \":FETCH?\\r\\n\""
            }
            _ => "",
        }
    }

    /// The channel that a request asks for, where requests name one.
    pub fn polled_channel(self, request: &[u8], habits: Habits) -> Option<u8> {
        match self {
            Dialect::ModbusRtu if habits.registers => {
                Some(request.get(3)?.wrapping_sub(MODBUS_FIRST_REGISTER) / 2 + 1)
            }
            Dialect::ModbusRtu => request.first().copied(),
            Dialect::MitutoyoMux | Dialect::MitutoyoDmx | Dialect::MahrMillimar => {
                let text = String::from_utf8_lossy(request);
                let digits = text.trim_matches(|letter: char| !letter.is_ascii_digit());
                digits.parse().ok()
            }
            _ => None,
        }
    }

    /// All that one press or one request brings. Only a battery tester takes several values.
    pub fn output(self, shown: &[Shown]) -> Vec<u8> {
        let only = shown[0];
        if self == Dialect::BatteryTester {
            let values: Vec<String> = shown.iter().map(|own| with_exponent(*own)).collect();
            return format!("{}\r\n", values.join(",")).into_bytes();
        }
        if only.habits.printout && self.is_scale() {
            return self.printout(only).into_bytes();
        }
        self.frame(only)
    }

    fn printout(self, shown: Shown) -> String {
        let places = shown.decimals;
        let net = shown.value;
        let lines = [(net + TARE, "G", "GS"), (TARE, "T", "TR"), (net, "N", "NT")];
        let mut text = "LAB-0123\r\n".to_string();
        for (weight, letter, kind) in lines {
            text += &match self {
                Dialect::SartoriusSbi => format!("{letter:6}+ {weight:8.places$} g  \r\n"),
                Dialect::Ohaus => format!("{weight:11.places$} g   {letter}\r\n"),
                Dialect::StGs => format!("ST,{kind},+{weight:7.places$}g   \r\n"),
                _ if letter == "N" => String::from_utf8_lossy(&self.frame(shown)).into(),
                _ => format!("{letter} {weight:10.places$} g\r\n"),
            };
        }
        text
    }

    fn variant_frame(self, shown: Shown) -> Option<String> {
        let (value, places) = shown.number();
        match self {
            Dialect::AAndD => Some(format!("ST,{value:+09.places$},  g\r\n")),
            Dialect::MtSics => Some(format!("S S {value:9.places$}  g\r\n")),
            Dialect::KeyenceDlRs1a => Some(format!("DR,04,{value:+09.4}\r\n")),
            Dialect::Keyboard => Some(format!("{}{value:.places$}\t", key_prefix(shown.channel))),
            _ => None,
        }
    }

    pub fn frame(self, shown: Shown) -> Vec<u8> {
        if shown.habits.variant
            && let Some(text) = self.variant_frame(shown)
        {
            return text.into_bytes();
        }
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
            Dialect::Kern => format!(
                " {}{size:10.places$} g  \r\n",
                if value < 0.0 { '-' } else { ' ' }
            ),
            Dialect::SartoriusSbi => format!("{sign} {size:8.places$} g  \r\n"),
            Dialect::Ohaus => format!("{value:11.places$} g\r\n"),
            Dialect::StGs => format!("ST,GS,{sign}{size:7.places$}g   \r\n"),
            Dialect::BatteryTester => format!("{}\r\n", with_exponent(shown)),
            Dialect::Keyboard => format!("{}{value:.places$}\r", key_prefix(channel)),
            Dialect::Pattern => format!("{sign}{size:8.places$}, {}\r\n", shown.unit("MM", "IN")),
            Dialect::ModbusRtu => {
                let counts = (value * MODBUS_COUNTS_PER_UNIT).round() as i32;
                let address = if shown.habits.registers { 1 } else { channel };
                return modbus_reply(address, counts);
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
            (Fault::Spare, _) => {
                let channel = SPARE_CHANNEL;
                frame = self.frame(Shown { channel, ..shown });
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
            (Fault::Error, Dialect::Kern) => "           Error\r\n".into(),
            (Fault::Error, Dialect::SartoriusSbi) => "   Err 123    \r\n".into(),
            (Fault::Error, Dialect::Ohaus) => "ES\r\n".into(),
            (Fault::Error, Dialect::StGs) => good.replacen("ST", "OL", 1),
            (Fault::Sentinel, Dialect::BatteryTester) => " 1000.00E+6, 3.700E+0\r\n".into(),
            (Fault::Unstable, Dialect::Kern | Dialect::SartoriusSbi) => good.replacen('g', " ", 1),
            (Fault::Unstable, Dialect::Ohaus) => good.replacen('g', "g ?", 1),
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
            (Fault::Unstable, Dialect::AAndD | Dialect::StGs) => good.replacen("ST", "US", 1),
            (Fault::Peak, Dialect::HeidenhainNd) => good.replacen(" \r", "G\r", 1),
            _ => return None,
        };
        Some(text)
    }
}
