//! All that a station must remember besides its pieces. It is stored as JSON with every change,
//! so a new field needs a default.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Cell, Counts, Instruction, Kit, Piece, Reading};
use crate::analysis::advice::Watch;
use crate::matching::History;
use crate::recipe::{Size, Values};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    pub last_ids: LastIds,
    pub counts: Counts,
    pub operator: Option<String>,
    pub blocked: BTreeSet<Cell>,
    /// By part.
    pub in_hand: BTreeMap<String, InHand>,
    /// A serial that waits for the next reading, of whatever part.
    pub scanned: Option<String>,
    /// By part: what its stream has been like, for continuous matching.
    pub histories: BTreeMap<String, Vec<History>>,
    pub offer: Option<Kit>,
    pub batch: Option<Batch>,
    pub take_out: Option<TakeOut>,
    pub draining: bool,
    pub check: Option<Check>,
    /// Newest last.
    pub undoable: VecDeque<Step>,
    /// What the operator was last told, newest first.
    pub notices: VecDeque<Instruction>,
    /// How many notices before the newest the operator may not have acted on.
    pub standing_notices: usize,
    pub last_reading: Option<Reading>,
    /// The first judged link of recent kits, oldest first.
    pub trend: VecDeque<Size>,
    /// The dimension whose next gauge reading is of its master.
    pub awaiting_master: Option<String>,
    pub masterings: BTreeMap<String, Mastering>,
    /// By dimension: the ids of pieces that were measured while its gauge drifted.
    pub suspects: BTreeMap<String, BTreeSet<u64>>,
    pub temperatures: BTreeMap<String, f64>,
    /// By topic.
    pub warnings: BTreeMap<String, String>,
    pub advice: BTreeMap<String, String>,
    pub watch: Watch,
    pub changeover: Option<Changeover>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LastIds {
    pub reading: u64,
    pub piece: u64,
    pub kit: u64,
}

/// A piece that is being measured.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct InHand {
    pub serial: Option<String>,
    pub values: Values,
    pub readings: Vec<u64>,
    /// The cell that a re-measured piece goes back to.
    pub home: Option<Cell>,
    /// After a piece fails part-way, a fixture may still send its other dimensions. They must not
    /// be joined to the next piece, so that piece has to begin with one of these.
    pub restart_with: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Batch {
    /// Pieces that arrive after this one belong to the next batch.
    pub last_piece: u64,
    /// The kits still to offer; `None` until they are planned.
    pub queue: Option<VecDeque<Vec<Cell>>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TakeOut {
    pub cell: Cell,
    pub reason: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub cell: Cell,
    /// After a restore the check cannot be skipped.
    pub required: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Step {
    Reading {
        reading: Box<Reading>,
        part: String,
        before: InHand,
        cell: Option<Cell>,
    },
    Confirmation {
        kit: Box<Kit>,
        pieces: Vec<Arc<Piece>>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mastering {
    pub size: Size,
    pub gauge: String,
    pub offset: Size,
    pub at: Timestamp,
    pub reading: u64,
}

/// A recipe chosen while running. It stands until the station file names another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Changeover {
    pub instead_of: String,
    pub path: String,
}
