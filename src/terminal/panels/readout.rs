//! The last reading and the kit's closing value on their tolerance bars, the trend, and earlier notices.

use jiff::tz::TimeZone;
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span, Text};

use super::{CAUTION, PUT, STOP, clock_time, gauges};
use crate::recipe::{Limits, Size, Unit};
use crate::socket::Snapshot;
use crate::station::Outcome;

pub fn draw(frame: &mut Frame, area: Rect, snapshot: &Snapshot, zone: &TimeZone) {
    let width = usize::from(area.width);
    let mut lines = Vec::new();
    if let Some((reading, dimension)) = snapshot
        .last_reading
        .as_ref()
        .and_then(|reading| Some((reading, snapshot.dimension(&reading.dimension)?)))
    {
        let verdict = match reading.outcome {
            Outcome::Accepted => Span::styled(" OK ", PUT),
            Outcome::Rejected => Span::styled(" REJECT ", STOP),
            Outcome::Master => Span::styled(" MASTER ", CAUTION),
            Outcome::Recheck => Span::styled(" CHECK ", CAUTION),
            Outcome::Refused | Outcome::Undone | Outcome::Discarded | Outcome::Struck => {
                Span::styled(" NOT TAKEN ", CAUTION)
            }
        };
        lines.extend(bar(
            &dimension.name,
            reading.value,
            verdict,
            dimension.limits,
            dimension.unit,
            width,
        ));
    }
    for closing in snapshot
        .recipe
        .closings
        .iter()
        .take(usize::from(area.height / 6).max(1))
    {
        if let Some(&value) = snapshot
            .kit
            .as_ref()
            .and_then(|kit| kit.fit.closing.get(&closing.name))
        {
            let verdict = if closing.limits.contains(value) {
                Span::styled(" GOOD ", PUT)
            } else {
                Span::styled(" OUT ", STOP)
            };
            lines.extend(bar(
                &closing.name,
                value,
                verdict,
                closing.limits,
                closing.unit,
                width,
            ));
        }
    }
    lines.extend(trend(snapshot, width));
    lines.push(gauges::states(snapshot));
    let earlier = snapshot.notices.iter().skip(1);
    lines.extend(earlier.map(|notice| {
        Line::from(format!(
            "{}{}",
            clock_time(notice.at, zone),
            notice.headline
        ))
        .dim()
    }));
    frame.render_widget(Text::from(lines), area);
}

/// Where `value` lies between the limits, from 0 to 1.
fn share(value: Size, limits: Limits) -> f64 {
    (value - limits.min).to_f64() / limits.width().to_f64()
}

fn bar<'a>(
    name: &str,
    value: Size,
    verdict: Span<'a>,
    limits: Limits,
    unit: Unit,
    width: usize,
) -> [Line<'a>; 2] {
    let [min, max] = [limits.min, limits.max].map(|limit| limit.padded(unit.decimals()));
    let length = width.saturating_sub(min.len() + max.len() + 4).max(3);
    let mut track: Vec<Span> = ["├"]
        .into_iter()
        .chain(std::iter::repeat_n("─", length))
        .chain(["┤"])
        .map(Span::from)
        .collect();
    match limits.contains(value) {
        true => {
            track[1 + (share(value, limits) * (length - 1) as f64).round() as usize] =
                "█".fg(Color::Green)
        }
        false if value < limits.min => track[0] = Span::styled("<", STOP),
        false => track[length + 1] = Span::styled(">", STOP),
    }
    let title = Line::from(vec![
        verdict,
        format!(" {}", unit.show(value)).bold(),
        format!(" {name}").into(),
    ]);
    [
        title,
        Line::from_iter(
            [format!("{min} ").into()]
                .into_iter()
                .chain(track)
                .chain([format!(" {max}").into()]),
        ),
    ]
}

/// One bar per kit: the lowest is the closing link's minimum, the highest its maximum.
fn trend(snapshot: &Snapshot, width: usize) -> Option<Line<'static>> {
    let closing = snapshot.recipe.closings.first()?;
    let recent = &snapshot.trend[snapshot
        .trend
        .len()
        .saturating_sub(width.saturating_sub(16))..];
    let worst = recent
        .iter()
        .map(|&value| (value - closing.target).abs())
        .max()?;
    let mark = |&value: &Size| match closing.limits.contains(value) {
        true => ["▁", "▂", "▃", "▄", "▅", "▆", "▇"]
            [(share(value, closing.limits) * 6.0).round() as usize]
            .fg(Color::Cyan),
        false => Span::styled("!", STOP),
    };
    let summary = format!(" ±{}", closing.unit.fine(worst.to_f64()));
    Some(Line::from_iter(
        ["Kits ".into()]
            .into_iter()
            .chain(recent.iter().map(mark))
            .chain([summary.into()]),
    ))
}
