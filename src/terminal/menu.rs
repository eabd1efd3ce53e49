//! The things that happen on a shift, as a menu and the questions that it asks.

use super::app::View;
use crate::recipe::{Mode, parse_number};
use crate::socket::{DimensionView, Request, Service, Snapshot};
use crate::station::{Action, Cell, Command};

pub enum Choice {
    Back,
    Show(View),
    Refuse(String),
    Ask(Question),
    Confirm(String, Request),
    Send(Request),
}

#[derive(Clone, Copy)]
pub enum Question {
    Serial,
    Remeasure,
    Remove,
    Block,
    Master,
    Temperature,
    Recipe,
    Name,
}

fn send(command: Command) -> Choice {
    Choice::Send(command.into())
}

fn confirm(question: &str, command: Command) -> Choice {
    Choice::Confirm(question.into(), command.into())
}

pub fn undo(snapshot: &Snapshot) -> Choice {
    match &snapshot.undo {
        Some(step) => confirm(
            &format!("Undo the {step}?"),
            Command::Undo {
                step: Some(step.clone()),
            },
        ),
        None => Choice::Refuse(
            "there is nothing to undo; the menu can re-measure a cell or take a part out".into(),
        ),
    }
}

pub fn items(snapshot: &Snapshot) -> Vec<(&'static str, Choice)> {
    let mut items = vec![
        ("Back", Choice::Back),
        ("Undo the last step", undo(snapshot)),
        ("Re-measure a cell", Choice::Ask(Question::Remeasure)),
        (
            "A part is dropped or missing",
            Choice::Ask(Question::Remove),
        ),
        ("Block or unblock a cell", Choice::Ask(Question::Block)),
        ("Enter a serial", Choice::Ask(Question::Serial)),
        ("Discard a half-measured part", send(Command::Discard {})),
        match snapshot.task.action {
            Action::Check => ("Stop the rack check", send(Command::StopCheck {})),
            _ => ("Check the rack cell by cell", send(Command::CheckRack {})),
        },
        match snapshot.awaiting_master {
            Some(_) => ("Cancel the mastering", send(Command::CancelMaster {})),
            None => ("Measure a master", Choice::Ask(Question::Master)),
        },
        (
            "Set the parts' temperature",
            Choice::Ask(Question::Temperature),
        ),
        match snapshot.draining {
            true => ("Stop draining", send(Command::StopDrain {})),
            false => (
                "End of order: drain the rack",
                confirm("Make the last kits and empty the rack?", Command::Drain {}),
            ),
        },
        (
            "Empty the rack",
            confirm("Take every part off the record?", Command::EmptyRack {}),
        ),
        ("Change the recipe", Choice::Ask(Question::Recipe)),
        ("Show the log", Choice::Show(View::Log(0))),
        ("Show the charts", Choice::Show(View::Charts)),
        ("Sign in", Choice::Ask(Question::Name)),
    ];
    if snapshot.recipe.mode == Mode::Discrete {
        items.insert(1, ("Close a short batch", send(Command::CloseBatch {})));
    }
    items
}

impl Question {
    pub fn prompt(self, dimension: &DimensionView, is_chosen: bool) -> String {
        let DimensionView { name, part, .. } = dimension;
        match self {
            Question::Serial if is_chosen => {
                format!("Serial of the next {part} (Tab changes the part)")
            }
            Question::Serial => "Serial of the part that you measure next".into(),
            Question::Remeasure => "Which cell is to be measured again?".into(),
            Question::Remove => "Which cell has lost its part?".into(),
            Question::Block => "Which cell is broken, or mended?".into(),
            Question::Master => format!("Master the {name} gauge? (Tab changes the gauge)"),
            Question::Temperature => {
                format!("°C of the {part} for {name}; empty for none (Tab changes)")
            }
            Question::Recipe => "Recipe file; empty reads the present one again".into(),
            Question::Name => "Your name".into(),
        }
    }

    pub fn answer(
        self,
        text: &str,
        dimension: &DimensionView,
        snapshot: &Snapshot,
    ) -> Result<Choice, String> {
        let given = Some(text).filter(|text| !text.is_empty());
        let name = dimension.name.clone();
        Ok(match self {
            Question::Serial => send(Command::Scan {
                serial: text.into(),
                part: Some(dimension.part.clone()),
            }),
            Question::Remeasure => send(Command::Remeasure {
                cell: text.parse()?,
            }),
            Question::Remove => send(Command::Remove {
                cell: text.parse()?,
                reason: None,
                piece: None,
            }),
            Question::Block => {
                let cell: Cell = text.parse()?;
                send(if snapshot.blocked.contains(&cell) {
                    Command::Unblock { cell }
                } else {
                    Command::Block { cell }
                })
            }
            Question::Master if given.is_some() => {
                return Err(
                    "nothing was mastered; press only Enter, then measure the master".into(),
                );
            }
            Question::Master => send(Command::Master { dimension: name }),
            Question::Temperature => {
                let celsius = given
                    .map(parse_number)
                    .transpose()
                    .map_err(|error| error.to_string())?;
                send(Command::Temperature {
                    dimension: name,
                    celsius,
                })
            }
            Question::Recipe => Choice::Send(
                Service::Changeover {
                    recipe: given.map(Into::into),
                }
                .into(),
            ),
            Question::Name => send(Command::SignIn { name: text.into() }),
        })
    }
}
