//! The state machine: an input and the time go in, events come out. No I/O and no clock.
//!
//! [`Station::handle`] returns a changed copy. The caller adopts it only once its events are
//! stored, so a failed write leaves nothing to roll back.

mod advising;
mod cell;
mod changeover;
mod command;
mod corrections;
mod event;
mod kitting;
mod mastering;
mod measuring;
mod rack_check;
mod records;
mod state;
mod task;
#[cfg(test)]
pub mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use cell::Cell;
pub use command::{Command, Measured};
pub use corrections::{REMEASURED, UNDONE};
pub use event::Event;
use jiff::{SignedDuration, Timestamp};
pub use kitting::Planned;
pub use mastering::Master;
pub use records::{Action, Counts, GaugeTrace, Instruction, Kit, Outcome, Piece, Reading, label};
pub use state::{Changeover, State};

use crate::recipe::{Kitting, Recipe, Size};
use crate::text::check_name;

const NOTICES_KEPT: usize = 5;
const MAX_STANDING_NOTICES: usize = 32;
const SAME_MOMENT: SignedDuration = SignedDuration::from_secs(2);
const TIME_TO_ACT: SignedDuration = SignedDuration::from_secs(4);

/// Why an input changed nothing, and what to do instead.
pub type Refusal = String;

pub enum Input {
    Command(Command),
    /// `later_channels` are the dimensions that the same multiplexer sends after this one.
    Gauge {
        dimension: String,
        raw: Size,
        source: GaugeTrace,
        later_channels: Vec<String>,
    },
    /// The gauge's own cancel key.
    GaugeCancel {
        gauge: String,
        dimension: String,
    },
    /// `dimensions` are those that it may concern: all of the gauge's, if the frame named no channel.
    GaugeFault {
        gauge: String,
        dimensions: Vec<String>,
        message: String,
    },
    Planned(Planned),
    Recipe {
        recipe: Arc<Recipe>,
        changeover: Option<Changeover>,
    },
    /// The database has been put back from a backup.
    Restored,
    /// A warning from outside that stands until it is `None`.
    Trouble {
        topic: String,
        message: Option<String>,
    },
    /// Something for the log that changes nothing.
    Log(Event),
}

/// The questions about the past that a station cannot answer from its rack.
pub trait Ledger {
    fn kit_holding(&self, part: &str, serial: &str) -> Result<Option<u64>, Refusal>;
    /// What became of the gauge readings of `dimension` later than `reading`.
    fn measured_after(&self, dimension: &str, reading: u64) -> Result<Measurements, Refusal>;
}

#[derive(Default)]
pub struct Measurements {
    pub cells: Vec<Cell>,
    pub kits: Vec<u64>,
    /// Each by its serial, or else its size.
    pub rejects: Vec<String>,
}

/// For trying out an input that asks nothing of the past.
pub struct NoPast;

impl Ledger for NoPast {
    fn kit_holding(&self, _: &str, _: &str) -> Result<Option<u64>, Refusal> {
        Ok(None)
    }

    fn measured_after(&self, _: &str, _: u64) -> Result<Measurements, Refusal> {
        Ok(Default::default())
    }
}

#[derive(Clone, Debug)]
pub struct Station {
    pub recipe: Arc<Recipe>,
    pub rules: Kitting,
    pub pieces: BTreeMap<Cell, Arc<Piece>>,
    pub state: State,
    /// By dimension, from the station file.
    pub masters: Arc<BTreeMap<String, Master>>,
}

/// One input being handled.
struct Turn<'a> {
    station: Station,
    now: Timestamp,
    ledger: &'a dyn Ledger,
    events: Vec<Event>,
    /// A continuous kit was withdrawn, so the next need not wait for a full rack.
    replan: bool,
    is_from_gauge: bool,
    /// What the gauge was measuring, if that is known.
    dimension: Option<String>,
}

impl Station {
    pub fn new(recipe: Arc<Recipe>) -> Result<Station, Refusal> {
        Ok(Station {
            rules: recipe.kitting()?,
            recipe,
            pieces: BTreeMap::new(),
            state: State::default(),
            masters: Arc::default(),
        })
    }

