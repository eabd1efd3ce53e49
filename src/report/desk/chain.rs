use super::{sized, span, toml_name};
use crate::analysis::chain::{Chain, Holds};
use crate::analysis::design::Designed;
use crate::analysis::share_beyond;
use crate::recipe::{Closing, Link, LinkKind, Recipe, Size};
use crate::report::document::{percent, rounded};
use crate::report::plot::{MAIN, Plot, Shape};
use crate::report::{Block, Document, Tone};

pub fn chain(
    recipe: &Recipe,
    chains: &[Chain],
    designed: &[Designed],
    worst_case: bool,
) -> Document {
    let mut document = Document::new("Dimension chains", &recipe.name);
    if !designed.is_empty() {
        document.heading("Design");
        let lines = |one: &Designed| {
            let grade = one
                .grade
                .map_or(String::new(), |grade| format!("  # IT{grade}"));
            format!(
                "{}{grade}\nnominal = {}\nlower = {}\nupper = {}\n",
                toml_name(&one.name),
                one.nominal,
                one.lower,
                one.upper
            )
        };
        document.text("Put these into the recipe's [[dimension]] sections. The chains below are worked out with them.");
        document.add(Block::Paste(
            designed.iter().map(lines).collect::<Vec<_>>().join("\n"),
        ));
        for chain in chains {
            let range = if worst_case {
                chain.worst_case
            } else {
                chain.statistical
            };
            if let Some(limits) = chain.limits.filter(|&limits| {
                range.width() <= limits.width() + 1e-9 && !range.is_within(limits)
            }) {
                let off = chain
                    .unit
                    .fine(range.min.midpoint(range.max) - limits.min.midpoint(limits.max));
                let text = format!(
                    "{} is {off} off centre, and so not yet within its limits; add --solve DIMENSION to move a nominal.",
                    chain.name
                );
                document.verdict(Tone::Caution, text);
            }
        }
    }
    chains
        .iter()
        .zip(&recipe.closings)
        .for_each(|(chain, closing)| one_chain(&mut document, chain, closing));
    if recipe
        .closings
        .iter()
        .flat_map(|closing| &closing.links)
        .any(|(link, _)| matches!(link, Link::Closing(_)))
    {
        document.heading("Influence matrix");
        let header = ["dimension".to_string()]
            .into_iter()
            .chain(chains.iter().map(|chain| chain.name.clone()))
            .collect();
        let rows = recipe
            .dimensions
            .iter()
            .enumerate()
            .map(|(index, dimension)| {
                let cells = recipe.closings.iter().map(|closing| {
                    if closing.coefficients[index] == 0.0 {
                        "–".into()
                    } else {
                        coefficient(closing.coefficients[index])
                    }
                });
                [dimension.name.clone()].into_iter().chain(cells).collect()
            });
        document.add(Block::Table([header].into_iter().chain(rows).collect()));
    }
    document
}

fn coefficient(value: f64) -> String {
    format!(
        "{}{}",
        if value > 0.0 { "+" } else { "" },
        Size::nearest(value).rounded(6)
    )
}

fn verdict(chain: &Chain, closing: &Closing) -> Option<(Tone, String)> {
    if closing.compensator.is_some() {
        return Some((
            Tone::Caution,
            "These ranges are before the compensator; `shims` or `fitting` says whether it holds the limits.".into(),
        ));
    }
    let (limits, unit, rejects) = (chain.limits?, chain.unit, percent(chain.expected_rejects?));
    let off =
        limits.min.midpoint(limits.max) - chain.statistical.min.midpoint(chain.statistical.max);
    let simulated = chain.monte_carlo.rejects?;
    if chain.holds? != Holds::WorstCase && chain.is_far_from_normal() {
        let holds = simulated <= share_beyond(chain.risk);
        let (tone, start) = if holds {
            (Tone::Caution, "Holds by Monte Carlo")
        } else {
            (Tone::Bad, "Does not hold")
        };
        let (simulated, needed) = (
            percent(simulated),
            unit.fine(chain.monte_carlo.range.width()),
        );
        return Some((
            tone,
            format!(
                "{start}: expect {simulated} of random assemblies out of limits, with a scatter of {needed}. The closing link is far from normal, so the formula's {rejects} does not apply."
            ),
        ));
    }
    Some(match chain.holds? {
        Holds::WorstCase => (
            Tone::Good,
            "Holds even in the worst case: any parts fit, and no matching is needed.".into(),
        ),
        Holds::Statistically => (
            Tone::Good,
            format!(
                "Holds statistically but not in the worst case: expect {rejects} of random assemblies out of limits."
            ),
        ),
        Holds::IfCentred => (
            Tone::Caution,
            format!(
                "Off centre: expect {rejects} out of limits. It holds if moved by {}; `--solve` finds the nominal.",
                unit.fine(off)
            ),
        ),
        Holds::No => {
            let (needed, allowed) = (
                unit.fine(chain.statistical.width().min(chain.worst_case.width())),
                unit.fine(limits.width()),
            );
            let remedy = "Widen the limits to that, tighten the links, match the parts (`plan`), or add a compensator";
            (
                Tone::Bad,
                format!(
                    "Does not hold: expect {rejects} of random assemblies out of limits. The scatter is {needed}, and {allowed} is allowed. {remedy}."
                ),
            )
        }
    })
}

