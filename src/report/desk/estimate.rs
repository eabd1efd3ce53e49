use super::{sized, toml_name};
use crate::analysis::Histogram;
use crate::analysis::estimate::{Estimate, MIN_SIZES_FOR_A_LAW};
use crate::recipe::{Dimension, Recipe};
use crate::report::plot::Plot;
use crate::report::{Block, Document, Tone};
use crate::text::counted;

/// For the dimension's section of the recipe.
pub fn estimate_lines(found: &Estimate) -> String {
    let law = found
        .law
        .as_ref()
        .map_or(String::new(), |law| format!("law = \"{law}\"\n"));
    format!(
        "{law}k = {:.3}\nalpha = {:.3}\n",
        found.k.max(0.001),
        found.alpha
    )
}

pub fn estimate(recipe: &Recipe, all: &[(&Dimension, &[f64], Option<Estimate>)]) -> Document {
    let mut document = Document::new("Scatter of measured sizes", &recipe.name);
    for (dimension, sizes, found) in all {
        let unit = dimension.unit;
        document.heading(format!(
            "{}: {}",
            dimension.name,
            counted(sizes.len(), "size")
        ));
        let Some(found) = found else {
            document.verdict(
                Tone::Caution,
                format!("Too few sizes for an estimate; measure at least 2, and {MIN_SIZES_FOR_A_LAW} for a law."),
            );
            continue;
        };
        let law = found.law.as_ref().map_or(
            format!("A law takes {MIN_SIZES_FOR_A_LAW} sizes that differ"),
            |law| format!("The {law} law fits best"),
        );
        let outside = sizes
            .iter()
            .filter(|&&size| {
                !dimension
                    .limits
                    .contains(crate::recipe::Size::nearest(size))
            })
            .count();
        let off = unit.fine(found.mean - dimension.limits.middle().to_f64());
        let tone = if outside == 0 && found.law.is_some() {
            Tone::Good
        } else {
            Tone::Caution
        };
        document.verdict(
            tone,
            format!("{law}. The mean is {off} from the middle, and {outside} of the sizes are out of tolerance."),
        );
        let row = |name: &str, value: String| [name.to_string(), value];
        document.table(
            ["estimate", "value"],
            [
                row("mean", sized(found.mean, unit)),
                row("S, standard deviation", unit.fine(found.s)),
                row("Q1, spread from S", unit.fine(found.q1)),
                row("Q2, spread from the range", unit.fine(found.q2)),
                row("Q3, centre of the range", sized(found.q3, unit)),
                row("λ", format!("{:.3}", found.lambda)),
                row("K", format!("{:.3}", found.k)),
                row("α, a share of the tolerance", format!("{:.3}", found.alpha)),
            ],
        );
        document.add(Block::Paste(format!(
            "{}\n{}",
            toml_name(&dimension.name),
            estimate_lines(found)
        )));
        let x_name = format!("{} ({unit})", dimension.name);
        document.add(Block::Plots(vec![Plot::histogram(
            "Measured sizes",
            x_name,
            &Histogram::of_measured(sizes),
            Some(dimension.limits.into()),
        )]));
        document.add(Block::Working(vec![
            format!("With T = {}: λ = 2S/T, K = 3λ, α = (mean − middle)/T.", unit.show(dimension.limits.width())),
            "Q1 = 2√3·S, Q2 = (n + 1)/(n − 1)·(max − min), Q3 = (max + min)/2. They estimate a uniform law's width and centre; Q2 is unbiased.".into(),
            format!("A uniform sample of this size has λ1 = {:.4}; this one has λ2 = 2S/Q2 = {:.4}.", found.lambda1, found.lambda2.unwrap_or(0.0)),
            "The law is chosen by shape alone, from the squared distance between quantiles; the normal law is kept unless another is clearly better.".into(),
        ]));
    }
    document
}
