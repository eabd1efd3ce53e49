//! The latest kits and events, newest first.

use jiff::tz::TimeZone;
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Block, Clear, Paragraph};

use super::{STOP, clock_time};
use crate::formats::LogEntry;
use crate::recipe::Verdict;
use crate::socket::{RecentLog, Snapshot};
use crate::station::Cell;

pub fn draw(
    frame: &mut Frame,
    area: Rect,
    (log, snapshot): (&RecentLog, &Snapshot),
    scroll: usize,
    zone: &TimeZone,
) {
    let kits = log.kits.iter().map(|logged| {
        let kit = &logged.kit;
        let unit = |name: &String| {
            snapshot
                .recipe
                .closings
                .iter()
                .find(|closing| closing.name == *name && logged.recipe == snapshot.recipe.name)
                .map(|closing| closing.unit)
        };
        let values: Vec<String> = kit
            .fit
            .closing
            .iter()
            .map(|(name, &value)| {
                format!(
                    "{name} {}",
                    unit(name).map_or(value.to_string(), |unit| unit.show(value))
                )
            })
            .collect();
        let text = format!(
            "kit {}  {}  {}  {}  {}",
            kit.number,
            Cell::join(&kit.cell_list()),
            values.join(", "),
            kit.fit.verdict.words(),
            kit.fit.instructions().join(", ")
        );
        (
            logged.confirmed_at,
            text,
            if kit.fit.verdict == Verdict::Good {
                Style::new()
            } else {
                STOP
            },
        )
    });
    let events = log.events.iter().map(|logged| {
        let is_trouble = matches!(
            logged.event,
            LogEntry::Rejected { .. }
                | LogEntry::Warning { .. }
                | LogEntry::GaugeFault { .. }
                | LogEntry::GaugeLost { .. }
        );
        (
            logged.at,
            logged.text.clone(),
            if is_trouble {
                Style::new().yellow()
            } else {
                Style::new().dim()
            },
        )
    });
    let mut entries: Vec<_> = kits.chain(events).collect();
    entries.sort_by_key(|(at, ..)| std::cmp::Reverse(*at));
    let lines: Vec<Line> = entries
        .into_iter()
        .skip(scroll)
        .map(|(at, text, style)| {
            Line::styled(format!("{}{text}", clock_time(Some(at), zone)), style)
        })
        .collect();
    frame.render_widget(Clear, area);
    frame.render_widget(
        Paragraph::new(lines).block(Block::bordered().title(" Log, newest first ".bold())),
        area,
    );
}
