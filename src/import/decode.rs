//! From bytes to text whose lines end in LF.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

/// `if_unclear` settles a file whose few letters could be Cyrillic or Western alike.
pub fn text(
    bytes: Vec<u8>,
    given: Option<&'static Encoding>,
    if_unclear: Option<&'static Encoding>,
) -> Result<String, String> {
    let (encoding, mark) = match Encoding::for_bom(&bytes).or(given.map(|encoding| (encoding, 0))) {
        Some(known) => known,
        None => (
            guess(&bytes)
                .or(if_unclear)
                .ok_or("its letters may be Cyrillic or Western; add --encoding windows-1251 or windows-1252")?,
            0,
        ),
    };
    let broken = || {
        format!(
            "it is not whole {} text; save it again as UTF-8",
            encoding.name()
        )
    };
    let mut text = match encoding == UTF_8 {
        true => String::from_utf8(bytes).map_err(|_| broken())?,
        false => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(broken)?
            .into_owned(),
    };
    // Files that were joined end to end have a mark in the middle, and old ones end in Ctrl-Z.
    if text.contains('\u{feff}') {
        text.retain(|c| c != '\u{feff}');
    }
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.contains('\0') {
        return Err("it is not a text file; save it as CSV or xlsx, or text as UTF-8".into());
    }
    if text.contains('\r') {
        let mut after_return = false;
        let mut bytes = text.into_bytes();
        bytes.retain(|&byte| {
            !(std::mem::replace(&mut after_return, byte == b'\r') && byte == b'\n')
        });
        bytes
            .iter_mut()
            .filter(|byte| **byte == b'\r')
            .for_each(|byte| *byte = b'\n');
        text = String::from_utf8(bytes).map_err(|_| broken())?;
    }
    Ok(text)
}

/// General detectors know no UTF-16, and guess wildly on a table with three words in it.
fn guess(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |first: usize| {
        start
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    if 8 * zeros(0).max(zeros(1)) > start.len() {
        return Some(if zeros(0) > zeros(1) {
            UTF_16BE
        } else {
            UTF_16LE
        });
    }
    if std::str::from_utf8(bytes).is_ok() {
        return Some(UTF_8);
    }
    // A Cyrillic word is all high bytes; a Western one has them among ASCII letters.
    let is_letter = |byte: u8| byte >= 0xc0;
    let neighbours = |other: fn(u8) -> bool| {
        bytes
            .windows(2)
            .filter(|pair| {
                is_letter(pair[0]) && other(pair[1]) || other(pair[0]) && is_letter(pair[1])
            })
            .count()
    };
    let (cyrillic, western) = (
        neighbours(|byte| byte >= 0xc0),
        neighbours(|byte| byte.is_ascii_alphabetic()),
    );
    const DIAMETER_AND_TIMES: [u8; 3] = [0xd8, 0xf8, 0xd7];
    match cyrillic.cmp(&western) {
        std::cmp::Ordering::Greater => Some(WINDOWS_1251),
        std::cmp::Ordering::Less => Some(WINDOWS_1252),
        std::cmp::Ordering::Equal => bytes
            .iter()
            .all(|byte| !is_letter(*byte) || DIAMETER_AND_TIMES.contains(byte))
            .then_some(WINDOWS_1252),
    }
}
