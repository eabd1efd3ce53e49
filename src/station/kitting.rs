//! Offering and confirming kits, and keeping a full rack from deadlock.

use std::collections::VecDeque;
use std::sync::Arc;

use super::state::{Batch, Step, TakeOut};
use super::{Cell, Event, Kit, Piece, Refusal, Station, Turn};
use crate::matching::{self, Choice, Place, Scheme, Stock};
use crate::recipe::{Kitting, Mode, Recipe, Verdict};

const TREND_KITS: usize = 120;

/// A batch to be matched, which may take a while and so can be done on another thread.
pub struct Solve {
    stock: Stock,
    pieces: Vec<Vec<Arc<Piece>>>,
    rules: Kitting,
    recipe: Arc<Recipe>,
    is_last: bool,
}

pub struct Planned {
    solve: Solve,
    kits: VecDeque<Vec<Cell>>,
}

impl Solve {
    pub fn run(self) -> Planned {
        let kits = matching::batch(&self.stock, &self.rules, self.is_last)
            .iter()
            .map(|kit| self.cells(&kit))
            .collect();
        Planned { solve: self, kits }
    }

    fn cells(&self, kit: &[usize]) -> Vec<Cell> {
        kit.iter()
            .zip(&self.pieces)
            .map(|(&piece, shelf)| shelf[piece].cell)
            .collect()
    }

    fn take_out(&self, place: Place, reason: &str) -> TakeOut {
        TakeOut {
            cell: self.pieces[place.part][place.piece].cell,
            reason: reason.into(),
        }
    }
}

impl Station {
    /// The batch that waits to be matched; answer it with [`super::Input::Planned`].
    pub fn pending_solve(&self) -> Option<Solve> {
        let batch = self
            .state
            .batch
            .as_ref()
            .filter(|batch| batch.queue.is_none())?;
        (self.state.offer.is_none() && self.state.check.is_none())
            .then(|| self.solve(batch.last_piece))
    }

    fn solve(&self, last_piece: u64) -> Solve {
        let scheme = Scheme::new(&self.recipe);
        let mut stock = Stock {
            kits_made: self.state.counts.kits,
            ..scheme.empty_stock()
        };
        let mut pieces = Vec::new();
        for (part, shelf) in stock.shelves.iter_mut().enumerate() {
            let mut members: Vec<_> = self
                .shelf(part)
                .filter(|piece| piece.id <= last_piece)
                .cloned()
                .collect();
            members.sort_by_key(|piece| piece.id);
            members.iter().for_each(|piece| {
                shelf.push(
                    scheme.shares(part, piece.values.values().copied()),
                    piece.kits_before,
                )
            });
            shelf.histories = self
                .state
                .histories
                .get(&self.recipe.parts[part].name)
                .cloned()
                .unwrap_or_default();
            pieces.push(members);
        }
        Solve {
            stock,
            pieces,
            rules: self.rules,
            is_last: self.state.draining,
            recipe: Arc::clone(&self.recipe),
        }
    }

    pub(super) fn kit(&self, number: u64, cells: &[Cell]) -> Option<Kit> {
        let pieces: Vec<&Arc<Piece>> = cells
            .iter()
            .map(|cell| self.pieces.get(cell))
            .collect::<Option<_>>()?;
        cells
            .iter()
            .map(|cell| cell.shelf)
            .eq(0..self.recipe.parts.len())
            .then(|| Kit {
                number,
                cells: pieces
                    .iter()
                    .map(|piece| (piece.part.clone(), piece.cell))
                    .collect(),
                serials: pieces
                    .iter()
                    .map(|piece| (piece.part.clone(), piece.serial.clone()))
                    .collect(),
                values: pieces
                    .iter()
                    .flat_map(|piece| piece.values.clone())
                    .collect(),
                fit: self
                    .recipe
                    .judge(|part| pieces[part].values.values().copied()),
            })
    }
}

