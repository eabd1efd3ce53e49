//! Corrections to a reading: the offset set on a master, and the correction to 20 °C.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::state::Mastering;
use super::{
    Action, Event, Instruction, Kit, Measurements, Outcome, Reading, Refusal, Station, Turn,
};
use crate::recipe::{Dimension, Size, Unit};
use crate::text::brief_list;

const CELSIUS: std::ops::RangeInclusive<f64> = 0.0..=50.0;
/// A corrected size is kept to a millionth of its unit, far finer than any gauge.
const CORRECTED_DECIMALS: usize = 6;
const NAMED_SUSPECTS: usize = 1000;

#[derive(Clone, Debug, PartialEq)]
pub struct Master {
    pub size: Size,
    pub gauge: String,
    pub recheck: Option<SignedDuration>,
    pub max_drift: Option<Size>,
}

impl Station {
    /// The last mastering, unless the station file has named another master or gauge since.
    fn mastering(&self, dimension: &str) -> Option<&Mastering> {
        let master = self.masters.get(dimension)?;
        self.state
            .masterings
            .get(dimension)
            .filter(|done| done.size == master.size && done.gauge == master.gauge)
    }

    /// Each names the cells that are still to be measured again, and goes with the last of them.
    pub(super) fn drift_warnings(&self) -> impl Iterator<Item = String> {
        self.state.suspects.iter().filter_map(|(dimension, ids)| {
            let cells: Vec<String> = self
                .pieces
                .values()
                .filter(|piece| ids.contains(&piece.id))
                .map(|piece| piece.cell.to_string())
                .collect();
            (!cells.is_empty()).then(|| {
                format!(
                    "the {dimension} gauge had drifted; re-measure {}",
                    brief_list(&cells, NAMED_SUSPECTS)
                )
            })
        })
    }

    /// The dimensions of this kit that were measured while their gauges drifted.
    pub(super) fn drifted_in(&self, kit: &Kit) -> Option<String> {
        let ids: Vec<u64> = kit
            .cells
            .values()
            .filter_map(|cell| Some(self.pieces.get(cell)?.id))
            .collect();
        let drifted = self
            .state
            .suspects
            .iter()
            .filter(|(_, own)| ids.iter().any(|id| own.contains(id)));
        let names: Vec<&str> = drifted.map(|(dimension, _)| dimension.as_str()).collect();
        (!names.is_empty()).then(|| names.join(" and "))
    }

    /// The first dimension whose gauge readings wait for its master.
    pub fn master_due(&self, now: Timestamp) -> Option<&str> {
        self.recipe
            .measured()
            .map(|(_, dimension)| dimension.name.as_str())
            .find(|name| self.is_master_due(name, now))
    }

    fn is_master_due(&self, dimension: &str, now: Timestamp) -> bool {
        let Some(master) = self.masters.get(dimension) else {
            return false;
        };
        // A clock that has gone back hides the true age, so that counts as due.
        let has_lapsed = |done: &Mastering| {
            master
                .recheck
                .is_some_and(|most| now < done.at || now.duration_since(done.at) >= most)
        };
        self.mastering(dimension).is_none_or(has_lapsed)
    }
}

