//! What each key does. Every printable key is text, since scanners and gauges type too;
//! commands are on Enter, Space, Tab, Esc and the function keys.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use jiff::tz::TimeZone;

use super::menu::{self, Choice, Question};
use crate::recipe::Size;
use crate::socket::{DimensionView, RecentLog, Reply, Request, Service, Snapshot};
use crate::station::{Action, Command};
use crate::text::MAX_NAME_CHARS;

/// An Enter this soon after another is a gauge's line feed, a bounce or a held key.
const ENTER_PAUSE: Duration = Duration::from_millis(700);
/// Nobody can have acted on an instruction that is younger than this.
const READING_TIME: Duration = Duration::from_millis(300);

#[derive(Debug, PartialEq)]
pub enum Effect {
    Send(Request),
    Extra(u8),
    Quit,
}

pub enum View {
    Main,
    Menu(usize),
    /// With the lines scrolled past.
    Log(usize),
    Charts,
    Asking(Question),
    /// A request that waits for Enter, and the question to show.
    Confirming(String, Request),
}

pub struct App {
    /// The error says why the station cannot be reached.
    pub station: Result<Arc<Snapshot>, String>,
    pub view: View,
    pub typed: String,
    /// A refusal or hint of this terminal's own, until the next key.
    pub message: Option<String>,
    pub recent: RecentLog,
    pub banner: String,
    pub zone: TimeZone,
    /// For the demo, where the station runs by itself while the visitor looks around.
    keeps_view: bool,
    /// Chosen with Tab, in place of the dimension that the station asks for.
    chosen: Option<String>,
    /// The dimension that was shown when typing began.
    typing_for: Option<String>,
    enter_barred_until: Option<Instant>,
}

impl App {
    pub fn new(banner: String, zone: TimeZone) -> App {
        let station = Err("connecting".into());
        App {
            station,
            view: View::Main,
            typed: String::new(),
            message: None,
            recent: RecentLog::default(),
            keeps_view: !banner.is_empty(),
            banner,
            zone,
            chosen: None,
            typing_for: None,
            enter_barred_until: None,
        }
    }

    pub fn station(&mut self, news: Result<Arc<Snapshot>, String>, now: Instant) {
        let task = |station: &Result<Arc<Snapshot>, String>| {
            station.as_ref().ok().map(|snapshot| snapshot.task.clone())
        };
        if task(&news) != task(&self.station) {
            self.enter_barred_until = self.enter_barred_until.max(Some(now + READING_TIME));
        }
        let notices = |station: &Result<Arc<Snapshot>, String>| {
            station
                .as_ref()
                .ok()
                .map(|snapshot| snapshot.notices.clone())
        };
        if notices(&news) != notices(&self.station) {
            self.message = None;
        }
        // An instruction must not stay hidden, and an Enter meant for the menu must not confirm it.
        let is_covered = self.shows_the_log() || matches!(self.view, View::Menu(_));
        if notices(&news) != notices(&self.station) && is_covered && !self.keeps_view {
            self.view = View::Main;
            self.enter_barred_until = Some(now + 3 * ENTER_PAUSE);
        }
        self.station = news;
    }

    pub fn shows_the_log(&self) -> bool {
        matches!(self.view, View::Log(_) | View::Charts)
    }

    pub fn reply(&mut self, reply: Reply) {
        if let Some(recent) = reply.recent {
            self.recent = recent;
            return;
        }
        // With a notice, the station itself has put the reason on the screen.
        self.message = reply.error.filter(|_| reply.notice.is_none());
    }

    pub fn has_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    /// What a typed size, or Space, is for.
    pub fn dimension(&self) -> Option<&DimensionView> {
        let snapshot = self.station.as_ref().ok()?;
        let typing_for = self.typing_for.as_ref().filter(|_| !self.typed.is_empty());
        let names = [
            self.chosen.as_ref(),
            typing_for,
            snapshot.next_dimension.as_ref(),
        ];
        names
            .into_iter()
            .flatten()
            .find_map(|name| snapshot.dimension(name))
            .or(snapshot.recipe.dimensions.first())
    }

