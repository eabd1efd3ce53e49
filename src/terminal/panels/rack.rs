//! The rack map, with the cells of the instruction lit. A large rack shows several cells per mark.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span, Text};

use super::instruction::style_of;
use crate::socket::Snapshot;
use crate::station::Cell;

const LABEL_WIDTH: usize = 2;

pub fn draw(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    let parts = &snapshot.recipe.parts;
    let rows_each = (usize::from(area.height) / parts.len()).max(1);
    let mut lines = Vec::new();
    for (shelf, part) in parts.iter().enumerate() {
        let letter = Cell { shelf, number: 1 }.letter();
        let filled = snapshot
            .cells
            .iter()
            .filter(|piece| piece.cell.shelf == shelf)
            .count();
        let has_title = rows_each > 1;
        let rows = rows_each - usize::from(has_title);
        let (marks, per_row, per_mark) = marks(
            snapshot,
            shelf,
            usize::from(area.width).saturating_sub(LABEL_WIDTH).max(1),
            rows,
        );
        if has_title {
            let scale = if per_mark > 1 {
                format!("  ({per_mark} cells a mark)")
            } else {
                String::new()
            };
            lines.push(Line::from(vec![
                format!("{letter} {part}").bold(),
                format!("  {filled} of {}{scale}", snapshot.recipe.cells).into(),
            ]));
        }
        let label = Span::from(if has_title {
            "  ".into()
        } else {
            format!("{letter} ")
        });
        lines.extend(
            marks
                .chunks(per_row)
                .map(|row| Line::from_iter([label.clone()].into_iter().chain(row.concat()))),
        );
    }
    frame.render_widget(Text::from(lines), area);
}

/// The marks of one shelf, how many go in a row, and how many cells each stands for.
fn marks(
    snapshot: &Snapshot,
    shelf: usize,
    width: usize,
    rows: usize,
) -> (Vec<Vec<Span<'static>>>, usize, usize) {
    let cells: Vec<Cell> = (1..=snapshot.recipe.cells)
        .map(|number| Cell { shelf, number })
        .collect();
    // Rows of tens or fives make a cell easy to find.
    let tidy = |fit: usize, count: usize| {
        [fit / 10 * 10, fit / 5 * 5, fit]
            .into_iter()
            .find(|&row| row * rows >= count)
    };
    let digits = cells.len().to_string().len().max(2);
    if let Some(per_row) = tidy(width / (digits + 1), cells.len()) {
        let numbered = |&cell: &Cell| {
            let (text, style) = match (snapshot.blocked.contains(&cell), snapshot.piece_in(cell)) {
                (true, _) => ("X".repeat(digits), Style::new().fg(Color::Red)),
                (_, Some(_)) => (format!("{:0digits$}", cell.number), Style::new().reversed()),
                (_, None) => (format!("{:>digits$}", "·"), Style::new()),
            };
            let span = lit(snapshot, &[cell]).map_or(Span::styled(text, style), |lit| {
                Span::styled(format!("{:0digits$}", cell.number), lit)
            });
            vec![span, Span::from(" ")]
        };
        return (cells.iter().map(numbered).collect(), per_row, 1);
    }
    let per_mark = cells.len().div_ceil(width * rows);
    let shaded = |group: &[Cell]| {
        let filled = group
            .iter()
            .filter(|&&cell| snapshot.piece_in(cell).is_some())
            .count();
        vec![match lit(snapshot, group) {
            Some(style) => Span::styled("#", style),
            None if group.iter().all(|cell| snapshot.blocked.contains(cell)) => "X".red(),
            None if filled == 0 => "·".into(),
            None if filled == group.len() => "■".into(),
            None => "░".into(),
        }]
    };
    (
        cells.chunks(per_mark).map(shaded).collect(),
        tidy(width, cells.len().div_ceil(per_mark)).unwrap_or(width),
        per_mark,
    )
}

fn lit(snapshot: &Snapshot, cells: &[Cell]) -> Option<Style> {
    let mut shown = snapshot.instructions.iter();
    shown
        .find(|instruction| instruction.cells.iter().any(|cell| cells.contains(cell)))
        .map(|instruction| style_of(instruction.action).bold())
}
