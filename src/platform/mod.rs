//! All that differs between Linux and Windows. Both files offer the same names.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub use self::unix::*;
#[cfg(windows)]
pub use self::windows::*;

/// The same under every name of a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FileId {
    device: u64,
    number: u64,
}

/// What is found under a serial port's name.
#[derive(Clone, Copy, PartialEq)]
pub enum Device {
    Missing,
    NotSerial,
    #[cfg_attr(windows, expect(dead_code, reason = "known there only on opening"))]
    Forbidden,
    Ready,
}
