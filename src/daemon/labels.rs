//! Prints a label for each kit that is confirmed. It follows the log, so no step ever waits for it.

use std::fs::File;
use std::io::{self, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use jiff::SignedDuration;
use jiff::tz::TimeZone;
use serde::Deserialize;
use tokio::sync::mpsc;

use super::Config;
use super::clock::Clock;
use super::job::Job;
use crate::formats::LogEntry;
use crate::gauge::Port;
use crate::import::read_settings;
use crate::report::LabelTemplate;
use crate::store::{Events, Filter, Page, Reader};

pub const TOPIC: &str = "labels";
/// A kit has left the bench by then, and a label for it would end up on another tray.
const TOO_OLD: SignedDuration = SignedDuration::from_mins(15);
const LOOK_EVERY: Duration = Duration::from_millis(100);
const RETRY_EVERY: Duration = Duration::from_secs(1);
const PATIENCE: Duration = Duration::from_secs(3);
const EVENTS_PER_LOOK: usize = 200;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LabelsEntry {
    to: PathBuf,
    template: Option<PathBuf>,
}

pub struct Printer {
    port: Port,
    template: LabelTemplate,
    station: String,
    database: PathBuf,
}

impl Printer {
    pub fn new(entry: &LabelsEntry, config: &Config) -> Result<Printer> {
        let mut template = LabelTemplate::default();
        if let Some(file) = &entry.template {
            let path = config.beside(file);
            let text = read_settings(&path, "put the label's ZPL there, or take `template` out")?;
            template = LabelTemplate::new(&text).with_context(|| path.display().to_string())?;
        }
        let port = Port::parse(&entry.to, &config.beside("".as_ref())).context("[labels]")?;
        if let Port::Serial(path) = &port {
            let real = path.canonicalize().unwrap_or_default();
            let is_in_data = config
                .data_dir
                .canonicalize()
                .is_ok_and(|data| real.starts_with(data));
            ensure!(
                !is_in_data,
                "[labels] points into the data folder; name the printer"
            );
        }
        Ok(Printer {
            port,
            template,
            station: config.name.clone(),
            database: config.database(),
        })
    }

    pub fn run(&self, jobs: &mpsc::Sender<Job>) {
        let mut last_printed = None;
        while !jobs.is_closed() {
            let Err(error) = self.follow_the_log(&mut last_printed, jobs) else {
                return;
            };
            let trouble = format!(
                "the label printer at {} cannot be reached ({error:#}); kitting goes on",
                self.port
            );
            jobs.blocking_send(Job::Trouble(TOPIC, Some(trouble))).ok();
            std::thread::sleep(RETRY_EVERY);
        }
    }

    /// `last` is the newest event that needs no label any more.
    fn follow_the_log(&self, last: &mut Option<u64>, jobs: &mpsc::Sender<Job>) -> Result<()> {
        let reader = Reader::open(&self.database)?.context("the database is gone")?;
        let clock = Clock::new();
        let last = match last {
            Some(last) => last,
            None => last.insert(self.starting_point(&reader, &clock)?),
        };
        while !jobs.is_closed() {
            let page = Page::After(*last);
            let events = reader.events(&Filter::default(), Events::All, page, EVENTS_PER_LOOK)?;
            for logged in &events {
                let number = match &logged.event {
                    LogEntry::Confirmed { kit, .. } => Some(kit.number),
                    LogEntry::LabelRequested { number } => Some(*number),
                    _ => None,
                };
                // One that has been undone or returned in the meantime gets none.
                if let Some(number) = number
                    && clock.now().duration_since(logged.at) < TOO_OLD
                    && let Some(kit) = reader.kit(number)?.filter(|kit| kit.returned_at.is_none())
                {
                    let recipe = reader.recipe(kit.recipe_version)?;
                    let label =
                        self.template
                            .fill(&kit, &recipe, &self.station, &TimeZone::system());
                    self.send(label.as_bytes())?;
                    jobs.blocking_send(Job::Published(TOPIC, logged.id)).ok();
                    jobs.blocking_send(Job::Trouble(TOPIC, None)).ok();
                }
                *last = logged.id;
            }
            if events.len() < EVENTS_PER_LOOK {
                std::thread::sleep(LOOK_EVERY);
            }
        }
        Ok(())
    }

    /// A printer that is new to a long log does not go through all of it.
    fn starting_point(&self, reader: &Reader, clock: &Clock) -> Result<u64> {
        let recent = Filter {
            from: clock.now().checked_sub(TOO_OLD).ok(),
            ..Filter::default()
        };
        let first = reader
            .events(&recent, Events::All, Page::After(0), 1)?
            .pop();
        Ok(reader
            .cursor(TOPIC)?
            .max(first.map_or(0, |first| first.id - 1)))
    }

    fn send(&self, label: &[u8]) -> io::Result<()> {
        match &self.port {
            Port::Tcp(address) => {
                let address = address
                    .to_socket_addrs()?
                    .next()
                    .ok_or(io::ErrorKind::NotFound)?;
                let mut printer = TcpStream::connect_timeout(&address, PATIENCE)?;
                printer.set_write_timeout(Some(PATIENCE))?;
                printer.write_all(label)
            }
            Port::Serial(path) => {
                let mut options = File::options();
                // An unplugged printer must not be replaced by a file of its name.
                options.append(true).create(!path.starts_with("/dev"));
                // One with no paper would hold a write for ever.
                std::os::unix::fs::OpenOptionsExt::custom_flags(
                    &mut options,
                    rustix::fs::OFlags::NONBLOCK.bits().cast_signed(),
                );
                options.open(path)?.write_all(label)
            }
            Port::Keyboard { .. } => Err(io::ErrorKind::Unsupported.into()),
        }
    }
}
