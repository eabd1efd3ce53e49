//! What goes wrong with the computer rather than with a gauge.

use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};
use std::time::Duration;

use anyhow::{Result, ensure};
use rand::RngExt;
use serde_json::Value;

use super::daemon::Ending;
use super::port::Delivery;
use super::shop::Shop;
use super::waiting::{wait_for, wait_until};
use crate::platform::{self, Link, open_terminal};

/// Where SQLite's header keeps `user_version`.
const FORMAT_VERSION_OFFSET: u64 = 60;
const FUTURE_FORMAT: u32 = 9999;
const PAGE_BYTES: usize = 4096;
const RUBBISH: u8 = 0xa5;

#[derive(Clone, Copy)]
pub enum Spoiling {
    Damaged,
    /// As if a later release had written it.
    Newer,
}

impl Shop {
    fn start_again(&mut self) -> Result<()> {
        self.daemon.start()?;
        self.await_gauges()
    }

    /// What a restart must leave as it was.
    fn instructions(&self) -> [Value; 3] {
        ["notices", "kit", "task"].map(|key| self.screen[key].clone())
    }

    pub fn restart(&mut self, ending: Ending) -> Result<()> {
        let before = self.instructions();
        self.daemon.stop(ending)?;
        self.start_again()?;
        let after = self.instructions();
        ensure!(
            after == before,
            "the screen changed across the restart, from {before:?} to {after:?}"
        );
        Ok(())
    }

    /// Starts the next step, and kills the daemon at a random moment of it. The step may or may
    /// not have counted; the operator finds out from the screen.
    pub fn kill_mid_step(&mut self) -> Result<()> {
        self.begin_step()?;
        std::thread::sleep(self.draw_moment());
        self.daemon.stop(Ending::Killed)?;
        self.start_again()?;
        self.floor.set_hand_aside();
        self.audit()
    }

    /// Does what the screen asks for, and waits for no answer.
    fn begin_step(&mut self) -> Result<()> {
        if let Some(request) = self.acknowledgement() {
            return self.daemon.send(&request);
        }
        let dimension = self.asked_dimension()?;
        let sizes = self.pick_up(dimension, None);
        ensure!(
            sizes.len() == 1,
            "`kills` needs parts with one dimension each"
        );
        let size = sizes[&dimension];
        if self.is_pushed() {
            let port = &self.ports[self.port_of(dimension)];
            port.send(&self.frame(dimension, size), Delivery::Whole)
        } else {
            self.daemon.send(&self.entry(dimension, size))
        }
    }

    /// From 32 µs up, with each doubling as likely as the next, so any speed of disk is met.
    fn draw_moment(&mut self) -> Duration {
        let longest = 1_u64 << self.rng.random_range(6..platform::STEP_DOUBLINGS);
        Duration::from_micros(self.rng.random_range(longest / 2..longest))
    }

    /// With no room for any file, each write fails as it does on a full or read-only disk.
    pub fn set_disk_full(&mut self, is_full: bool) -> Result<()> {
        platform::set_disk_full(self.daemon.process()?, is_full)?;
        self.is_disk_full = is_full;
        Ok(())
    }

    pub fn shift_clock(&self, seconds: i32) -> Result<()> {
        fs::write(self.daemon.folder.join("clock"), seconds.to_string())?;
        Ok(())
    }

    pub fn start_second_daemon(&mut self) -> Result<()> {
        self.refusal = Some(self.daemon.refused_start()?);
        Ok(())
    }

    /// The station must refuse the spoiled file and leave it as it is.
    /// The good one is then put back.
    pub fn spoil_database(&mut self, spoiling: Spoiling) -> Result<()> {
        self.daemon.stop(Ending::InGoodOrder)?;
        let path = self.daemon.database_path();
        let good = fs::read(&path)?;
        let mut file = File::options().write(true).open(&path)?;
        match spoiling {
            Spoiling::Newer => {
                file.seek(SeekFrom::Start(FORMAT_VERSION_OFFSET))?;
                file.write_all(&FUTURE_FORMAT.to_be_bytes())?;
            }
            Spoiling::Damaged => {
                file.seek(SeekFrom::Start(4 * PAGE_BYTES as u64))?;
                file.write_all(&[RUBBISH; 4 * PAGE_BYTES])?;
            }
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
        let device = open_terminal(&path)?;
        let mut ui = self
            .daemon
            .command("ui")
            .stdin(device.try_clone()?)
            .stdout(device.try_clone()?)
            .stderr(device)
            .spawn()?;
        let drawn = wait_until("the terminal to draw", || {
            let output = link.receive(Duration::ZERO)?;
            Ok(!output.is_empty())
        });
        drop(link);
        let ended = wait_for("the terminal program to end", || Ok(ui.try_wait()?));
        // Before any error is returned, so that it is never left running.
        ui.kill().ok();
        drawn?;
        ensure!(
            matches!(ended?.code(), Some(0 | 1)),
            "the terminal program crashed"
        );
        Ok(())
    }
}
