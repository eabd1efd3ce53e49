use super::{assembled_plot, say_simulated, span};
use crate::analysis::compensation::Case;
use crate::analysis::fitting::Fitting;
use crate::recipe::{Recipe, Size};
use crate::report::document::percent;
use crate::report::plot::{FAINT, MAIN, Plot, Shape};
use crate::report::{Block, Document, Tone};

fn verdict(fitting: &Fitting) -> (Tone, String) {
    let show = |size| fitting.unit.show(size);
    if fitting.feasible {
        let just = if fitting.least_tolerance == fitting.closing_tolerance {
            "Just feasible"
        } else {
            "Feasible"
        };
        return (
            Tone::Good,
            format!(
                "{just}: make blanks of {} ±{}.",
                show(fitting.blank),
                fitting.blank_tolerance.times(0.5)
            ),
        );
    }
    let reason = if fitting.least_tolerance > fitting.closing_tolerance {
        let excess = show(fitting.least_tolerance - fitting.closing_tolerance);
        format!(
            "the errors and the blank's tolerance add up to {}. Widen the closing tolerance to that, or cut them by {excess}",
            show(fitting.least_tolerance)
        )
    } else if fitting.blank < fitting.least_blank {
        format!(
            "the blank is too thin for the widest cavity. Make it {}",
            show(fitting.least_blank)
        )
    } else {
        format!(
            "the narrowest cavity would need a compensator of {}. Change a nominal to leave it more room",
            show(fitting.thinnest)
        )
    };
    (Tone::Bad, format!("Not feasible: {reason}."))
}

pub fn fitting(recipe: &Recipe, all: &[(Case, Fitting)]) -> Document {
    let mut document = Document::new("Fitting a compensator", &recipe.name);
    for (case, fitting) in all {
        let (unit, show) = (fitting.unit, |size| fitting.unit.show(size));
        document.heading(format!(
            "{}: {}, {}",
            fitting.name,
            case.limits.show(unit),
            fitting.form
        ));
        let (tone, words) = verdict(fitting);
        document.verdict(tone, words);
        let rows = [
            ("blank", show(fitting.blank)),
            ("thinnest fitted size", show(fitting.thinnest)),
            ("greatest allowance", show(fitting.greatest_allowance)),
            (
                "no fitting from a needed size of",
                show(fitting.no_fitting_threshold),
            ),
            (
                "share that needs no fitting",
                percent(fitting.no_fitting_share),
            ),
        ];
        document.table(
            ["result", "value"],
            rows.map(|(name, value)| [name.into(), value]),
        );
        say_simulated(
            &mut document,
            "With the station's instructions",
            &fitting.simulated,
        );
        let told = (0..=200).filter_map(|step| {
            let sum = fitting.sum.min + fitting.sum.width() * f64::from(step) / 200.0;
            Some((
                sum,
                case.closing.settle(Size::nearest(sum)).1?.size.to_f64(),
            ))
        });
        document.add(Block::Plots(vec![
            Plot::new(
                "Size to grind to",
                format!("sum of the other links ({unit})"),
                unit.to_string(),
            )
            .with(Shape::Line, MAIN, "", told)
            .level(fitting.blank.to_f64(), FAINT, "blank"),
            assembled_plot("As assembled, simulated", *case, &fitting.simulated),
        ]));
        let (tolerance, blank_tolerance) = (fitting.closing_tolerance, fitting.blank_tolerance);
        document.add(Block::Working(vec![
            format!("The other links sum to {} in the worst case. The needed size puts the closing link in the middle of its limits.", span(fitting.sum, unit)),
            format!("Feasible when TΔ ≥ εk + TK: {tolerance} against {} + {blank_tolerance}.", fitting.total_error),
            format!("Least blank = the largest needed size − TΔ/2 + TK/2 = {}.", show(fitting.least_blank)),
            "Thinnest = the smallest needed size − εk/2. Greatest allowance = blank + TK/2 − thinnest.".into(),
            format!(
                "Safe threshold = blank + TK/2 − TΔ/2 + εm/2, with εm = {}. The paper's, blank − εk = {}, can pass a bad assembly.",
                fitting.measuring_error,
                fitting.blank - fitting.total_error
            ),
        ]));
    }
    document
}
