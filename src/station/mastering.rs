//! Corrections to a reading: the offset set on a master, and the correction to 20 °C.

use std::collections::BTreeSet;

use jiff::Timestamp;

use super::measuring::Fate;
use super::rack::locate;
use super::{
    Change, Event, Kit, Lease, Leased, Master, Mastering, Message, Note, Outcome, PieceId,
};
use super::{Problem, Question, Reading, Refusal, Station, Step, Warning, label};
use crate::recipe::{Amount, Dimension, PartId, Size, Unit};

const CELSIUS: std::ops::RangeInclusive<f64> = 0.0..=50.0;
/// A corrected size is kept to a millionth of its unit, far finer than any gauge.
const CORRECTED_DECIMALS: usize = 6;

impl Station {
    /// The last mastering, unless the station file has named another master or gauge since.
    fn mastering(&self, dimension: &str) -> Option<&Mastering> {
        let master = self.setup.masters.get(dimension)?;
        let done = self.state.masterings.get(dimension)?;
        (done.size == master.size && done.gauge == master.gauge).then_some(done)
    }

    /// Each names the cells that are still to be measured again, and goes with the last of them.
    pub(super) fn drift_warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (dimension, suspects) in &self.state.suspects {
            let in_rack = self
                .pieces
                .values()
                .filter(|piece| suspects.contains(&piece.id));
            let places: Vec<_> = in_rack.map(|piece| piece.cell).collect();
            if !places.is_empty() {
                warnings.push(Warning::StillToRemeasure {
                    dimension: dimension.clone(),
                    places,
                });
            }
        }
        warnings
    }

    /// The dimensions of this kit that were measured while their gauges drifted.
    pub(super) fn drifted_in(&self, kit: &Kit) -> Vec<String> {
        let mut drifted = Vec::new();
        for (dimension, suspects) in &self.state.suspects {
            let mut pieces = kit
                .places()
                .into_iter()
                .filter_map(|cell| self.pieces.get(&cell));
            if pieces.any(|piece| suspects.contains(&piece.id)) {
                drifted.push(dimension.clone());
            }
        }
        drifted
    }

    /// The first dimension whose gauge readings wait for its master.
    pub fn master_due(&self, now: Timestamp) -> Option<&str> {
        let mut names = self
            .recipe
            .measured()
            .map(|(_, dimension)| dimension.name.as_str());
        names.find(|name| self.is_master_due(name, now))
    }

    pub(super) fn is_master_due(&self, dimension: &str, now: Timestamp) -> bool {
        let Some(master) = self.setup.masters.get(dimension) else {
            return false;
        };
        let Some(done) = self.mastering(dimension) else {
            return true;
        };
        // A clock that has gone back hides the true age, so that counts as due.
        master
            .recheck
            .is_some_and(|most| now < done.at || now.duration_since(done.at) >= most)
    }

    /// Applies the master's offset, and the correction to 20 °C.
    pub(super) fn correct(&self, reading: &mut Reading, dimension: &Dimension) {
        if let Some(mastering) = self.mastering(&dimension.name)
            && let Some(source) = &mut reading.source
        {
            source.offset = mastering.offset;
            reading.value = reading.raw + mastering.offset;
            reading.mastering = Some(mastering.reading);
        }
        if let Some(celsius) = self.state.temperature(&dimension.name)
            && let Some(expansion) = dimension.expansion
        {
            let growth = 1.0 + expansion * 1e-6 * (celsius - 20.0);
            reading.value = reading
                .value
                .times(1.0 / growth)
                .rounded(CORRECTED_DECIMALS);
            reading.temperature = Some(celsius);
        }
    }
}

/// An offset could hide any fault, such as inch mode. So the gauge must read near the master's
/// size, or near zero as a comparator does.
fn could_be_master(reading: &Reading, master: &Master, dimension: &Dimension) -> bool {
    let tolerance = dimension.limits.width();
    let near = tolerance.times(25.0).min(dimension.plausible.width());
    let is_near_master = |size: Size| (size - master.size).abs() <= near;
    let is_near_zero = reading.raw.abs() <= near;
    // A small master in inches is near zero too.
    let is_master_in = |unit: Unit| {
        let converted = unit.convert(reading.raw, dimension.unit);
        converted.is_some_and(|size| (size - master.size).abs() <= tolerance)
    };
    let is_wrong_unit = Unit::ALL.into_iter().any(is_master_in)
        && !is_master_in(dimension.unit)
        && master.size.abs() > tolerance;
    !is_wrong_unit && (is_near_master(reading.value) || is_near_master(reading.raw) || is_near_zero)
}

