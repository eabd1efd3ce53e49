//! Telling a wrong baud rate or parity from the bytes that it leaves.

use super::LineSettings;

/// The bytes as text, with escapes for what is not printable ASCII.
pub fn escaped(bytes: &[u8]) -> String {
    let escape = |&byte: &u8| {
        if matches!(byte, b'"' | b'\'') {
            char::from(byte).to_string()
        } else {
            byte.escape_ascii().to_string()
        }
    };
    bytes.iter().map(escape).collect()
}

/// `None` if the bytes look like honest text.
pub fn line_trouble(bytes: &[u8], line: &LineSettings) -> Option<String> {
    let is_text = |byte: u8| matches!(byte, b' '..=b'~' | b'\r' | b'\n' | b'\t' | 2 | 3 | 6);
    let (baud, framing) = (line.baud, line.framing);
    let strangers = bytes.iter().filter(|&&byte| !is_text(byte)).count();
    if strangers == 0 {
        return None;
    }
    if bytes.len() >= 3 && bytes.iter().all(|byte| is_text(byte & 0x7f)) {
        let with_parity = |remainder| bytes.iter().all(|byte| byte.count_ones() % 2 == remainder);
        let sent = [
            ("7E1 or 7E2", with_parity(0)),
            ("7O1", with_parity(1)),
            ("7N2", bytes.iter().all(|byte| *byte > 0x7f)),
        ];
        if let Some((sent, _)) = sent.iter().find(|(_, fits)| *fits) {
            return Some(format!(
                "the parity is wrong: bytes look like {sent} but the port is {framing}; set `framing`"
            ));
        }
    }
    Some(
        if framing.parity != 'N'
            && strangers > 1
            && bytes.iter().all(|&byte| byte == 0 || is_text(byte))
        {
            format!(
                "bytes fail the parity check of {framing}; set `framing` to what the gauge sends, often 8N1"
            )
        } else if strangers * 3 < bytes.len() {
            "a frame arrived damaged; measure again, and if it repeats, check the cable".into()
        } else {
            format!(
                "bytes are garbled at {baud} baud, so the baud rate is likely wrong; set `baud` to the gauge's"
            )
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_trouble_is_named() {
        let (plain, seven) = (
            LineSettings::new(9600, 8, 'N', 1),
            LineSettings::new(4800, 7, 'E', 2),
        );
        assert!(
            line_trouble(b"\x2d\x30\x30\xb1\xb2\x2e\x35\x30\x8d", &plain)
                .unwrap()
                .contains("look like 7E1 or 7E2")
        );
        assert!(
            line_trouble(b"\x80\xf8\x00\x78\xfe\x80", &plain)
                .unwrap()
                .contains("baud rate is likely wrong")
        );
        assert!(
            line_trouble(b"\x005\x00.0\x00", &seven)
                .unwrap()
                .contains("parity check")
        );
        assert!(
            line_trouble(b"150.\x0012", &plain)
                .unwrap()
                .contains("damaged")
        );
        assert_eq!(line_trouble(b"hello", &plain), None);
    }
}
