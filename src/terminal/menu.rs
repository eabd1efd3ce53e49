//! The things that happen on a shift, as a menu and the questions that it asks.

use super::view::{Field, View};
use crate::recipe::{Mode, parse_number};
use crate::socket::{DimensionView, Request, Service, Snapshot};
use crate::station::{Action, Cell, Command};
use crate::words::english;

pub enum Selection {
    Back,
    Show(View),
    Refuse(String),
    Ask(Field),
    Confirm(String, Request),
    Send(Request),
}

pub struct Item {
    pub label: &'static str,
    pub selection: Selection,
}

fn send(command: Command) -> Selection {
    Selection::Send(command.into())
}

fn confirm(question: &str, command: Command) -> Selection {
    Selection::Confirm(question.into(), command.into())
}

pub fn undo(snapshot: &Snapshot) -> Selection {
    let Some(phrase) = &snapshot.undo_phrase else {
        let reason = "there is nothing to undo; the menu can re-measure a cell or take a part out";
        return Selection::Refuse(reason.into());
    };
    let question = format!("Undo the {}?", english().text(phrase));
    confirm(
        &question,
        Command::Undo {
            step: snapshot.undo.clone(),
        },
    )
}

pub fn items(snapshot: &Snapshot) -> Vec<Item> {
    let mut items = Vec::new();
    let mut add = |label, selection| items.push(Item { label, selection });
    add("Back", Selection::Back);
    if snapshot.recipe.mode == Mode::Discrete {
        add("Close a short batch", send(Command::CloseBatch {}));
    }
    add("Undo the last step", undo(snapshot));
    add("Re-measure a cell", Selection::Ask(Field::CellToRemeasure));
    add(
        "A part is dropped or missing",
        Selection::Ask(Field::CellToEmpty),
    );
    add(
        "Block or unblock a cell",
        Selection::Ask(Field::CellToBlock),
    );
    add("Enter a serial", Selection::Ask(Field::Serial));
    add("Discard a half-measured part", send(Command::Discard {}));
    if snapshot.task.action == Action::Check {
        add("Stop the rack check", send(Command::StopCheck {}));
    } else {
        add("Check the rack cell by cell", send(Command::CheckRack {}));
    }
    if snapshot.awaiting_master.is_some() {
        add("Cancel the mastering", send(Command::CancelMaster {}));
    } else {
        add("Measure a master", Selection::Ask(Field::Master));
    }
    add(
        "Set the parts' temperature",
        Selection::Ask(Field::Temperature),
    );
    if snapshot.draining {
        add("Stop draining", send(Command::StopDrain {}));
    } else {
        add(
            "End of order: drain the rack",
            confirm("Make the last kits and empty the rack?", Command::Drain {}),
        );
    }
    add(
        "Empty the rack",
        confirm("Take every part off the record?", Command::EmptyRack {}),
    );
    add("Change the recipe", Selection::Ask(Field::Recipe));
    add("Show the log", Selection::Show(View::Log(0)));
    add("Show the charts", Selection::Show(View::Charts));
    add("Sign in", Selection::Ask(Field::Name));
    items
}

pub fn prompt(field: Field, dimension: &DimensionView, is_chosen: bool) -> String {
    let DimensionView { name, part, .. } = dimension;
    match field {
        Field::Serial if is_chosen => format!("Serial of the next {part} (Tab changes the part)"),
        Field::Serial => "Serial of the part that you measure next".into(),
        Field::CellToRemeasure => "Which cell is to be measured again?".into(),
        Field::CellToEmpty => "Which cell has lost its part?".into(),
        Field::CellToBlock => "Which cell is broken, or mended?".into(),
        Field::Master => format!("Master the {name} gauge? (Tab changes the gauge)"),
        Field::Temperature => format!("°C of the {part} for {name}; empty for none (Tab changes)"),
        Field::Recipe => "Recipe file; empty reads the present one again".into(),
        Field::Name => "Your name".into(),
    }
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
    let at_cell = |command: &dyn Fn(Cell) -> Command| match text.parse() {
        Ok(cell) => send(command(cell)),
        Err(reason) => Selection::Refuse(reason),
    };
    match field {
        Field::Serial => {
            // Operators take parts in any order, so unless Tab names the part, the next reading does.
            let part = is_chosen.then(|| dimension.part.clone());
            send(Command::Scan {
                serial: text.into(),
                part,
            })
        }
        Field::CellToRemeasure => at_cell(&|cell| Command::Remeasure { cell }),
        Field::CellToEmpty => at_cell(&|cell| Command::Remove {
            cell,
            reason: None,
            piece: None,
        }),
        Field::CellToBlock => at_cell(&|cell| {
            if snapshot.blocked.contains(&cell) {
                Command::Unblock { cell }
            } else {
                Command::Block { cell }
            }
        }),
        Field::Master if given.is_some() => Selection::Refuse(
            "nothing was mastered; press only Enter, then measure the master".into(),
        ),
        Field::Master => send(Command::Master { dimension: name }),
        Field::Temperature => match given.map(parse_number).transpose() {
            Ok(celsius) => send(Command::Temperature {
                dimension: name,
                celsius,
            }),
            Err(error) => Selection::Refuse(error.to_string()),
        },
        Field::Recipe => Selection::Send(
            Service::Changeover {
                recipe: given.map(Into::into),
            }
            .into(),
        ),
        Field::Name => send(Command::SignIn { name: text.into() }),
    }
}
