//! Reading the station's JSON, where what is missing counts as empty.

use serde_json::Value;

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or("")
}

pub fn list(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        _ => &[],
    }
}

/// Why the station refused, if this reply says that it did.
pub fn refusal_in(reply: &Value) -> Option<String> {
    reply["error"].as_str().map(String::from)
}
