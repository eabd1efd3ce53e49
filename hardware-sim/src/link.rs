//! A pseudo-terminal behind a symbolic link, which stands in for a gauge's serial port.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

/// The gauge's end of a pseudo-terminal. The station opens the symbolic link.
/// Dropping it unplugs the gauge.
pub struct Link {
    path: PathBuf,
    master: File,
    /// Held open so that the line keeps its settings while no station listens.
    _slave: OwnedFd,
}

impl Link {
    /// Replaces an old link at `path`, but never a real file or device.
    pub fn plug(path: &Path) -> io::Result<Link> {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC)?;
        grantpt(&master)?;
        unlockpt(&master)?;
        rustix::fs::fcntl_setfl(&master, OFlags::NONBLOCK)?;
        let device = ptsname(&master, Vec::new())?;
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(&device, flags, Mode::empty())?;
        let mut settings = tcgetattr(&slave)?;
        settings.make_raw();
        tcsetattr(&slave, OptionalActions::Now, &settings)?;
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder)?;
        }
        if let Ok(old) = fs::read_link(path)
            && old.starts_with("/dev/pts")
        {
            fs::remove_file(path)?;
        }
        std::os::unix::fs::symlink(OsStr::from_bytes(device.as_bytes()), path)?;
        Ok(Link {
            path: path.into(),
            master: master.into(),
            _slave: slave,
        })
    }

    /// As on a real line, bytes that nobody takes are lost in the end.
    pub fn send(&self, bytes: &[u8]) -> io::Result<()> {
        match (&self.master).write_all(bytes) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(()),
            result => result,
        }
    }

    /// What the station has sent; empty if nothing came within `wait`.
    pub fn receive(&self, wait: Duration) -> io::Result<Vec<u8>> {
        let timeout = wait.try_into().map_err(io::Error::other)?;
        let mut watched = [PollFd::new(&self.master, PollFlags::IN)];
        let ready = poll(&mut watched, Some(&timeout)).unwrap_or(0);
        if ready == 0 {
            return Ok(Vec::new());
        }
        let mut buffer = [0; 4096];
        let count = (&self.master).read(&mut buffer)?;
        Ok(buffer[..count].into())
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        fs::remove_file(&self.path).ok();
    }
}
