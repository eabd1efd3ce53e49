//! The catalogue that gives messages their words. It is `locales/en.ftl`, in Fluent's syntax.
//!
//! A message is any value that serialises to an object with the key `say`. That names its entry, and
//! its other fields are the entry's variables. A field may be another message, an [`Amount`] or a list.

#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::recipe::Amount;
use crate::station::Cell;
use crate::text::printable;

const ENGLISH: &str = include_str!("../../locales/en.ftl");
/// A drift may have touched a whole rack, and each cell has to be named.
const MAX_LISTED: usize = 1000;

/// A message with its type taken off, as it travels to a screen.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Phrase(Value);

pub struct Catalogue {
    bundle: FluentBundle<FluentResource>,
}

/// For the log, the socket and the command line.
pub fn english() -> &'static Catalogue {
    static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(Catalogue::english);
    &CATALOGUE
}

/// A message in English.
pub fn say(message: &impl Serialize) -> String {
    english().text(&Phrase::of(message))
}

impl Phrase {
    pub fn of(message: &impl Serialize) -> Phrase {
        Phrase(serde_json::to_value(message).unwrap_or_default())
    }
}

impl Catalogue {
    fn english() -> Catalogue {
        let mut bundle = FluentBundle::new_concurrent(vec!["en".parse().unwrap_or_default()]);
        // Terminals show the marks that would isolate each variable.
        bundle.set_use_isolating(false);
        let resource =
            FluentResource::try_new(ENGLISH.into()).unwrap_or_else(|(sound_part, _)| sound_part);
        bundle.add_resource_overriding(resource);
        Catalogue { bundle }
    }

    pub fn text(&self, phrase: &Phrase) -> String {
        self.value_text(&phrase.0)
    }

    /// A few capitals for the large display.
    pub fn headline(&self, phrase: &Phrase) -> String {
        let own = self.attribute(phrase, "headline");
        own.or_else(|| self.format("not-taken", None, &Map::new()))
            .unwrap_or_default()
            .to_uppercase()
    }

    /// What Enter would say, for the bottom line.
    pub fn enter_label(&self, phrase: &Phrase) -> Option<String> {
        self.attribute(phrase, "enter")
    }

    fn attribute(&self, phrase: &Phrase, attribute: &str) -> Option<String> {
        let fields = phrase.0.as_object()?;
        self.format(fields.get("say")?.as_str()?, Some(attribute), fields)
    }

    fn format(
        &self,
        key: &str,
        attribute: Option<&str>,
        fields: &Map<String, Value>,
    ) -> Option<String> {
        let message = self.bundle.get_message(key)?;
        let pattern = match attribute {
            Some(name) => message.get_attribute(name)?.value(),
            None => message.value()?,
        };
        let mut variables = FluentArgs::new();
        for (name, value) in fields {
            variables.set(name.as_str(), self.variable(name, value));
        }
        let mut errors = Vec::new();
        let text = self
            .bundle
            .format_pattern(pattern, Some(&variables), &mut errors);
        #[cfg(test)]
        assert!(errors.is_empty(), "{key}: {errors:?}");
        // An entry may run over several lines of its file.
        Some(text.replace('\n', " "))
    }

    /// What is missing or empty is the number 0, which an entry can tell from any text.
    fn variable(&self, name: &str, value: &Value) -> FluentValue<'static> {
        match value {
            Value::Null => 0.into(),
            Value::Array(items) if items.is_empty() => 0.into(),
            Value::Array(_) if name == "cells" => {
                Cell::join(&Vec::<Cell>::deserialize(value).unwrap_or_default()).into()
            }
            Value::Number(number) => match number.as_u64() {
                Some(count) => count.into(),
                None => self.value_text(value).into(),
            },
            _ => self.value_text(value).into(),
        }
    }

    fn value_text(&self, value: &Value) -> String {
        match value {
            Value::Null => String::new(),
            Value::Bool(true) => "yes".into(),
            Value::Bool(false) => "no".into(),
            Value::Number(number) => number.as_f64().unwrap_or_default().to_string(),
            Value::String(text) => printable(text).into(),
            Value::Array(items) => self.list_text(items),
            Value::Object(fields) => match fields.get("say").and_then(Value::as_str) {
                Some(key) => self.format(key, None, fields).unwrap_or_else(|| key.into()),
                None => Amount::deserialize(value)
                    .map(|amount| amount.to_string())
                    .unwrap_or_default(),
            },
        }
    }

    fn list_text(&self, items: &[Value]) -> String {
        let mut texts: Vec<String> = items
            .iter()
            .take(MAX_LISTED)
            .map(|item| self.value_text(item))
            .collect();
        if items.len() > MAX_LISTED {
            texts.push("…".into());
        }
        texts.join(", ")
    }
}
