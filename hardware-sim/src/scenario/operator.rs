//! An operator who does what the screen says, going by each instruction's action, kind and cells.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

use super::floor::{Kit, Piece};
use super::json::{list, refusal_in, text};
use super::port::Delivery;
use super::shop::Shop;
use crate::dialect::Dialect;

/// With a true gauge, a size that lies on its limit must still count as good.
const ROUNDING: f64 = 2e-7;
const MAX_STEPS_WITHOUT_A_KIT: usize = 30_000;

/// The name of an instruction's entry in the station's catalogue.
fn kind(instruction: &Value) -> &str {
    text(&instruction["phrase"]["say"])
}

fn cells(instruction: &Value) -> Vec<&str> {
    list(&instruction["cells"]).iter().map(text).collect()
}

/// Notices come newest first, so the new ones are those in front of what was there before.
fn count_new(old: &[Value], now: &[Value]) -> usize {
    for count in 0..now.len() {
        if old.starts_with(&now[count..]) {
            return count;
        }
    }
    now.len()
}

impl Shop {
    /// Gives each size of the piece in hand to `read`, for as long as the screen says to keep it.
    pub fn measure_hand(
        &mut self,
        mut read: impl FnMut(&mut Shop, usize, f64) -> Result<()>,
    ) -> Result<()> {
        let Some(piece) = self.floor.hand.clone() else {
            return Ok(());
        };
        for (dimension, size) in piece.sizes {
            read(self, dimension, size)?;
            let is_kept = kind(&self.screen["notices"][0]) == "keep-in-hand";
            if !is_kept || self.screen["alarm"].is_string() {
                break;
            }
        }
        self.floor.set_hand_aside();
        Ok(())
    }

    pub fn gauge_hand(&mut self, delivery: Delivery) -> Result<()> {
        if self.dialect == Dialect::BatteryTester
            && let Some(piece) = &self.floor.hand
        {
            let shown: Vec<_> = piece
                .sizes
                .iter()
                .map(|(&own, &size)| self.shown(own, size))
                .collect();
            self.transmit(0, &self.dialect.output(&shown), delivery)?;
            self.floor.set_hand_aside();
            return Ok(());
        }
        self.measure_hand(|shop, dimension, size| {
            let frame = shop.frame(dimension, size);
            shop.transmit(dimension, &frame, delivery)
        })
    }

    /// The request that types this size in.
    pub fn entry(&self, dimension: usize, size: f64) -> Value {
        let name = &self.dimensions[dimension].name;
        json!({"command": "enter", "dimension": name, "value": size})
    }

    pub fn request(&mut self, request: &Value) -> Result<()> {
        let reply = self.daemon.ask(request)?;
        self.refusal = refusal_in(&reply);
        self.look()
    }

    /// Reads the screen, and follows each notice that is new, oldest first.
    pub fn look(&mut self) -> Result<()> {
        let is_settled = |screen: &Value| screen["task"]["action"] != "wait" || self.is_disk_full;
        let screen = self
            .daemon
            .await_screen("the batch to be matched", is_settled)?;
        let before = std::mem::replace(&mut self.screen, screen);
        let old = list(&before["notices"]);
        let now = list(&self.screen["notices"]).to_vec();
        let new_count = count_new(old, &now);
        if new_count == now.len()
            && let Some(last) = old.first()
        {
            bail!("the screen has lost its last instruction: {last}");
        }
        for notice in now[..new_count].iter().rev() {
            self.follow(notice, &before)?;
        }
        Ok(())
    }

    /// A note reports a task as done, so its cells are those of the screen `before` it.
    fn follow(&mut self, notice: &Value, before: &Value) -> Result<()> {
        match (text(&notice["action"]), kind(notice)) {
            ("put", _) => self.put_in_cell(notice)?,
            ("note", "keep-in-hand") => self.put_on_fixture(before),
            ("correct", "put-down") | ("note", "was-set-aside") => self.clear_fixtures(before),
            ("reject", _) => self.reject(notice)?,
            ("correct", "put-back") => self.put_kit_back(notice)?,
            ("correct", _) => self.take_out(notice),
            ("note", "cell-is-empty") => {
                let cell = text(&before["task"]["cells"][0]);
                self.floor.set_cell_aside(cell);
            }
            ("note", "kit-done") => self.take_kit(before)?,
            _ => {}
        }
        Ok(())
    }

    fn put_in_cell(&mut self, notice: &Value) -> Result<()> {
        let headline = text(&notice["headline"]);
        let Some(piece) = self.floor.hand.take() else {
            bail!("the screen says {headline}, but no part was measured");
        };
        let cell = cells(notice)[0];
        let displaced = self.floor.rack.insert(cell.into(), piece);
        ensure!(
            displaced.is_none(),
            "the screen says {headline}, but that cell is occupied"
        );
        Ok(())
    }

