//! What differs between Linux and Windows, which has no pseudo-terminals, signals or size limits.

#[cfg(unix)]
pub use self::unix::*;
#[cfg(windows)]
pub use self::windows::*;

pub const HAS_PSEUDO_TERMINALS: bool = cfg!(unix);
/// A step takes less than 2 to the power of this, in µs.
pub const STEP_DOUBLINGS: u32 = if cfg!(unix) { 14 } else { 18 };

#[cfg(unix)]
mod unix {
    use std::fs::File;
    use std::io;
    use std::os::unix::net::UnixStream;
    use std::path::Path;
    use std::process::Child;

    pub use hardware_sim::Link;
    use rustix::fs::{Mode, OFlags};
    use rustix::process::{Pid, Resource, Signal, getrlimit, kill_process, prlimit};
    use rustix::termios::{Winsize, tcsetwinsize};

    const SCREEN: Winsize = Winsize {
        ws_row: 24,
        ws_col: 80,
        ws_xpixel: 0,
        ws_ypixel: 0,
    };

    pub fn connect(socket: &Path) -> io::Result<UnixStream> {
        UnixStream::connect(socket)
    }

    pub fn open_terminal(path: &Path) -> io::Result<File> {
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let terminal = rustix::fs::open(path, flags, Mode::empty())?;
        tcsetwinsize(&terminal, SCREEN)?;
        Ok(terminal.into())
    }

    pub fn ask_to_stop(process: &Child) -> io::Result<()> {
        Ok(kill_process(Pid::from_child(process), Signal::TERM)?)
    }

    pub fn set_disk_full(process: &Child, is_full: bool) -> io::Result<()> {
        let mut limit = getrlimit(Resource::Fsize);
        if is_full {
            limit.current = Some(0);
        }
        prlimit(Some(Pid::from_child(process)), Resource::Fsize, limit)?;
        Ok(())
    }
}

#[cfg(windows)]
mod windows {
    use std::fs::{self, File};
    use std::io;
    use std::path::Path;
    use std::process::Child;
    use std::time::Duration;

    /// There can be none.
    pub enum Link {}

    impl Link {
        pub fn plug(_path: &Path) -> io::Result<Link> {
            Err(io::Error::other(
                "Windows has no pseudo-terminals; give the gauge a link such as tcp://127.0.0.1:4001",
            ))
        }

        pub fn send(&self, _bytes: &[u8]) -> io::Result<()> {
            match *self {}
        }

        pub fn receive(&self, _wait: Duration) -> io::Result<Vec<u8>> {
            match *self {}
        }
    }

    /// As on Linux, where this unplugs it.
    impl Drop for Link {
        fn drop(&mut self) {}
    }

    /// The file holds the name of the station's pipe.
    pub fn connect(socket: &Path) -> io::Result<File> {
        let pipe = fs::read_to_string(socket)?;
        File::options().read(true).write(true).open(pipe)
    }

    pub fn open_terminal(_path: &Path) -> io::Result<File> {
        Err(only_on_linux())
    }

    pub fn ask_to_stop(_process: &Child) -> io::Result<()> {
        Err(only_on_linux())
    }

    pub fn set_disk_full(_process: &Child, _is_full: bool) -> io::Result<()> {
        Err(only_on_linux())
    }

    fn only_on_linux() -> io::Error {
        io::Error::other("this step can be played only on Linux; leave it out")
    }
}
