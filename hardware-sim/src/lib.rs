//! The two pieces of the simulator that `kitstation demo` also uses: a machining process that
//! makes sizes, and a pseudo-terminal behind a stable link.

#[cfg(unix)]
mod link;
mod process;

#[cfg(unix)]
pub use link::Link;
pub use process::{Process, Sizes};
