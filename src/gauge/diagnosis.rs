//! Telling a wrong baud rate or parity from the bytes that it leaves.

use super::{LineSettings, Parity, Remark};

const STX: u8 = 2;
const ETX: u8 = 3;
const ACK: u8 = 6;

/// The bytes as text, with escapes for what is not printable ASCII.
pub fn escaped(bytes: &[u8]) -> String {
    let mut text = String::new();
    for &byte in bytes {
        if matches!(byte, b'"' | b'\'') {
            text.push(byte.into());
        } else {
            text += &byte.escape_ascii().to_string();
        }
    }
    text
}

fn is_text(byte: u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\r' | b'\n' | b'\t' | STX | ETX | ACK)
}

/// `None` if the bytes look like honest text.
pub fn line_trouble(bytes: &[u8], line: &LineSettings) -> Option<Remark> {
    let framing = line.framing.to_string();
    let strangers = bytes.iter().filter(|&&byte| !is_text(byte)).count();
    if strangers == 0 {
        return None;
    }
    if let Some(sent) = seven_bit_framing(bytes) {
        return Some(Remark::WrongParity { sent, framing });
    }
    // The driver turns a byte that fails the parity check into a zero.
    let has_only_zeros = bytes.iter().all(|&byte| byte == 0 || is_text(byte));
    if line.framing.parity != Parity::None && strangers > 1 && has_only_zeros {
        Some(Remark::ParityFails { framing })
    } else if strangers * 3 < bytes.len() {
        Some(Remark::FrameDamaged)
    } else {
        Some(Remark::WrongBaud { baud: line.baud })
    }
}

/// Seven-bit text that is read as eight has its parity or stop bit on top of each byte.
fn seven_bit_framing(bytes: &[u8]) -> Option<&'static str> {
    if bytes.len() < 3 || !bytes.iter().all(|byte| is_text(byte & 0x7f)) {
        return None;
    }
    let odd_bytes = bytes
        .iter()
        .filter(|byte| byte.count_ones() % 2 == 1)
        .count();
    if odd_bytes == 0 {
        Some("7E1 or 7E2")
    } else if odd_bytes == bytes.len() {
        Some("7O1")
    } else if bytes.iter().all(|&byte| byte > 0x7f) {
        Some("7N2")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_trouble_is_named() {
        let plain = LineSettings::new(9600, 8, Parity::None, 1);
        let seven = LineSettings::new(4800, 7, Parity::Even, 2);
        let even = Remark::WrongParity {
            sent: "7E1 or 7E2",
            framing: "8N1".into(),
        };
        assert_eq!(
            line_trouble(b"\x2d\x30\x30\xb1\xb2\x2e\x35\x30\x8d", &plain),
            Some(even)
        );
        assert_eq!(
            line_trouble(b"\x80\xf8\x00\x78\xfe\x80", &plain),
            Some(Remark::WrongBaud { baud: 9600 })
        );
        assert_eq!(
            line_trouble(b"\x005\x00.0\x00", &seven),
            Some(Remark::ParityFails {
                framing: "7E2".into()
            })
        );
        assert_eq!(
            line_trouble(b"150.\x0012", &plain),
            Some(Remark::FrameDamaged)
        );
        assert_eq!(line_trouble(b"hello", &plain), None);
    }
}
