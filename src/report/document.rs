//! A report's content, written once and shown both as text and as a page.

use super::plot::Plot;

pub struct Document {
    pub title: String,
    pub subtitle: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    Heading(String),
    Verdict(Tone, String),
    Text(String),
    /// A few headline values, each with its label.
    Figures(Vec<(String, String)>),
    /// The first row is the header.
    Table(Vec<Vec<String>>),
    /// Lines for the recipe.
    Paste(String),
    /// These two are for pages only.
    Plots(Vec<Plot>),
    Working(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Caution,
    Bad,
}

impl Document {
    pub fn new(title: impl Into<String>, subtitle: impl Into<String>) -> Document {
        Document {
            title: title.into(),
            subtitle: subtitle.into(),
            blocks: Vec::new(),
        }
    }

    pub fn add(&mut self, block: Block) {
        self.blocks.push(block);
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.add(Block::Heading(text.into()));
    }

    pub fn verdict(&mut self, tone: Tone, text: impl Into<String>) {
        self.add(Block::Verdict(tone, text.into()));
    }

    pub fn text(&mut self, text: impl Into<String>) {
        self.add(Block::Text(text.into()));
    }

    pub fn table<const N: usize>(
        &mut self,
        header: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) {
        self.add(Block::Table(
            [header.map(String::from)]
                .into_iter()
                .chain(rows)
                .map(Vec::from)
                .collect(),
        ));
    }

    pub fn figures(&mut self, figures: impl IntoIterator<Item = (&'static str, String)>) {
        self.add(Block::Figures(
            figures
                .into_iter()
                .map(|(label, value)| (label.into(), value))
                .collect(),
        ));
    }

    /// The verdicts in words, for `--json`.
    pub fn verdicts(&self) -> Vec<&str> {
        self.blocks
            .iter()
            .filter_map(|block| {
                if let Block::Verdict(_, text) = block {
                    Some(text.as_str())
                } else {
                    None
                }
            })
            .collect()
    }
}

/// Never rounds a share that is not 0 or 1 to either.
pub fn percent(share: f64) -> String {
    let share = if (share - 1.0).abs() < 1e-9 {
        1.0
    } else {
        share
    };
    match share {
        _ if share > 0.0 && share < 1e-6 => "< 0.0001 %".into(),
        _ if share > 0.0 && share < 1e-3 || share > 0.9999 && share < 1.0 => {
            format!("{:.4} %", (100.0 * share).min(99.9999))
        }
        _ if share > 0.0 && share < 0.01 || share > 0.99 && share < 1.0 => {
            format!("{:.2} %", 100.0 * share)
        }
        _ => format!("{:.1} %", 100.0 * share),
    }
}

/// A statistical size, to one decimal more than a shop writes.
pub fn rounded(value: f64, unit: crate::recipe::Unit) -> String {
    crate::recipe::Size::nearest(value)
        .rounded(unit.decimals() + 1)
        .padded(unit.decimals() + 1)
}
