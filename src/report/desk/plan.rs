use crate::analysis::nomogram::{Cells, ranking_bits, variance};
use crate::analysis::plan::{Plan, nearer_limit};
use crate::analysis::trial::{Outcome, Way};
use crate::recipe::{Closing, Goal, Mode, Recipe};
use crate::report::document::percent;
use crate::report::plot::{ALARM, FAINT, MAIN, Plot, SECOND, Shape};
use crate::report::{Block, Document, Tone};

const MODES: [(Mode, &str); 2] = [(Mode::Continuous, MAIN), (Mode::Discrete, SECOND)];

/// As a share of the distance from the target to the nearer limit.
const NOTABLE_OFFSET: f64 = 0.3;

fn off_centre(plan: &Plan, closing: &Closing) -> String {
    format!(
        "The processes are {} off centre, which no matching cancels; move one of them",
        closing.unit.fine(plan.offset)
    )
}

fn words(way: Way) -> String {
    match way {
        Way::Random => "random assembly".into(),
        Way::Selective { groups } => format!("selective, {groups} groups"),
        Way::Kitting {
            mode,
            method,
            cells,
        } => format!("{} {}, {cells} cells", mode.word(), method.word()),
    }
}

fn recommendation(plan: &Plan, closing: &Closing, goal: Goal) -> (Tone, String) {
    let (wanted, unit, room) = (percent(plan.wanted_yield), closing.unit, nearer_limit(goal));
    let best = plan
        .sweep
        .iter()
        .chain(&plan.comparison[2..])
        .max_by(|a, b| a.good_share.total_cmp(&b.good_share));
    match plan.recommendation {
        Some(Way::Kitting { mode, cells, .. }) => {
            let text = format!(
                "Recommended: {} mode with {cells} cells per part, the smallest rack tried that yields {wanted}.",
                mode.word()
            );
            (
                Tone::Good,
                format!("{text} A larger one gives tighter fits, and room for a drifting process."),
            )
        }
        Some(_) => (
            Tone::Good,
            format!("No matching is needed: random assembly yields {wanted} or more."),
        ),
        None => {
            let remedy = if closing.risk * plan.gauge_sigma > 0.7 * room {
                format!(
                    "The gauges must come under a joint σ of {}",
                    unit.fine(0.7 * room / closing.risk)
                )
            } else if plan.offset.abs() > NOTABLE_OFFSET * room {
                off_centre(plan, closing)
            } else {
                "Make the parts' spreads alike, widen the limits, or add a compensator".into()
            };
            let best = best.map_or(String::new(), |best| {
                format!(
                    " The best is {} with {}.",
                    percent(best.good_share),
                    words(best.way)
                )
            });
            (
                Tone::Bad,
                format!("No rack tried yields {wanted}.{best} {remedy}."),
            )
        }
    }
}