fn one_chain(document: &mut Document, chain: &Chain, closing: &Closing) {
    let (unit, simulated) = (chain.unit, &chain.monte_carlo);
    document.heading(format!("{}: mean {}", chain.name, sized(chain.mean, unit)));
    verdict(chain, closing)
        .into_iter()
        .for_each(|(tone, text)| document.verdict(tone, text));
    let rows = [
        (
            "limits".to_string(),
            closing.goal.map(|goal| goal.limits.into()),
            None,
        ),
        ("worst case".into(), Some(chain.worst_case), None),
        (
            format!("statistical, ±{}σ", chain.risk),
            Some(chain.statistical),
            chain.expected_rejects,
        ),
        (
            format!("Monte Carlo, {}", simulated.samples),
            Some(simulated.range),
            simulated.rejects,
        ),
    ];
    let row = |(method, range, rejects): (String, Option<crate::analysis::Range>, Option<f64>)| {
        Some([
            method,
            span(range?, unit),
            sized(range?.width(), unit),
            rejects.map_or(String::new(), percent),
        ])
    };
    document.table(
        ["method", "range", "width", "out of limits"],
        rows.into_iter().filter_map(row),
    );
    if chain.statistical.width() > chain.worst_case.width() * (1.0 + 1e-9) {
        document.text(
            "The statistical range is wider than the worst case, as it can be with few links. Go by Monte Carlo.",
        );
    }
    let links = chain.links.iter().zip(1..).map(|(link, number)| {
        let kind = [
            (LinkKind::Vector, " (vector)"),
            (LinkKind::Clearance, " (clearance)"),
        ]
        .into_iter()
        .find(|(kind, _)| *kind == link.kind);
        let name = format!(
            "{number} {}{}",
            link.name,
            kind.map_or("", |(_, words)| words)
        );
        let tolerance = sized(link.coefficient.abs() * link.tolerance, unit);
        [
            name,
            coefficient(link.coefficient),
            tolerance,
            format!("{:.2}", link.k),
            format!("{:.2}", link.alpha),
            percent(link.worst_case_share),
            percent(link.variance_share),
        ]
    });
    document.table(
        [
            "link",
            "C",
            "|C|·T",
            "K",
            "α",
            "of worst case",
            "of variance",
        ],
        links,
    );
    if !chain.shifts.is_empty() {
        document.table(
            ["systematic term", "shift"],
            chain
                .shifts
                .iter()
                .map(|(name, shift)| [name.clone(), sized(shift.to_f64(), unit)]),
        );
    }
    let shares = chain
        .links
        .iter()
        .zip(1..)
        .map(|(link, number)| (f64::from(number), 100.0 * link.variance_share));
    document.add(Block::Plots(vec![
        Plot::histogram(
            "Random assembly, simulated",
            format!("{} ({unit})", chain.name),
            &simulated.histogram,
            chain.limits,
        ),
        Plot::new("Share of the variance", "link", "%")
            .with(Shape::Bars(0.9), MAIN, "", shares)
            .counted(),
    ]));
    let terms = |term: &dyn Fn(f64, f64) -> String| {
        chain
            .links
            .iter()
            .map(|link| term(link.coefficient.abs() * link.tolerance, link.k))
            .collect::<Vec<_>>()
            .join(" + ")
    };
    document.add(Block::Working(vec![
        format!("Nominal = Σ C·A = {}. Mean = Σ C·(middle + α·T) + systematic terms = {}.", sized(chain.nominal, unit), sized(chain.mean, unit)),
        format!("Worst case: Σ |C|·T = {} = {}.", terms(&|tolerance, _| rounded(tolerance, unit)), sized(chain.worst_case.width(), unit)),
        format!(
            "Statistical: (t/3)·√(Σ (C·K·T)²) / KΣ = ({}/3)·√({}) / {} = {}, about the mean less αΣ = {} of that width.",
            chain.risk,
            terms(&|tolerance, k| format!("{}²", rounded(tolerance * k, unit))),
            closing.law.k,
            sized(chain.statistical.width(), unit),
            closing.law.alpha
        ),
        "The statistical share out of limits assumes a normal closing link. Monte Carlo uses each link's own law, tails included.".into(),
    ]));
}
