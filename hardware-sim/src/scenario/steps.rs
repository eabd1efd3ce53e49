//! The words of a scenario.

use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use serde_json::json;

use super::daemon::Ending;
use super::json::{list, text};
use super::port::Delivery;
use super::shop::Shop;
use super::upsets::Spoiling;
use crate::dialect::Fault;

const NUMBER_LIMIT: f64 = 1e9;

fn number<T: FromStr>(word: &str) -> Result<T> {
    if let Ok(size) = word.parse::<f64>()
        && size.abs() < NUMBER_LIMIT
        && let Ok(number) = word.parse()
    {
        return Ok(number);
    }
    bail!("{word:?} is not a fitting number")
}

fn fault_named(word: &str) -> Result<Fault> {
    let ignore_case = true;
    match Fault::from_str(word, ignore_case) {
        Ok(fault) => Ok(fault),
        Err(_) => bail!("no fault {word:?}; see the tester's page"),
    }
}

impl Shop {
    pub fn step(&mut self, step: &str) -> Result<()> {
        let words: Vec<&str> = step.split_whitespace().collect();
        if let ["expect", wanted @ ..] = &words[..] {
            return self.expect(&wanted.join(" "));
        }
        self.refusal = None;
        self.operator_step(&words)?;
        self.audit()
    }

    fn operator_step(&mut self, words: &[&str]) -> Result<()> {
        match *words {
            ["measure", name] => self.measure(name, None, Delivery::Whole),
            ["measure", name, size] => self.measure(name, Some(number(size)?), Delivery::Whole),
            ["type", name] => self.type_in(name, None),
            ["type", name, size] => self.type_in(name, Some(number(size)?)),
            ["scan", name, serial] => self.scan(name, serial),
            ["fill"] => self.work_until(|shop| shop.task_action() == "take"),
            ["kits", count] => self.make_kits(number(count)?),
            ["confirm"] => self.confirm(),
            ["close"] => self.request(&json!({"command": "close_batch"})),
            ["undo"] => self.undo(),
            ["remeasure", cell] => self.remeasure(cell),
            ["drop", cell] => self.request(&json!({"command": "remove", "cell": cell})),
            ["lose", cell] => self.lose(cell),
            ["block", cell] => self.request(&json!({"command": "block", "cell": cell})),
            ["unblock", cell] => self.request(&json!({"command": "unblock", "cell": cell})),
            ["check"] => self.check_rack(),
            ["drain"] => self.drain(),
            ["master", name] => self.master(name),
            ["shift", count] => self.shift(number(count)?),
            _ => self.gauge_step(words),
        }
    }

    fn gauge_step(&mut self, words: &[&str]) -> Result<()> {
        match *words {
            ["split", name] => self.measure(name, None, Delivery::Split),
            ["drift", name, amount] => {
                self.drift(self.dimension(name)?, number(amount)?);
                Ok(())
            }
            ["gain", name, factor] => {
                let dimension = self.dimension(name)?;
                self.gains[dimension] = number(factor)?;
                Ok(())
            }
            ["stream", name, seconds] => {
                let period = Duration::try_from_secs_f64(number(seconds)?)?;
                self.stream_unasked(self.dimension(name)?, period)
            }
            ["power", name] => self.switch_off_and_on(self.dimension(name)?),
            ["fault", name, kind] => self.send_fault(self.dimension(name)?, fault_named(kind)?),
            ["double", name] => self.press_twice(self.dimension(name)?),
            ["late", name] => self.answer_late(self.dimension(name)?),
            ["cancel", name] => self.press_cancel(self.dimension(name)?),
            ["unplug", name] => self.unplug(self.dimension(name)?),
            ["plug", name] => self.plug(self.dimension(name)?, &[]),
            ["stale", name] => self.replug_with_stale_frame(self.dimension(name)?),
            _ => self.computer_step(words),
        }
    }

    fn computer_step(&mut self, words: &[&str]) -> Result<()> {
        match *words {
            ["restart"] => self.restart(Ending::InGoodOrder),
            ["kill"] => self.restart(Ending::Killed),
            ["kills", count] => {
                for _ in 0..number::<usize>(count)? {
                    self.kill_mid_step()?;
                }
                Ok(())
            }
            ["disk", "full"] => self.set_disk_full(true),
            ["disk", "ok"] => self.set_disk_full(false),
            ["clock", seconds] => self.shift_clock(number(seconds)?),
            ["second", "daemon"] => self.start_second_daemon(),
            ["database", "damaged"] => self.spoil_database(Spoiling::Damaged),
            ["database", "newer"] => self.spoil_database(Spoiling::Newer),
            ["terminal", "vanishes"] => self.vanish_terminal(),
            _ => bail!("unknown step; the tester's page lists them"),
        }
    }

    /// The one place that goes by words, since a scenario's author expects words.
    fn expect(&self, wanted: &str) -> Result<()> {
        let seen = self.visible_texts().join(" | ");
        ensure!(seen.contains(wanted), "the screen says: {seen}");
        Ok(())
    }

