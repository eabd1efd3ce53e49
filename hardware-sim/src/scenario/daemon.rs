//! The real daemon as a child process, and its socket as any outside program would use it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

use super::socket::Socket;
use super::waiting::wait_for;
use crate::platform;

const NOT_RUNNING: &str = "the station is not running";

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    InGoodOrder,
    Killed,
}

struct Running {
    child: Child,
    socket: Socket,
}

pub struct Daemon {
    program: PathBuf,
    pub folder: PathBuf,
    running: Option<Running>,
}

impl Daemon {
    pub fn new(program: &Path, folder: &Path) -> Daemon {
        Daemon {
            program: program.into(),
            folder: folder.into(),
            running: None,
        }
    }

    pub fn database_path(&self) -> PathBuf {
        self.folder.join("data/station.db")
    }

    pub fn command(&self, name: &str) -> Command {
        let mut command = Command::new(&self.program);
        command
            .args([name, "--config", "station.toml"])
            .current_dir(&self.folder)
            .env("KITSTATION_CLOCK_SHIFT_FILE", "clock")
            .stdin(Stdio::null());
        command
    }

    pub fn start(&mut self) -> Result<()> {
        let log = self.folder.join("daemon.log");
        let mut child = self
            .command("run")
            .stdout(Stdio::null())
            .stderr(fs::File::create(&log)?)
            .spawn()?;
        let stream = wait_for("the station to start", || {
            if child.try_wait()?.is_some() {
                let said = fs::read_to_string(&log)?;
                bail!("the station did not start: {}", said.trim());
            }
            Ok(platform::connect(&self.folder.join("data/station.sock")).ok())
        })?;
        let socket = Socket::new(stream);
        self.running = Some(Running { child, socket });
        // A reply shows that it handles signals too.
        self.screen()?;
        Ok(())
    }

    /// Runs a second daemon, which must refuse to start, and returns what it says.
    pub fn refused_start(&self) -> Result<String> {
        let mut child = self
            .command("run")
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()?;
        let ended = wait_for("the station to refuse", || Ok(child.try_wait()?));
        child.kill().ok();
        let output = child.wait_with_output()?;
        let said = String::from_utf8_lossy(&output.stderr).into_owned();
        ensure!(
            ended?.code() == Some(1),
            "the station did not refuse in good order: {said}"
        );
        Ok(said)
    }

    pub fn process(&self) -> Result<&Child> {
        let running = self.running.as_ref().context(NOT_RUNNING)?;
        Ok(&running.child)
    }

    pub fn stop(&mut self, ending: Ending) -> Result<()> {
        let running = self.running.as_mut().context(NOT_RUNNING)?;
        match ending {
            Ending::InGoodOrder => platform::ask_to_stop(&running.child)?,
            Ending::Killed => running.child.kill()?,
        }
        let status = wait_for("the station to stop", || Ok(running.child.try_wait()?))?;
        self.running = None;
        ensure!(
            status.success() || ending == Ending::Killed,
            "the station stopped with {status}"
        );
        Ok(())
    }

    fn socket(&mut self) -> Result<&mut Socket> {
        let running = self.running.as_mut().context(NOT_RUNNING)?;
        Ok(&mut running.socket)
    }

    pub fn send(&mut self, request: &Value) -> Result<()> {
        self.socket()?.send(format!("{request}\n"))
    }

    pub fn has_replied(&mut self) -> Result<bool> {
        Ok(self.socket()?.has_replied())
    }

    pub fn reply(&mut self) -> Result<Value> {
        Ok(serde_json::from_str(&self.socket()?.reply()?)?)
    }

    pub fn ask(&mut self, request: &Value) -> Result<Value> {
        self.send(request)?;
        self.reply()
    }

    fn screen(&mut self) -> Result<Value> {
        let mut reply = self.ask(&json!({"command": "status"}))?;
        Ok(reply["status"].take())
    }

    /// The first screen of which `holds` is true.
    pub fn await_screen(&mut self, what: &str, holds: impl Fn(&Value) -> bool) -> Result<Value> {
        wait_for(what, || {
            let screen = self.screen()?;
            Ok(holds(&screen).then_some(screen))
        })
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        self.stop(Ending::Killed).ok();
    }
}
