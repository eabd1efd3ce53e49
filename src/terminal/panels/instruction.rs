//! The large instructions, one band for each, in the order to do them.

use jiff::tz::TimeZone;
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Block, Padding, Paragraph};

use super::{CALM, CAUTION, PUT, STOP, TAKE, clock_time, wrap};
use crate::socket::{InstructionView, Snapshot};
use crate::station::{Action, Cell};
use crate::terminal::big_text::{LETTERINGS, Lettering};

const MAX_DETAIL_ROWS: usize = 4;

pub struct Band {
    style: Style,
    /// `None` for a band of small text only.
    headline: Option<String>,
    words: String,
}

/// One way of drawing a band.
type Rows = Vec<Line<'static>>;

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
    fn small(instruction: &InstructionView, prefix: &str) -> Band {
        Band {
            style: style_of(instruction.action),
            headline: None,
            words: format!("{prefix}{} - {}", instruction.headline, instruction.detail),
        }
    }

    fn large(instruction: &InstructionView, prefix: &str) -> Band {
        Band {
            headline: Some(instruction.headline.clone()),
            ..Band::small(instruction, prefix)
        }
    }

    fn stop(headline: &str, detail: &str) -> Band {
        Band {
            style: STOP,
            headline: Some(headline.into()),
            words: format!("{headline} - {detail}"),
        }
    }

    fn rows(&self, lettering: Option<Lettering>, width: u16) -> Option<Rows> {
        let mut rows = Rows::new();
        if let Some(lettering) = lettering {
            let large = lettering.draw(self.headline.as_ref()?, width.into())?;
            rows.extend(large.into_iter().map(Line::from));
        }
        for line in wrap(&self.words, width).into_iter().take(MAX_DETAIL_ROWS) {
            rows.push(Line::from(line).bold());
        }
        Some(rows)
    }

    /// From small text alone up to the largest letters.
    fn ways_to_draw(&self, width: u16) -> Vec<Rows> {
        let letterings = [None]
            .into_iter()
            .chain(LETTERINGS.into_iter().rev().map(Some));
        letterings
            .filter_map(|lettering| self.rows(lettering, width))
            .collect()
    }
}

/// Pieces that were measured together, as by a fixture, are put away together.
fn with_puts_joined(instructions: &[InstructionView]) -> Vec<InstructionView> {
    let mut joined = Vec::new();
    for run in instructions.chunk_by(|a, b| a.action == Action::Put && b.action == Action::Put) {
        let mut first = run[0].clone();
        if run.len() > 1 {
            let cells: Vec<Cell> = run.iter().flat_map(|put| put.cells.clone()).collect();
            let details: Vec<String> = run
                .iter()
                .map(|put| format!("{} {}", Cell::join(&put.cells), put.detail))
                .collect();
            first.headline = format!("PUT IN {}", Cell::join(&cells));
            first.detail = details.join("; ");
        }
        joined.push(first);
    }
    joined
}

pub fn bands(snapshot: &Snapshot, zone: &TimeZone) -> Vec<Band> {
    if let Some(alarm) = &snapshot.alarm {
        return vec![Band::stop("NOT SAVED", alarm)];
    }
    let mut bands = Vec::new();
    if let Some(note) = snapshot
        .notices
        .first()
        .filter(|notice| notice.action == Action::Note)
    {
        bands.push(Band {
            style: Style::new(),
            ..Band::small(note, &clock_time(note.at, zone))
        });
    }
    let instructions = with_puts_joined(&snapshot.instructions);
    for (index, instruction) in instructions.iter().enumerate() {
        let order = match index {
            0 if instructions.len() == 1 => "",
            0 => "First, ",
            _ => "Then ",
        };
        let mut band = Band::large(
            instruction,
            &format!("{order}{}", clock_time(instruction.at, zone)),
        );
        if instruction.action == Action::Correct && snapshot.awaited == Some(instruction.id) {
            band.words += ". Then Enter";
        }
        bands.push(band);
    }
    if let Some(next) = snapshot.upcoming.first() {
        // Not in its own colour, which would invite the operator to do it now.
        bands.push(Band {
            style: CALM,
            ..Band::small(next, "Next: ")
        });
    }
    bands
}

/// The rows that it takes to show every band in the smallest of the large letters.
pub fn least_height(bands: &[Band], width: u16) -> u16 {
    let mut height = 0;
    for band in bands {
        let ways = band.ways_to_draw(width);
        height += ways.get(1).or(ways.first()).map_or(0, Vec::len);
    }
    u16::try_from(height).unwrap_or(u16::MAX)
}

pub fn draw_offline(frame: &mut Frame, area: Rect, reason: &str) {
    let detail = format!("{reason}. Move no parts; this screen comes back by itself. Ctrl-C quits");
    draw(frame, area, &[Band::stop("NO STATION", &detail)]);
}

/// Gives each band the largest letters that leave room for the others.
fn fitted(bands: &[Band], area: Rect) -> Vec<Rows> {
    let mut ways: Vec<Vec<Rows>> = bands
        .iter()
        .map(|band| band.ways_to_draw(area.width))
        .collect();
    let height = |own: &Vec<Rows>| own.last().map_or(0, Vec::len);
    while ways.iter().map(height).sum::<usize>() > area.height.into() {
        // The tallest shrinks first. Only when all are as small as they go do the last lose their large letters.
        let can_shrink = (0..ways.len()).filter(|&index| ways[index].len() > 2);
        let tallest = can_shrink.max_by_key(|&index| height(&ways[index]));
        let Some(index) = tallest.or(ways.iter().rposition(|own| own.len() > 1)) else {
            break;
        };
        ways[index].pop();
    }
    ways.into_iter()
        .map(|mut own| own.pop().unwrap_or_default())
        .collect()
}

pub fn draw(frame: &mut Frame, area: Rect, bands: &[Band]) {
    let fitted = fitted(bands, area);
    let used: usize = fitted.iter().map(Vec::len).sum();
    let mut spare = usize::from(area.height).saturating_sub(used) as u16;
    let mut sharers = bands.iter().filter(|band| band.headline.is_some()).count() as u16;
    let mut top = area.y;
    for (band, rows) in bands.iter().zip(fitted) {
        let mut extra = 0;
        if band.headline.is_some() {
            extra = spare / sharers;
            spare -= extra;
            sharers -= 1;
        }
        let own = Rect {
            y: top,
            height: rows.len() as u16 + extra,
            ..area
        }
        .intersection(area);
        let padding = Block::new().padding(Padding::top(extra / 2));
        frame.render_widget(
            Paragraph::new(rows)
                .centered()
                .style(band.style)
                .block(padding),
            own,
        );
        top += own.height;
    }
}
