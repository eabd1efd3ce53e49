//! Modbus RTU: reads one value from input or holding registers. The channel is the device's address.

use crc::{CRC_16_MODBUS, Crc};
use serde::Deserialize;

use super::{Meaning, Message, fault};
use crate::recipe::Size;

const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_MODBUS);
const EXCEPTION: u8 = 0x80;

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
    pub fn new(entry: ModbusEntry) -> Result<Modbus, String> {
        let is_sane = (1e-9..=1e6).contains(&entry.scale.abs());
        is_sane
            .then_some(Modbus(entry))
            .ok_or_else(|| "`scale` is the size of one count, such as 0.001".into())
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
        Some(if start.get(1)? & EXCEPTION == 0 {
            5 + 2 * usize::from(self.registers())
        } else {
            5
        })
    }

    pub fn parse(&self, frame: &[u8]) -> Option<Message> {
        let (body, crc) = frame.split_last_chunk()?;
        let [address, function, count, data @ ..] = body else {
            return None;
        };
        if CRC.checksum(body).to_le_bytes() != *crc || function & !EXCEPTION != self.0.table as u8 {
            return None;
        }
        let meaning = if function & EXCEPTION == 0 {
            self.value(data)
                .filter(|_| usize::from(*count) == data.len())?
        } else {
            fault(format!(
                "Modbus exception {count}; check `register` and `table`"
            ))
        };
        Some(Message {
            channel: Some((*address).into()),
            meaning,
        })
    }

    fn value(&self, data: &[u8]) -> Option<Meaning> {
        let long = || {
            let word = u32::from_be_bytes(data.try_into().ok()?);
            Some(if self.0.low_word_first {
                word.rotate_left(16)
            } else {
                word
            })
        };
        let short = || Some(u16::from_be_bytes(data.try_into().ok()?));
        // Devices send the ends of a type's range for "no value".
        let inner = |count: f64, least: f64, most: f64| {
            if least < count && count < most {
                count
            } else {
                f64::NAN
            }
        };
        let count = match self.0.number {
            Number::I16 => inner(
                short()?.cast_signed().into(),
                i16::MIN.into(),
                i16::MAX.into(),
            ),
            Number::U16 => inner(short()?.into(), -1.0, u16::MAX.into()),
            Number::I32 => inner(
                long()?.cast_signed().into(),
                i32::MIN.into(),
                i32::MAX.into(),
            ),
            Number::U32 => inner(long()?.into(), -1.0, u32::MAX.into()),
            // Through text, so that 150.012 does not become 150.01199341.
            Number::F32 => f32::from_bits(long()?).to_string().parse().ok()?,
        };
        Some(match Size::new(count * self.0.scale) {
            Some(size) => Meaning::Value {
                size,
                unit: None,
                decimals: size.decimals().max(Size::nearest(self.0.scale).decimals()),
            },
            None => fault("the device has no valid value; check the sensor, `type` and `scale`"),
        })
    }
}