    pub fn key(&mut self, key: KeyEvent, now: Instant) -> Option<Effect> {
        let code = match (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
            (KeyCode::Char('c' | 'q'), true) | (KeyCode::F(10), _) => return Some(Effect::Quit),
            (KeyCode::Char('j'), true) => KeyCode::Enter,
            (KeyCode::Char('h'), true) => KeyCode::Backspace,
            (KeyCode::Char(_), true) => return None,
            (code, _) => code,
        };
        let Ok(snapshot) = self.station.clone() else {
            self.type_unheard(code);
            return None;
        };
        if code == KeyCode::Enter {
            let is_barred = self
                .enter_barred_until
                .replace(now + ENTER_PAUSE)
                .is_some_and(|until| now < until);
            return self.enter(&snapshot, is_barred).map(Effect::Send);
        }
        self.message = None;
        match (code, &mut self.view) {
            (KeyCode::Esc, View::Main) if !self.typed.is_empty() => self.typed.clear(),
            (KeyCode::Esc | KeyCode::F(2), View::Main) => self.open(View::Menu(0)),
            (KeyCode::Esc | KeyCode::F(2), _) => self.open(View::Main),
            (KeyCode::F(3), _) => {
                return self.choose(Choice::Ask(Question::Serial)).map(Effect::Send);
            }
            (KeyCode::F(4), _) => return self.choose(menu::undo(&snapshot)).map(Effect::Send),
            (KeyCode::F(5), View::Log(_)) | (KeyCode::F(6), View::Charts) => self.open(View::Main),
            (KeyCode::F(5), _) => return self.choose(Choice::Show(View::Log(0))).map(Effect::Send),
            (KeyCode::F(6), _) => return self.choose(Choice::Show(View::Charts)).map(Effect::Send),
            (KeyCode::Up, View::Log(scroll)) => *scroll = scroll.saturating_sub(1),
            (KeyCode::Down, View::Log(scroll)) => {
                *scroll = (*scroll + 1)
                    .min((self.recent.kits.len() + self.recent.events.len()).saturating_sub(1))
            }
            (KeyCode::F(number), _) => return Some(Effect::Extra(number)),
            (KeyCode::Up | KeyCode::Down, View::Menu(index)) => {
                let count = menu::items(&snapshot).len();
                *index = (*index + if code == KeyCode::Up { count - 1 } else { 1 }) % count;
            }
            (KeyCode::Tab, View::Main | View::Asking(_)) => {
                let dimensions = &snapshot.recipe.dimensions;
                let index = dimensions
                    .iter()
                    .position(|dimension| Some(dimension) == self.dimension())?;
                self.chosen = Some(dimensions[(index + 1) % dimensions.len()].name.clone());
            }
            (KeyCode::Char(' '), View::Main) if self.typed.is_empty() => {
                // A gauge that types may begin with a space, which must not undo the choice of dimension.
                let dimension = Some(
                    self.dimension()
                        .filter(|dimension| snapshot.is_triggered(&dimension.name))?
                        .name
                        .clone(),
                );
                self.chosen = None;
                return Some(Effect::Send(Service::Trigger { dimension }.into()));
            }
            (
                KeyCode::Char(_),
                View::Menu(_) | View::Confirming(..) | View::Log(_) | View::Charts,
            ) => {
                // A scanner or gauge is typing: its Enter must not land on a menu or a question.
                self.open(View::Main);
                return self.key(key, now);
            }
            (KeyCode::Char(c), View::Main | View::Asking(_))
                if self.typed.chars().count() <= MAX_NAME_CHARS =>
            {
                self.typing_for = self.dimension().map(|dimension| dimension.name.clone());
                self.typed.push(c);
            }
            (KeyCode::Backspace, _) => drop(self.typed.pop()),
            _ => {}
        }
        None
    }

    /// A line is kept or dropped whole: if the station came back in the middle of -0.012, the rest would pass for a size.
    fn type_unheard(&mut self, code: KeyCode) {
        match code {
            KeyCode::Char(c) if self.typed.chars().count() <= MAX_NAME_CHARS => self.typed.push(c),
            KeyCode::Backspace => drop(self.typed.pop()),
            KeyCode::Enter | KeyCode::Esc => self.open(View::Main),
            _ => {}
        }
    }

