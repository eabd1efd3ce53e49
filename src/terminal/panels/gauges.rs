//! The gauges' states, and the lines that call for attention.

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use super::{CAUTION, STOP, wrap};
use crate::socket::{GaugeView, Snapshot};
use crate::terminal::app::App;

const MAX_ALERT_ROWS: usize = 3;

pub fn states(snapshot: &Snapshot) -> Line<'static> {
    if snapshot.gauges.is_empty() {
        return "No gauge: type the sizes".into();
    }
    let state = |gauge: &GaugeView| {
        let word = if gauge.connected {
            "ON".green()
        } else {
            Span::styled("OFF", STOP)
        };
        [
            Span::from(format!("{} ", gauge.name.trim_end_matches(" gauge"))),
            word,
            Span::from("  "),
        ]
    };
    Line::from_iter(
        ["Gauges: ".into()]
            .into_iter()
            .chain(snapshot.gauges.iter().flat_map(state)),
    )
}

/// Most urgent first.
pub fn alerts(app: &App, snapshot: &Snapshot, width: u16) -> Vec<Line<'static>> {
    let is_shown = |text: &str| {
        snapshot
            .notices
            .first()
            .is_some_and(|notice| notice.detail.contains(text))
    };
    let gauges = snapshot.gauges.iter().filter_map(|gauge| {
        let message = gauge
            .message
            .as_ref()
            .filter(|message| !is_shown(message))?;
        Some((
            format!("{}: {message}", gauge.name),
            if gauge.connected { CAUTION } else { STOP },
        ))
    });
    let warnings = snapshot
        .warnings
        .iter()
        .filter(|warning| !is_shown(warning))
        .map(|warning| (format!("Note: {warning}"), CAUTION));
    let own = app
        .message
        .iter()
        .map(|message| (format!("NOT DONE: {message}"), STOP));
    let all = own
        .chain(gauges)
        .chain([(app.banner.clone(), Style::new())])
        .chain(warnings);
    let rows = |(text, style): (String, Style)| {
        wrap(&text, width)
            .into_iter()
            .take(2)
            .map(move |row| Line::styled(row, style))
    };
    all.flat_map(rows).take(MAX_ALERT_ROWS).collect()
}
