//! A `pattern` for frames that no protocol knows. All of a frame but its numbers is kept to the
//! letter, so that one in another mode, such as a maximum, is not read.

use std::sync::LazyLock;

use regex::Regex;

static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
    let number = r" *(?<sign>[+-]?) *\d+\.(?<fraction>\d+)(?<exponent>[Ee][+-]?\d+)?";
    Regex::new(number).expect("a fixed pattern")
});
static UNIT: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(?<before>[ ,]*)(?i:mm|inch|in|um|mg|kg|g)\b").expect("a fixed pattern")
});

/// What would change a number's meaning, and so must not become fixed text: a sign after it, or
/// the mark of an unstable, held or extreme value.
static TELLING: LazyLock<Regex> = LazyLock::new(|| {
    let late_sign = r"\.\d+ *[A-Za-z]{0,4} *[+-] *(?:$|[^ \d])";
    let mark = r"\?|(?i:\b(?:US|OL|MAX|MIN|TIR|PEAK|HOLD|UNSTABLE)\b)";
    Regex::new(&format!("{late_sign}|{mark}")).expect("a fixed pattern")
});

fn literal(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        // A quote would end the station file's string.
        if c.is_ascii_control() || c == '\'' {
            escaped += &format!(r"\x{:02X}", u32::from(c));
        } else {
            escaped += &regex::escape(&c.to_string());
        }
    }
    escaped
}

fn pattern_of(frame: &str) -> Option<String> {
    let count = NUMBER.find_iter(frame).count();
    let mut pattern = String::new();
    let mut done = 0;
    for (found, number) in NUMBER.captures_iter(frame).zip(1..) {
        let whole = found.get(0)?;
        let suffix = if count == 1 {
            String::new()
        } else {
            format!("{number}")
        };
        let before = frame.get(done..whole.start())?;
        pattern += &format!(r"{} *(?<sign{suffix}>[+-]?) *", literal(before));
        done = whole.end();
        let unit = UNIT.captures(&frame[done..]);
        // With no unit in the frame, the count of decimals is all that shows a lost digit or inch mode.
        let digits = match (found.name("exponent"), &unit) {
            (Some(_), _) => r"\d+\.\d+[Ee][+-]?\d+".to_string(),
            (None, Some(_)) => r"\d+\.\d+".to_string(),
            (None, None) => format!(r"\d+\.\d{{{}}}", found["fraction"].len()),
        };
        pattern += &format!("(?<value{suffix}>{digits})");
        if let Some(unit) = unit {
            pattern += &format!("{}(?<unit{suffix}>[A-Za-z]+)", literal(&unit["before"]));
            done += unit[0].len();
        }
    }
    (count > 0).then(|| pattern + &literal(&frame[done..]))
}

/// `None` unless all the frames that hold a number are alike.
pub fn pattern(frames: &[Vec<u8>]) -> Option<String> {
    let mut patterns = Vec::new();
    for frame in frames {
        let text = std::str::from_utf8(frame).ok()?;
        if !text.is_ascii() || text.contains('\0') || TELLING.is_match(text) {
            return None;
        }
        patterns.extend(pattern_of(text));
    }
    patterns.dedup();
    let [only] = patterns.try_into().ok()?;
    Some(only)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_pattern_is_guessed_that_would_hide_a_sign_or_a_mark() {
        let guess = |frame: &str| pattern(&[frame.into()]);
        for frame in [
            "  0.010-",
            "0.010- mm",
            "0.010 mm -",
            "W: 405.17 g ?",
            "US 405.17 g",
            "MAX 25.010 mm",
        ] {
            assert_eq!(guess(frame), None, "{frame}");
        }
        for frame in [
            "W: 405.17 g",
            "X=-0.010 mm",
            "A 1.50 -2.50",
            "17.512E-3,+3.7012E+0",
        ] {
            assert!(guess(frame).is_some(), "{frame}");
        }
    }
}
