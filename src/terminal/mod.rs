//! The operator's terminal: a client of the socket, drawn from its latest snapshot.

mod app;
mod big_text;
mod line;
mod menu;
mod panels;
#[cfg(test)]
mod tests;
mod view;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
pub use app::{App, Effect};
use crossterm::event::{self, Event, KeyEventKind};
pub use panels::draw;
use rustix::event::{PollFd, PollFlags};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use crate::socket::{Client, Reply, Request, Service, Snapshot};

const RECONNECT_EVERY: Duration = Duration::from_millis(500);

/// What the demo adds to the screen.
#[derive(Default)]
pub struct Extras<'a> {
    pub banner: String,
    /// Function keys by number.
    pub keys: Vec<(u8, &'a dyn Fn())>,
}

enum Wake {
    Input(Event),
    Station(Result<Arc<Snapshot>>),
    Reply(Box<Reply>),
    Quit,
}

pub fn is_available() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

/// Puts the terminal back however the loop ends. Errors are ignored: it may be gone.
struct Restore;

impl Drop for Restore {
    fn drop(&mut self) {
        crossterm::execute!(io::stdout(), crossterm::cursor::Show).ok();
        ratatui::try_restore().ok();
    }
}

pub fn run(data_dir: &Path, extras: &Extras) -> Result<()> {
    ensure!(
        is_available(),
        "this needs a terminal; a script can use `status`, `enter` and `confirm`"
    );
    let (wake, woken) = mpsc::channel();
    watch_for_the_end(&wake)?;
    let _restore = Restore;
    // Its own drop would print, and so panic, on a terminal that is gone.
    let mut screen =
        std::mem::ManuallyDrop::new(ratatui::try_init().context("cannot set up the terminal")?);
    spawn(&wake, |wake| {
        while event::read().is_ok_and(|event| wake.send(Wake::Input(event)).is_ok()) {}
    });
    follow_station(&wake, data_dir.into());
    let requests = send_requests(&wake, data_dir.into());
    let mut app = App::new(extras.banner.clone(), jiff::tz::TimeZone::system());
    while screen.draw(|frame| draw(frame, &app)).is_ok() {
        for woke in woken.recv().into_iter().chain(woken.try_iter()) {
            match woke {
                Wake::Input(Event::Key(key)) if key.kind == KeyEventKind::Press => {
                    match app.key(key, Instant::now()) {
                        Some(Effect::Send(request)) => requests.send(request)?,
                        Some(Effect::Extra(number)) => extras
                            .keys
                            .iter()
                            .filter(|(own, _)| *own == number)
                            .for_each(|(_, act)| act()),
                        Some(Effect::Quit) => return Ok(()),
                        None => {}
                    }
                }
                Wake::Input(_) => {}
                Wake::Station(news) => {
                    app.show_station(news.map_err(|error| error.to_string()), Instant::now());
                    if app.shows_the_log() {
                        requests.send(Service::Recent {}.into())?;
                    }
                }
                Wake::Reply(reply) => app.reply(*reply),
                Wake::Quit => return Ok(()),
            }
        }
    }
    Ok(())
}

fn spawn(wake: &mpsc::Sender<Wake>, work: impl FnOnce(mpsc::Sender<Wake>) + Send + 'static) {
    let wake = wake.clone();
    thread::spawn(move || work(wake));
}

fn watch_for_the_end(wake: &mpsc::Sender<Wake>) -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    spawn(wake, move |wake| {
        signals.forever().next();
        wake.send(Wake::Quit).ok();
    });
    // A terminal can vanish with no signal, and crossterm then spins rather than fail.
    spawn(wake, |wake| {
        let input = io::stdin();
        while rustix::event::poll(&mut [PollFd::new(&input, PollFlags::empty())], None)
            == Err(rustix::io::Errno::INTR)
        {}
        wake.send(Wake::Quit).ok();
    });
    Ok(())
}

fn follow_station(wake: &mpsc::Sender<Wake>, data_dir: PathBuf) {
    spawn(wake, move |wake| {
        loop {
            let follow = |client: Client| {
                client.subscribe().try_for_each(|snapshot| {
                    wake.send(Wake::Station(Ok(snapshot?)))
                        .ok()
                        .context("the screen has closed")
                })
            };
            if Client::connect(&data_dir)
                .and_then(follow)
                .is_err_and(|error| wake.send(Wake::Station(Err(error))).is_err())
            {
                return;
            }
            thread::sleep(RECONNECT_EVERY);
        }
    });
}

/// One at a time and in order, so that a serial always arrives before its size.
fn send_requests(wake: &mpsc::Sender<Wake>, data_dir: PathBuf) -> mpsc::Sender<Request> {
    let (requests, queue) = mpsc::channel();
    spawn(wake, move |wake| {
        for request in queue {
            let reply = Client::connect(&data_dir).and_then(|mut client| {
                client.author.by_hand = true;
                client.send(request)
            });
            wake.send(Wake::Reply(Box::new(
                reply.unwrap_or_else(|error| Reply::refusal(error.to_string())),
            )))
            .ok();
        }
    });
    requests
}
