//! Comparing the rack with the record, cell by cell. Nothing else moves meanwhile.

use super::state::Check;
use super::{Action, Cell, Event, Instruction, Refusal, Turn};

const FIRST: Cell = Cell {
    shelf: 0,
    number: 1,
};

impl Turn<'_> {
    pub(super) fn require_no_check(&self) -> Result<(), Refusal> {
        match self.station.state.check {
            Some(check) => Err(format!(
                "the rack is being checked, now at {}; finish the check first",
                check.cell
            )),
            None => Ok(()),
        }
    }

    pub(super) fn start_check(&mut self) -> Result<(), Refusal> {
        self.require_no_check()?;
        self.station.state.check = Some(Check {
            cell: FIRST,
            required: false,
        });
        self.events.push(Event::CheckStarted);
        self.note(
            "RACK CHECK",
            "put back any part that you have taken, then look into each cell",
        );
        Ok(())
    }

    pub(super) fn require_check(&mut self) {
        self.withdraw("the database was restored");
        // Pieces of the batch may have left in later kits.
        self.replan_batch();
        let state = &mut self.station.state;
        (state.take_out, state.scanned, state.awaiting_master) = (None, None, None);
        state.in_hand.clear();
        state.undoable.clear();
        state.masterings.clear();
        state.check = Some(Check {
            cell: FIRST,
            required: true,
        });
        let message =
            "the database was restored from a backup, and the rack may have moved on".to_string();
        self.events.extend([
            Event::Warning {
                topic: "restore".into(),
                message: message.clone(),
            },
            Event::CheckStarted,
        ]);
        self.note("RESTORED", message);
    }

    /// `present` says whether the cell holds a part; for a part with a serial, that very part.
    pub(super) fn check_cell(&mut self, cell: Cell, present: bool) -> Result<(), Refusal> {
        let check = self
            .station
            .state
            .check
            .ok_or("no rack check is running; start one first")?;
        if check.cell != cell {
            return Err(format!(
                "the check is at {}, not {cell}; look into that cell",
                check.cell
            ));
        }
        let finding = match (self.station.pieces.get(&cell).cloned(), present) {
            (Some(piece), false) => {
                let put_back = self.write_off(&piece, "missing at the rack check");
                Some((
                    "EMPTY",
                    format!(
                        "{} is off the record; take out anything else in the cell.{put_back}",
                        piece.label()
                    ),
                ))
            }
            (None, true) => Some((
                "TAKE OUT",
                "this part is not on record; measure it after the check".into(),
            )),
            _ => None,
        };
        let (parts, cells) = (self.station.recipe.parts.len(), self.station.rules.cells);
        let next = if cell.number < cells {
            Cell {
                number: cell.number + 1,
                ..cell
            }
        } else {
            Cell {
                shelf: cell.shelf + 1,
                number: 1,
            }
        };
        self.station.state.check = (next.shelf < parts).then_some(Check {
            cell: next,
            ..check
        });
        match finding {
            Some((verb, detail)) => {
                self.events.push(Event::CheckFound { cell, present });
                self.tell(Instruction::at_cells(
                    Action::Correct,
                    verb,
                    vec![cell],
                    detail,
                ));
            }
            None if next.shelf < parts => self.note(format!("{cell} AGREES"), "with the record"),
            None => self.note("CHECK DONE", "the rack and the record agree"),
        }
        if next.shelf == parts {
            self.events.push(Event::CheckEnded { complete: true });
        }
        Ok(())
    }

    pub(super) fn stop_check(&mut self) -> Result<(), Refusal> {
        let check = self
            .station
            .state
            .check
            .take()
            .ok_or("no rack check is running")?;
        if check.required {
            return Err(
                "after a restore the check cannot be skipped; finish it, or empty the rack".into(),
            );
        }
        self.events.push(Event::CheckEnded { complete: false });
        self.note(
            "CHECK STOPPED",
            format!("cells from {} on were not checked", check.cell),
        );
        Ok(())
    }
}
