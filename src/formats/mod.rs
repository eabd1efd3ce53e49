//! What is stored and published, apart from the station's own types. Only add to these.

mod log_entry;
mod log_line;
mod state_1;

pub use log_entry::{LogEntry, REASONS_TO_MEASURE_AGAIN, REMEASURED, UNDONE};

use crate::station::{Rack, State};

/// The station's state as any release stored it.
pub fn read_state(json: &str, rack: &Rack) -> serde_json::Result<State> {
    let fields: serde_json::Value = serde_json::from_str(json)?;
    if fields.get("board").is_some() {
        serde_json::from_value(fields)
    } else {
        Ok(serde_json::from_value::<state_1::State1>(fields)?.upgrade(rack))
    }
}
