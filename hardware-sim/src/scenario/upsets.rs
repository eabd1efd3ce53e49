//! What goes wrong with the computer rather than with a gauge.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::time::Duration;

use anyhow::{Result, ensure};
use hardware_sim::Link;
use rand::RngExt;
use rustix::process::{Resource, Rlimit, Signal, getrlimit, prlimit};
use serde_json::json;

use super::operator::Shop;
use super::wait_for;

impl Shop {
    fn start_again(&mut self) -> Result<()> {
        self.daemon.start()?;
        self.await_gauges()
    }

    pub fn restart(&mut self, signal: Signal) -> Result<()> {
        let shown = |shop: &Shop| ["notices", "kit", "task"].map(|key| shop.screen[key].clone());
        let before = shown(self);
        self.daemon.stop(signal)?;
        self.start_again()?;
        ensure!(
            shown(self) == before,
            "the screen changed across the restart, from {before:?} to {:?}",
            shown(self)
        );
        Ok(())
    }

    /// Starts the next step, and kills the daemon at a random moment of it. The step may or may
    /// not have counted; the operator finds out from the screen.
    pub fn kill_mid_step(&mut self) -> Result<()> {
        if let Some(request) = self.acknowledgement() {
            self.daemon.send(&request)?;
        } else {
            let dimension = self.asked_dimension()?;
            let sizes = self.pick_up(dimension, None);
            ensure!(
                sizes.len() == 1,
                "`kills` needs parts with one dimension each"
            );
            match self.is_pushed() {
                true => self.ports[self.port_of(dimension)].link()?.send(&self.dialect.frame(self.shown(dimension, sizes[&dimension])))?,
                false => self.daemon.send(&json!({"command": "enter", "dimension": self.dimensions[dimension].name, "value": sizes[&dimension]}))?,
            }
        }
        let micros = 1_u64 << self.rng.random_range(6..14);
        std::thread::sleep(Duration::from_micros(
            self.rng.random_range(micros / 2..micros),
        ));
        self.daemon.stop(Signal::KILL)?;
        self.start_again()?;
        self.floor.aside.extend(self.floor.hand.take());
        self.audit()
    }

    /// With no room for any file, each write fails as it does on a full or read-only disk.
    pub fn set_disk_full(&mut self, is_full: bool) -> Result<()> {
        let usual = getrlimit(Resource::Fsize);
        prlimit(
            Some(self.daemon.pid()?),
            Resource::Fsize,
            Rlimit {
                current: if is_full { Some(0) } else { usual.current },
                ..usual
            },
        )?;
        self.is_disk_full = is_full;
        Ok(())
    }

    /// The station must refuse the spoiled file and leave it as it is. The good one is then put back.
    pub fn spoil_database(&mut self, as_newer: bool) -> Result<()> {
        const FORMAT_VERSION_OFFSET: u64 = 60;
        const PAGE: usize = 4096;
        self.daemon.stop(Signal::TERM)?;
        let path = self.daemon.folder.join("data/station.db");
        let good = fs::read(&path)?;
        let file = File::options().write(true).open(&path)?;
        match as_newer {
            true => file.write_all_at(&9999_u32.to_be_bytes(), FORMAT_VERSION_OFFSET)?,
            false => file.write_all_at(&[0xa5; 4 * PAGE], 4 * PAGE as u64)?,
        }
        let spoiled = fs::read(&path)?;
        let said = self.daemon.refused_start()?;
        ensure!(
            fs::read(&path)? == spoiled,
            "the station changed a database that it refused"
        );
        fs::write(&path, good)?;
        self.start_again()?;
        self.refusal = Some(said);
        Ok(())
    }

    /// Takes the terminal from under `ui` with no signal. It must end, and not spin.
    pub fn vanish_terminal(&mut self) -> Result<()> {
        let path = self.daemon.folder.join("terminal");
        let link = Link::plug(&path)?;
        let flags =
            rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY | rustix::fs::OFlags::CLOEXEC;
        let device = File::from(rustix::fs::open(&path, flags, rustix::fs::Mode::empty())?);
        let mut ui = self
            .daemon
            .command("ui")
            .stdin(device.try_clone()?)
            .stdout(device.try_clone()?)
            .stderr(device)
            .spawn()?;
        let drawn = wait_for("the terminal to draw", || {
            Ok((!link.receive(Duration::ZERO)?.is_empty()).then_some(()))
        });
        drop(link);
        let ended = wait_for("the terminal program to end", || Ok(ui.try_wait()?));
        ui.kill().ok();
        ensure!(
            matches!(drawn.and(ended)?.code(), Some(0 | 1)),
            "the terminal program crashed"
        );
        Ok(())
    }
}
