//! The engineer's reports, one file per command.

mod chain;
mod estimate;
mod fitting;
mod line;
mod plan;
mod shims;

pub use chain::chain;
pub use estimate::{estimate, estimate_lines};
pub use fitting::fitting;
pub use line::{add_mix, set_plan};
pub use plan::plan;
pub use shims::shims;

use super::Document;
use super::document::{percent, rounded};
use super::plot::Plot;
use crate::analysis::Range;
use crate::analysis::compensation::{Case, Simulated};
use crate::recipe::Unit;

/// In a table's cell that has no value.
const NOTHING: &str = "–";
/// Of the distance from one bar to the next.
const BAR_WIDTH: f64 = 0.9;

fn span(range: Range, unit: Unit) -> String {
    let min = rounded(range.min, unit);
    let max = rounded(range.max, unit);
    format!("{min} to {max} {unit}")
}

fn sized(value: f64, unit: Unit) -> String {
    format!("{} {unit}", rounded(value, unit))
}

/// The recipe's line that names a section.
fn toml_name(name: &str) -> String {
    format!("name = {}", toml::Value::from(name))
}

fn add_simulated(document: &mut Document, opening: &str, simulated: &Simulated) {
    document.text(format!(
        "{opening}: {} of {} simulated assemblies are out of limits. Their parts are not inspected, \
         so a normal law puts a few outside their own tolerance.",
        percent(simulated.out_of_limits),
        simulated.assemblies
    ));
}

fn assembled_plot(case: Case, simulated: &Simulated) -> Plot {
    Plot::histogram(
        "As assembled, simulated",
        format!("{} ({})", case.closing.name, case.closing.unit),
        &simulated.histogram,
        Some(case.limits.into()),
    )
}