    pub fn handle(
        &self,
        input: Input,
        now: Timestamp,
        ledger: &dyn Ledger,
    ) -> Result<(Station, Vec<Event>), Refusal> {
        let is_from_gauge = matches!(input, Input::Gauge { .. } | Input::GaugeFault { .. });
        let dimension = match &input {
            Input::Gauge { dimension, .. } => Some(dimension.clone()),
            Input::GaugeFault { dimensions, .. } if dimensions.len() == 1 => {
                Some(dimensions[0].clone())
            }
            _ => None,
        };
        let mut turn = Turn {
            is_from_gauge,
            dimension,
            station: self.clone(),
            now,
            ledger,
            events: Vec::new(),
            replan: false,
        };
        match input {
            Input::Command(command) => turn.obey(command)?,
            Input::Gauge {
                dimension,
                raw,
                source,
                later_channels,
            } => turn.gauge_reading(&dimension, raw, source, &later_channels)?,
            Input::GaugeCancel { gauge, dimension } => turn.cancel_from_gauge(gauge, &dimension)?,
            Input::GaugeFault {
                gauge,
                dimensions,
                message,
            } => turn.gauge_fault(gauge, &dimensions, message),
            Input::Planned(planned) => turn.adopt(planned),
            Input::Recipe { recipe, changeover } => turn.apply_recipe(recipe, changeover)?,
            Input::Restored => turn.require_check(),
            Input::Trouble {
                topic,
                message: Some(message),
            } => turn.warn(topic, message),
            Input::Trouble {
                topic,
                message: None,
            } => drop(turn.station.state.warnings.remove(&topic)),
            Input::Log(event) => turn.events.push(event),
        }
        turn.advance();
        turn.advise();
        Ok((turn.station, turn.events))
    }

    /// What is wrong with a station that was loaded from a damaged or hand-edited database.
    pub fn inconsistency(&self) -> Option<String> {
        for piece in self.pieces.values() {
            let cell = piece.cell;
            if self.require_cell(cell).is_err()
                || self.state.blocked.contains(&cell)
                || piece.id > self.state.last_ids.piece
            {
                return Some(format!("{cell} holds a piece that cannot be there"));
            }
            let fits = |(d, (name, value)): (&crate::recipe::Dimension, (&String, &Size))| {
                d.name == *name && d.limits.contains(*value)
            };
            let part = &self.recipe.parts[cell.shelf];
            if part.name != piece.part
                || part.dimensions.len() != piece.values.len()
                || !self
                    .recipe
                    .dimensions_of(cell.shelf)
                    .zip(&piece.values)
                    .all(fits)
            {
                return Some(format!("the piece in {cell} does not fit the recipe"));
            }
        }
        let offer = self.state.offer.as_ref()?;
        (self.kit(offer.number, &offer.cell_list()).as_ref() != Some(offer))
            .then(|| format!("offered kit {} differs from its cells", offer.number))
    }

    /// The cells of one part that are not blocked.
    pub fn usable_cells(&self, shelf: usize) -> impl Iterator<Item = Cell> {
        (1..=self.rules.cells)
            .map(move |number| Cell { shelf, number })
            .filter(|cell| !self.state.blocked.contains(cell))
    }

    fn free_cells(&self, shelf: usize) -> impl Iterator<Item = Cell> {
        self.usable_cells(shelf)
            .filter(|cell| !self.pieces.contains_key(cell))
    }

    fn shelf(&self, shelf: usize) -> impl Iterator<Item = &Arc<Piece>> {
        self.pieces
            .range(
                Cell { shelf, number: 0 }..Cell {
                    shelf: shelf + 1,
                    number: 0,
                },
            )
            .map(|(_, piece)| piece)
    }

    pub fn room(&self, shelf: usize) -> usize {
        let blocked = self
            .state
            .blocked
            .iter()
            .filter(|cell| cell.shelf == shelf && cell.number <= self.rules.cells)
            .count();
        self.rules
            .cells
            .saturating_sub(blocked + self.shelf(shelf).count())
    }

