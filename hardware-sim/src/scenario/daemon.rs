//! The real daemon as a child process, and its socket as any outside program would use it.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

use super::{PATIENCE, wait_for};

pub struct Daemon {
    program: PathBuf,
    pub folder: PathBuf,
    running: Option<(Child, BufReader<UnixStream>)>,
}

impl Daemon {
    pub fn new(program: &Path, folder: &Path) -> Daemon {
        Daemon {
            program: program.into(),
            folder: folder.into(),
            running: None,
        }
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
        let stream = wait_for("the station to start", || match child.try_wait()? {
            Some(_) => bail!(
                "the station did not start: {}",
                fs::read_to_string(&log)?.trim()
            ),
            None => Ok(UnixStream::connect(self.folder.join("data/station.sock")).ok()),
        })?;
        stream.set_read_timeout(Some(PATIENCE))?;
        self.running = Some((child, BufReader::new(stream)));
        // A reply shows that it handles signals too.
        self.status().map(drop)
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
        let said = String::from_utf8_lossy(&child.wait_with_output()?.stderr).into_owned();
        ensure!(
            ended?.code() == Some(1),
            "the station did not refuse in good order: {said}"
        );
        Ok(said)
    }

    pub fn pid(&self) -> Result<Pid> {
        Ok(Pid::from_child(
            &self
                .running
                .as_ref()
                .context("the station is not running")?
                .0,
        ))
    }

    pub fn stop(&mut self, signal: Signal) -> Result<()> {
        kill_process(self.pid()?, signal)?;
        let (child, _) = self
            .running
            .as_mut()
            .context("the station is not running")?;
        let status = wait_for("the station to stop", || Ok(child.try_wait()?))?;
        self.running = None;
        ensure!(
            status.success() || signal == Signal::KILL,
            "the station stopped with {status}"
        );
        Ok(())
    }

    fn stream(&mut self) -> Result<&mut BufReader<UnixStream>> {
        Ok(&mut self
            .running
            .as_mut()
            .context("the station is not running")?
            .1)
    }

    pub fn send(&mut self, request: &Value) -> Result<()> {
        Ok(self
            .stream()?
            .get_mut()
            .write_all(format!("{request}\n").as_bytes())?)
    }

    pub fn has_replied(&mut self) -> Result<bool> {
        Ok(poll(
            &mut [PollFd::new(self.stream()?.get_ref(), PollFlags::IN)],
            Some(&Timespec::default()),
        )? > 0)
    }

    pub fn reply(&mut self) -> Result<Value> {
        let mut line = String::new();
        ensure!(
            self.stream()?.read_line(&mut line)? > 0,
            "the station has died"
        );
        Ok(serde_json::from_str(&line)?)
    }

    pub fn ask(&mut self, request: &Value) -> Result<Value> {
        self.send(request)?;
        self.reply()
    }

    pub fn status(&mut self) -> Result<Value> {
        Ok(self.ask(&json!({"command": "status"}))?["status"].take())
    }

    pub fn wait_until(&mut self, what: &str, holds: impl Fn(&Value) -> bool) -> Result<Value> {
        wait_for(what, || Ok(Some(self.status()?).filter(&holds)))
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        self.stop(Signal::KILL).ok();
    }
}
