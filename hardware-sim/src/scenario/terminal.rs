//! The real terminal program, for a gauge that types into it.

use std::fs::File;
use std::path::Path;
use std::process::Child;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result};
use hardware_sim::Link;
use rustix::fs::{Mode, OFlags};
use rustix::termios::{Winsize, tcsetwinsize};

use super::daemon::Daemon;
use super::waiting::PATIENCE;

const SIZE: Winsize = Winsize {
    ws_row: 24,
    ws_col: 80,
    ws_xpixel: 0,
    ws_ypixel: 0,
};

pub struct Terminal(Child);

pub fn open_device(path: &Path) -> Result<File> {
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
}

impl Terminal {
    /// Returns once it has reached the station, and so takes keys.
    pub fn open(daemon: &Daemon, keyboard: &Path) -> Result<Terminal> {
        let path = daemon.folder.join("screen");
        let link = Link::plug(&path)?;
        let screen = open_device(&path)?;
        tcsetwinsize(&screen, SIZE)?;
        let mut command = daemon.command("ui");
        let terminal = Terminal(
            command
                .stdin(open_device(keyboard)?)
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
