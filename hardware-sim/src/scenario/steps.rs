//! The words of a scenario.

use std::str::FromStr;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::ValueEnum;
use rustix::process::Signal;
use serde_json::{Value, json};

use super::operator::{Shop, list, text};
use crate::dialect::Fault;

fn number<T: FromStr>(word: &str) -> Result<T> {
    word.parse()
        .ok()
        .filter(|_| word.parse().is_ok_and(|value: f64| value.abs() < 1e9))
        .with_context(|| format!("{word:?} is not a fitting number"))
}

impl Shop {
    pub fn step(&mut self, step: &str) -> Result<()> {
        let words: Vec<&str> = step.split_whitespace().collect();
        if let ["expect", wanted @ ..] = &words[..] {
            return self.expect(&wanted.join(" "));
        }
        self.refusal = None;
        match words[..] {
            ["measure", name] => self.measure(name, None, usize::MAX),
            ["measure", name, size] => self.measure(name, Some(number(size)?), usize::MAX),
            ["split", name] => self.measure(name, None, 2),
            ["type", name, size] => self.type_in(name, Some(number(size)?)),
            ["type", name] => self.type_in(name, None),
            ["scan", name, serial] => {
                self.request(
                    &json!({"command": "scan", "serial": serial, "part": self.dimensions[self.dimension(name)?].part}),
                )?;
                self.serial = self.refusal.is_none().then(|| serial.into());
                Ok(())
            }
            ["fill"] => self.work_until(|shop| shop.screen["task"]["action"] == "take"),
            ["kits", count] => {
                let goal = self.floor.kits.len() + number::<usize>(count)?;
                self.work_until(|shop| shop.floor.kits.len() >= goal)
            }
            ["confirm"] => self.request(
                &self
                    .acknowledgement()
                    .context("the screen asks for nothing to confirm")?,
            ),
            ["close"] => self.request(&json!({"command": "close_batch"})),
            ["undo"] => self.undo(),
            ["remeasure", cell] => self.remeasure(cell),
            ["drop", cell] => self.request(&json!({"command": "remove", "cell": cell})),
            ["lose", cell] => {
                self.floor
                    .aside
                    .push(self.floor.rack.remove(cell).context("that cell is empty")?);
                self.floor.lost.push(cell.into());
                Ok(())
            }
            [command @ ("block" | "unblock"), cell] => {
                self.request(&json!({"command": command, "cell": cell}))
            }
            ["check"] => {
                self.request(&json!({"command": "check_rack"}))?;
                self.work_until(|shop| shop.screen["task"]["action"] != "check")
            }
            ["drain"] => {
                self.request(&json!({"command": "drain"}))?;
                self.work_until(|shop| shop.screen["draining"] == false)
            }
            ["master", name] => self.master(name),
            ["drift", name, amount] => {
                let (dimension, amount) = (self.dimension(name)?, number::<f64>(amount)?);
                self.drifts[dimension] += amount;
                self.accuracy += amount.abs();
                Ok(())
            }
            ["fault", name, kind] => self.fault(
                self.dimension(name)?,
                Fault::from_str(kind, true)
                    .map_err(|_| anyhow!("no fault {kind:?}; see the tester's page"))?,
            ),
            ["double", name] => self.double_press(self.dimension(name)?),
            ["late", name] => {
                let stale = self.stray_frame(self.dimension(name)?);
                self.answer_late(self.dimension(name)?, &stale)
            }
            ["cancel", name] => {
                let dimension = self.dimension(name)?;
                let frame = self
                    .dialect
                    .cancel(self.shown(dimension, 0.0).channel)
                    .context("only mitutoyo-uwave has a cancel key")?;
                self.transmit(dimension, &frame, usize::MAX)
            }
            ["unplug", name] => self.unplug(self.dimension(name)?),
            ["plug", name] => self.plug(self.dimension(name)?, &[]),
            ["stale", name] => {
                let stale = self.stray_frame(self.dimension(name)?);
                self.unplug(self.dimension(name)?)?;
                self.plug(self.dimension(name)?, &stale)
            }
            ["restart"] => self.restart(Signal::TERM),
            ["kill"] => self.restart(Signal::KILL),
            ["kills", count] => (0..number::<usize>(count)?).try_for_each(|_| self.kill_mid_step()),
            ["disk", state @ ("full" | "ok")] => self.set_disk_full(state == "full"),
            ["clock", seconds] => Ok(std::fs::write(
                self.daemon.folder.join("clock"),
                number::<i32>(seconds)?.to_string(),
            )?),
            ["second", "daemon"] => self
                .daemon
                .refused_start()
                .map(|said| self.refusal = Some(said)),
            ["database", how @ ("damaged" | "newer")] => self.spoil_database(how == "newer"),
            ["terminal", "vanishes"] => self.vanish_terminal(),
            ["shift", count] => self.shift(number(count)?),
            _ => bail!("unknown step; the tester's page lists them"),
        }?;
        self.audit()
    }

