//! The screen's layout. One file per panel.

mod charts;
mod dialog;
mod gauges;
mod instruction;
mod log;
mod rack;
mod readout;
mod rim;

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Layout;
use ratatui::style::{Color, Style};

use self::instruction::SetBand;
use super::app::App;
use super::view::View;
use crate::text::wrap;

const PUT: Style = Style::new().fg(Color::Black).bg(Color::LightGreen);
const TAKE: Style = Style::new().fg(Color::Black).bg(Color::LightCyan);
const STOP: Style = Style::new().fg(Color::White).bg(Color::Red);
const CAUTION: Style = Style::new().fg(Color::Black).bg(Color::LightYellow);
const CALM: Style = Style::new().fg(Color::White).bg(Color::Blue);
const RIM: Style = Style::new().fg(Color::Black).bg(Color::Gray);
/// The header, the input line and the keys.
const RIM_ROWS: usize = 3;

pub fn draw(frame: &mut Frame, app: &App) {
    let area = frame.area();
    let snapshot = match &app.station {
        Ok(snapshot) => snapshot,
        Err(reason) => return instruction::draw_offline(frame, area, reason),
    };
    let alerts = gauges::alerts(app, snapshot, area.width);
    let details = (area.height / 4 + 1).clamp(area.height.saturating_sub(17).min(7), 22);
    let bands: Vec<SetBand> = instruction::bands(snapshot, &app.zone)
        .iter()
        .map(|band| band.set(area.width))
        .collect();
    // The rack and the readings give way to instructions that would not fit in large letters.
    let needed = RIM_ROWS + alerts.len() + bands.iter().map(SetBand::least_height).sum::<usize>();
    let details = details.min(usize::from(area.height).saturating_sub(needed) as u16);
    let [header, instructions, middle, alert_area, input, keys] = Layout::vertical([
        Length(1),
        Fill(1),
        Length(details),
        Length(alerts.len() as u16),
        Length(1),
        Length(1),
    ])
    .areas(area);
    let [rack_area, side] = Layout::horizontal([Fill(1), Length((area.width * 2 / 5).min(70))])
        .spacing(1)
        .areas(middle);
    rim::draw_header(frame, header, snapshot);
    instruction::draw(frame, instructions, bands);
    rack::draw(frame, rack_area, snapshot);
    readout::draw(frame, side, snapshot, &app.zone);
    frame.render_widget(ratatui::text::Text::from(alerts), alert_area);
    rim::draw_input(frame, input, app, snapshot);
    rim::draw_keys(frame, keys, app, snapshot);
    let body = instructions.union(middle);
    match app.view {
        View::Log(scroll) => log::draw(frame, body, (&app.recent, snapshot), scroll, &app.zone),
        View::Charts => charts::draw(frame, body, (&app.recent, snapshot)),
        View::Menu(_) => dialog::draw(frame, body, app, snapshot),
        // A question leaves the instruction in sight, where there is room.
        _ => dialog::draw(
            frame,
            if middle.height < 5 { body } else { middle },
            app,
            snapshot,
        ),
    }
}

fn clock_time(at: Option<jiff::Timestamp>, zone: &jiff::tz::TimeZone) -> String {
    at.map_or(String::new(), |at| {
        at.to_zoned_datetime(zone.clone())
            .strftime("%H:%M:%S ")
            .to_string()
    })
}
