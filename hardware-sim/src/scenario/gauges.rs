//! The gauges of a scenario: getting bytes to the station by button, poll or stream.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use hardware_sim::Link;
use serde_json::{Value, json};

use super::operator::Shop;
use super::wait_for;
use crate::dialect::Shown;

pub struct Port {
    path: PathBuf,
    link: Option<Link>,
    last_press: Option<Instant>,
}

impl Port {
    pub fn new(path: PathBuf) -> Result<Port> {
        Ok(Port {
            link: Some(Link::plug(&path)?),
            path,
            last_press: None,
        })
    }

    pub fn link(&self) -> Result<&Link> {
        self.link
            .as_ref()
            .context("that gauge is unplugged; `plug` it first")
    }
}

impl Shop {
    pub fn port_of(&self, dimension: usize) -> usize {
        if self.ports.len() == 1 { 0 } else { dimension }
    }

    pub fn shown(&self, dimension: usize, size: f64) -> Shown {
        let channel = self.dialect.first_channel() + (dimension - self.port_of(dimension)) as u8;
        Shown {
            channel,
            value: size + self.drifts[dimension],
            decimals: self.decimals,
            in_inches: self.in_inches,
        }
    }

    pub fn is_pushed(&self) -> bool {
        self.screen["gauges"][0]["read"] == "push"
    }

    /// A person leaves more than the debounce time between two parts.
    pub fn pause_before_press(&mut self, port: usize) {
        if let Some(last) = self.ports[port].last_press {
            std::thread::sleep((self.debounce * 2).saturating_sub(last.elapsed()));
        }
    }

    /// Has the gauge send `frame`, in reads of `piece` bytes, and waits until the station has made something of it.
    pub fn transmit(&mut self, dimension: usize, frame: &[u8], piece: usize) -> Result<()> {
        let port = self.port_of(dimension);
        self.pause_before_press(port);
        let (link, is_pushed) = (self.ports[port].link()?, self.is_pushed());
        let mut send = || {
            let bytes = [&std::mem::take(&mut self.owed)[..], frame].concat();
            bytes.chunks(piece).try_for_each(|read| {
                std::thread::sleep(Duration::from_millis(if piece < bytes.len() {
                    3
                } else {
                    0
                }));
                link.send(read)
            })
        };
        if is_pushed {
            let signs = |screen: &Value| {
                [&screen["notices"], &screen["gauges"][port]["message"]].map(Value::clone)
            };
            let before = signs(&self.screen);
            send()?;
            self.daemon
                .wait_until("the station to react to the gauge", |screen| {
                    signs(screen) != before || self.is_disk_full && screen["alarm"].is_string()
                })?;
        } else {
            let streams = self.screen["gauges"][port]["read"] == "stream";
            link.receive(Duration::ZERO)?;
            self.daemon.send(
                &json!({"command": "trigger", "dimension": self.dimensions[dimension].name}),
            )?;
            wait_for("the reply to a trigger", || {
                if !link.receive(Duration::ZERO)?.is_empty() || streams {
                    send()?;
                }
                Ok(self.daemon.has_replied()?.then_some(()))
            })?;
            self.refusal = self.daemon.reply()?["error"].as_str().map(Into::into);
        }
        self.ports[port].last_press = Some(Instant::now());
        self.look()
    }

    /// Lets a poll time out, and then answers it while the station asks for the next part.
    pub fn answer_late(&mut self, dimension: usize, stale: &[u8]) -> Result<()> {
        ensure!(
            self.screen["gauges"][0]["read"] == "poll",
            "`late` needs gauge = {{ read = \"poll\" }}"
        );
        self.transmit(dimension, &[], 1)?;
        self.owed = stale.into();
        Ok(())
    }

    pub fn unplug(&mut self, dimension: usize) -> Result<()> {
        let port = self.port_of(dimension);
        self.ports[port].link = None;
        self.await_gauges()
    }

    /// `stale` waits in the line before the station opens it.
    pub fn plug(&mut self, dimension: usize, stale: &[u8]) -> Result<()> {
        let port = self.port_of(dimension);
        ensure!(
            self.ports[port].link.is_none(),
            "that gauge is plugged in already"
        );
        self.ports[port] = Port::new(self.ports[port].path.clone())?;
        self.ports[port].link()?.send(stale)?;
        self.await_gauges()
    }

    pub fn await_gauges(&mut self) -> Result<()> {
        let agrees = |screen: &Value| {
            self.ports
                .iter()
                .enumerate()
                .all(|(index, port)| screen["gauges"][index]["connected"] == port.link.is_some())
        };
        self.daemon
            .wait_until("the gauges to show as they are", agrees)?;
        self.look()
    }
}