    fn expect(&mut self, wanted: &str) -> Result<()> {
        let visible = |screen: &Value| {
            let instructions = [&screen["notices"][0], &screen["task"]]
                .map(|shown| format!("{} - {}", text(&shown["headline"]), text(&shown["detail"])));
            let others = list(&screen["gauges"])
                .iter()
                .map(|gauge| &gauge["message"])
                .chain(list(&screen["warnings"]))
                .chain([&screen["alarm"]]);
            instructions
                .into_iter()
                .chain(others.filter_map(Value::as_str).map(Into::into))
                .chain(self.refusal.clone())
                .collect::<Vec<_>>()
                .join(" | ")
        };
        let seen = visible(&self.screen);
        ensure!(seen.contains(wanted), "the screen says: {seen}");
        Ok(())
    }

    fn measure(&mut self, name: &str, size: Option<f64>, piece: usize) -> Result<()> {
        self.pick_up(self.dimension(name)?, size);
        self.gauge_hand(piece)
    }

    fn type_in(&mut self, name: &str, size: Option<f64>) -> Result<()> {
        self.pick_up(self.dimension(name)?, size);
        self.measure_hand(|shop, dimension, size| {
            shop.request(&json!({"command": "enter", "dimension": shop.dimensions[dimension].name, "value": size}))
        })
    }

    fn undo(&mut self) -> Result<()> {
        let rejected = self.screen["counts"]["rejected"].clone();
        self.request(&json!({"command": "undo"}))?;
        if self.screen["counts"]["rejected"] != rejected {
            self.floor.aside.extend(self.floor.rejects.pop());
        }
        Ok(())
    }

    fn remeasure(&mut self, cell: &str) -> Result<()> {
        self.request(&json!({"command": "remeasure", "cell": cell}))?;
        if self.refusal.is_none() {
            self.floor.hand = self.floor.aside.pop();
            self.gauge_hand(usize::MAX)?;
        }
        Ok(())
    }

    fn master(&mut self, name: &str) -> Result<()> {
        let entry = self
            .masters
            .iter()
            .find(|master| master.get("dimension").and_then(toml::Value::as_str) == Some(name));
        let size = entry
            .and_then(|master| master.get("size")?.clone().try_into::<f64>().ok())
            .context("the scenario has no such [[master]]")?;
        let dimension = self.dimension(name)?;
        self.request(&json!({"command": "master", "dimension": name}))?;
        self.transmit(
            dimension,
            &self.dialect.frame(self.shown(dimension, size)),
            usize::MAX,
        )
    }

    /// A good frame that belongs to no part.
    fn stray_frame(&mut self, dimension: usize) -> Vec<u8> {
        let size = self.next_size(dimension);
        self.dialect.frame(self.shown(dimension, size))
    }

    /// No part is in the hand, so the audit fails if the station makes a size of this.
    pub fn fault(&mut self, dimension: usize, fault: Fault) -> Result<()> {
        // A repeated message would not show, so a good part comes first and clears the last one.
        if self.is_pushed() && self.screen["gauges"][self.port_of(dimension)]["message"].is_string()
        {
            self.pick_up(dimension, None);
            self.gauge_hand(usize::MAX)?;
        }
        let size = self.next_size(dimension);
        let bytes = self
            .dialect
            .faulty(fault, self.shown(dimension, size))
            .context("this protocol has no such fault")?;
        self.transmit(dimension, &bytes, usize::MAX)
    }

    fn double_press(&mut self, dimension: usize) -> Result<()> {
        ensure!(
            self.is_pushed() && !self.debounce.is_zero(),
            "`double` needs a pushed gauge and gauge = {{ debounce_ms = 100 }}"
        );
        self.pick_up(dimension, None);
        self.measure_hand(|shop, dimension, size| {
            shop.transmit(
                dimension,
                &shop.dialect.frame(shop.shown(dimension, size)).repeat(2),
                usize::MAX,
            )?;
            let port = shop.port_of(dimension);
            shop.daemon
                .wait_until("the second press to be ignored", |screen| {
                    screen["gauges"][port]["message"].is_string()
                })?;
            shop.look()
        })
    }
}