impl Change<'_> {
    pub(super) fn request_master(&mut self, dimension: String) -> Result<(), Refusal> {
        locate(&self.recipe, &dimension)?;
        if !self.setup.masters.contains_key(&dimension) {
            return Err(Refusal::NoMaster { dimension });
        }
        self.begin_correction();
        self.state.awaiting_master = Some(Leased {
            value: dimension.clone(),
            lease: self.work_lease(),
        });
        self.note(Note::Mastering {
            dimension: dimension.clone(),
        });
        self.events.push(Event::MasterRequested { dimension });
        Ok(())
    }

    pub(super) fn cancel_master(&mut self) -> Result<(), Refusal> {
        if self.state.awaiting_master.take().is_none() {
            return Err(Refusal::NoMastering);
        }
        self.note(Note::MasteringCancelled);
        self.events.push(Event::MasterCancelled);
        Ok(())
    }

    pub(super) fn take_master(
        &mut self,
        mut reading: Reading,
        shelf: PartId,
        dimension: &Dimension,
    ) -> Result<Fate, Refusal> {
        let name = &dimension.name;
        let Some(master) = self.setup.masters.get(name).cloned() else {
            return Err(Refusal::NoMaster {
                dimension: name.clone(),
            });
        };
        if !could_be_master(&reading, &master, dimension) {
            let read = Amount::bare(reading.raw);
            self.refuse(
                reading,
                Refusal::MasterFarOff {
                    read,
                    size: Amount::bare(master.size),
                },
            );
            return Ok(Fate::Refused);
        }
        let offset = master.size - reading.raw;
        let previous = self.mastering(name).cloned();
        let drift = previous.as_ref().map(|previous| previous.offset - offset);
        reading.value = master.size;
        reading.outcome = Outcome::Master;
        if let Some(source) = &mut reading.source {
            source.offset = offset;
        }
        self.log_reading(&reading);
        self.events.push(Event::Mastered {
            dimension: name.clone(),
            size: master.size,
            offset,
            drift,
            reading: reading.id,
        });
        self.state.awaiting_master = None;
        self.state.board.end_all_passing();
        let done = Mastering {
            size: master.size,
            gauge: master.gauge,
            offset,
            at: self.now,
            reading: reading.id,
        };
        self.state.masterings.insert(name.clone(), done);
        if let (Some(previous), Some(drift), Some(most)) = (previous, drift, master.max_drift)
            && drift.abs() > most
        {
            self.state.drifted_until.insert(name.clone(), reading.id);
            self.report_drift(shelf, dimension, drift, &previous)?;
        } else {
            let offset = dimension.amount(offset).unless_named(name);
            self.note(Note::MasterOk {
                dimension: name.clone(),
                offset,
            });
        }
        Ok(Fate::Counted)
    }

    fn report_drift(
        &mut self,
        shelf: PartId,
        dimension: &Dimension,
        drift: Size,
        since: &Mastering,
    ) -> Result<(), Refusal> {
        let name = &dimension.name;
        let measured = self.ledger.measured_after(name, since.reading)?;
        let mut suspects = self.state.suspects.remove(name).unwrap_or_default();
        let known = self.pieces_in_reach();
        suspects.retain(|id| known.contains(id));
        let mut pieces = Vec::new();
        for piece in self
            .shelf(shelf)
            .filter(|piece| measured.cells.contains(&piece.cell))
        {
            suspects.insert(piece.id);
            pieces.push(label(&piece.cell.to_string(), piece.serial.as_deref()));
        }
        // An undo can bring the pieces of these kits back.
        for step in &self.state.undoable {
            if let Step::Confirmation { kit, pieces } = step
                && measured.kits.contains(&kit.number)
            {
                let own = pieces.iter().filter(|piece| piece.cell.shelf == shelf);
                suspects.extend(own.map(|piece| piece.id));
            }
        }
        self.state.suspects.insert(name.clone(), suspects);
        if self.state.hand(&self.part_name(shelf)).has(name) {
            self.fail_at(shelf, name);
        }
        let warning = Warning::GaugeDrifted {
            dimension: name.clone(),
            drift: Amount::fine(drift.to_f64(), dimension.unit),
            pieces,
            kits: measured.kits,
            rejects: measured.rejects,
        };
        self.tell(Message::Problem(Problem::Drifted {
            warning: warning.clone(),
        }));
        self.events.push(Event::Warning {
            topic: format!("gauge drift: {name}"),
            warning,
        });
        Ok(())
    }

    /// Those in the rack, and those that an undo can bring back.
    fn pieces_in_reach(&self) -> BTreeSet<PieceId> {
        let mut ids: BTreeSet<PieceId> = self.pieces.values().map(|piece| piece.id).collect();
        for step in &self.state.undoable {
            if let Step::Confirmation { pieces, .. } = step {
                ids.extend(pieces.iter().map(|piece| piece.id));
            }
        }
        ids
    }

    pub(super) fn set_temperature(
        &mut self,
        dimension: String,
        celsius: Option<f64>,
    ) -> Result<(), Refusal> {
        let (_, measured) = locate(&self.recipe, &dimension)?;
        if measured.expansion.is_none() {
            return Err(Refusal::NoExpansion { dimension });
        }
        if let Some(celsius) = celsius {
            if !CELSIUS.contains(&celsius) {
                return Err(Refusal::NoWorkshopTemperature { celsius });
            }
            let lease = Lease::for_a_shift(self.now);
            self.state.temperatures.insert(
                dimension.clone(),
                Leased {
                    value: celsius,
                    lease,
                },
            );
            self.note(Note::TemperatureSet {
                dimension: dimension.clone(),
                celsius,
            });
        } else {
            self.state.temperatures.remove(&dimension);
            self.note(Note::TemperatureCleared {
                dimension: dimension.clone(),
            });
        }
        self.state.board.end_questions(|question| {
            matches!(question, Question::OldTemperature { dimension: own, .. } if *own == dimension)
        });
        self.events
            .push(Event::TemperatureSet { dimension, celsius });
        Ok(())
    }
}
