use std::collections::BTreeSet;

use strum::VariantNames;

use super::*;
use crate::recipe::Implausible;
use crate::station::{
    Deed, Note, Problem, Question, Refusal, Removal, Task, Undoable, Warning, Withdrawal,
};
use crate::text::{Choices, NameFault};

/// The kinds of message that can be an instruction.
const WITH_HEADLINES: [&[&str]; 5] = [
    Deed::VARIANTS,
    Question::VARIANTS,
    Problem::VARIANTS,
    Note::VARIANTS,
    Task::VARIANTS,
];
const OTHERS: [&[&str]; 8] = [
    Refusal::VARIANTS,
    Removal::VARIANTS,
    Withdrawal::VARIANTS,
    Warning::VARIANTS,
    Undoable::VARIANTS,
    Implausible::VARIANTS,
    NameFault::VARIANTS,
    Choices::VARIANTS,
];

#[test]
fn the_catalogue_has_no_mistake_of_syntax() {
    let errors = FluentResource::try_new(ENGLISH.into())
        .err()
        .map(|(_, errors)| errors);
    assert_eq!(errors, None);
}

#[test]
fn every_kind_of_message_has_an_entry_of_its_own() {
    let mut seen = BTreeSet::new();
    for key in [WITH_HEADLINES.concat(), OTHERS.concat()].concat() {
        assert!(seen.insert(key), "two kinds are called {key}");
        assert!(english().bundle.has_message(key), "{key} has no entry");
    }
}

#[test]
fn every_instruction_has_a_headline() {
    for key in WITH_HEADLINES.concat() {
        let message = english().bundle.get_message(key).unwrap();
        assert!(message.get_attribute("headline").is_some(), "{key}");
    }
}

#[test]
fn users_text_is_never_read_as_the_catalogues_own() {
    let note = Note::Scanned {
        serial: "{ $part }\u{1b}".into(),
        part: Some("0".into()),
    };
    assert_eq!(say(&note), "serial { $part }\\u{1b}; now measure the 0");
}