    fn is_full(&self) -> bool {
        (0..self.recipe.parts.len()).all(|shelf| self.room(shelf) == 0)
    }

    fn require_cell(&self, cell: Cell) -> Result<(), Refusal> {
        let last = Cell {
            shelf: self.recipe.parts.len() - 1,
            number: self.rules.cells,
        };
        if cell.shelf > last.shelf || cell.number > last.number {
            return Err(format!(
                "the rack has no cell {cell}; its cells run from A01 to {last}"
            ));
        }
        Ok(())
    }

    fn piece_in(&self, cell: Cell) -> Result<Arc<Piece>, Refusal> {
        self.require_cell(cell)?;
        self.pieces.get(&cell).cloned().ok_or_else(|| {
            format!("{cell} is empty on record; if a part lies in it, take it out and measure it")
        })
    }
}

impl Turn<'_> {
    fn obey(&mut self, command: Command) -> Result<(), Refusal> {
        match command {
            Command::Enter {
                dimension,
                value,
                serial,
            } => self.typed_reading(&dimension, value, serial),
            Command::Scan { serial, part } => self.scan(&serial, part.as_deref()),
            Command::Discard {} => self.discard(),
            Command::Import { pieces } => self.import(pieces),
            Command::Confirm { number } => self.confirm(number),
            Command::CloseBatch {} => self.close_batch(),
            Command::Undo { step } => self.undo(step.as_deref()),
            Command::Remeasure { cell } => self.remeasure(cell),
            Command::Remove {
                cell,
                reason,
                piece,
            } => self.remove(cell, reason, piece),
            Command::EmptyRack {} => self.empty_rack(),
            Command::Block { cell } => self.block(cell),
            Command::Unblock { cell } => self.unblock(cell),
            Command::Drain {} => self.set_draining(true),
            Command::StopDrain {} => self.set_draining(false),
            Command::CheckRack {} => self.start_check(),
            Command::CheckCell { cell, present } => self.check_cell(cell, present),
            Command::StopCheck {} => self.stop_check(),
            Command::Master { dimension } => self.request_master(dimension),
            Command::CancelMaster {} => self.cancel_master(),
            Command::Temperature { dimension, celsius } => self.set_temperature(dimension, celsius),
            Command::SignIn { name } => self.sign_in(name.trim()),
        }
    }

    fn sign_in(&mut self, name: &str) -> Result<(), Refusal> {
        check_name("the operator's name", name)?;
        self.station.state.operator = Some(name.into());
        self.events.push(Event::SignedIn { name: name.into() });
        Ok(())
    }

    /// A gauge can speak again before the operator has read the screen, as a fixture does with each
    /// of its channels. What it said just before then still stands.
    fn tell(&mut self, instruction: Instruction) {
        let state = &mut self.station.state;
        let window = if matches!(instruction.action, Action::Put | Action::Reject) {
            SAME_MOMENT
        } else {
            TIME_TO_ACT
        };
        let is_recent = |notice: &&Instruction| {
            notice
                .at
                .is_some_and(|at| self.now.duration_since(at).abs() < window)
        };
        let standing = state
            .notices
            .iter()
            .take(state.standing_notices + 1)
            .take_while(is_recent)
            .count();
        state.standing_notices = if self.is_from_gauge {
            standing.min(MAX_STANDING_NOTICES)
        } else {
            0
        };
        state.notices.push_front(Instruction {
            at: Some(self.now),
            dimension: self.dimension.clone(),
            ..instruction
        });
        state
            .notices
            .truncate(NOTICES_KEPT.max(state.standing_notices + 1));
    }

    fn note(&mut self, headline: impl Into<String>, detail: impl Into<String>) {
        self.tell(Instruction::new(Action::Note, headline, detail));
    }

    fn warn(&mut self, topic: String, message: String) {
        self.station
            .state
            .warnings
            .insert(topic.clone(), message.clone());
        self.events.push(Event::Warning { topic, message });
    }
}
