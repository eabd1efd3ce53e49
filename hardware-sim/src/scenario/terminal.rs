//! The real terminal program, for a gauge that types into it.

use std::path::Path;
use std::process::Child;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result};

use super::daemon::Daemon;
use super::waiting::PATIENCE;
use crate::platform::{Link, open_terminal};

pub struct Terminal(Child);

impl Terminal {
    /// Returns once it has reached the station, and so takes keys.
    pub fn open(daemon: &Daemon, keyboard: &Path) -> Result<Terminal> {
        let path = daemon.folder.join("screen");
        let link = Link::plug(&path)?;
        let screen = open_terminal(&path)?;
        let mut command = daemon.command("ui");
        let terminal = Terminal(
            command
                .stdin(open_terminal(keyboard)?)
                .stdout(screen)
                .spawn()?,
        );
        let (ready, is_ready) = mpsc::channel();
        // It goes on reading, or the program would stop at a full buffer.
        std::thread::spawn(move || {
            while let Ok(drawn) = link.receive(Duration::from_secs(1)) {
                if String::from_utf8_lossy(&drawn).contains("Scenario") {
                    ready.send(()).ok();
                }
            }
        });
        is_ready
            .recv_timeout(PATIENCE)
            .context("the terminal shows no station")?;
        Ok(terminal)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}
