//! The menu and its questions, over the rest of the screen.

use ratatui::Frame;
use ratatui::layout::Constraint::Length;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, Clear, List, ListState, Padding, Paragraph};
use unicode_width::UnicodeWidthStr;

use super::{CAUTION, Scene, wrap};
use crate::terminal::menu;
use crate::terminal::view::View;
use crate::text::{Phrase, printable};

const QUESTION_WIDTH: u16 = 66;
const MIN_LIST_WIDTH: u16 = 40;
/// The border and the padding, on both sides.
const FRAME_WIDTH: u16 = 4;
const MARKER: &str = "> ";

pub fn draw(frame: &mut Frame, area: Rect, scene: Scene) {
    let Scene {
        app,
        snapshot,
        words,
    } = scene;
    match &app.view {
        View::Menu(index) => {
            let labels = menu::items(snapshot)
                .iter()
                .map(|item| words.word(item.label))
                .collect();
            draw_list(frame, area, &words.word("menu-title"), labels, *index);
        }
        View::Languages(index) => draw_list(
            frame,
            area,
            &words.word("menu-language"),
            app.language.names(),
            *index,
        ),
        View::Asking(field) => {
            if let Some(dimension) = app.dimension() {
                let question = menu::prompt(*field, dimension, app.has_chosen());
                let typed = Line::from(vec![
                    MARKER.into(),
                    printable(app.typed.text()).bold(),
                    " ".reversed(),
                ]);
                draw_question(frame, area, &question, typed, scene);
            }
        }
        View::Confirming(question, _) => {
            draw_question(frame, area, question, words.word("yes-or-no").into(), scene);
        }
        View::Main | View::Log(_) | View::Charts => {}
    }
}

fn border() -> Block<'static> {
    Block::bordered().padding(Padding::horizontal(1))
}

fn draw_list(frame: &mut Frame, area: Rect, title: &str, labels: Vec<String>, chosen: usize) {
    let widest = labels
        .iter()
        .map(|label| label.width() + MARKER.len())
        .max()
        .unwrap_or(0);
    let width = (widest.min(area.width.into()) as u16 + FRAME_WIDTH).max(MIN_LIST_WIDTH);
    let area = area.centered(Length(width), Length(labels.len() as u16 + 2));
    let list = List::new(labels)
        .block(border().title(format!(" {title} ")))
        .highlight_style(CAUTION)
        .highlight_symbol(MARKER);
    frame.render_widget(Clear, area);
    frame.render_stateful_widget(
        list,
        area,
        &mut ListState::default().with_selected(Some(chosen)),
    );
}

fn draw_question(frame: &mut Frame, area: Rect, question: &Phrase, answer: Line, scene: Scene) {
    let mut lines = Vec::new();
    for row in wrap(&scene.words.text(question), QUESTION_WIDTH - FRAME_WIDTH) {
        lines.push(Line::from(row).bold());
    }
    lines.push(answer);
    let area = area.centered(Length(QUESTION_WIDTH), Length(lines.len() as u16 + 2));
    frame.render_widget(Clear, area);
    frame.render_widget(Paragraph::new(lines).block(border()), area);
}