    fn visible_texts(&self) -> Vec<String> {
        let screen = &self.screen;
        let mut texts = Vec::new();
        for instruction in [&screen["notices"][0], &screen["task"]] {
            let headline = text(&instruction["headline"]);
            let detail = text(&instruction["detail"]);
            texts.push(format!("{headline} - {detail}"));
        }
        let mut remarks = Vec::new();
        for gauge in list(&screen["gauges"]) {
            remarks.push(&gauge["message"]);
        }
        remarks.extend(list(&screen["warnings"]));
        remarks.push(&screen["alarm"]);
        for remark in remarks {
            if let Some(words) = remark.as_str() {
                texts.push(words.into());
            }
        }
        if let Some(refusal) = &self.refusal {
            texts.push(refusal.clone());
        }
        texts
    }

    fn measure(&mut self, name: &str, size: Option<f64>, delivery: Delivery) -> Result<()> {
        self.pick_up(self.dimension(name)?, size);
        self.gauge_hand(delivery)
    }

    fn type_in(&mut self, name: &str, size: Option<f64>) -> Result<()> {
        self.pick_up(self.dimension(name)?, size);
        self.measure_hand(|shop, dimension, size| shop.request(&shop.entry(dimension, size)))
    }

    fn scan(&mut self, name: &str, serial: &str) -> Result<()> {
        let part = &self.dimensions[self.dimension(name)?].part;
        self.request(&json!({"command": "scan", "serial": serial, "part": part}))?;
        self.serial = match self.refusal {
            None => Some(serial.into()),
            Some(_) => None,
        };
        Ok(())
    }

    fn make_kits(&mut self, count: usize) -> Result<()> {
        let goal = self.floor.kits.len() + count;
        self.work_until(|shop| shop.floor.kits.len() >= goal)
    }

    fn confirm(&mut self) -> Result<()> {
        let Some(request) = self.acknowledgement() else {
            bail!("the screen asks for nothing to confirm");
        };
        self.request(&request)
    }

    fn undo(&mut self) -> Result<()> {
        let rejected_before = self.screen["counts"]["rejected"].clone();
        let is_later_size = self.is_undo_of_a_later_size();
        self.request(&json!({"command": "undo"}))?;
        if self.screen["counts"]["rejected"] != rejected_before
            && let Some(piece) = self.floor.rejects.pop()
        {
            self.floor.aside.push(piece);
        }
        // A set is not put back, but is on offer again with its pieces where they were on record.
        if self.screen["counts"]["kits"] != self.floor.kits.len()
            && let Some(kit) = self.floor.kits.pop()
        {
            self.floor.rack.extend(kit.pieces);
        }
        // A script's undo keeps a piece's earlier sizes, but this operator has laid the piece aside.
        if is_later_size && self.refusal.is_none() {
            self.request(&json!({"command": "discard"}))?;
        }
        Ok(())
    }

    /// Whether the next undo takes back a size that was not the first of its piece.
    fn is_undo_of_a_later_size(&self) -> bool {
        let step = text(&self.screen["undo"]);
        for (index, dimension) in self.dimensions.iter().enumerate() {
            if step.contains(&format!(": {} ", dimension.name)) {
                let earlier = &self.dimensions[..index];
                return earlier.iter().any(|other| other.part == dimension.part);
            }
        }
        false
    }

    fn remeasure(&mut self, cell: &str) -> Result<()> {
        self.request(&json!({"command": "remeasure", "cell": cell}))?;
        if self.refusal.is_none() {
            self.floor.hand = self.floor.aside.pop();
            self.gauge_hand(Delivery::Whole)?;
        }
        Ok(())
    }

    fn lose(&mut self, cell: &str) -> Result<()> {
        let piece = self.floor.rack.remove(cell).context("that cell is empty")?;
        self.floor.aside.push(piece);
        self.floor.lost.push(cell.into());
        Ok(())
    }

    fn check_rack(&mut self) -> Result<()> {
        self.request(&json!({"command": "check_rack"}))?;
        self.work_until(|shop| shop.task_action() != "check")
    }

    fn drain(&mut self) -> Result<()> {
        self.request(&json!({"command": "drain"}))?;
        self.work_until(|shop| shop.screen["draining"] == false)
    }

    fn master_sizes(&self, name: &str) -> Result<Vec<f64>> {
        let mut sizes = Vec::new();
        for master in &self.masters {
            if master.get("dimension").and_then(toml::Value::as_str) == Some(name) {
                sizes.push(master["size"].clone().try_into()?);
            }
        }
        ensure!(!sizes.is_empty(), "the scenario has no such [[master]]");
        Ok(sizes)
    }

    fn master(&mut self, name: &str) -> Result<()> {
        let sizes = self.master_sizes(name)?;
        let dimension = self.dimension(name)?;
        self.request(&json!({"command": "master", "dimension": name}))?;
        for size in sizes {
            let frame = self.frame(dimension, size);
            self.transmit(dimension, &frame, Delivery::Whole)?;
        }
        Ok(())
    }

    fn drift(&mut self, dimension: usize, amount: f64) {
        self.drifts[dimension] += amount;
        self.accuracy += amount.abs();
    }
}