impl Turn<'_> {
    pub(super) fn apply_mastering(&self, reading: &mut Reading) -> Result<(), String> {
        if self.station.is_master_due(&reading.dimension, self.now) {
            return Err(format!(
                "the {} gauge must be checked on its master; do that, then measure this part again",
                reading.dimension
            ));
        }
        if let Some((mastering, source)) = self
            .station
            .mastering(&reading.dimension)
            .zip(reading.source.as_mut())
        {
            source.offset = mastering.offset;
            reading.value = reading.raw + mastering.offset;
            reading.mastering = Some(mastering.reading);
        }
        Ok(())
    }

    pub(super) fn request_master(&mut self, dimension: String) -> Result<(), Refusal> {
        self.station.recipe.locate(&dimension)?;
        if !self.station.masters.contains_key(&dimension) {
            return Err(format!(
                "{dimension} has no master; add a [[master]] section to the station file and restart"
            ));
        }
        self.station.state.awaiting_master = Some(dimension.clone());
        self.note(
            "MASTERING",
            format!("the next {dimension} reading is taken as the master"),
        );
        self.events.push(Event::MasterRequested { dimension });
        Ok(())
    }

    pub(super) fn cancel_master(&mut self) -> Result<(), Refusal> {
        self.station
            .state
            .awaiting_master
            .take()
            .ok_or("no mastering is under way")?;
        self.note("CANCELLED", "the gauge keeps its offset");
        self.events.push(Event::MasterCancelled);
        Ok(())
    }

    pub(super) fn take_master(&mut self, mut reading: Reading) -> Result<(), Refusal> {
        let (recipe, name) = (Arc::clone(&self.station.recipe), reading.dimension.clone());
        let (shelf, dimension) = recipe.locate(&name)?;
        let master = self
            .station
            .masters
            .get(&name)
            .cloned()
            .ok_or("the master has left the station file; cancel the mastering")?;
        // An offset could hide any fault, such as inch mode. So the gauge must read near the
        // master's size, or near zero as a comparator does.
        let near = dimension
            .limits
            .width()
            .times(25.0)
            .min(dimension.plausible.width());
        let is_near_master = [reading.value, reading.raw]
            .iter()
            .any(|&size| (size - master.size).abs() <= near);
        // A small master in inches is near zero too.
        let is_master_in = |unit: Unit| {
            unit.convert(reading.raw, dimension.unit)
                .is_some_and(|size| (size - master.size).abs() <= dimension.limits.width())
        };
        let is_near_zero = reading.raw.abs() <= near;
        let is_wrong_unit = Unit::ALL.into_iter().any(is_master_in)
            && !is_master_in(dimension.unit)
            && master.size.abs() > dimension.limits.width();
        if is_wrong_unit || !is_near_master && !is_near_zero {
            let reason = format!(
                "the gauge read {} on a master of {}; check its unit and zero, then try again",
                reading.raw, master.size
            );
            self.refuse(reading, "CHECK GAUGE", reason);
            return Ok(());
        }
        let offset = master.size - reading.raw;
        let previous = self.station.mastering(&name).cloned();
        let drift = previous.as_ref().map(|previous| previous.offset - offset);
        (reading.value, reading.outcome) = (master.size, Outcome::Master);
        reading
            .source
            .iter_mut()
            .for_each(|source| source.offset = offset);
        self.log_reading(&reading);
        self.events.push(Event::Mastered {
            dimension: name.clone(),
            size: master.size,
            offset,
            drift,
            reading: reading.id,
        });
        let state = &mut self.station.state;
        state.awaiting_master = None;
        state.masterings.insert(
            name.clone(),
            Mastering {
                size: master.size,
                gauge: master.gauge,
                offset,
                at: self.now,
                reading: reading.id,
            },
        );
        match previous
            .zip(drift)
            .filter(|(_, drift)| master.max_drift.is_some_and(|most| drift.abs() > most))
        {
            Some((previous, drift)) => {
                let suspects = self.suspects(shelf, &name, &previous)?;
                let message = format!(
                    "the {name} gauge drifted {} since its last check. {suspects}",
                    dimension.unit.fine(drift.to_f64())
                );
                self.tell(Instruction::new(
                    Action::Problem,
                    "GAUGE DRIFTED",
                    message.clone(),
                ));
                self.events.push(Event::Warning {
                    topic: format!("gauge drift: {name}"),
                    message,
                });
            }
            None => self.note(
                "MASTER OK",
                format!(
                    "{name} offset is {}; put the master away",
                    dimension.unit.show(offset)
                ),
            ),
        }
        Ok(())
    }

    fn suspects(
        &mut self,
        shelf: usize,
        dimension: &str,
        since: &Mastering,
    ) -> Result<String, Refusal> {
        let Measurements {
            cells,
            kits,
            rejects,
        } = self.ledger.measured_after(dimension, since.reading)?;
        let in_rack: Vec<_> = self
            .station
            .shelf(shelf)
            .filter(|piece| cells.contains(&piece.cell))
            .cloned()
            .collect();
        let suspects = self
            .station
            .state
            .suspects
            .entry(dimension.into())
            .or_default();
        suspects.retain(|&id| self.station.pieces.values().any(|piece| piece.id == id));
        suspects.extend(in_rack.iter().map(|piece| piece.id));
        let cells: Vec<String> = in_rack
            .iter()
            .map(|piece| super::label(&piece.cell.to_string(), piece.serial.as_deref()))
            .collect();
        let kits: Vec<String> = kits.iter().map(u64::to_string).collect();
        let list = |items: &[String]| {
            if items.is_empty() {
                "none".into()
            } else {
                brief_list(items, NAMED_SUSPECTS)
            }
        };
        let mut text = format!(
            "Re-measure cells: {}. Tell the supervisor of kits: {}",
            list(&cells),
            list(&kits)
        );
        if !rejects.is_empty() {
            text += &format!(". These rejects may be good: {}", list(&rejects));
        }
        if self.start_over(dimension) {
            text += &format!(
                ". Begin the {} in hand again",
                self.station.recipe.parts[shelf].name
            );
        }
        Ok(text)
    }

    pub(super) fn set_temperature(
        &mut self,
        dimension: String,
        celsius: Option<f64>,
    ) -> Result<(), Refusal> {
        if self
            .station
            .recipe
            .locate(&dimension)?
            .1
            .expansion
            .is_none()
        {
            return Err(format!(
                "{dimension} cannot be corrected to 20 °C; give it an `expansion` in the recipe (steel: 11.5)"
            ));
        }
        match celsius {
            Some(degrees) if CELSIUS.contains(&degrees) => self
                .station
                .state
                .temperatures
                .insert(dimension.clone(), degrees),
            Some(degrees) => {
                return Err(format!(
                    "{degrees} is no workshop temperature; give °C from 0 to 50"
                ));
            }
            None => self.station.state.temperatures.remove(&dimension),
        };
        let event = Event::TemperatureSet { dimension, celsius };
        self.note("TEMPERATURE", event.describe());
        self.events.push(event);
        Ok(())
    }

    pub(super) fn correct_to_20_celsius(&self, reading: &mut Reading, dimension: &Dimension) {
        if let Some((&celsius, expansion)) = self
            .station
            .state
            .temperatures
            .get(&dimension.name)
            .zip(dimension.expansion)
        {
            reading.value = reading
                .value
                .times(1.0 / (1.0 + expansion * 1e-6 * (celsius - 20.0)))
                .rounded(CORRECTED_DECIMALS);
            reading.temperature = Some(celsius);
        }
    }
}
