//! From bytes to text whose lines end in LF.

use std::cmp::Ordering;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

use super::error::FileFault;

const BYTE_ORDER_MARK: char = '\u{feff}';
const CTRL_Z: char = '\x1a';
/// Text is UTF-16 if more than one in so many of its first bytes is a zero on the same side.
const UTF16_ZERO_IN: usize = 8;
const UTF16_SAMPLE_BYTES: usize = 4096;
/// Both code pages have their letters from here up.
const FIRST_HIGH_LETTER: u8 = 0xc0;
/// Ø, ø and × in the Western code page.
const DIAMETER_AND_TIMES: [u8; 3] = [0xd8, 0xf8, 0xd7];

/// `if_unclear` settles a file whose few letters could be Cyrillic or Western alike.
pub fn text(
    bytes: Vec<u8>,
    given: Option<&'static Encoding>,
    if_unclear: Option<&'static Encoding>,
) -> Result<String, FileFault> {
    let (encoding, mark_length) = if let Some(marked) = Encoding::for_bom(&bytes) {
        marked
    } else if let Some(given) = given {
        (given, 0)
    } else {
        let guessed = guess(&bytes).or(if_unclear);
        (guessed.ok_or(FileFault::UnclearEncoding)?, 0)
    };
    let Some(mut text) = decode(bytes, encoding, mark_length) else {
        let encoding = encoding.name();
        return Err(FileFault::BrokenText { encoding });
    };
    // Files that were joined end to end have a mark in the middle, and old ones end in Ctrl-Z.
    if text.contains(BYTE_ORDER_MARK) {
        text.retain(|c| c != BYTE_ORDER_MARK);
    }
    text.truncate(text.trim_end_matches(CTRL_Z).len());
    if text.contains('\0') {
        return Err(FileFault::NotText);
    }
    if text.contains('\r') {
        text = with_line_feeds(text);
    }
    Ok(text)
}

fn decode(bytes: Vec<u8>, encoding: &'static Encoding, mark_length: usize) -> Option<String> {
    if encoding == UTF_8 {
        return String::from_utf8(bytes).ok();
    }
    let body = &bytes[mark_length..];
    let text = encoding.decode_without_bom_handling_and_without_replacement(body)?;
    Some(text.into_owned())
}

/// Turns CR LF and a lone CR into LF. It works in place, since the text may be large.
fn with_line_feeds(text: String) -> String {
    let mut bytes = text.into_bytes();
    let mut previous = 0;
    bytes.retain(|&byte| {
        let ends_a_pair = previous == b'\r' && byte == b'\n';
        previous = byte;
        !ends_a_pair
    });
    for byte in &mut bytes {
        if *byte == b'\r' {
            *byte = b'\n';
        }
    }
    String::from_utf8(bytes).expect("only ASCII bytes were changed")
}

/// General detectors know no UTF-16, and guess wildly on a table with three words in it.
fn guess(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some(utf16) = guess_utf16(bytes) {
        return Some(utf16);
    }
    if std::str::from_utf8(bytes).is_ok() {
        return Some(UTF_8);
    }
    guess_code_page(bytes)
}

fn guess_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(UTF16_SAMPLE_BYTES)];
    let mut leading_zeros = 0;
    let mut trailing_zeros = 0;
    for pair in sample.chunks(2) {
        if pair[0] == 0 {
            leading_zeros += 1;
        }
        if pair.get(1) == Some(&0) {
            trailing_zeros += 1;
        }
    }
    if UTF16_ZERO_IN * usize::max(leading_zeros, trailing_zeros) <= sample.len() {
        None
    } else if leading_zeros > trailing_zeros {
        Some(UTF_16BE)
    } else {
        Some(UTF_16LE)
    }
}

/// A Cyrillic word is all high bytes; a Western one has them among ASCII letters.
fn guess_code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let mut cyrillic_pairs = 0_usize;
    let mut western_pairs = 0_usize;
    for pair in bytes.windows(2) {
        let lower = pair[0].min(pair[1]);
        let higher = pair[0].max(pair[1]);
        if lower >= FIRST_HIGH_LETTER {
            cyrillic_pairs += 1;
        } else if higher >= FIRST_HIGH_LETTER && lower.is_ascii_alphabetic() {
            western_pairs += 1;
        }
    }
    match cyrillic_pairs.cmp(&western_pairs) {
        Ordering::Greater => Some(WINDOWS_1251),
        Ordering::Less => Some(WINDOWS_1252),
        Ordering::Equal if bytes.iter().any(is_unclear_letter) => None,
        Ordering::Equal => Some(WINDOWS_1252),
    }
}

fn is_unclear_letter(byte: &u8) -> bool {
    *byte >= FIRST_HIGH_LETTER && !DIAMETER_AND_TIMES.contains(byte)
}
