//! The large instruction. When a reading also brings a kit, both are shown, in the order to do them.

use jiff::tz::TimeZone;
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Block, Padding, Paragraph};

use super::{CALM, CAUTION, PUT, STOP, TAKE, clock_time, wrap};
use crate::socket::Snapshot;
use crate::station::{Action, Instruction};
use crate::terminal::big_text::{LETTERINGS, Lettering};

const MAX_DETAIL_ROWS: usize = 4;

struct Band {
    style: Style,
    /// Empty for a band of small text only.
    headline: String,
    words: String,
}

pub fn style_of(action: Action) -> Style {
    match action {
        Action::Put => PUT,
        Action::Take => TAKE,
        Action::Reject => STOP,
        Action::Problem | Action::Correct | Action::TakeOut | Action::Check | Action::Master => {
            CAUTION
        }
        Action::Note | Action::Measure | Action::Wait => CALM,
    }
}

impl Band {
    fn large(instruction: &Instruction, prefix: &str) -> Band {
        Band {
            headline: instruction.headline.clone(),
            ..Band::small(instruction, prefix)
        }
    }

    fn small(instruction: &Instruction, prefix: &str) -> Band {
        let words = format!("{prefix}{} - {}", instruction.headline, instruction.detail);
        Band {
            style: style_of(instruction.action),
            headline: String::new(),
            words,
        }
    }

    fn lines(&self, lettering: Option<Lettering>, width: u16) -> Option<Vec<Line<'static>>> {
        let large = match lettering.filter(|_| !self.headline.is_empty()) {
            Some(lettering) => lettering.draw(&self.headline, width.into())?,
            None => Vec::new(),
        };
        let words = wrap(&self.words, width).into_iter().take(MAX_DETAIL_ROWS);
        Some(
            large
                .into_iter()
                .map(Line::from)
                .chain(words.map(|line| Line::from(line).bold()))
                .collect(),
        )
    }
}

fn bands(snapshot: &Snapshot, zone: &TimeZone) -> Vec<Band> {
    if let Some(alarm) = &snapshot.alarm {
        return vec![Band::large(
            &Instruction::new(Action::Reject, "NOT SAVED", alarm),
            "",
        )];
    }
    let task = &snapshot.task;
    let mut notices: Vec<Instruction> = Vec::new();
    for notice in snapshot.current_notices() {
        match notices
            .last_mut()
            .filter(|last| last.action == Action::Put && notice.action == Action::Put)
        {
            // One band for the parts that a fixture measured together; of one shelf, only the last is still in hand.
            Some(last)
                if last
                    .cells
                    .iter()
                    .all(|cell| notice.cells.iter().all(|own| own.shelf != cell.shelf)) =>
            {
                let both = Instruction::at_cells(
                    Action::Put,
                    "PUT IN",
                    [&last.cells[..], &notice.cells].concat(),
                    format!("{}; {}", last.detail, notice.detail),
                );
                *last = Instruction {
                    at: notice.at,
                    ..both
                };
            }
            Some(last) => *last = notice.clone(),
            None => notices.push(notice.clone()),
        }
    }
    let is_minor = matches!(task.action, Action::Measure | Action::Wait);
    let deeds = notices
        .iter()
        .filter(|notice| notice.action != Action::Note)
        .count();
    let band =
        |(index, notice): (usize, &Instruction)| match (notice.action, clock_time(notice.at, zone))
        {
            (Action::Note, time) => Band {
                style: Style::new(),
                ..Band::small(notice, &time)
            },
            (_, time) if index == 0 && (deeds > 1 || !is_minor) => {
                Band::large(notice, &format!("First, {time}"))
            }
            (_, time) => Band::large(notice, &time),
        };
    let last = match (deeds, is_minor) {
        (0, _) => Band::large(task, ""),
        (_, true) => Band::small(task, "Next: "),
        (_, false) => Band::large(task, "Then "),
    };
    notices.iter().enumerate().map(band).chain([last]).collect()
}

pub fn draw(frame: &mut Frame, area: Rect, snapshot: &Snapshot, zone: &TimeZone) {
    draw_bands(frame, area, &bands(snapshot, zone));
}

pub fn draw_offline(frame: &mut Frame, area: Rect, reason: &str) {
    let detail = format!("{reason}. Move no parts; this screen comes back by itself. Ctrl-C quits");
    draw_bands(
        frame,
        area,
        &[Band::large(
            &Instruction::new(Action::Reject, "NO STATION", detail),
            "",
        )],
    );
}

/// Gives each band the largest letters that leave room for the others.
fn draw_bands(frame: &mut Frame, area: Rect, bands: &[Band]) {
    let sizes = |band: &Band| -> Vec<Vec<Line>> {
        LETTERINGS
            .into_iter()
            .map(Some)
            .chain([None])
            .filter_map(|lettering| band.lines(lettering, area.width))
            .rev()
            .collect()
    };
    let mut options: Vec<Vec<Vec<Line>>> = bands.iter().map(sizes).collect();
    let height = |sizes: &Vec<Vec<Line>>| sizes.last().map_or(0, Vec::len);
    while options.iter().map(height).sum::<usize>() > area.height.into() {
        // Of two alike, the earlier band gives way: the task is still to be done.
        let Some(tallest) = options
            .iter_mut()
            .rev()
            .filter(|sizes| sizes.len() > 1)
            .max_by_key(|sizes| height(sizes))
        else {
            break;
        };
        tallest.pop();
    }
    let mut spare = area
        .height
        .saturating_sub(options.iter().map(height).sum::<usize>() as u16);
    let mut sharers = bands
        .iter()
        .filter(|band| !band.headline.is_empty())
        .count() as u16;
    let mut top = area.y;
    for (band, mut sizes) in bands.iter().zip(options) {
        let lines = sizes.pop().unwrap_or_default();
        let extra = if band.headline.is_empty() {
            0
        } else {
            spare / sharers
        };
        (spare, sharers) = (
            spare - extra,
            sharers - u16::from(!band.headline.is_empty()),
        );
        let own = Rect {
            y: top,
            height: lines.len() as u16 + extra,
            ..area
        }
        .intersection(area);
        frame.render_widget(
            Paragraph::new(lines)
                .centered()
                .style(band.style)
                .block(Block::new().padding(Padding::top(extra / 2))),
            own,
        );
        top += own.height;
    }
}
