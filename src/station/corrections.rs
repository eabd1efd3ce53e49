//! Putting mistakes right: undo, re-measure, take out, block.

use std::sync::Arc;

use super::state::{InHand, Step};
use super::{Action, Cell, Event, Instruction, Outcome, Piece, Refusal, Station, Turn};
use crate::recipe::Verdict;
use crate::text::{check_name, counted};

const UNDO_STEPS: usize = 8;
const SCAN_AGAIN: &str = " To measure it again, scan it first.";
/// Reasons for taking a piece out that reports look for in stored events, so they never change.
pub const REMEASURED: &str = "to be measured again";
pub const UNDONE: &str = "its reading was undone";

impl Station {
    /// What the next undo would take back.
    pub fn undoable(&self) -> Option<String> {
        Some(match self.state.undoable.back()? {
            Step::Reading { reading, cell, .. } => {
                let place = cell.map_or(String::new(), |cell| format!(" in {cell}"));
                format!(
                    "reading {}: {} {}{place}",
                    reading.id, reading.dimension, reading.value
                )
            }
            Step::Confirmation { kit, .. } => format!("confirmation of kit {}", kit.number),
        })
    }
}

impl Turn<'_> {
    pub(super) fn remember(&mut self, step: Step) {
        let steps = &mut self.station.state.undoable;
        steps.push_back(step);
        if steps.len() > UNDO_STEPS {
            steps.pop_front();
        }
    }

    /// Steps are undone newest first, and any other change to the rack forgets them all. So the
    /// cells of an undone kit are always free.
    pub(super) fn undo(&mut self, expected: Option<&str>) -> Result<(), Refusal> {
        self.require_no_check()?;
        let Some((what, step)) = self
            .station
            .undoable()
            .zip(self.station.state.undoable.pop_back())
        else {
            return Err("there is nothing to undo; to correct the rack, re-measure a cell or take a part out".into());
        };
        if expected.is_some_and(|expected| expected != what) {
            return Err(format!(
                "the last step is now the {what}; look again before you undo"
            ));
        }
        self.station.state.take_out = None;
        match step {
            Step::Reading {
                reading,
                part,
                before,
                cell,
            } => {
                let state = &mut self.station.state;
                state.counts.rejected -=
                    u64::from(reading.outcome == Outcome::Rejected).min(state.counts.rejected);
                state.last_reading = None;
                // With no size left on it, a piece may be put aside, and its serial must not pass to the next.
                let loses_serial = reading.serial.is_some() && before.values.is_empty();
                let again = if loses_serial { SCAN_AGAIN } else { "" };
                state.in_hand.remove(&part);
                state
                    .in_hand
                    .extend((!before.values.is_empty()).then(|| (part.clone(), before)));
                self.events.push(Event::ReadingUndone {
                    reading: reading.id,
                });
                let Some(piece) = cell.map(|cell| self.station.piece_in(cell)).transpose()? else {
                    self.note(
                        "UNDONE",
                        format!("{what} no longer counts; measure the {part} again.{again}"),
                    );
                    return Ok(());
                };
                self.station
                    .state
                    .batch
                    .take_if(|batch| piece.id <= batch.last_piece);
                let put_back = self.take_from_rack(&piece, UNDONE);

                self.correct(
                    "TAKE OUT",
                    piece.cell,
                    format!("undone: {what}.{again}{put_back}"),
                );
            }
            Step::Confirmation { kit, pieces } => {
                let others = put_back(&self.withdraw("the kit before it was undone"));
                self.station
                    .pieces
                    .extend(pieces.iter().map(|piece| (piece.cell, Arc::clone(piece))));
                let state = &mut self.station.state;
                state.counts.kits = state.counts.kits.saturating_sub(1);
                state.counts.out_of_limits -= u64::from(kit.fit.verdict == Verdict::OutOfLimits)
                    .min(state.counts.out_of_limits);
                state.trend.pop_back();
                let detail = format!(
                    "kit {} is on offer again; each part goes back to its own cell.{others}",
                    kit.number
                );
                self.tell(Instruction::at_cells(
                    Action::Correct,
                    "PUT BACK",
                    kit.cell_list(),
                    detail,
                ));
                self.events.push(Event::ConfirmationUndone {
                    number: kit.number,
                    pieces,
                });
                self.station.state.offer = Some(*kit);
            }
        }
        Ok(())
    }

    /// A gauge may withdraw only its own reading, and only if nothing has happened since.
    pub(super) fn cancel_from_gauge(
        &mut self,
        gauge: String,
        dimension: &str,
    ) -> Result<(), Refusal> {
        match self.station.state.undoable.back() {
            Some(Step::Reading { reading, .. })
                if reading.id == self.station.state.last_ids.reading
                    && reading.dimension == dimension
                    && reading
                        .source
                        .as_ref()
                        .is_some_and(|source| source.gauge == gauge) =>
            {
                self.undo(None)
            }
            _ => {
                let message = format!(
                    "cancel was pressed, but {dimension} was not the last step; if a cell is wrong, re-measure it"
                );
                self.gauge_fault(gauge, &[], message);
                Ok(())
            }
        }
    }

    /// Returns a sentence about the rest of a withdrawn kit, or nothing.
    pub(super) fn take_from_rack(&mut self, piece: &Arc<Piece>, reason: &str) -> String {
        let state = &self.station.state;
        let is_offered = state
            .offer
            .as_ref()
            .is_some_and(|kit| kit.cells.values().any(|&cell| cell == piece.cell));
        let mut mates = if is_offered {
            self.withdraw(&format!("{} was taken out", piece.cell))
        } else {
            Vec::new()
        };
        mates.retain(|&cell| cell != piece.cell);
        if self
            .station
            .state
            .batch
            .as_ref()
            .is_some_and(|batch| piece.id <= batch.last_piece)
        {
            self.replan_batch();
        }
        self.station.state.take_out = None;
        self.station.pieces.remove(&piece.cell);
        self.events.push(Event::TakenOut {
            piece: Arc::clone(piece),
            reason: reason.into(),
        });
        put_back(&mates)
    }

    /// Takes a piece out for good, outside the order of steps that undo relies on.
    pub(super) fn write_off(&mut self, piece: &Arc<Piece>, reason: &str) -> String {
        let had_offer = self.station.state.offer.is_some();
        let put_back = self.take_from_rack(piece, reason);
        self.replan |= had_offer && self.station.state.offer.is_none();
        self.station.state.counts.taken_out += 1;
        self.station.state.undoable.clear();
        put_back
    }

    fn correct(&mut self, verb: &str, cell: Cell, detail: String) {
        self.tell(Instruction::at_cells(
            Action::Correct,
            verb,
            vec![cell],
            detail,
        ));
    }

    pub(super) fn remeasure(&mut self, cell: Cell) -> Result<(), Refusal> {
        self.require_no_check()?;
        let piece = self.station.piece_in(cell)?;
        if self
            .station
            .state
            .in_hand
            .get(&piece.part)
            .is_some_and(|hand| !hand.values.is_empty() || hand.home.is_some())
        {
            return Err(format!(
                "another {} is being measured; finish it, or discard it",
                piece.part
            ));
        }
        let put_back = self.take_from_rack(&piece, REMEASURED);
        let state = &mut self.station.state;
        state.in_hand.insert(
            piece.part.clone(),
            InHand {
                serial: piece.serial.clone(),
                home: Some(cell),
                ..InHand::default()
            },
        );
        state.scanned = None;
        state.undoable.clear();
        self.correct(
            "TAKE OUT",
            cell,
            format!("then measure this {} again.{put_back}", piece.label()),
        );
        Ok(())
    }

    pub(super) fn remove(
        &mut self,
        cell: Cell,
        reason: Option<String>,
        id: Option<u64>,
    ) -> Result<(), Refusal> {
        let piece = self.station.piece_in(cell)?;
        if id.is_some_and(|id| id != piece.id) {
            return Err(format!(
                "{cell} holds another piece by now; look again before you take it out"
            ));
        }
        reason
            .as_deref()
            .map_or(Ok(()), |reason| check_name("the reason", reason))?;
        let asked = self
            .station
            .state
            .take_out
            .as_ref()
            .filter(|asked| asked.cell == cell)
            .map(|asked| asked.reason.clone());
        let reason = reason
            .or(asked.clone())
            .unwrap_or_else(|| "dropped or missing".into());
        let put_back = self.write_off(&piece, &reason);
        if asked.is_some() {
            self.note(
                format!("{cell} IS EMPTY"),
                format!("{} was set aside", piece.label()),
            );
        } else {
            self.correct(
                "EMPTY",
                cell,
                format!("{} is off the record: {reason}.{put_back}", piece.label()),
            );
        }
        Ok(())
    }

    pub(super) fn empty_rack(&mut self) -> Result<(), Refusal> {
        let pieces: Vec<_> = self.station.pieces.values().cloned().collect();
        for piece in &pieces {
            self.write_off(piece, "the rack was emptied");
        }
        let state = &mut self.station.state;
        (state.batch, state.scanned) = (None, None);
        state.in_hand.clear();
        state.undoable.clear();
        if state.check.take().is_some() {
            self.events.push(Event::CheckEnded { complete: true });
        }
        let detail = format!(
            "{} off the record; leave no part in any cell",
            counted(pieces.len(), "part")
        );
        self.tell(Instruction::new(Action::Correct, "EMPTY THE RACK", detail));
        Ok(())
    }

    pub(super) fn block(&mut self, cell: Cell) -> Result<(), Refusal> {
        self.station.require_cell(cell)?;
        if !self.station.state.blocked.insert(cell) {
            return Err(format!(
                "{cell} is already blocked; unblock it once it is mended"
            ));
        }
        if self.station.usable_cells(cell.shelf).next().is_none() {
            return Err(format!(
                "{cell} is the last cell of its part; unblock another first"
            ));
        }
        self.station.state.undoable.clear();
        self.events.push(Event::Blocked { cell });
        match self.station.pieces.get(&cell).cloned() {
            Some(piece) => {
                let put_back = self.write_off(&piece, "its cell was blocked");
                let again = if piece.serial.is_some() {
                    SCAN_AGAIN
                } else {
                    ""
                };
                self.correct(
                    "TAKE OUT",
                    cell,
                    format!(
                        "the cell is blocked; measure its {} again.{again}{put_back}",
                        piece.label()
                    ),
                );
            }
            None => self.note(format!("{cell} BLOCKED"), "no part will be sent there"),
        }
        Ok(())
    }

    pub(super) fn unblock(&mut self, cell: Cell) -> Result<(), Refusal> {
        if !self.station.state.blocked.remove(&cell) {
            return Err(format!("{cell} is not blocked; check the cell's name"));
        }
        self.station.state.take_out = None;
        self.events.push(Event::Unblocked { cell });
        self.note(format!("{cell} IN USE"), "parts will be sent there again");
        Ok(())
    }
}

fn put_back(cells: &[Cell]) -> String {
    if cells.is_empty() {
        String::new()
    } else {
        format!(
            " The offered kit is withdrawn: leave {} in the rack.",
            Cell::join(cells)
        )
    }
}
