//! An event as MQTT publishes it.

use jiff::Timestamp;
use serde::Serialize;

use super::LogEntry;

#[derive(Serialize)]
pub struct MqttPayload<'a> {
    /// The same each time that the event is sent, so that a collector can drop repeats.
    pub id: String,
    pub at: Timestamp,
    pub operator: Option<&'a str>,
    pub recipe: &'a str,
    /// For people. It may change.
    pub text: &'a str,
    #[serde(flatten)]
    pub event: &'a LogEntry,
    /// The event's number in the station's log.
    pub sequence: u64,
    pub station: &'a str,
}

impl MqttPayload<'_> {
    /// The time is in it because a restored database uses its later event numbers again.
    pub fn id(log_name: &str, sequence: u64, at: Timestamp) -> String {
        format!("{log_name}-{sequence}-{}", at.as_millisecond())
    }

    /// The topic's last level, or `None` for an event that is not published.
    pub fn topic(&self) -> Option<&'static str> {
        match self.event {
            LogEntry::Confirmed { .. } => Some("kit"),
            LogEntry::Returned { .. } => Some("return"),
            LogEntry::Rejected { .. } => Some("reject"),
            LogEntry::ConfirmationUndone { .. } | LogEntry::ReadingUndone { .. } => Some("undo"),
            LogEntry::Warning { .. } | LogEntry::GaugeFault { .. } | LogEntry::GaugeLost { .. } => {
                Some("warning")
            }
            _ => None,
        }
    }
}
