//! Documents as pages that need nothing from outside. All text goes through maud, which escapes it.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{Block, Document, Tone};
use crate::text::printable;

const STYLE: &str = include_str!("style.css");

/// `head` and `top` are for the live pages' script and navigation.
pub fn page(title: &str, head: Markup, top: Markup, content: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                link rel="icon" href="data:,";
                style { (PreEscaped(STYLE)) }
                (head)
            }
            body { (top) main { (content) } footer { "kitstation " (env!("CARGO_PKG_VERSION")) } }
        }
    };
    page.into_string()
}

/// Numbers are set to the right, so that their digits line up.
fn cell_class(text: &str) -> Option<&'static str> {
    let rest = text.trim_start_matches(['-', '+', '±', '<', ' ']);
    (rest.starts_with(|c: char| c.is_ascii_digit()) && text.chars().count() < 26 || text == "–")
        .then_some("number")
}

impl Document {
    pub fn page(&self) -> String {
        page(
            &self.title,
            html! {},
            html! {},
            html! { (self.title_block()) (self.body()) },
        )
    }

    pub fn title_block(&self) -> Markup {
        html! { h1 { (self.title) } p.subtitle { (self.subtitle) } }
    }

    pub fn body(&self) -> Markup {
        html! { @for block in &self.blocks { (render(block)) } }
    }
}

fn render(block: &Block) -> Markup {
    html! {
        @match block {
            Block::Heading(text) => h2 { (text) },
            Block::Verdict(tone, text) => p.verdict.good[*tone == Tone::Good].bad[*tone == Tone::Bad] { (printable(text)) },
            Block::Text(text) => p { (printable(text)) },
            Block::Figures(figures) => dl.figures { @for (label, value) in figures { div { dt { (label) } dd { (value) } } } },
            Block::Table(rows) => (table(rows)),
            Block::Paste(text) => pre { (text) },
            Block::Plots(plots) => div.plots { @for plot in plots { (plot.render()) } },
            Block::Working(lines) => section.working { h3 { "Working" } @for line in lines { p { (line) } } },
        }
    }
}

fn table(rows: &[Vec<String>]) -> Markup {
    let Some((header, rows)) = rows.split_first() else {
        return html! {};
    };
    let class = |column: usize| {
        let mut cells = rows
            .iter()
            .filter_map(|row| row.get(column))
            .filter(|text| !text.is_empty());
        (column > 0 && cells.all(|text| cell_class(text).is_some())).then_some("number")
    };
    let classes: Vec<_> = (0..header.len()).map(class).collect();
    html! {
        div.scroll { table.wide[header.len() > 4].narrow[header.len() == 2] {
            thead { tr { @for (text, class) in header.iter().zip(&classes) { th class=[class] { (text) } } } }
            tbody { @for row in rows { tr { @for ((text, class), title) in row.iter().zip(&classes).zip(header) { td class=[class] data-title=(title) { (printable(text)) } } } } }
        } }
    }
}
