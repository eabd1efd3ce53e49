//! The control socket's messages, one JSON object per line. They are public: only add to them.

mod client;
mod instruction;
mod snapshot;

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

pub use client::Client;
pub use instruction::InstructionView;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
pub use snapshot::{DimensionView, GaugeView, RecipeView, Snapshot};

use crate::formats::LogEntry;
use crate::station::{Command, Origin};
use crate::store::{LoggedEvent, LoggedKit};
use crate::text::{check_name, printable};

/// Room for an import that fills the largest rack.
pub const MAX_MESSAGE_BYTES: usize = 4 << 20;
pub const MAX_CLIENTS: usize = 64;
const SOCKET_FILE: &str = "station.sock";

/// What the daemon serves itself, rather than pass to the station.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "command", rename_all = "snake_case", deny_unknown_fields)]
pub enum Service {
    Status {},
    Subscribe {},
    Recent {},
    Trigger { dimension: Option<String> },
    Changeover { recipe: Option<PathBuf> },
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Request {
    Service(Service),
    Station(Command),
}

/// The keys that any request may carry.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Author {
    /// For the log, in place of whoever is signed in.
    pub operator: Option<String>,
    /// For the log, when nobody is signed in.
    pub login: Option<String>,
    /// A person pressed a key for this request, so it is guarded against a person's slips.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub by_hand: bool,
}

impl Author {
    pub fn origin(&self) -> Origin {
        if self.by_hand {
            Origin::Person
        } else {
            Origin::Script
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reply {
    pub ok: bool,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    pub id: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// What this request put on the screen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notice: Option<InstructionView>,
    /// What to do next.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub task: Option<InstructionView>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<LogEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<std::sync::Arc<Snapshot>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recent: Option<RecentLog>,
}

/// Newest first. The events leave out the routine of measuring and confirming.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct RecentLog {
    pub kits: Vec<LoggedKit>,
    pub events: Vec<LoggedEvent>,
}

impl From<Service> for Request {
    fn from(service: Service) -> Request {
        Request::Service(service)
    }
}

impl From<Command> for Request {
    fn from(command: Command) -> Request {
        Request::Station(command)
    }
}

impl Reply {
    pub fn refusal(error: impl Into<String>) -> Reply {
        Reply {
            error: Some(error.into()),
            ..Reply::default()
        }
    }
}

/// Returns the line's `id`, even if the rest is wrong.
pub fn parse_request(line: &[u8]) -> (Value, Result<(Request, Author), String>) {
    let explain = |error: serde_json::Error| {
        let cause: String = error.to_string().chars().take(600).collect();
        format!(
            "bad request: {}; send one JSON object per line, such as {{\"command\":\"status\"}}",
            printable(&cause)
        )
    };
    let mut fields: Map<String, Value> = match serde_json::from_slice(line) {
        Ok(fields) => fields,
        Err(error) => return (Value::Null, Err(explain(error))),
    };
    let id = fields.remove("id").unwrap_or_default();
    let parse = || {
        let names: Map<_, _> = ["operator", "login", "by_hand"]
            .into_iter()
            .filter_map(|key| fields.remove_entry(key))
            .collect();
        let author: Author = serde_json::from_value(names.into()).map_err(explain)?;
        author
            .operator
            .iter()
            .chain(&author.login)
            .try_for_each(|name| check_name("the operator's name", name))?;
        let request = match fields.get("command").and_then(Value::as_str) {
            Some("status" | "recent" | "subscribe" | "trigger" | "changeover") => {
                serde_json::from_value(fields.into()).map(Request::Service)
            }
            _ => serde_json::from_value(fields.into()).map(Request::Station),
        };
        Ok((request.map_err(explain)?, author))
    };
    (id, parse())
}

pub fn socket_path(data_dir: &Path) -> PathBuf {
    data_dir.join(SOCKET_FILE)
}

/// A socket's path is limited to about 107 bytes, so a deep folder is reached through its descriptor.
pub fn at_socket<T>(data_dir: &Path, act: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
    const MAX_PATH_BYTES: usize = 100;
    let path = socket_path(data_dir);
    if path.as_os_str().len() <= MAX_PATH_BYTES {
        return act(&path);
    }
    let folder = File::open(data_dir)?;
    act(&socket_path(Path::new(&format!(
        "/proc/self/fd/{}",
        folder.as_raw_fd()
    ))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recipe::size;

    #[test]
    fn a_value_may_be_a_number_or_typed_text() {
        for value in ["150.012", "\"150,012\""] {
            let line = format!(
                r#"{{"command":"enter","dimension":"bore","value":{value},"id":7,"operator":"night shift"}}"#
            );
            let (id, parsed) = parse_request(line.as_bytes());
            let (request, author) = parsed.unwrap();
            assert_eq!(
                (id, author.operator.as_deref()),
                (7.into(), Some("night shift"))
            );
            assert_eq!(
                request,
                Command::Enter {
                    dimension: "bore".into(),
                    value: size("150.012"),
                    serial: None
                }
                .into()
            );
        }
    }

    #[test]
    fn a_mistake_is_named_and_never_guessed_at() {
        for (line, cause) in [
            (r#"{"command":"confirm"}"#, "missing field `number`"),
            (r#"{"command":"drain","stop":true}"#, "unknown field `stop`"),
            (r#"{"command":"remove","cell":"7"}"#, "not a cell"),
            (
                r#"{"command":"status","operator":"\u001b"}"#,
                "control character",
            ),
            ("[]", "one JSON object"),
        ] {
            let error = parse_request(line.as_bytes()).1.unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
