//! All that a station tells people, as kinds with their facts. `words` turns them into sentences:
//! a variant's name is the key of its entry in the catalogue, and its fields are that entry's variables.

use serde::{Deserialize, Serialize};
use strum::VariantNames;

use super::{Cell, KitNumber, Reading, ReadingId, Refusal};
use crate::recipe::{Amount, Need, Range, Verdict};
use crate::text::Phrase;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Message {
    Deed(Deed),
    Question(Question),
    Refused(Refusal),
    Problem(Problem),
    Note(Note),
    Task(Task),
    /// From a database of format 1, which kept the words.
    Worded(Worded),
}

/// Something for the hands to do, which the record already counts on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, VariantNames)]
#[serde(tag = "say", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Deed {
    Put {
        cell: Cell,
        piece: String,
        sizes: Vec<Amount>,
        /// The cell was to be emptied, and nobody has said that it was.
        replaces: bool,
    },
    Reject {
        piece: String,
        size: Amount,
        limits: Range,
        is_small: bool,
    },
    TakeOut {
        cell: Cell,
        piece: String,
        reason: Removal,
        has_serial: bool,
    },
    /// The piece may be gone already.
    Empty {
        cell: Cell,
        piece: String,
        reason: Removal,
    },
    TakeOutUnknown {
        cell: Cell,
    },
    EmptyCells {
        cells: Vec<Cell>,
        count: usize,
        reason: Removal,
    },
    PutBack {
        cells: Vec<Cell>,
        kit: KitNumber,
    },
    /// The kit was withdrawn, and some of it may be in the operator's hands.
    Leave {
        cells: Vec<Cell>,
        kit: KitNumber,
    },
    Load {
        cells: Vec<Cell>,
        count: usize,
        rejected: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, VariantNames)]
#[serde(tag = "say", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Question {
    /// A yes makes the reading a reject. No answer can give its piece a cell.
    DoubtfulSize {
        doubt: Refusal,
        reading: Box<Reading>,
    },
    /// Measuring waits, so that no piece goes into the rack without the serial that was meant.
    DoubtfulLine {
        doubt: Refusal,
    },
    OldTemperature {
        dimension: String,
        celsius: f64,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, VariantNames)]
#[serde(tag = "say", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Problem {
    GaugeFault {
        gauge: String,
        /// Named only where the gauge's name does not tell it.
        dimension: Option<String>,
        fault: Phrase,
    },
    CancelTooLate {
        gauge: String,
        dimension: String,
    },
    BeginAgain {
        piece: String,
    },
    ScanLapsed {
        serial: String,
    },
    Drifted {
        warning: Warning,
    },
    KitDiffers {
        warning: Warning,
    },
}

/// Nothing to do with the hands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, VariantNames)]
#[serde(tag = "say", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Note {
    KeepInHand {
        piece: String,
        sizes: Vec<Amount>,
    },
    PressedTwice,
    Scanned {
        serial: String,
        part: Option<String>,
    },
    Discarded,
    KitDone {
        kit: KitNumber,
        cells: Vec<Cell>,
    },
    NoGoodKit,
    PieceAgrees {
        cell: Cell,
        piece: String,
    },
    Undone {
        step: Undoable,
        has_serial: bool,
    },
    Struck {
        reading: ReadingId,
        size: Amount,
    },
    CellIsEmpty {
        cell: Cell,
        piece: String,
    },
    Done {
        cells: Vec<Cell>,
    },
    GoOn,
    RackEmptied {
        count: usize,
    },
    Blocked {
        cell: Cell,
    },
    Unblocked {
        cell: Cell,
    },
    CheckStarted,
    CellAgrees {
        cell: Cell,
    },
    CheckDone {
        corrected: usize,
    },
    CheckStopped {
        cell: Cell,
    },
    Restored,
    Mastering {
        dimension: String,
    },
    MasteringCancelled,
    MasterOk {
        dimension: String,
        offset: Amount,
    },
    TemperatureSet {
        dimension: String,
        celsius: f64,
    },
    TemperatureCleared {
        dimension: String,
    },
    SignedOut {
        name: String,
    },
    NewRecipe {
        name: String,
    },
}