impl Turn<'_> {
    /// Runs after every input: finds the operator's next job if there is none.
    pub(super) fn advance(&mut self) {
        let state = &self.station.state;
        if state.offer.is_some() || state.take_out.is_some() || state.check.is_some() {
            return;
        }
        match self
            .station
            .state
            .batch
            .as_mut()
            .map(|batch| batch.queue.as_mut().map(VecDeque::pop_front))
        {
            Some(None) => return,
            Some(Some(Some(cells))) => return self.offer(&cells),
            Some(Some(None)) => self.station.state.batch = None,
            None => {}
        }
        let rules = self.station.rules;
        if self.station.state.draining && self.station.pieces.is_empty() {
            self.station.state.draining = false;
            self.events.push(Event::DrainEnded);
        } else if self.station.state.draining {
            self.open_batch();
        } else if rules.mode == Mode::Discrete {
            let overdue = |most| {
                let solve = self.station.solve(u64::MAX);
                matching::overdue_for_a_batch(&solve.stock, most, rules.cells)
                    .map(|place| solve.take_out(place, OVERDUE))
            };
            self.station.state.take_out = rules.max_wait.and_then(overdue);
            if self.station.state.take_out.is_none() && self.station.is_full() {
                self.open_batch();
            }
        } else if self.station.is_full() || self.replan {
            let solve = self.station.solve(u64::MAX);
            self.station.state.take_out = match matching::choose(&solve.stock, &rules) {
                Some(Choice::Kit(kit)) => return self.offer(&solve.cells(&kit)),
                Some(Choice::Misfit(place)) => self
                    .station
                    .is_full()
                    .then(|| solve.take_out(place, NO_GOOD_KIT)),
                Some(Choice::Overdue(place)) => Some(solve.take_out(place, OVERDUE)),
                None => None,
            };
        }
    }

    fn open_batch(&mut self) {
        self.station.state.batch = Some(Batch {
            last_piece: self.station.state.last_ids.piece,
            queue: None,
        });
    }

    /// A plan for pieces or a recipe that have changed since is dropped; the batch is then asked for again.
    pub(super) fn adopt(&mut self, Planned { solve, kits }: Planned) {
        let current = self.station.pending_solve();
        if !current.is_some_and(|now| {
            now.pieces == solve.pieces
                && now.is_last == solve.is_last
                && Arc::ptr_eq(&now.recipe, &solve.recipe)
        }) {
            return;
        }
        let has_newcomers =
            solve.pieces.iter().map(Vec::len).sum::<usize>() < self.station.pieces.len();
        if let Some(batch) = self
            .station
            .state
            .batch
            .as_mut()
            .filter(|_| !kits.is_empty())
        {
            batch.queue = Some(kits);
            return;
        }
        self.station.state.batch = None;
        if has_newcomers {
            return;
        }
        if self.station.state.draining {
            let reason = "left over at the end of the order".into();
            self.station.state.take_out = self
                .station
                .pieces
                .keys()
                .next()
                .map(|&cell| TakeOut { cell, reason });
        } else if self.station.is_full() {
            self.station.state.take_out = solve
                .stock
                .misfit()
                .map(|place| solve.take_out(place, NO_GOOD_KIT));
        } else {
            self.note(
                "NO GOOD KIT",
                "the parts in the rack make no good kit; measure more parts",
            );
        }
    }

    fn offer(&mut self, cells: &[Cell]) {
        let number = self.station.state.last_ids.kit + 1;
        if let Some(kit) = self.station.kit(number, cells) {
            self.station.state.last_ids.kit = number;
            self.station.state.offer = Some(kit);
            self.events.push(Event::Offered {
                number,
                cells: cells.into(),
            });
        }
    }

    /// Returns the cells of the kit that was on offer.
    pub(super) fn withdraw(&mut self, reason: &str) -> Vec<Cell> {
        let Some(kit) = self.station.state.offer.take() else {
            return Vec::new();
        };
        self.events.push(Event::Withdrawn {
            number: kit.number,
            reason: reason.into(),
        });
        self.replan_batch();
        kit.cell_list()
    }

    pub(super) fn replan_batch(&mut self) {
        if let Some(batch) = &mut self.station.state.batch {
            batch.queue = None;
        }
    }

    pub(super) fn confirm(&mut self, number: u64) -> Result<(), Refusal> {
        self.require_no_check()?;
        let kit = match self.station.state.offer.take() {
            Some(kit) if kit.number == number => kit,
            Some(kit) => {
                return Err(format!(
                    "kit {number} is not on offer; kit {} is: {}",
                    kit.number,
                    Cell::join(&kit.cell_list())
                ));
            }
            None => {
                return Err(format!(
                    "kit {number} is not on offer, and no other kit is; look at the screen or `status`"
                ));
            }
        };
        let drifted = self.station.drifted_in(&kit);
        let pieces: Vec<_> = kit
            .cells
            .values()
            .filter_map(|cell| self.station.pieces.remove(cell))
            .collect();
        let state = &mut self.station.state;
        let waits = pieces
            .iter()
            .map(|piece| state.counts.kits.saturating_sub(piece.kits_before));
        state.counts.longest_wait = waits.fold(state.counts.longest_wait, u64::max);
        state.counts.kits += 1;
        state.counts.out_of_limits += u64::from(kit.fit.verdict == Verdict::OutOfLimits);
        state.trend.extend(
            self.station
                .recipe
                .judged()
                .next()
                .and_then(|(closing, _)| kit.fit.closing.get(&closing.name)),
        );
        if state.trend.len() > TREND_KITS {
            state.trend.pop_front();
        }
        self.note(
            format!("KIT {number} DONE"),
            format!("{} went to assembly", Cell::join(&kit.cell_list())),
        );
        self.events.push(Event::Confirmed {
            kit: Box::new(kit.clone()),
            pieces: pieces.iter().map(|piece| piece.id).collect(),
        });
        self.events.extend(drifted.map(|names| Event::Warning {
            topic: "gauge drift: kit".into(),
            message: format!("kit {number} went to assembly, though its {names} was measured while the gauge drifted"),
        }));
        self.remember(Step::Confirmation {
            kit: Box::new(kit),
            pieces,
        });
        Ok(())
    }

    pub(super) fn close_batch(&mut self) -> Result<(), Refusal> {
        self.require_no_check()?;
        let station = &self.station;
        if station.rules.mode == Mode::Continuous {
            return Err(
                "this recipe kits continuously and has no batches; to use up the rack, drain it"
                    .into(),
            );
        }
        if station.state.batch.is_some() || station.state.offer.is_some() {
            return Err("a batch is still being taken out; confirm its kits first".into());
        }
        if let Some(shelf) =
            (0..station.recipe.parts.len()).find(|&shelf| station.shelf(shelf).next().is_none())
        {
            return Err(format!(
                "the rack holds no {}; measure at least one",
                station.recipe.parts[shelf].name
            ));
        }
        self.events.push(Event::BatchClosed {
            pieces: station.pieces.len(),
        });
        self.station.state.undoable.clear();
        self.station.state.take_out = None;
        self.open_batch();
        Ok(())
    }

    pub(super) fn set_draining(&mut self, draining: bool) -> Result<(), Refusal> {
        if self.station.state.draining == draining {
            return Err(if draining {
                "the rack is already being drained; follow the screen"
            } else {
                "the rack is not being drained"
            }
            .into());
        }
        let state = &mut self.station.state;
        (state.draining, state.take_out) = (draining, None);
        state.undoable.clear();
        if !draining && self.station.rules.mode == Mode::Continuous {
            state.batch = None;
        }
        self.events.push(if draining {
            Event::DrainStarted
        } else {
            Event::DrainEnded
        });
        Ok(())
    }
}

const NO_GOOD_KIT: &str = "the full rack holds no good kit";
const OVERDUE: &str = "it has waited too long for a mate";
