//! The names that an enum's variants have in JSON, as serde itself lists them.

use std::collections::BTreeSet;
use std::fmt::Display;

use serde::de::DeserializeOwned;
use serde::de::value::{MapDeserializer, StrDeserializer};
use serde_json::Value;

const NO_SUCH_KIND: &str = "?";

/// Serde refuses an unknown variant with a list of the known ones, which this error keeps.
#[derive(Debug, thiserror::Error)]
#[error("the kinds are {0:?}")]
struct Known(&'static [&'static str]);

impl serde::de::Error for Known {
    fn custom<T: Display>(cause: T) -> Known {
        panic!("this is no enum of that form: {cause}")
    }

    fn unknown_variant(_: &str, known: &'static [&'static str]) -> Known {
        Known(known)
    }
}

/// Of an enum that is written as `"kind"` or `{"kind": ...}`.
pub fn kinds<T: DeserializeOwned>() -> &'static [&'static str] {
    let refused = T::deserialize(StrDeserializer::<Known>::new(NO_SUCH_KIND));
    refused.err().unwrap().0
}

/// As [`kinds`], for an enum that its module does not export. `_field` only gives the type.
pub fn kinds_of_field<Owner, T: DeserializeOwned>(
    _field: fn(&Owner) -> &T,
) -> &'static [&'static str] {
    kinds::<T>()
}

/// Of an enum that is written as `{tag: "kind", ...}`.
pub fn tagged_kinds<T: DeserializeOwned>(tag: &str) -> &'static [&'static str] {
    let fields = [(tag, NO_SUCH_KIND)].into_iter();
    let refused = T::deserialize(MapDeserializer::<_, Known>::new(fields));
    refused.err().unwrap().0
}

/// Each kind must be in some sample, at one of `paths`. In a path, `*` is any key or index.
#[track_caller]
pub fn assert_all_pinned(kinds: &[&str], samples: &[Value], paths: &[&str]) {
    let mut pinned = BTreeSet::new();
    for path in paths {
        for value in values_at(samples, path) {
            match value {
                Value::String(kind) => {
                    pinned.insert(kind.as_str());
                }
                Value::Object(fields) => pinned.extend(fields.keys().map(String::as_str)),
                _ => {}
            }
        }
    }
    let mut missing = kinds.to_vec();
    missing.retain(|kind| !pinned.contains(kind));
    assert!(
        missing.is_empty(),
        "add samples of {missing:?} in src/formats/pinned"
    );
}

fn values_at<'a>(samples: &'a [Value], path: &str) -> Vec<&'a Value> {
    let mut found: Vec<&Value> = samples.iter().collect();
    for step in path.split_terminator('/') {
        let mut inner = Vec::new();
        for value in found {
            match value {
                Value::Array(items) if step == "*" => inner.extend(items),
                Value::Object(fields) if step == "*" => inner.extend(fields.values()),
                _ => inner.extend(value.get(step)),
            }
        }
        found = inner;
    }
    found
}