/// What to do next. It follows from the state, and the record changes only once it is done.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, VariantNames)]
#[serde(tag = "say", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Task {
    Measure {
        dimension: String,
        piece: String,
        limits: Range,
        is_in_hand: bool,
    },
    Scan {
        part: String,
        dimension: String,
    },
    Take {
        cells: Vec<Cell>,
        kit: KitNumber,
        closing: Vec<Amount>,
        verdict: Verdict,
        /// Shims or grinding.
        needs: Vec<Need>,
        /// The dimensions that were measured while their gauges drifted.
        drifted: Vec<String>,
    },
    ScanTaken {
        cell: Cell,
        part: String,
    },
    MeasureTaken {
        cell: Cell,
        part: String,
        dimension: String,
    },
    SetAside {
        cell: Cell,
        piece: String,
        reason: Removal,
    },
    CheckFull {
        cell: Cell,
        piece: String,
    },
    CheckEmpty {
        cell: Cell,
    },
    CheckByScan {
        cell: Cell,
        part: String,
    },
    CheckByMeasuring {
        cell: Cell,
        part: String,
        dimension: String,
    },
    MasterDue {
        dimension: String,
    },
    MeasureMaster {
        dimension: String,
        size: Amount,
        gauge: String,
    },
    Wait,
    MatchAgain,
}

/// Why a piece left the rack in no kit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, VariantNames)]
#[serde(tag = "say", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Removal {
    ToRemeasure,
    ReadingUndone,
    ReadingStruck,
    Dropped,
    CellBlocked,
    RackWasEmptied,
    MissingAtCheck,
    MayHaveChanged,
    FitsNoKit,
    Overdue,
    LeftOver,
    /// In someone's own words.
    ReasonGiven {
        text: String,
    },
}

/// Why a kit is no longer on offer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, VariantNames)]
#[serde(tag = "say", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Withdrawal {
    PieceWasTakenOut { cell: Cell },
    EarlierKitUndone,
    PieceDiffered { cell: Cell },
    DatabaseRestored,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, VariantNames)]
#[serde(tag = "say", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Warning {
    GaugeDrifted {
        dimension: String,
        drift: Amount,
        pieces: Vec<String>,
        kits: Vec<KitNumber>,
        rejects: Vec<Phrase>,
    },
    StillToRemeasure {
        dimension: String,
        places: Vec<Cell>,
    },
    DriftedKitLeft {
        kit: KitNumber,
        drifted: Vec<String>,
    },
    StruckKitLeft {
        kit: KitNumber,
        reading: ReadingId,
        size: Amount,
    },
    RecheckDiffered {
        cell: Cell,
        found: Amount,
        recorded: Amount,
    },
    LongWait {
        piece: String,
        cell: Cell,
        kits: u64,
        hours: i64,
    },
    TemperatureLapsed {
        dimension: String,
        celsius: f64,
    },
    MatchingFailed,
    RestoredFromBackup,
    /// Of a service, or of the computer itself. The cause is in English.
    ServiceFailed {
        topic: String,
        cause: String,
    },
    /// Advice, or what format 1 kept in words.
    Remark {
        text: Phrase,
    },
}

/// What the next undo would take back.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, VariantNames)]
#[serde(tag = "say", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Undoable {
    LastReading {
        reading: ReadingId,
        dimension: String,
        value: Amount,
        cell: Option<Cell>,
    },
    LastConfirmation {
        kit: KitNumber,
    },
    LastImport {
        reading: ReadingId,
        count: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Worded {
    pub action: Action,
    pub headline: String,
    pub detail: String,
    pub cells: Vec<Cell>,
}

/// The broad kind of a message, which is what scripts act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    Put,
    Reject,
    Problem,
    /// A correction to the rack that the database already holds.
    Correct,
    /// Nothing to do with the hands.
    Note,
    Measure,
    Take,
    TakeOut,
    Check,
    Master,
    Wait,
}

