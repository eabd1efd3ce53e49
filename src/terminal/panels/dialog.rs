//! The menu and its questions, over the rest of the screen.

use ratatui::Frame;
use ratatui::layout::Constraint::Length;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, Clear, List, ListState, Padding, Paragraph};

use super::{CAUTION, wrap};
use crate::socket::Snapshot;
use crate::terminal::app::App;
use crate::terminal::menu;
use crate::terminal::view::View;

const WIDTH: u16 = 66;

pub fn draw(frame: &mut Frame, area: Rect, app: &App, snapshot: &Snapshot) {
    let block = Block::bordered().padding(Padding::horizontal(1));
    let question = |text: &str| {
        wrap(text, WIDTH - 4)
            .into_iter()
            .map(|line| Line::from(line).bold())
            .collect::<Vec<_>>()
    };
    let lines = match (&app.view, app.dimension()) {
        (View::Menu(index), _) => {
            let list = List::new(menu::items(snapshot).into_iter().map(|item| item.label));
            let area = area.centered(Length(40), Length(list.len() as u16 + 2));
            frame.render_widget(Clear, area);
            let list = list
                .block(block.title(" Menu "))
                .highlight_style(CAUTION)
                .highlight_symbol("> ");
            return frame.render_stateful_widget(
                list,
                area,
                &mut ListState::default().with_selected(Some(*index)),
            );
        }
        (View::Asking(asked), Some(dimension)) => [
            question(&menu::prompt(*asked, dimension, app.has_chosen())),
            vec![Line::from(vec![
                "> ".into(),
                app.typed.text().to_string().bold(),
                " ".reversed(),
            ])],
        ]
        .concat(),
        (View::Confirming(text, _), _) => {
            [question(text), vec!["Enter: yes    Esc: no".into()]].concat()
        }
        _ => return,
    };
    let area = area.centered(Length(WIDTH), Length(lines.len() as u16 + 2));
    frame.render_widget(Clear, area);
    frame.render_widget(Paragraph::new(lines).block(block), area);
}