pub fn plan(recipe: &Recipe, plan: &Plan) -> Document {
    let mut document = Document::new("Rack plan", &recipe.name);
    let Some((closing, goal)) = recipe.judged().next() else {
        return document;
    };
    let unit = closing.unit;
    document.heading(format!("Nomogram for {}", closing.name));
    let row = |aim: String, cells: Cells| {
        let [discrete, continuous] = [cells.discrete, cells.continuous]
            .map(|cells| cells.map_or("1000+".into(), |cells| cells.to_string()));
        [
            aim,
            format!("{:.4} σ²", cells.variance),
            discrete,
            continuous,
        ]
    };
    let rows = [
        row(
            format!("as {} groups, the outer one", plan.groups),
            plan.for_groups,
        ),
        row(
            format!("as {} groups, the widest one", plan.groups),
            plan.for_widest_group,
        ),
        row(
            format!("within ±{}", unit.fine(nearer_limit(goal))),
            plan.for_tolerance,
        ),
    ];
    document.table(
        [
            "cells for rank kitting to fit",
            "variance",
            "discrete",
            "continuous",
        ],
        rows,
    );
    document.heading("Simulation with the station's own matching");
    for (link, (closing, _)) in recipe.judged().enumerate() {
        let row = |outcome: &Outcome| {
            let [rms, worst] = [outcome.spreads[link].rms, outcome.spreads[link].worst]
                .map(|size| closing.unit.fine(size));
            [
                words(outcome.way),
                rms,
                format!("±{worst}"),
                percent(outcome.good_share),
                outcome.left_over.to_string(),
                outcome.longest_wait.to_string(),
            ]
        };
        document.table(
            [
                &closing.name,
                "RMS",
                "worst kit",
                "yield",
                "parts left",
                "longest wait",
            ],
            plan.comparison.iter().map(row),
        );
    }
    document.add(Block::Plots(plots(plan, closing, goal)));
    let gauge = format!(
        "The gauges add a σ of {} to {}",
        unit.fine(plan.gauge_sigma),
        closing.name
    );
    match (plan.gauge_sigma > 0.0, plan.gauge_is_the_limit) {
        (false, _) => {
            document.text("The gauges are taken as perfect; give each dimension's `gauge_error`, or --gauge-error.")
        }
        (true, false) => document.text(format!("{gauge}.")),
        (true, true) => document.verdict(
            Tone::Caution,
            format!("{gauge}: at the rack compared above the gauge is the limit, and more cells will not help."),
        ),
    }
    if plan.recommendation.is_some() && plan.offset.abs() > NOTABLE_OFFSET * nearer_limit(goal) {
        document.verdict(Tone::Caution, format!("{}.", off_centre(plan, closing)));
    }
    let (tone, text) = recommendation(plan, closing, goal);
    document.verdict(tone, text);
    document.add(Block::Working(vec![
        "The nomogram holds the variance of a normal sample's extreme (discrete) or middle (continuous) order statistic against that within one \
         of g equal groups over ±3σ, or against (distance to the limit / tσ)². It takes the rack for a fresh sample, which a continuous rack is not."
            .into(),
        format!("Ranking 50 pieces takes {:.1} bits of information; sorting them into {} groups takes at most {:.1}.", ranking_bits(50), plan.groups, 50.0 * (plan.groups as f64).log2()),
        format!("The simulation makes {} of each part, all within tolerance as the gauges see them. Matching sees the readings; RMS, worst kit and yield are of the true sizes.", plan.comparison[0].kits),
        "Yield is the share of the parts used up that went into good kits. Parts left are those still waiting or taken out. A wait is counted in kits.".into(),
    ]));
    document
}

fn plots(plan: &Plan, closing: &Closing, goal: Goal) -> Vec<Plot> {
    let mut nomogram = Plot::new("Nomogram", "cells per part", "σ²")
        .logarithmic()
        .level(
            plan.for_groups.variance,
            FAINT,
            format!("{} groups", plan.groups),
        );
    if plan.for_tolerance.variance < 1.0 {
        nomogram = nomogram.level(plan.for_tolerance.variance, ALARM, "");
    }
    let mut worst = Plot::new(
        "Worst kit, optimal",
        "cells per part",
        closing.unit.to_string(),
    )
    .logarithmic()
    .level(nearer_limit(goal), ALARM, "limit");
    let mut good = Plot::new("Yield, optimal", "cells per part", "%")
        .logarithmic()
        .level(100.0 * plan.wanted_yield, ALARM, "wanted");
    for (mode, ink) in MODES {
        let racks = [2, 3, 4, 5, 7, 10, 14, 20, 30, 50, 100, 200, 500, 1000];
        nomogram = nomogram.with(
            Shape::Line,
            ink,
            mode.word(),
            racks.map(|cells| (cells as f64, variance(mode, cells))),
        );
        let points = |value: fn(&Outcome) -> f64| {
            plan.sweep
                .iter()
                .filter_map(move |outcome| match outcome.way {
                    Way::Kitting {
                        mode: own, cells, ..
                    } if own == mode => Some((cells as f64, value(outcome))),
                    _ => None,
                })
        };
        worst = worst.with(
            Shape::Line,
            ink,
            mode.word(),
            points(|outcome| outcome.spreads[0].worst),
        );
        good = good.with(
            Shape::Line,
            ink,
            mode.word(),
            points(|outcome| 100.0 * outcome.good_share),
        );
    }
    vec![nomogram, worst, good]
}
