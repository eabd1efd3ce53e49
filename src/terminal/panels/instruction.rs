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
use crate::terminal::big_text::{BigText, LETTERINGS};

const MAX_DETAIL_ROWS: usize = 4;

pub struct Band {
    style: Style,
    /// `None` for a band of small text only.
    headline: Option<String>,
    words: String,
}

/// A band broken into rows for a screen's width.
pub struct SetBand {
    style: Style,
    has_headline: bool,
    /// The letterings that fit the width, the largest last. That one is drawn.
    sizes: Vec<BigText>,
    small_rows: Vec<String>,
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

    pub fn set(&self, width: u16) -> SetBand {
        let mut sizes = Vec::new();
        if let Some(headline) = &self.headline {
            for lettering in LETTERINGS.into_iter().rev() {
                let Some(size) = lettering.set(headline, width.into()) else {
                    break;
                };
                sizes.push(size);
            }
        }
        let mut small_rows = wrap(&self.words, width);
        small_rows.truncate(MAX_DETAIL_ROWS);
        SetBand {
            style: self.style,
            has_headline: self.headline.is_some(),
            sizes,
            small_rows,
        }
    }
}

impl SetBand {
    fn height(&self) -> usize {
        self.sizes.last().map_or(0, BigText::height) + self.small_rows.len()
    }

    /// In the smallest of the large letters.
    pub fn least_height(&self) -> usize {
        self.sizes.first().map_or(0, BigText::height) + self.small_rows.len()
    }

    fn lines(self) -> Vec<Line<'static>> {
        let large = self.sizes.last().map(BigText::rows).unwrap_or_default();
        let mut lines: Vec<Line> = large.into_iter().map(Line::from).collect();
        lines.extend(
            self.small_rows
                .into_iter()
                .map(|row| Line::from(row).bold()),
        );
        lines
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

pub fn draw_offline(frame: &mut Frame, area: Rect, reason: &str) {
    let detail = format!("{reason}. Move no parts; this screen comes back by itself. Ctrl-C quits");
    draw(
        frame,
        area,
        vec![Band::stop("NO STATION", &detail).set(area.width)],
    );
}

/// Gives each band the largest letters that leave room for the others.
fn shrink_to_fit(bands: &mut [SetBand], height: usize) {
    while bands.iter().map(SetBand::height).sum::<usize>() > height {
        // The tallest shrinks first. Only when all are as small as they go do the last lose their large letters.
        let can_shrink = (0..bands.len()).filter(|&index| bands[index].sizes.len() > 1);
        let tallest =
            can_shrink.max_by_key(|&index| bands[index].sizes.last().map(BigText::height));
        let Some(index) = tallest.or(bands.iter().rposition(|band| !band.sizes.is_empty())) else {
            return;
        };
        bands[index].sizes.pop();
    }
}

pub fn draw(frame: &mut Frame, area: Rect, mut bands: Vec<SetBand>) {
    shrink_to_fit(&mut bands, area.height.into());
    let used: usize = bands.iter().map(SetBand::height).sum();
    let mut spare = usize::from(area.height).saturating_sub(used) as u16;
    let mut sharers = bands.iter().filter(|band| band.has_headline).count() as u16;
    let mut top = area.y;
    for band in bands {
        let mut extra = 0;
        if band.has_headline {
            extra = spare / sharers;
            spare -= extra;
            sharers -= 1;
        }
        let own = Rect {
            y: top,
            height: band.height() as u16 + extra,
            ..area
        }
        .intersection(area);
        let block = Block::new()
            .padding(Padding::top(extra / 2))
            .style(band.style);
        frame.render_widget(Paragraph::new(band.lines()).centered().block(block), own);
        top += own.height;
    }
}