    /// A part with no cells is on record under the name of the hand, and so it is on the floor.
    fn put_on_fixture(&mut self, before: &Value) {
        for record in list(&self.screen["in_hand"]) {
            if !list(&before["in_hand"]).contains(record)
                && let Some(piece) = self.floor.hand.take()
            {
                self.floor.rack.insert(text(&record["cell"]).into(), piece);
            }
        }
    }

    fn clear_fixtures(&mut self, before: &Value) {
        for record in list(&before["in_hand"]) {
            if !list(&self.screen["in_hand"]).contains(record) {
                self.floor.set_cell_aside(text(&record["cell"]));
            }
        }
    }

    fn reject(&mut self, notice: &Value) -> Result<()> {
        let Some(piece) = self.floor.hand.take() else {
            bail!("no part was measured, but the screen says {notice}");
        };
        ensure!(
            self.may_read_as_bad(&piece),
            "a good part was rejected: {notice}"
        );
        self.floor.rejects.push(piece);
        Ok(())
    }

    fn may_read_as_bad(&self, piece: &Piece) -> bool {
        for (&index, &size) in &piece.sizes {
            let dimension = &self.dimensions[index];
            let surely_above_min = dimension.min + self.accuracy - ROUNDING;
            let surely_below_max = dimension.max - self.accuracy + ROUNDING;
            if size < surely_above_min || size > surely_below_max {
                return true;
            }
        }
        false
    }

    fn put_kit_back(&mut self, notice: &Value) -> Result<()> {
        let kit = self
            .floor
            .kits
            .pop()
            .context("there is no kit to put back")?;
        let cells = cells(notice);
        let in_hand = list(&self.screen["in_hand"]);
        let is_racked = |cell: &&String| in_hand.iter().all(|record| record["cell"] != **cell);
        let are_its_own = kit.pieces.keys().filter(is_racked).eq(&cells);
        let are_free = cells
            .iter()
            .all(|&cell| !self.floor.rack.contains_key(cell));
        ensure!(
            are_its_own && are_free,
            "cannot {}",
            text(&notice["headline"])
        );
        self.floor.rack.extend(kit.pieces);
        Ok(())
    }

    /// A correction that names no cell is about the whole rack.
    fn take_out(&mut self, notice: &Value) {
        if cells(notice).is_empty() {
            self.floor.set_rack_aside();
        }
        for cell in cells(notice) {
            self.floor.lost.retain(|lost| lost != cell);
            self.floor.set_cell_aside(cell);
        }
    }

    fn take_kit(&mut self, offer: &Value) -> Result<()> {
        let mut pieces = BTreeMap::new();
        let in_hand = list(&offer["in_hand"])
            .iter()
            .map(|record| text(&record["cell"]));
        for cell in cells(&offer["task"]).into_iter().chain(in_hand) {
            let Some(piece) = self.floor.rack.remove(cell) else {
                bail!("the kit names {cell:?}, which is empty");
            };
            pieces.insert(cell.to_string(), piece);
        }
        let number = offer["kit"]["number"]
            .as_u64()
            .context("no kit was on offer")?;
        self.floor.kits.push(Kit { number, pieces });
        Ok(())
    }

    /// The request that says that the task on the screen is done, if it is such a task.
    pub fn acknowledgement(&self) -> Option<Value> {
        let cell = text(&self.screen["task"]["cells"][0]);
        match self.task_action() {
            "take" => Some(json!({"command": "confirm", "number": self.screen["kit"]["number"]})),
            "take_out" if cell.is_empty() => {
                Some(json!({"command": "answer", "instruction": self.screen["awaited"]}))
            }
            "take_out" => Some(json!({"command": "remove", "cell": cell})),
            "check" => {
                let is_present = self.floor.rack.contains_key(cell);
                Some(json!({"command": "check_cell", "cell": cell, "present": is_present}))
            }
            _ => None,
        }
    }

    /// Does whatever the screen asks for next, and audits the outcome.
    pub fn work(&mut self) -> Result<()> {
        if let Some(request) = self.acknowledgement() {
            self.request(&request)?;
        } else if self.task_action() == "measure" {
            self.pick_up(self.asked_dimension()?, None);
            self.gauge_hand(Delivery::Whole)?;
        } else {
            let headline = &self.screen["task"]["headline"];
            bail!("the operator cannot go on: the screen says {headline}");
        }
        self.audit()
    }

    pub fn work_until(&mut self, is_done: impl Fn(&Shop) -> bool) -> Result<()> {
        let mut steps_without_a_kit = 0;
        while !is_done(self) {
            let kits_before = self.floor.kits.len();
            self.work()?;
            let alarm = &self.screen["alarm"];
            ensure!(alarm.is_null(), "the operator cannot go on: {alarm}");
            if self.floor.kits.len() > kits_before {
                steps_without_a_kit = 0;
            } else {
                steps_without_a_kit += 1;
            }
            ensure!(
                steps_without_a_kit < MAX_STEPS_WITHOUT_A_KIT,
                "the station makes no kits"
            );
        }
        Ok(())
    }
}
