//! Serial gauges. Everything but `port` and `serial` is pure: bytes and the time go in, reports come out.

mod config;
mod diagnosis;
mod entry;
mod framer;
mod line;
pub mod port;
mod protocols;
mod remark;
pub mod serial;
mod session;
mod stability;

pub use config::{GaugeConfig, ReadMode};
pub use diagnosis::{escaped, line_trouble};
pub use entry::GaugeEntry;
pub use framer::{Chunk, Framer};
pub use line::{Framing, LineSettings, Parity};
pub use protocols::{Datum, Format, Meaning, Protocol};
pub use remark::Remark;
pub use session::Report;
