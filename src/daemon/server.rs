//! The control socket. Each client has a task of its own, so a stuck one delays nobody.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::unix::OwnedWriteHalf;
use tokio::net::{UnixListener, UnixStream};
use tokio::sync::{Semaphore, mpsc, oneshot, watch};
use tokio::time::{sleep, timeout};

use super::job::{Caller, Job};
use crate::gauge::ReadMode;
use crate::gauge::port::Trigger;
use crate::socket::{
    Author, MAX_CLIENTS, MAX_MESSAGE_BYTES, RecentLog, Reply, Request, Service, Snapshot,
    parse_request,
};
use crate::store::{Events, Filter, Page, Reader, StoreError};
use crate::text::quoted;

/// A client that takes nothing for this long loses its place.
const WRITE_TIMEOUT: Duration = Duration::from_secs(30);
const RECENT_ROWS: usize = 150;
const ACCEPT_RETRY: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub struct Handle {
    pub jobs: mpsc::Sender<Job>,
    pub database: std::path::PathBuf,
    pub snapshots: watch::Receiver<Arc<Snapshot>>,
    /// In the order of the snapshot's gauges.
    pub triggers: Vec<mpsc::Sender<Trigger<Caller>>>,
}

pub async fn serve(listener: UnixListener, handle: Handle) {
    let places = Arc::new(Semaphore::new(MAX_CLIENTS));
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            sleep(ACCEPT_RETRY).await;
            continue;
        };
        let (place, handle) = (Arc::clone(&places).try_acquire_owned(), handle.clone());
        tokio::spawn(async move {
            match place {
                Ok(_place) => handle.converse(stream).await,
                Err(_) => {
                    send(
                        &mut stream.into_split().1,
                        &Reply::refusal(format!(
                            "{MAX_CLIENTS} clients are connected already; close one"
                        )),
                    )
                    .await
                }
            }
        });
    }
}

async fn send(writer: &mut OwnedWriteHalf, reply: &Reply) -> io::Result<()> {
    let mut line = serde_json::to_vec(reply)?;
    line.push(b'\n');
    timeout(WRITE_TIMEOUT, writer.write_all(&line)).await?
}

fn recent(database: &std::path::Path) -> Result<Option<RecentLog>, StoreError> {
    let read = |reader: Reader| {
        let all = Filter::default();
        Ok(RecentLog {
            kits: reader.kits(&all, Page::NEWEST, RECENT_ROWS)?,
            events: reader.events(&all, Events::Notable, Page::NEWEST, RECENT_ROWS)?,
        })
    };
    Reader::open(database)?.map(read).transpose()
}

impl Handle {
    async fn converse(mut self, stream: UnixStream) -> io::Result<()> {
        let (reader, mut writer) = stream.into_split();
        let (mut reader, mut line, mut is_subscribed) = (BufReader::new(reader), Vec::new(), false);
        loop {
            // Safe to cancel: what has been read so far stays in `line`.
            let mut limited = (&mut reader).take((MAX_MESSAGE_BYTES + 1 - line.len()) as u64);
            tokio::select! {
                count = limited.read_until(b'\n', &mut line) => {
                    if count? == 0 && line.is_empty() {
                        return Ok(());
                    }
                }
                changed = self.snapshots.changed(), if is_subscribed => {
                    changed.map_err(io::Error::other)?;
                    send(&mut writer, &self.status(true)).await?;
                    continue;
                }
            }
            let line = std::mem::take(&mut line);
            if line.len() > MAX_MESSAGE_BYTES {
                return send(
                    &mut writer,
                    &Reply::refusal(format!(
                        "a message is limited to {MAX_MESSAGE_BYTES} bytes; send less at once"
                    )),
                )
                .await;
            }
            if line.trim_ascii().is_empty() {
                continue;
            }
            let (id, parsed) = parse_request(&line);
            is_subscribed |= matches!(parsed, Ok((Request::Service(Service::Subscribe {}), _)));
            let reply = match parsed {
                Ok((request, author)) => self.reply(request, author).await,
                Err(error) => Reply::refusal(error),
            };
            send(&mut writer, &Reply { id, ..reply }).await?;
        }
    }

    fn status(&mut self, mark_seen: bool) -> Reply {
        let snapshot = if mark_seen {
            self.snapshots.borrow_and_update()
        } else {
            self.snapshots.borrow()
        };
        Reply {
            ok: true,
            status: Some(Arc::clone(&snapshot)),
            ..Reply::default()
        }
    }

    async fn reply(&mut self, request: Request, author: Author) -> Reply {
        let (reply, replied) = oneshot::channel();
        let caller = Caller { author, reply };
        match request {
            Request::Service(Service::Status {}) => return self.status(false),
            Request::Service(Service::Subscribe {}) => return self.status(true),
            Request::Service(Service::Recent {}) => {
                let database = self.database.clone();
                return match tokio::task::spawn_blocking(move || recent(&database))
                    .await
                    .unwrap_or(Ok(None))
                {
                    Ok(recent) => Reply {
                        ok: true,
                        recent,
                        ..Reply::default()
                    },
                    Err(error) => Reply::refusal(error.to_string()),
                };
            }
            Request::Service(Service::Trigger { dimension }) => match self.gauge_for(dimension) {
                Ok((gauge, dimension)) => self.triggers[gauge]
                    .send(Trigger {
                        dimension,
                        asker: caller,
                    })
                    .await
                    .ok(),
                Err(error) => return Reply::refusal(error),
            },
            Request::Service(Service::Changeover { recipe }) => {
                self.jobs.send(Job::Changeover(recipe, caller)).await.ok()
            }
            Request::Station(command) => self.jobs.send(Job::Command(command, caller)).await.ok(),
        };
        replied.await.unwrap_or_else(|_| {
            Reply::refusal("the station is stopping; once it runs again, look at the screen before you repeat this")
        })
    }

    fn gauge_for(&self, dimension: Option<String>) -> Result<(usize, String), String> {
        let snapshot = self.snapshots.borrow();
        let dimension = dimension
            .or_else(|| snapshot.next_dimension.clone())
            .ok_or("the rack is full; take a kit out first")?;
        let owners = snapshot
            .gauges
            .iter()
            .enumerate()
            .filter(|(_, gauge)| gauge.dimensions.contains(&dimension));
        match owners.min_by_key(|(_, gauge)| (gauge.read == ReadMode::Push, !gauge.connected)) {
            Some((index, _)) => Ok((index, dimension)),
            None => Err(format!(
                "no gauge measures {}; type its size",
                quoted(&dimension)
            )),
        }
    }
}
