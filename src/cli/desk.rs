//! What the engineer's commands share: the recipe, the three kinds of output, and progress.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;

use super::Output;
use crate::analysis::Progress;
use crate::import::read_recipe;
use crate::recipe::Recipe;
use crate::report::{Document, write_whole};

#[derive(clap::Args)]
pub struct Page {
    /// Also write a printable page with plots and the working
    #[arg(long, value_name = "FILE", display_order = 850)]
    html: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Desk {
    /// The recipe file
    pub recipe: PathBuf,
    #[command(flatten)]
    pub page: Page,
    /// The same seed gives the same simulation
    #[arg(long, default_value_t = 1, display_order = 840)]
    pub seed: u64,
}

impl Desk {
    /// A recipe whose dimensions all have tolerances.
    pub fn read(&self) -> Result<Recipe> {
        let recipe = read_recipe(&self.recipe)?;
        recipe
            .require_tolerances()
            .map_err(|cause| self.fault(cause))?;
        Ok(recipe)
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("{}: {cause}", self.recipe.display())
    }
}

impl Page {
    /// `json` is an object, to which the verdicts are added.
    pub fn present(&self, document: &Document, mut json: Value, out: &mut Output) -> Result<()> {
        if let Some(path) = &self.html {
            write_whole(path, |file| Ok(file.write_all(document.page().as_bytes())?))?;
        }
        json["verdicts"] = document.verdicts().into();
        out.json(&json)?;
        out.document(document)
    }
}

/// Shows a bar on a terminal's standard error, once the work has taken a moment.
pub fn with_progress<T>(work: impl FnOnce(Progress) -> T) -> T {
    const TICKS: f64 = 1000.0;
    let style = ProgressStyle::with_template("simulating {bar:40} {percent} %")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(TICKS as u64).with_style(style);
    let result = work(&|share| {
        if bar.elapsed() > Duration::from_millis(300) {
            bar.set_position((share * TICKS) as u64);
        }
    });
    bar.finish_and_clear();
    result
}
