//! Modbus RTU: reads one value from input or holding registers. The channel is the device's address.

use crc::{CRC_16_MODBUS, Crc};
use serde::Deserialize;

use super::{Datum, Meaning, Remark};
use crate::recipe::Size;

const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_MODBUS);
const EXCEPTION: u8 = 0x80;
/// The address, the function, a count or an exception's code, and the checksum.
const BYTES_BESIDES_DATA: usize = 5;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ModbusEntry {
    pub address: Option<u32>,
    register: u16,
    /// The size of one count.
    scale: f64,
    #[serde(default)]
    table: Table,
    #[serde(default, rename = "type")]
    number: Number,
    #[serde(default)]
    low_word_first: bool,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Table {
    Holding = 3,
    #[default]
    Input = 4,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Number {
    I16,
    U16,
    #[default]
    I32,
    U32,
    F32,
}

#[derive(Clone, Copy, Debug)]
pub struct Modbus(ModbusEntry);

impl Modbus {
    /// `None` if its `scale` is no size of a count.
    pub fn new(entry: ModbusEntry) -> Option<Modbus> {
        let is_sane = (1e-9..=1e6).contains(&entry.scale.abs());
        is_sane.then_some(Modbus(entry))
    }

    fn registers(&self) -> u8 {
        if matches!(self.0.number, Number::I16 | Number::U16) {
            1
        } else {
            2
        }
    }

    pub fn request(&self, address: u32) -> Vec<u8> {
        let [high, low] = self.0.register.to_be_bytes();
        let mut frame = vec![
            address as u8,
            self.0.table as u8,
            high,
            low,
            0,
            self.registers(),
        ];
        frame.extend(CRC.checksum(&frame).to_le_bytes());
        frame
    }

    /// The length of the reply that starts with these bytes, once that is known.
    pub fn reply_length(&self, start: &[u8]) -> Option<usize> {
        let function = start.get(1)?;
        if function & EXCEPTION != 0 {
            return Some(BYTES_BESIDES_DATA);
        }
        Some(BYTES_BESIDES_DATA + 2 * usize::from(self.registers()))
    }

    pub fn parse(&self, frame: &[u8]) -> Option<Datum> {
        let (body, crc) = frame.split_last_chunk()?;
        let [address, function, count, data @ ..] = body else {
            return None;
        };
        if CRC.checksum(body).to_le_bytes() != *crc || function & !EXCEPTION != self.0.table as u8 {
            return None;
        }
        let meaning = if function & EXCEPTION != 0 {
            Meaning::Fault(Remark::ModbusException { code: *count })
        } else if usize::from(*count) == data.len() {
            self.meaning_of(self.count_in(data)?)
        } else {
            return None;
        };
        Some(Datum {
            channel: Some((*address).into()),
            meaning,
        })
    }

    /// `None` for data of the wrong length, and NaN for the ends of a type's range, which devices
    /// send when they have no value.
    fn count_in(&self, data: &[u8]) -> Option<f64> {
        let count = match self.0.number {
            Number::I16 => match i16::from_be_bytes(data.try_into().ok()?) {
                i16::MIN | i16::MAX => f64::NAN,
                count => count.into(),
            },
            Number::U16 => match u16::from_be_bytes(data.try_into().ok()?) {
                u16::MAX => f64::NAN,
                count => count.into(),
            },
            Number::I32 => match self.long_in(data)?.cast_signed() {
                i32::MIN | i32::MAX => f64::NAN,
                count => count.into(),
            },
            Number::U32 => match self.long_in(data)? {
                u32::MAX => f64::NAN,
                count => count.into(),
            },
            // Through text, so that 150.012 does not become 150.01199341.
            Number::F32 => f32::from_bits(self.long_in(data)?)
                .to_string()
                .parse()
                .ok()?,
        };
        Some(count)
    }

    fn long_in(&self, data: &[u8]) -> Option<u32> {
        let long = u32::from_be_bytes(data.try_into().ok()?);
        Some(if self.0.low_word_first {
            long.rotate_left(16)
        } else {
            long
        })
    }

    fn meaning_of(&self, count: f64) -> Meaning {
        let Some(size) = Size::new(count * self.0.scale) else {
            return Meaning::Fault(Remark::NoValidValue);
        };
        let decimals = size.decimals().max(Size::nearest(self.0.scale).decimals());
        Meaning::Value {
            size,
            unit: None,
            decimals,
        }
    }
}
