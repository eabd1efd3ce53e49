//! A blocking client, for the terminal and the command line.

use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use serde::Serialize;

use super::{Author, Reply, Request, Service, Snapshot, at_socket};

/// Longer than the slowest gauge or batch can take.
const REPLY_TIMEOUT: Duration = Duration::from_secs(200);

pub struct Client {
    stream: BufReader<UnixStream>,
    pub author: Author,
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    request: &'a Request,
    #[serde(flatten)]
    author: &'a Author,
}

impl Client {
    pub fn connect(data_dir: &Path) -> Result<Client> {
        let stream = at_socket(data_dir, |path| UnixStream::connect(path)).map_err(|error| match error.kind() {
            ErrorKind::PermissionDenied => {
                anyhow!(
                    "no permission to use {}; run as the station's user, or join its group and set `group_access`",
                    data_dir.display()
                )
            }
            _ => anyhow!("no station is running on {}; start it with `kitstation run`", data_dir.display()),
        })?;
        stream.set_read_timeout(Some(REPLY_TIMEOUT))?;
        let login = std::env::var("USER")
            .ok()
            .filter(|name| crate::text::check_name("", name).is_ok());
        Ok(Client {
            stream: BufReader::new(stream),
            author: Author {
                login,
                ..Author::default()
            },
        })
    }

    /// A refusal is a reply, not an error.
    pub fn send(&mut self, request: impl Into<Request>) -> Result<Reply> {
        let mut line = serde_json::to_vec(&Line {
            request: &request.into(),
            author: &self.author,
        })?;
        line.push(b'\n');
        // A station that turns a client away says why before it closes, so the reply is read regardless.
        self.stream.get_mut().write_all(&line).ok();
        self.receive()
    }

    fn receive(&mut self) -> Result<Reply> {
        let mut line = String::new();
        if self.stream.read_line(&mut line).is_err() || !line.ends_with('\n') {
            bail!(
                "the station did not answer; once it runs, look at the screen or `status` before you repeat this"
            );
        }
        serde_json::from_str(&line).context(
            "the station's answer cannot be read; use the same version of kitstation for both",
        )
    }

    pub fn status(&mut self) -> Result<Arc<Snapshot>> {
        snapshot_of(self.send(Service::Status {})?)
    }

    /// The state now, and then after each change, until the station stops.
    pub fn subscribe(mut self) -> impl Iterator<Item = Result<Arc<Snapshot>>> {
        let first = self.send(Service::Subscribe {});
        self.stream.get_ref().set_read_timeout(None).ok();
        std::iter::once(first)
            .chain(std::iter::repeat_with(move || self.receive()))
            .map(|reply| snapshot_of(reply?))
    }
}

fn snapshot_of(reply: Reply) -> Result<Arc<Snapshot>> {
    reply
        .status
        .ok_or_else(|| anyhow!(reply.error.unwrap_or_default()))
}
