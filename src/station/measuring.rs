//! From a reading to a cell, a reject or a refusal.

use std::sync::Arc;

use super::state::{InHand, Step};
use super::{
    Action, Cell, Event, GaugeTrace, Instruction, Measured, Outcome, Piece, Reading, Refusal, Turn,
    label,
};
use crate::recipe::{Dimension, Size, Values};
use crate::text::{check_name, counted, quoted};

/// A headline and the reason why a reading cannot be taken.
type Obstacle = (&'static str, String);

const DUPLICATE: &str = "DUPLICATE";
const NO_FREE_CELL: &str = "NO FREE CELL";

fn half_measured(part: &str, serial: &str) -> String {
    format!("{part} {serial} is half measured; finish it, or discard it")
}

impl Turn<'_> {
    pub(super) fn typed_reading(
        &mut self,
        dimension: &str,
        value: Size,
        serial: Option<String>,
    ) -> Result<(), Refusal> {
        if self.station.state.awaiting_master.as_deref() == Some(dimension) {
            return Err(format!(
                "the {dimension} master is awaited, and cannot be typed; send it from the gauge, or cancel the mastering"
            ));
        }
        let serial = serial.map(|serial| checked_serial(&serial)).transpose()?;
        let reading = Reading {
            serial,
            ..self.new_reading(dimension, value)
        };
        self.take(reading, None)
    }

    pub(super) fn gauge_reading(
        &mut self,
        dimension: &str,
        raw: Size,
        source: GaugeTrace,
        later_channels: &[String],
    ) -> Result<(), Refusal> {
        let mut reading = Reading {
            value: raw + source.offset,
            source: Some(source),
            ..self.new_reading(dimension, raw)
        };
        if self.station.state.awaiting_master.as_deref() == Some(dimension) {
            return self.take_master(reading);
        }
        self.forget_stale(dimension, later_channels);
        let obstacle = self
            .apply_mastering(&mut reading)
            .err()
            .map(|reason| ("MASTER FIRST", reason));
        self.take(reading, obstacle)
    }

    /// A fixture sends its channels in order, so what is in hand from a later one is of an earlier piece.
    fn forget_stale(&mut self, dimension: &str, later_channels: &[String]) {
        let Ok((shelf, _)) = self.station.recipe.locate(dimension) else {
            return;
        };
        if let Some(hand) = self
            .station
            .state
            .in_hand
            .get_mut(&self.station.recipe.parts[shelf].name)
        {
            let both = std::mem::take(&mut hand.values)
                .into_iter()
                .zip(std::mem::take(&mut hand.readings));
            (hand.values, hand.readings) = both
                .filter(|((name, _), _)| !later_channels.contains(name))
                .unzip();
        }
    }

    pub(super) fn gauge_fault(&mut self, gauge: String, dimensions: &[String], message: String) {
        let mut detail = match dimensions {
            [only] if !gauge.contains(only) => format!("{gauge}, {only}: {message}"),
            _ => format!("{gauge}: {message}"),
        };
        for dimension in dimensions {
            if self.start_over(dimension) {
                detail += ". Begin the part in hand again";
            }
        }
        if let [only] = dimensions {
            self.guard_next_piece(only);
        }
        self.tell(Instruction::new(Action::Problem, "CHECK GAUGE", detail));
        self.events.push(Event::GaugeFault { gauge, message });
    }

    fn new_reading(&mut self, dimension: &str, raw: Size) -> Reading {
        self.station.state.last_ids.reading += 1;
        Reading {
            id: self.station.state.last_ids.reading,
            dimension: dimension.into(),
            value: raw,
            raw,
            serial: None,
            source: None,
            mastering: None,
            temperature: None,
            outcome: Outcome::Accepted,
        }
    }

    fn take(&mut self, mut reading: Reading, obstacle: Option<Obstacle>) -> Result<(), Refusal> {
        let recipe = Arc::clone(&self.station.recipe);
        let (shelf, dimension) = recipe.locate(&reading.dimension)?;
        let part = &recipe.parts[shelf].name;
        self.correct_to_20_celsius(&mut reading, dimension);
        let before = self
            .station
            .state
            .in_hand
            .get(part)
            .cloned()
            .unwrap_or_default();
        reading.serial = reading
            .serial
            .or_else(|| self.station.state.scanned.clone())
            .or_else(|| before.serial.clone());
        let obstacle = match obstacle {
            None => self.obstacle(shelf, dimension, &reading, &before)?,
            given => given,
        };
        if let Some((headline, mut reason)) = obstacle {
            if reading.serial == before.serial && self.start_over(&dimension.name) {
                reason += &format!(". Begin the {part} in hand again");
            }
            if [DUPLICATE, NO_FREE_CELL].contains(&headline) {
                // These put the part aside, so its serial must not stick to the next one.
                self.forget_scan(part);
            }
            self.guard_next_piece(&dimension.name);
            self.refuse(reading, headline, reason);
            return Ok(());
        }
        self.station.state.scanned = None;
        self.station.state.in_hand.remove(part);
        let mut hand = InHand {
            serial: reading.serial.clone(),
            restart_with: Vec::new(),
            ..before.clone()
        };
        if hand.values.contains_key(&dimension.name) {
            (hand.values, hand.readings) = Default::default();
        }
        hand.values.insert(dimension.name.clone(), reading.value);
        hand.readings.push(reading.id);
        let mut cell = None;
        if dimension.limits.contains(reading.value) {
            self.log_reading(&reading);
            cell = self.place_if_complete(shelf, hand)?;
        } else {
            reading.outcome = Outcome::Rejected;
            self.log_reading(&reading);
            self.reject(part, dimension, &reading);
            if hand.values.len() < recipe.parts[shelf].dimensions.len() {
                let guard = InHand {
                    restart_with: hand.values.into_keys().collect(),
                    ..InHand::default()
                };
                self.station.state.in_hand.insert(part.clone(), guard);
            }
        }
        self.remember(Step::Reading {
            reading: Box::new(reading),
            part: part.clone(),
            before,
            cell,
        });
        Ok(())
    }

    fn obstacle(
        &self,
        shelf: usize,
        dimension: &Dimension,
        reading: &Reading,
        hand: &InHand,
    ) -> Result<Option<Obstacle>, Refusal> {
        let part = &self.station.recipe.parts[shelf].name;
        if self.station.state.check.is_some() {
            return Ok(Some((
                "NOT TAKEN",
                "the rack is being checked; finish the check, then measure again".into(),
            )));
        }
        if let Some(reason) = dimension.implausibility(reading.value) {
            return Ok(Some((
                if reading.source.is_some() {
                    "CHECK GAUGE"
                } else {
                    "CHECK VALUE"
                },
                reason,
            )));
        }
        if let Some(first) = hand
            .restart_with
            .first()
            .filter(|_| reading.serial.is_none() && !hand.restart_with.contains(&dimension.name))
        {
            return Ok(Some((
                "NOT TAKEN",
                format!("the last {part} was not finished; begin the next one with {first}"),
            )));
        }
        if let Some(held) = hand
            .serial
            .as_ref()
            .filter(|_| hand.serial != reading.serial && !hand.values.is_empty())
        {
            return Ok(Some(("NOT TAKEN", half_measured(part, held))));
        }
        if let Some(serial) = &reading.serial
            && let Some(reason) = self.duplicate(shelf, serial)?
        {
            return Ok(Some((DUPLICATE, reason)));
        }
        if reading.serial.is_none() && self.station.rules.require_serial {
            return Ok(Some((
                "SCAN FIRST",
                format!("this recipe needs a serial; scan the {part}, then measure it again"),
            )));
        }
        if dimension.limits.contains(reading.value) && self.station.room(shelf) == 0 {
            return Ok(Some((
                NO_FREE_CELL,
                format!(
                    "every {part} cell is full; keep this part aside, and measure it again when one is free"
                ),
            )));
        }
        Ok(None)
    }

    fn duplicate(&self, shelf: usize, serial: &str) -> Result<Option<String>, Refusal> {
        let part = &self.station.recipe.parts[shelf].name;
        if let Some(twin) = self
            .station
            .shelf(shelf)
            .find(|piece| piece.serial.as_deref() == Some(serial))
        {
            return Ok(Some(format!(
                "{part} {serial} is already in {}; keep this part aside, and check both serials",
                twin.cell
            )));
        }
        let kit = self.ledger.kit_holding(part, serial)?;
        Ok(kit.map(|number| {
            format!("{part} {serial} already left in kit {number}; keep this part aside, and check its serial")
        }))
    }

    /// Forgets the sizes in hand if `dimension` is among them, and says whether it was. A failed
    /// second try at a dimension may be the first of another piece, whose other sizes then follow.
    pub(super) fn start_over(&mut self, dimension: &str) -> bool {
        let state = &mut self.station.state;
        let Some(hand) = state
            .in_hand
            .values_mut()
            .find(|hand| hand.values.contains_key(dimension))
        else {
            return false;
        };
        (hand.values, hand.readings, hand.restart_with) =
            (Values::default(), Vec::new(), vec![dimension.into()]);
        state.undoable.clear();
        true
    }

    /// Forgets a serial that no size belongs to yet.
    fn forget_scan(&mut self, part: &str) {
        let state = &mut self.station.state;
        state.scanned = None;
        if let Some(hand) = state
            .in_hand
            .get_mut(part)
            .filter(|hand| hand.values.is_empty() && hand.home.is_none())
        {
            hand.serial = None;
        }
    }

    /// See [`InHand::restart_with`].
    fn guard_next_piece(&mut self, dimension: &str) {
        let Ok((shelf, _)) = self.station.recipe.locate(dimension) else {
            return;
        };
        let part = &self.station.recipe.parts[shelf];
        if part.dimensions.len() > 1 {
            let hand = self
                .station
                .state
                .in_hand
                .entry(part.name.clone())
                .or_default();
            if hand.values.is_empty() && hand.restart_with.is_empty() {
                hand.restart_with.push(dimension.into());
            }
        }
    }

    pub(super) fn log_reading(&mut self, reading: &Reading) {
        self.station.state.last_reading = Some(reading.clone());
        self.events.push(Event::Measured {
            reading: reading.clone(),
        });
    }

    pub(super) fn refuse(&mut self, reading: Reading, headline: &str, reason: String) {
        let storable = |size: Size| Size::new(size.to_f64()).unwrap_or(reading.raw);
        self.log_reading(&Reading {
            outcome: Outcome::Refused,
            value: storable(reading.value),
            ..reading.clone()
        });

        self.tell(Instruction::new(Action::Problem, headline, reason.clone()));
        self.events.push(Event::Refused { reason });
    }

    fn reject(&mut self, part: &str, dimension: &Dimension, reading: &Reading) {
        let (value, limits, unit) = (reading.value, dimension.limits, dimension.unit);
        let side = if value < limits.min {
            "too small"
        } else {
            "too large"
        };
        let piece = label(part, reading.serial.as_deref());
        let detail = about(
            piece,
            format!(
                "{} {} is {side} ({})",
                dimension.name,
                unit.show(value),
                limits.show(unit)
            ),
        );
        self.tell(Instruction::new(Action::Reject, "REJECT", detail));
        self.station.state.counts.rejected += 1;
        let (part, serial, dimension) =
            (part.into(), reading.serial.clone(), dimension.name.clone());
        self.events.push(Event::Rejected {
            part,
            serial,
            dimension,
            value,
            limits,
            reading: reading.id,
        });
    }

    fn place_if_complete(&mut self, shelf: usize, hand: InHand) -> Result<Option<Cell>, Refusal> {
        let recipe = Arc::clone(&self.station.recipe);
        let part = recipe.parts[shelf].name.clone();
        let known = recipe.dimensions_of(shelf).filter_map(|d| {
            Some(format!(
                "{} {}",
                d.name,
                d.unit.show(*hand.values.get(&d.name)?)
            ))
        });
        let detail = about(
            label(&part, hand.serial.as_deref()),
            known.collect::<Vec<_>>().join(", "),
        );
        if hand.values.len() < recipe.parts[shelf].dimensions.len() {
            self.note("KEEP IN HAND", detail);
            self.station.state.in_hand.insert(part, hand);
            return Ok(None);
        }
        let home = hand
            .home
            .filter(|home| self.station.free_cells(shelf).any(|free| free == *home));
        let cell = home
            .or_else(|| self.station.free_cells(shelf).next())
            .ok_or_else(|| format!("every {part} cell is full; take a kit out first"))?;
        let state = &mut self.station.state;
        state.last_ids.piece += 1;
        let piece = Arc::new(Piece {
            cell,
            part,
            serial: hand.serial,
            values: recipe
                .dimensions_of(shelf)
                .filter_map(|d| Some((d.name.clone(), *hand.values.get(&d.name)?)))
                .collect(),
            id: state.last_ids.piece,
            placed_at: self.now,
            kits_before: state.counts.kits,
        });
        self.station.pieces.insert(cell, Arc::clone(&piece));
        self.observe(&piece);
        self.tell(Instruction::at_cells(
            Action::Put,
            "PUT IN",
            vec![cell],
            detail,
        ));
        self.events.push(Event::Placed {
            piece,
            readings: hand.readings,
        });
        Ok(Some(cell))
    }

    pub(super) fn scan(&mut self, serial: &str, part: Option<&str>) -> Result<(), Refusal> {
        let serial = checked_serial(serial)?;
        let shelf = match part {
            Some(part) => self.station.recipe.part_index(part)?,
            None => self.station.next_dimension().map_or(0, |(shelf, _)| shelf),
        };
        // An earlier scan must not stick to the part that was meant by this one.
        let name = self.station.recipe.parts[shelf].name.clone();
        self.forget_scan(&name);
        if let Some(reason) = self.duplicate(shelf, &serial)? {
            self.tell(Instruction::new(Action::Problem, DUPLICATE, reason.clone()));
            self.events.push(Event::Refused { reason });
            return Ok(());
        }
        if part.is_some() {
            let hand = self.station.state.in_hand.entry(name.clone()).or_default();
            if let Some(held) = hand
                .serial
                .as_ref()
                .filter(|held| **held != serial && !hand.values.is_empty())
            {
                return Err(half_measured(&name, held));
            }
            hand.serial = Some(serial.clone());
        } else {
            self.station.state.scanned = Some(serial.clone());
        }
        self.note(
            "SCANNED",
            format!(
                "serial {serial}; now measure the {}",
                part.unwrap_or("part")
            ),
        );
        self.events.push(Event::Scanned { serial });
        Ok(())
    }

    pub(super) fn discard(&mut self) -> Result<(), Refusal> {
        let parts = std::mem::take(&mut self.station.state.in_hand);
        if self.station.state.scanned.take().is_none() && parts.is_empty() {
            return Err("nothing is half measured, so there is nothing to discard".into());
        }
        self.station.state.undoable.clear();
        self.events
            .extend(parts.into_keys().map(|part| Event::Discarded { part }));
        self.note(
            "DISCARDED",
            "the unfinished readings are forgotten; start the part again",
        );
        Ok(())
    }

    /// All or nothing. The values are final: no offset or temperature is applied.
    pub(super) fn import(&mut self, pieces: Vec<Measured>) -> Result<(), Refusal> {
        self.require_no_check()?;
        let recipe = Arc::clone(&self.station.recipe);
        let mut placed = 0;
        for (
            Measured {
                part,
                serial,
                values,
            },
            position,
        ) in pieces.into_iter().zip(1..)
        {
            let nothing = |cause: String| {
                format!(
                    "piece {position} ({}): {cause}. Nothing was imported",
                    label(&part, serial.as_deref())
                )
            };
            let shelf = recipe.part_index(&part)?;
            let mut hand = InHand {
                serial: serial.as_deref().map(checked_serial).transpose()?,
                ..InHand::default()
            };
            if let Some(stranger) = values
                .keys()
                .find(|name| recipe.dimensions_of(shelf).all(|d| d.name != **name))
            {
                return Err(nothing(format!("it has no dimension {}", quoted(stranger))));
            }
            for dimension in recipe.dimensions_of(shelf) {
                let value = *values
                    .get(&dimension.name)
                    .ok_or_else(|| nothing(format!("{} is missing", dimension.name)))?;
                let mut reading = Reading {
                    serial: hand.serial.clone(),
                    ..self.new_reading(&dimension.name, value)
                };
                if let Some((_, reason)) = self.obstacle(shelf, dimension, &reading, &hand)? {
                    return Err(nothing(reason));
                }
                if !dimension.limits.contains(value) {
                    reading.outcome = Outcome::Rejected;
                    self.log_reading(&reading);
                    self.reject(&part, dimension, &reading);
                    break;
                }
                self.log_reading(&reading);
                hand.values.insert(dimension.name.clone(), value);
                hand.readings.push(reading.id);
            }
            if hand.values.len() == recipe.parts[shelf].dimensions.len() {
                self.place_if_complete(shelf, hand)?;
                placed += 1;
            }
        }
        self.station.state.undoable.clear();
        self.tell(Instruction::new(
            Action::Correct,
            "LOAD THE RACK",
            format!(
                "{} imported; put each in its cell from the list",
                counted(placed, "part")
            ),
        ));
        Ok(())
    }
}

fn checked_serial(serial: &str) -> Result<String, Refusal> {
    check_name("the serial", serial.trim())?;
    Ok(serial.trim().into())
}

/// "housing: bore 150.012 mm", but not "shaft: shaft 149.929 mm".
fn about(piece: String, sizes: String) -> String {
    if sizes.starts_with(&format!("{piece} ")) {
        sizes
    } else {
        format!("{piece}: {sizes}")
    }
}
