//! Gauges. Everything but `port`, `wire` and `serial` is pure: bytes and the time go in, reports come out.

mod config;
mod diagnosis;
mod entry;
mod framer;
mod line;
pub mod port;
mod protocols;
mod remark;
mod rhythm;
mod serial;
mod session;
mod stability;
mod value;
pub mod wire;

pub use config::{GaugeConfig, Port, ReadMode, Scaling, wire_bytes};
pub use diagnosis::{escaped, line_trouble};
pub use entry::{GaugeEntry, parse_section};
pub use framer::{Chunk, Framer};
pub use line::{Framing, LineSettings, Parity};
pub use protocols::{Datum, Format, Frame, Meaning, Protocol};
pub use remark::Remark;
pub use session::{Output, Report, Session};
pub use value::Value;