    fn open(&mut self, view: View) {
        self.view = view;
        self.typed.clear();
    }

    fn choose(&mut self, choice: Choice) -> Option<Request> {
        self.open(View::Main);
        match choice {
            Choice::Back => {}
            Choice::Show(view) => {
                self.view = view;
                return Some(Service::Recent {}.into());
            }
            Choice::Refuse(reason) => self.message = Some(reason),
            Choice::Ask(question) => self.view = View::Asking(question),
            Choice::Confirm(question, request) => self.view = View::Confirming(question, request),
            Choice::Send(request) => return Some(request),
        }
        None
    }

    fn enter(&mut self, snapshot: &Snapshot, is_barred: bool) -> Option<Request> {
        let dimension = self.dimension()?.clone();
        let typed = std::mem::take(&mut self.typed);
        let mut choice = match std::mem::replace(&mut self.view, View::Main) {
            View::Log(_) | View::Charts => Choice::Back,
            View::Menu(index) => menu::items(snapshot).into_iter().nth(index)?.1,
            View::Asking(question) => question
                .answer(typed.trim(), &dimension, snapshot)
                .unwrap_or_else(Choice::Refuse),
            View::Main if !typed.is_empty() => typed_line(typed.trim(), &dimension, snapshot),
            view if is_barred => {
                self.view = view;
                return None;
            }
            View::Confirming(_, request) => Choice::Send(request),
            View::Main => return done(snapshot),
        };
        match &mut choice {
            Choice::Send(Request::Station(Command::Enter { .. })) => self.chosen = None,
            // Operators take parts in any order, so unless Tab names the part, the next reading does.
            Choice::Send(Request::Station(Command::Scan { part, .. })) if !self.has_chosen() => {
                *part = None
            }
            _ => {}
        }
        self.choose(choice)
    }
}

/// A line that starts like a number must be one. Anything else is a scanned serial.
fn typed_line(text: &str, dimension: &DimensionView, snapshot: &Snapshot) -> Choice {
    if let (Action::Check, Some(&cell)) = (snapshot.task.action, snapshot.task.cells.first()) {
        return match text {
            "0" | "1" => Choice::Send(
                Command::CheckCell {
                    cell,
                    present: text == "1",
                }
                .into(),
            ),
            _ => Choice::Refuse("type 0 if the cell is empty, or 1 if it holds a part".into()),
        };
    }
    let wants_serial = snapshot.recipe.require_serial
        && snapshot.task.headline.starts_with("SCAN ")
        && !text.contains(['.', ',']);
    if wants_serial || text.starts_with(char::is_alphabetic) {
        return Choice::Send(
            Command::Scan {
                serial: text.into(),
                part: Some(dimension.part.clone()),
            }
            .into(),
        );
    }
    if text.len() > 2 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Choice::Refuse(format!(
            "{text} looks like a serial, not a size. For a serial, press F3 first"
        ));
    }
    match text.parse::<Size>() {
        Ok(value) => Choice::Send(
            Command::Enter {
                dimension: dimension.name.clone(),
                value,
                serial: None,
            }
            .into(),
        ),
        Err(error) => Choice::Refuse(format!("{error}. For a serial, press F3 first")),
    }
}

/// Enter on an empty line: the task on the screen has been done.
fn done(snapshot: &Snapshot) -> Option<Request> {
    let cell = snapshot.task.cells.first().copied();
    let piece = cell.and_then(|cell| snapshot.piece_in(cell));
    let command = match snapshot.task.action {
        Action::Take => Command::Confirm {
            number: snapshot.kit.as_ref()?.number,
        },
        Action::TakeOut => Command::Remove {
            cell: cell?,
            reason: None,
            piece: Some(piece?.id),
        },
        Action::Check => Command::CheckCell {
            cell: cell?,
            present: piece.is_some(),
        },
        Action::Master if snapshot.awaiting_master.is_none() => Command::Master {
            dimension: snapshot.master_due.clone()?,
        },
        _ => return None,
    };
    Some(command.into())
}
