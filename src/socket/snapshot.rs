//! Everything that a screen shows, as of one commit.

use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::gauge::ReadMode;
use crate::recipe::{Limits, Method, Mode, Size, Unit};
use crate::station::{Action, Cell, Counts, Instruction, Kit, Piece, Reading, Station};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    pub station: String,
    pub recipe: RecipeView,
    /// The occupied cells, those of the offered kit included.
    pub cells: Vec<Arc<Piece>>,
    pub blocked: Vec<Cell>,
    pub kit: Option<Kit>,
    pub gauges: Vec<GaugeView>,
    /// What the operator was last told, newest first.
    pub notices: Vec<Instruction>,
    /// How many notices before the newest came so shortly before it that they still stand.
    pub standing_notices: usize,
    pub task: Instruction,
    pub next_dimension: Option<String>,
    pub last_reading: Option<Reading>,
    pub counts: Counts,
    /// The first closing link of recent kits, oldest first.
    pub trend: Vec<Size>,
    pub undo: Option<String>,
    pub operator: Option<String>,
    pub draining: bool,
    pub awaiting_master: Option<String>,
    pub master_due: Option<String>,
    pub warnings: Vec<String>,
    /// Set while the last change could not be saved.
    pub alarm: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecipeView {
    pub name: String,
    pub mode: Mode,
    pub method: Method,
    pub cells: usize,
    pub require_serial: bool,
    /// In the order of their shelves: A, B and so on.
    pub parts: Vec<String>,
    pub dimensions: Vec<DimensionView>,
    pub closings: Vec<ClosingView>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DimensionView {
    pub name: String,
    pub part: String,
    pub unit: Unit,
    #[serde(flatten)]
    pub limits: Limits,
    pub temperature: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClosingView {
    pub name: String,
    pub unit: Unit,
    #[serde(flatten)]
    pub limits: Limits,
    pub target: Size,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GaugeView {
    pub name: String,
    pub connected: bool,
    pub read: ReadMode,
    pub dimensions: Vec<String>,
    /// The latest trouble or remark, until the next good reading.
    pub message: Option<String>,
}

impl RecipeView {
    pub fn new(station: &Station) -> RecipeView {
        let (recipe, rules) = (&station.recipe, station.rules);
        let dimensions = recipe.measured().map(|(part, dimension)| DimensionView {
            name: dimension.name.clone(),
            part: recipe.parts[part].name.clone(),
            unit: dimension.unit,
            limits: dimension.limits,
            temperature: station.state.temperatures.get(&dimension.name).copied(),
        });
        let closings = recipe.judged().map(|(closing, goal)| ClosingView {
            name: closing.name.clone(),
            unit: closing.unit,
            limits: goal.limits,
            target: goal.target,
        });
        RecipeView {
            name: recipe.name.clone(),
            mode: rules.mode,
            method: rules.method,
            cells: rules.cells,
            require_serial: rules.require_serial,
            parts: recipe.parts.iter().map(|part| part.name.clone()).collect(),
            dimensions: dimensions.collect(),
            closings: closings.collect(),
        }
    }
}

impl Snapshot {
    pub fn new(name: &str, station: &Station, gauges: Vec<GaugeView>, now: Timestamp) -> Snapshot {
        let state = &station.state;
        Snapshot {
            station: name.into(),
            recipe: RecipeView::new(station),
            cells: station.pieces.values().cloned().collect(),
            blocked: state.blocked.iter().copied().collect(),
            kit: state.offer.clone(),
            gauges,
            notices: state.notices.iter().cloned().collect(),
            standing_notices: state.standing_notices,
            task: station.task(now),
            next_dimension: state
                .awaiting_master
                .clone()
                .or_else(|| Some(station.next_dimension()?.1.name.clone())),
            last_reading: state.last_reading.clone(),
            counts: state.counts,
            trend: state.trend.iter().copied().collect(),
            undo: station.undoable(),
            operator: state.operator.clone(),
            draining: state.draining,
            awaiting_master: state.awaiting_master.clone(),
            master_due: station.master_due(now).map(Into::into),
            warnings: station.warnings(),
            alarm: None,
        }
    }

    /// The newest notice, after any that still stand and ask for a part to be moved. Oldest first.
    pub fn current_notices(&self) -> impl DoubleEndedIterator<Item = &Instruction> {
        let all = self
            .notices
            .iter()
            .take(self.standing_notices + 1)
            .enumerate()
            .rev();
        let stands = |&(age, notice): &(usize, &Instruction)| match notice.action {
            Action::Put | Action::Reject => true,
            // A later reading of the same dimension has answered it.
            Action::Problem if notice.dimension.is_some() => self
                .notices
                .iter()
                .take(age)
                .all(|later| later.dimension != notice.dimension),
            _ => age == 0,
        };
        all.filter(stands).map(|(_, notice)| notice)
    }

    pub fn piece_in(&self, cell: Cell) -> Option<&Piece> {
        self.cells
            .binary_search_by_key(&cell, |piece| piece.cell)
            .ok()
            .map(|index| &*self.cells[index])
    }

    /// Whether the operator's key, not the gauge's, takes this dimension's readings.
    pub fn is_triggered(&self, dimension: &str) -> bool {
        self.gauges.iter().any(|gauge| {
            gauge.read != ReadMode::Push && gauge.dimensions.iter().any(|own| own == dimension)
        })
    }

    pub fn dimension(&self, name: &str) -> Option<&DimensionView> {
        self.recipe
            .dimensions
            .iter()
            .find(|dimension| dimension.name == name)
    }
}
