use super::{assembled_plot, say_simulated, sized};
use crate::analysis::Range;
use crate::analysis::compensation::Case;
use crate::analysis::shims::{Design, Shims};
use crate::recipe::compensator::Kind;
use crate::recipe::{Recipe, Size};
use crate::report::document::{percent, rounded};
use crate::report::plot::{MAIN, Plot, Shape};
use crate::report::{Block, Document, Tone};

pub fn shims(recipe: &Recipe, all: &[(Case, Shims)]) -> Document {
    let mut document = Document::new("Shims", &recipe.name);
    for (case, shims) in all {
        if !matches!(case.compensator.kind, Kind::Graded(_)) {
            document.heading(format!("{}: {}", shims.name, case.limits.show(shims.unit)));
            equal_shims(&mut document, *case, shims);
        }
        if let Some(simulated) = &shims.as_written {
            document.heading(format!(
                "{} with the recipe's own shims and nominals",
                shims.name
            ));
            let (share, allowed) = (
                simulated.out_of_limits,
                crate::analysis::share_beyond(case.closing.risk),
            );
            let (tone, words) = if share <= allowed {
                (Tone::Good, "They hold")
            } else {
                (Tone::Bad, "They miss")
            };
            let remedy = if share <= allowed {
                ""
            } else {
                " Use finer steps, cover a wider range, or correct the nominals."
            };
            let found = format!(
                "{} of {} simulated assemblies are out of limits",
                percent(share),
                simulated.assemblies
            );
            document.verdict(
                tone,
                format!("{words} the risk of {}: {found}.{remedy}", percent(allowed)),
            );
            document.table(
                ["instruction", "share"],
                simulated
                    .instructions
                    .iter()
                    .map(|(words, share)| [words.clone(), percent(*share)]),
            );
            document.add(Block::Plots(vec![assembled_plot(
                "As assembled, simulated",
                *case,
                simulated,
            )]));
        }
    }
    document
}

fn equal_shims(document: &mut Document, case: Case, shims: &Shims) {
    let (unit, worst) = (shims.unit, &shims.worst_case);
    let (others, limits) = (case.terms().statistical(), Range::from(case.limits));
    match &shims.pack {
        _ if others.is_within(limits) => document.verdict(Tone::Good, "No shims are needed: the other links keep within the limits."),
        _ if shims.scatter <= shims.closing_tolerance => {
            let off = limits.min.midpoint(limits.max) - others.min.midpoint(others.max);
            document.verdict(Tone::Caution, format!("The other links scatter less than the limits allow, but are off centre. To need no shims, {}.", moving(case, off)));
        }
        Some(pack) => document.verdict(Tone::Good, format!("Feasible: 0 to {} shims of {}.", pack.steps - 1, sized(pack.thickness, unit))),
        None => document.verdict(
            Tone::Bad,
            format!(
                "Not feasible: errors, the step and the shims' own tolerances add up to more than {} with any shim of 0.05 mm or more. \
                 It takes a closing tolerance of {}; or use more exact shims and gauges, or a fitted compensator.",
                sized(shims.closing_tolerance, unit),
                sized(shims.least_tolerance + 0.5 * 0.1_f64.powi(unit.decimals() as i32 + 1), unit)
            ),
        ),
    }
    let row = |method: &str, found: Option<(u32, f64)>, least: f64| {
        let (steps, thickness) = found
            .map_or(("–".into(), "–".into()), |(steps, thickness)| {
                (steps.to_string(), sized(thickness, unit))
            });
        [method.into(), steps, thickness, sized(least, unit)]
    };
    document.table(
        ["method", "steps", "shim", "least closing tolerance"],
        [
            row(
                "probabilistic",
                shims.pack.as_ref().map(|pack| (pack.steps, pack.thickness)),
                shims.least_tolerance,
            ),
            row(
                "worst case",
                worst.steps.zip(worst.thickness),
                worst.least_tolerance,
            ),
        ],
    );
    shims
        .pack
        .iter()
        .filter(|pack| pack.steps > 1)
        .for_each(|pack| pack_details(document, case, shims, pack));
    let roots: Vec<String> = shims
        .roots
        .iter()
        .map(|root| format!("{root:.6}"))
        .collect();
    document.add(Block::Working(vec![
        format!(
            "TΣ = {}, TΔ = {}, TK = {}, ε = {} {unit} (a root sum), t = {}. The pack is {}.",
            rounded(shims.scatter, unit),
            rounded(shims.closing_tolerance, unit),
            case.compensator.tolerance,
            rounded(shims.error, unit),
            case.closing.risk,
            if case.compensator.sign < 0.0 { "reducing" } else { "increasing" }
        ),
        "With step c and N = TΣ/c: (TΔ/t)² ≥ λε²·ε² + λc²·c² + λk²·(N − 1)·TK², where λc² = 1/3.".into(),
        format!("As a cubic in c, its real roots are {}. The larger positive one gives N, which is rounded up and checked again.", roots.join(", ")),
        "Worst case: TΔ ≥ the plain sum of the errors + c + (N − 1)·TK, over the links' whole tolerances.".into(),
    ]));
}

/// How to add `amount` to the sum of the other links.
fn moving(case: Case, amount: f64) -> String {
    let terms = case.terms().terms;
    let link = terms
        .iter()
        .find(|(_, dimension)| dimension.is_free)
        .or(terms.first());
    let change = link.map_or(String::new(), |(coefficient, dimension)| {
        let nominal = sized(
            dimension.nominal.to_f64() + amount / coefficient,
            dimension.unit,
        );
        format!(
            ": make {} {nominal} in place of {}",
            dimension.name, dimension.nominal
        )
    });
    format!(
        "move the other links by {}{change}",
        sized(amount, case.closing.unit)
    )
}

fn pack_details(document: &mut Document, case: Case, shims: &Shims, pack: &Design) {
    let unit = shims.unit;
    if Size::nearest(pack.correction).rounded(unit.decimals()) != Size::ZERO {
        document.text(format!(
            "So that the first step needs no shim, {}.",
            moving(case, pack.correction)
        ));
    }
    document.table(
        ["shims", "share"],
        pack.shares
            .iter()
            .enumerate()
            .map(|(count, share)| [count.to_string(), percent(*share)]),
    );
    document.text(format!(
        "Stock for {} products: {:.0} shims on average, {} for {} cover.",
        pack.products,
        pack.mean_stock,
        pack.stock,
        percent(pack.cover)
    ));
    say_simulated(
        document,
        &format!(
            "The closing scatter is {}",
            sized(pack.closing_scatter, unit)
        ),
        &pack.simulated,
    );
    document.add(Block::Paste(format!(
        "# in [closing.compensator]\nthickness = {}\nmost = {}\n",
        rounded(pack.thickness, unit),
        pack.steps - 1
    )));
    let shares = pack
        .shares
        .iter()
        .zip(0..)
        .map(|(share, count)| (f64::from(count), 100.0 * share));
    document.add(Block::Plots(vec![
        Plot::new("Shims per assembly", "shims", "%")
            .with(Shape::Bars(0.9), MAIN, "", shares)
            .counted(),
        assembled_plot("As assembled, simulated", case, &pack.simulated),
    ]));
}
