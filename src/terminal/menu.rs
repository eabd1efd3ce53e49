//! The things that happen on a shift, as a menu and the questions that it asks.

use super::view::{Field, View};
use crate::recipe::{Mode, parse_number};
use crate::socket::{DimensionView, Request, Service, Snapshot};
use crate::station::{Action, Cell, Command, Refusal};
use crate::text::{Phrase, quoted};

pub enum Selection {
    Back,
    Show(View),
    Refuse(Phrase),
    Ask(Field),
    Confirm(Phrase, Request),
    Send(Request),
}

pub struct Item {
    /// Its entry in the catalogue.
    pub label: &'static str,
    pub selection: Selection,
}

fn send(command: Command) -> Selection {
    Selection::Send(command.into())
}

fn confirm(question: &str, command: Command) -> Selection {
    Selection::Confirm(Phrase::new(question), command.into())
}

pub fn undo(snapshot: &Snapshot) -> Selection {
    let Some(step) = &snapshot.undo_phrase else {
        return Selection::Refuse(Phrase::of(&Refusal::NothingToUndo));
    };
    let command = Command::Undo {
        step: snapshot.undo.clone(),
    };
    Selection::Confirm(Phrase::new("ask-undo").with("step", step), command.into())
}

pub fn items(snapshot: &Snapshot) -> Vec<Item> {
    let mut items = Vec::new();
    let mut add = |label, selection| items.push(Item { label, selection });
    add("menu-back", Selection::Back);
    if snapshot.recipe.mode == Mode::Discrete {
        add("menu-close-batch", send(Command::CloseBatch {}));
    }
    add("menu-undo", undo(snapshot));
    add("menu-remeasure", Selection::Ask(Field::CellToRemeasure));
    add("menu-remove", Selection::Ask(Field::CellToEmpty));
    add("menu-block", Selection::Ask(Field::CellToBlock));
    add("menu-serial", Selection::Ask(Field::Serial));
    add("menu-discard", send(Command::Discard {}));
    if snapshot.task.action == Action::Check {
        add("menu-stop-check", send(Command::StopCheck {}));
    } else {
        add("menu-check", send(Command::CheckRack {}));
    }
    if snapshot.awaiting_master.is_some() {
        add("menu-cancel-master", send(Command::CancelMaster {}));
    } else {
        add("menu-master", Selection::Ask(Field::Master));
    }
    if !snapshot.bins.is_empty() {
        add("menu-bin", Selection::Ask(Field::Bin));
    }
    add("menu-temperature", Selection::Ask(Field::Temperature));
    if snapshot.draining {
        add("menu-stop-drain", send(Command::StopDrain {}));
    } else {
        add("menu-drain", confirm("ask-drain", Command::Drain {}));
    }
    add(
        "menu-empty-rack",
        confirm("ask-empty-rack", Command::EmptyRack {}),
    );
    add("menu-recipe", Selection::Ask(Field::Recipe));
    add("menu-log", Selection::Show(View::Log(0)));
    add("menu-charts", Selection::Show(View::Charts));
    add("menu-sign-in", Selection::Ask(Field::Name));
    add("menu-language", Selection::Show(View::Languages(0)));
    items
}

pub fn prompt(field: Field, dimension: &DimensionView, is_chosen: bool) -> Phrase {
    let question = match field {
        Field::Serial if is_chosen => Phrase::new("ask-serial-of-part"),
        Field::Serial => Phrase::new("ask-serial"),
        Field::CellToRemeasure => Phrase::new("ask-remeasure"),
        Field::CellToEmpty => Phrase::new("ask-remove"),
        Field::CellToBlock => Phrase::new("ask-block"),
        Field::Master => Phrase::new("ask-master"),
        Field::Temperature => Phrase::new("ask-temperature"),
        Field::Recipe => Phrase::new("ask-recipe"),
        Field::Bin => Phrase::new("ask-bin"),
        Field::Name => Phrase::new("ask-name"),
    };
    question
        .with("dimension", &dimension.name)
        .with("part", &dimension.part)
}

pub fn answer(
    field: Field,
    text: &str,
    dimension: &DimensionView,
    is_chosen: bool,
    snapshot: &Snapshot,
) -> Selection {
    let given = Some(text).filter(|text| !text.is_empty());
    let name = dimension.name.clone();
    let command = match (field, text.parse::<Cell>()) {
        (Field::Serial, _) => Command::Scan {
            serial: text.into(),
            // Operators take parts in any order, so unless Tab names the part, the next reading does.
            part: is_chosen.then(|| dimension.part.clone()),
        },
        (Field::CellToRemeasure, Ok(cell)) => Command::Remeasure { cell },
        (Field::CellToEmpty, Ok(cell)) => Command::Remove {
            cell,
            reason: None,
            piece: None,
        },
        (Field::CellToBlock, Ok(cell)) if snapshot.blocked.contains(&cell) => {
            Command::Unblock { cell }
        }
        (Field::CellToBlock, Ok(cell)) => Command::Block { cell },
        (Field::CellToRemeasure | Field::CellToEmpty | Field::CellToBlock, Err(_)) => {
            return Selection::Refuse(Phrase::new("not-a-cell").with("text", quoted(text)));
        }
        (Field::Master, _) if given.is_some() => {
            return Selection::Refuse(Phrase::new("nothing-mastered"));
        }
        (Field::Master, _) => Command::Master { dimension: name },
        (Field::Temperature, _) => match given.map(parse_number).transpose() {
            Ok(celsius) => Command::Temperature {
                dimension: name,
                celsius,
            },
            Err(_) => {
                return Selection::Refuse(Phrase::new("not-a-number").with("text", quoted(text)));
            }
        },
        (Field::Recipe, _) => {
            return Selection::Send(
                Service::Changeover {
                    recipe: given.map(Into::into),
                }
                .into(),
            );
        }
        (Field::Bin, _) => match bin_command(text, snapshot) {
            Some(command) => command,
            None => {
                let grades: Vec<&String> = snapshot.bins.iter().map(|bin| &bin.grade).collect();
                return Selection::Refuse(Phrase::new("not-a-bin-count").with("grades", grades));
            }
        },
        (Field::Name, _) => Command::SignIn { name: text.into() },
    };
    send(command)
}

/// "+2 500 L17": a grade or a bin's whole name, its count, and perhaps its lot.
fn bin_command(text: &str, snapshot: &Snapshot) -> Option<Command> {
    let words: Vec<&str> = text.split_whitespace().collect();
    // A name may end in a number, so the longest is tried first.
    for end in (1..words.len()).rev() {
        let name = words[..end].join(" ");
        let is_it = |own: &str| {
            own.to_uppercase().replace(',', ".") == name.to_uppercase().replace(',', ".")
        };
        let mut names = snapshot.bins.iter().flat_map(|bin| [&bin.name, &bin.grade]);
        if let Some(bin) = names.find(|own| is_it(own)) {
            let lot = Some(words[end + 1..].join(" ")).filter(|lot| !lot.is_empty());
            return Some(Command::Bin {
                bin: bin.clone(),
                count: words[end].parse().ok()?,
                lot,
            });
        }
    }
    None
}
