//! Comparing JSON with what an earlier release wrote.

use serde_json::Value;

/// `now` must have all that `then` had. Its objects may have more keys.
#[track_caller]
pub fn assert_keeps(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            for (key, then) in then {
                let Some(now) = now.get(key) else {
                    panic!("{place}/{key} is gone");
                };
                assert_keeps(now, then, &format!("{place}/{key}"));
            }
        }
        (Value::Array(now), Value::Array(then)) => {
            assert_eq!(now.len(), then.len(), "the length of {place}");
            for (index, (now, then)) in now.iter().zip(then).enumerate() {
                assert_keeps(now, then, &format!("{place}/{index}"));
            }
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}
