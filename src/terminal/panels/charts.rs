//! The latest kits' closing links and sizes, each between its limits.

use ratatui::Frame;
use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Layout, Rect};
use ratatui::style::Stylize;
use ratatui::symbols::Marker;
use ratatui::widgets::{Axis, Block, Chart, Clear, Dataset, GraphType};

use crate::recipe::{Limits, Unit};
use crate::socket::{RecentLog, Snapshot};
use crate::text::counted;

const MIN_CHART_ROWS: u16 = 7;

pub fn draw(frame: &mut Frame, area: Rect, (log, snapshot): (&RecentLog, &Snapshot)) {
    let recipe = &snapshot.recipe;
    let closings = recipe
        .closings
        .iter()
        .map(|closing| (&closing.name, closing.limits, closing.unit));
    let all: Vec<(&String, Limits, Unit)> = closings
        .chain(
            recipe
                .dimensions
                .iter()
                .map(|dimension| (&dimension.name, dimension.limits, dimension.unit)),
        )
        .collect();
    // The first closing link gets the whole width; the rest go two to a row, as far as they fit.
    let rows: Vec<_> = all
        .iter()
        .take(1)
        .map(std::slice::from_ref)
        .chain(all[1.min(all.len())..].chunks(2))
        .take(usize::from(area.height / MIN_CHART_ROWS).max(1))
        .collect();
    frame.render_widget(Clear, area);
    for (row, row_area) in rows
        .iter()
        .zip(&*Layout::vertical(vec![Fill(1); rows.len()]).split(area))
    {
        for (&(name, limits, unit), &tile) in row
            .iter()
            .zip(&*Layout::horizontal(vec![Fill(1); row.len()]).split(*row_area))
        {
            let own = log
                .kits
                .iter()
                .rev()
                .filter(|logged| logged.recipe == recipe.name);
            let values = own.filter_map(|logged| {
                logged
                    .kit
                    .fit
                    .closing
                    .get(name)
                    .or(logged.kit.values.get(name))
            });
            let points: Vec<(f64, f64)> = (0..)
                .map(f64::from)
                .zip(values.map(|&value| value.clamp(limits.min, limits.max).to_f64()))
                .collect();
            let labels =
                [limits.min, limits.middle(), limits.max].map(|size| size.padded(unit.decimals()));
            let chart =
                Chart::new(vec![
                    Dataset::default()
                        .data(&points)
                        .marker(Marker::HalfBlock)
                        .graph_type(GraphType::Scatter)
                        .cyan(),
                ])
                .x_axis(Axis::default().bounds([0.0, points.len().max(20) as f64]))
                .y_axis(
                    Axis::default()
                        .bounds([limits.min.to_f64(), limits.max.to_f64()])
                        .labels(labels),
                )
                .block(Block::bordered().title(
                    format!(" {name} ({unit}), last {} ", counted(points.len(), "kit")).bold(),
                ));
            frame.render_widget(chart, tile);
        }
    }
}