impl Message {
    pub fn action(&self) -> Action {
        match self {
            Message::Deed(Deed::Put { .. }) => Action::Put,
            Message::Deed(Deed::Reject { .. }) => Action::Reject,
            Message::Deed(_) | Message::Note(Note::RackEmptied { .. }) => Action::Correct,
            Message::Question(_) | Message::Refused(_) | Message::Problem(_) => Action::Problem,
            Message::Note(_) => Action::Note,
            Message::Task(task) => task.action(),
            Message::Worded(worded) => worded.action,
        }
    }

    /// Those that it sends the hands to.
    pub fn cells(&self) -> &[Cell] {
        match self {
            Message::Deed(deed) => deed.cells(),
            Message::Task(task) => task.cells(),
            Message::Worded(worded) => &worded.cells,
            _ => &[],
        }
    }

    /// Whether Enter can answer it. All else is answered by the work that follows it.
    pub fn takes_enter(&self) -> bool {
        match self {
            Message::Deed(Deed::Put { .. } | Deed::Reject { .. }) => false,
            Message::Deed(_) | Message::Question(_) => true,
            Message::Task(Task::MasterDue { .. } | Task::MatchAgain) => true,
            Message::Task(task) => {
                matches!(
                    task.action(),
                    Action::Take | Action::TakeOut | Action::Check
                )
            }
            _ => false,
        }
    }
}

impl Deed {
    pub fn cells(&self) -> &[Cell] {
        match self {
            Deed::Reject { .. } => &[],
            Deed::Put { cell, .. }
            | Deed::TakeOut { cell, .. }
            | Deed::Empty { cell, .. }
            | Deed::TakeOutUnknown { cell } => std::slice::from_ref(cell),
            Deed::EmptyCells { cells, .. }
            | Deed::PutBack { cells, .. }
            | Deed::Leave { cells, .. }
            | Deed::Load { cells, .. } => cells,
        }
    }

    pub fn empties_its_cells(&self) -> bool {
        matches!(
            self,
            Deed::TakeOut { .. }
                | Deed::Empty { .. }
                | Deed::TakeOutUnknown { .. }
                | Deed::EmptyCells { .. }
        )
    }

    /// Leaves out the `settled` cells, and says whether anything is left to do.
    pub(super) fn leave_out(&mut self, settled: &[Cell]) -> bool {
        match self {
            Deed::EmptyCells { cells, count, .. } | Deed::Load { cells, count, .. } => {
                cells.retain(|cell| !settled.contains(cell));
                *count = cells.len();
                !cells.is_empty()
            }
            Deed::PutBack { cells, .. } | Deed::Leave { cells, .. } => {
                cells.retain(|cell| !settled.contains(cell));
                !cells.is_empty()
            }
            _ => !self.cells().iter().any(|cell| settled.contains(cell)),
        }
    }
}

impl Task {
    pub fn action(&self) -> Action {
        match self {
            Task::Measure { .. }
            | Task::Scan { .. }
            | Task::ScanTaken { .. }
            | Task::MeasureTaken { .. } => Action::Measure,
            Task::Take { .. } => Action::Take,
            Task::SetAside { .. } => Action::TakeOut,
            Task::CheckFull { .. }
            | Task::CheckEmpty { .. }
            | Task::CheckByScan { .. }
            | Task::CheckByMeasuring { .. } => Action::Check,
            Task::MasterDue { .. } | Task::MeasureMaster { .. } => Action::Master,
            Task::Wait | Task::MatchAgain => Action::Wait,
        }
    }

    fn cells(&self) -> &[Cell] {
        match self {
            Task::Take { cells, .. } => cells,
            Task::SetAside { cell, .. }
            | Task::CheckFull { cell, .. }
            | Task::CheckEmpty { cell }
            | Task::CheckByScan { cell, .. }
            | Task::CheckByMeasuring { cell, .. } => std::slice::from_ref(cell),
            _ => &[],
        }
    }
}
