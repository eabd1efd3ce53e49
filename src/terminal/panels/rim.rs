//! The top line with the counts, the input line and the keys.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::RIM;
use crate::socket::Snapshot;
use crate::station::Action;
use crate::terminal::app::App;
use crate::terminal::view::View;
use crate::words::english;

pub fn draw_header(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    let mode = if snapshot.draining {
        "DRAINING"
    } else {
        snapshot.recipe.mode.word()
    };
    let counts = Line::from(format!(
        " {mode} | kits {} | rejects {} ",
        snapshot.counts.kits, snapshot.counts.rejected
    ));
    let names = [
        Some(&snapshot.station),
        snapshot.operator.as_ref(),
        Some(&snapshot.recipe.name),
    ];
    let names: Vec<&str> = names.into_iter().flatten().map(String::as_str).collect();
    let [left, right] = Layout::horizontal([Fill(1), Length(counts.width() as u16)]).areas(area);
    frame.render_widget(
        Line::from(format!(" {}", names.join(" | "))).style(RIM),
        left,
    );
    frame.render_widget(counts.style(RIM).bold(), right);
}

pub fn draw_input(frame: &mut Frame, area: Rect, app: &App, snapshot: &Snapshot) {
    let (View::Main, Some(dimension)) = (&app.view, app.dimension()) else {
        return;
    };
    let label = match (snapshot.task.action, dimension.temperature) {
        (Action::Check, _) => "If not so, type 0 (empty) or 1 (a part)".into(),
        (_, Some(celsius)) => format!("{} ({}, at {celsius} °C)", dimension.name, dimension.unit),
        (_, None) => format!("{} ({})", dimension.name, dimension.unit),
    };
    frame.render_widget(
        Line::from(vec![
            format!(" {label}: ").into(),
            app.typed.text().to_string().bold(),
            " ".reversed(),
        ]),
        area,
    );
}

pub fn draw_keys(frame: &mut Frame, area: Rect, app: &App, snapshot: &Snapshot) {
    let answer = awaited_answer(snapshot);
    let is_triggered = app
        .dimension()
        .is_some_and(|dimension| snapshot.is_triggered(&dimension.name));
    let first = match &answer {
        _ if !app.typed.is_empty() => Some(("Enter", "send")),
        Some(label) => Some(("Enter", label.as_str())),
        None if is_triggered => Some(("Space", "measure")),
        None => None,
    };
    let keys: Vec<(&str, &str)> = match app.view {
        View::Main => first
            .into_iter()
            .chain([
                ("Tab", "size"),
                ("Esc", "menu"),
                ("F4", "undo"),
                ("F5", "log"),
                ("F6", "charts"),
                ("F10", "quit"),
            ])
            .collect(),
        View::Log(_) => vec![("↑ ↓", "scroll"), ("F6", "charts"), ("Esc", "back")],
        View::Charts => vec![("F5", "log"), ("Esc", "back")],
        View::Menu(_) => vec![("↑ ↓", "choose"), ("Enter", "do it"), ("Esc", "back")],
        View::Asking(_) | View::Confirming(..) => vec![("Enter", "yes"), ("Esc", "back")],
    };
    let spans = keys.into_iter().flat_map(|(key, meaning)| {
        [
            Span::from(format!(" {key}")).bold(),
            Span::from(format!(" {meaning} ")),
        ]
    });
    frame.render_widget(Line::from_iter(spans).style(RIM), area);
}

/// What an Enter with nothing typed would say.
fn awaited_answer(snapshot: &Snapshot) -> Option<String> {
    let awaited = snapshot
        .instructions
        .iter()
        .find(|own| Some(own.id) == snapshot.awaited)?;
    english().enter_label(awaited.phrase.as_ref()?)
}
