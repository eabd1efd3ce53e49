//! The top line with the counts, the input line and the keys.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::{RIM, Scene};
use crate::station::Action;
use crate::terminal::view::View;
use crate::text::{Phrase, printable};

pub fn draw_header(
    frame: &mut Frame,
    area: Rect,
    Scene {
        snapshot, words, ..
    }: Scene,
) {
    let counts = Phrase::new("header-counts")
        .with("mode", snapshot.recipe.mode)
        .with("draining", snapshot.draining)
        .with("kits", snapshot.counts.kits)
        .with("rejects", snapshot.counts.rejected);
    let counts = Line::from(format!(" {} ", words.text(&counts)));
    let mut names = vec![snapshot.station.as_str()];
    names.extend(snapshot.operator.as_deref());
    names.push(&snapshot.recipe.name);
    let [left, right] = Layout::horizontal([Fill(1), Length(counts.width() as u16)]).areas(area);
    frame.render_widget(
        Line::from(format!(" {}", names.join(" | "))).style(RIM),
        left,
    );
    frame.render_widget(counts.style(RIM).bold(), right);
}

pub fn draw_input(
    frame: &mut Frame,
    area: Rect,
    Scene {
        app,
        snapshot,
        words,
    }: Scene,
) {
    let (View::Main, Some(dimension)) = (&app.view, app.dimension()) else {
        return;
    };
    let label = match dimension.temperature {
        _ if snapshot.task.action == Action::Check => Phrase::new("input-check"),
        Some(celsius) => Phrase::new("input-warm-size").with("celsius", celsius),
        None => Phrase::new("input-size"),
    };
    let label = label
        .with("dimension", &dimension.name)
        .with("unit", dimension.unit.to_string());
    let line = vec![
        format!(" {}: ", words.text(&label)).into(),
        printable(app.typed.text()).bold(),
        " ".reversed(),
    ];
    frame.render_widget(Line::from(line), area);
}

pub fn draw_keys(frame: &mut Frame, area: Rect, scene: Scene) {
    let label = |key| scene.words.word(key);
    let back = ("Esc".into(), label("key-back"));
    let log = ("F5".into(), label("key-log"));
    let charts = ("F6".into(), label("key-charts"));
    let keys: Vec<(String, String)> = match scene.app.view {
        View::Main => {
            let mut keys = Vec::from_iter(main_key(scene));
            keys.push(("Tab".into(), label("key-size")));
            keys.push(("Esc".into(), label("key-menu")));
            keys.push(("F4".into(), label("key-undo")));
            keys.extend([log, charts, ("F10".into(), label("key-quit"))]);
            keys
        }
        View::Log(_) => vec![("↑ ↓".into(), label("key-scroll")), charts, back],
        View::Charts => vec![log, back],
        View::Menu(_) | View::Languages(_) => {
            vec![
                ("↑ ↓".into(), label("key-choose")),
                ("Enter".into(), label("key-do-it")),
                back,
            ]
        }
        View::Asking(_) | View::Confirming(..) => vec![("Enter".into(), label("key-yes")), back],
    };
    let mut line = Line::default().style(RIM);
    for (key, meaning) in keys {
        let shown = Line::from(vec![
            format!(" {key}").bold(),
            format!(" {meaning} ").into(),
        ]);
        // In a wordier language the last keys are left out, and not cut in half.
        if line.width() + shown.width() > usize::from(area.width) + 1 {
            break;
        }
        line.extend(shown);
    }
    frame.render_widget(line, area);
}

/// The key that moves the work on, and what it would say.
fn main_key(
    Scene {
        app,
        snapshot,
        words,
    }: Scene,
) -> Option<(String, String)> {
    if !app.typed.is_empty() {
        return Some(("Enter".into(), words.word("key-send")));
    }
    if let Some(awaited) = snapshot
        .instructions
        .iter()
        .find(|own| Some(own.id) == snapshot.awaited)
    {
        return Some(("Enter".into(), words.enter_label(awaited.phrase.as_ref()?)?));
    }
    if snapshot.is_triggered(&app.dimension()?.name) {
        return Some((words.word("space-bar"), words.word("key-measure")));
    }
    None
}
