//! The engineer's reports, one file per command.

mod chain;
mod estimate;
mod fitting;
mod plan;
mod shims;

pub use chain::chain;
pub use estimate::{estimate, estimate_lines};
pub use fitting::fitting;
pub use plan::plan;
pub use shims::shims;

use super::Document;
use super::document::{percent, rounded};
use super::plot::Plot;
use crate::analysis::Range;
use crate::analysis::compensation::{Case, Simulated};
use crate::recipe::Unit;

fn span(range: Range, unit: Unit) -> String {
    format!(
        "{} to {} {unit}",
        rounded(range.min, unit),
        rounded(range.max, unit)
    )
}

fn sized(value: f64, unit: Unit) -> String {
    format!("{} {unit}", rounded(value, unit))
}

/// The recipe's line for a text key.
fn toml_name(name: &str) -> String {
    format!("name = {}", toml::Value::from(name))
}

fn say_simulated(document: &mut Document, what: &str, simulated: &Simulated) {
    document.text(format!(
        "{what}: {} of {} simulated assemblies are out of limits. Their parts are not inspected, so a normal law puts a few outside their own tolerance.",
        percent(simulated.out_of_limits),
        simulated.assemblies
    ));
}

fn assembled_plot(title: &str, case: Case, simulated: &Simulated) -> Plot {
    Plot::histogram(
        title,
        format!("{} ({})", case.closing.name, case.closing.unit),
        &simulated.histogram,
        Some(case.limits.into()),
    )
}
