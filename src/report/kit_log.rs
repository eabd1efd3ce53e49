//! Kits and events as lines of a log.

use jiff::tz::TimeZone;

use super::time::local;
use crate::recipe::{Fit, Recipe};
use crate::station::{Kit, label};
use crate::store::{LoggedEvent, LoggedKit};

pub const KIT_HEADER: [&str; 6] = ["kit", "time", "closing", "verdict", "parts", "operator"];
pub const EVENT_HEADER: [&str; 3] = ["time", "operator", "event"];

pub fn kit_line(logged: &LoggedKit, recipe: &Recipe, zone: &TimeZone) -> [String; 6] {
    let kit = &logged.kit;
    let mut pieces = Vec::new();
    for (part, cell) in &kit.cells {
        pieces.push(label(&cell.to_string(), serial_of(kit, part)));
    }
    [
        kit.number.to_string(),
        local(logged.confirmed_at, zone),
        describe_fit(&kit.fit, recipe),
        kit.fit.verdict.words().into(),
        pieces.join(" + "),
        logged.operator.clone().unwrap_or_default(),
    ]
}

pub fn event_line(logged: &LoggedEvent, zone: &TimeZone) -> [String; 3] {
    [
        local(logged.at, zone),
        logged.operator.clone().unwrap_or_default(),
        logged.text.clone(),
    ]
}

/// The closing links, and then what their compensators need.
pub(super) fn describe_fit(fit: &Fit, recipe: &Recipe) -> String {
    let mut text = fit.show(recipe);
    for instruction in fit.instructions() {
        text += ", ";
        text += instruction;
    }
    text
}

pub(super) fn serial_of<'a>(kit: &'a Kit, part: &str) -> Option<&'a str> {
    kit.serials.get(part)?.as_deref()
}
