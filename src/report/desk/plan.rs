//! The report of `plan`: the nomogram, the simulated ways of assembly, and a recommendation.

use crate::analysis::nomogram::{Cells, ranking_bits, variance};
use crate::analysis::plan::{Plan, nearer_limit};
use crate::analysis::trial::{Outcome, Way};
use crate::recipe::{Closing, Goal, Mode, Recipe};
use crate::report::document::percent;
use crate::report::plot::{ALARM, FAINT, MAIN, Plot, SECOND, Shape};
use crate::report::{Block, Document, Tone};

/// Each with its ink.
const MODES: [(Mode, &str); 2] = [(Mode::Continuous, MAIN), (Mode::Discrete, SECOND)];
const PLOTTED_RACKS: [usize; 14] = [2, 3, 4, 5, 7, 10, 14, 20, 30, 50, 100, 200, 500, 1000];
/// These two are shares of the distance from the target to the nearer limit.
const NOTABLE_OFFSET: f64 = 0.3;
const ROOM_FOR_THE_GAUGES: f64 = 0.7;
/// For the working's example of what ranking and sorting take.
const EXAMPLE_PIECES: usize = 50;

pub fn plan(recipe: &Recipe, plan: &Plan) -> Document {
    let mut document = Document::new("Rack plan", &recipe.name);
    let Some((closing, goal)) = recipe.judged().next() else {
        return document;
    };
    add_nomogram(&mut document, plan, closing, goal);
    add_comparison(&mut document, plan, recipe);
    let mut plots = vec![nomogram_plot(plan)];
    plots.extend(sweep_plots(plan, closing, goal));
    document.add(Block::Plots(plots));
    add_gauges(&mut document, plan, closing);
    match plan.recommendation {
        Some(way) => {
            if is_off_centre(plan, goal) {
                document.verdict(Tone::Caution, off_centre_advice(plan, closing));
            }
            document.verdict(Tone::Good, recommendation(plan, way));
        }
        None => document.verdict(Tone::Bad, no_rack_serves(plan, closing, goal)),
    }
    document.add(working(plan));
    document
}

fn add_nomogram(document: &mut Document, plan: &Plan, closing: &Closing, goal: Goal) {
    document.heading(format!("Nomogram for {}", closing.name));
    let groups = plan.groups;
    let room = closing.unit.fine(nearer_limit(goal));
    let header = [
        "cells for rank kitting to fit",
        "variance",
        "discrete",
        "continuous",
    ];
    let rows = [
        nomogram_row(
            format!("as {groups} groups, the outer one"),
            plan.for_groups,
        ),
        nomogram_row(
            format!("as {groups} groups, the widest one"),
            plan.for_widest_group,
        ),
        nomogram_row(format!("within ±{room}"), plan.for_tolerance),
    ];
    document.table(header, rows);
}

fn nomogram_row(aim: String, cells: Cells) -> [String; 4] {
    [
        aim,
        format!("{:.4} σ²", cells.variance),
        cells_in_words(cells.discrete),
        cells_in_words(cells.continuous),
    ]
}

fn cells_in_words(cells: Option<usize>) -> String {
    match cells {
        Some(cells) => cells.to_string(),
        None => "1000+".into(),
    }
}

fn add_comparison(document: &mut Document, plan: &Plan, recipe: &Recipe) {
    document.heading("Simulation with the station's own matching");
    for (link, (closing, _)) in recipe.judged().enumerate() {
        let mut rows = Vec::new();
        for outcome in &plan.comparison {
            let spread = &outcome.spreads[link];
            rows.push([
                way_in_words(outcome.way),
                closing.unit.fine(spread.rms),
                format!("±{}", closing.unit.fine(spread.worst)),
                percent(outcome.good_share),
                outcome.left_over.to_string(),
                outcome.longest_wait.to_string(),
            ]);
        }
        let header = [
            &closing.name,
            "RMS",
            "worst kit",
            "yield",
            "parts left",
            "longest wait",
        ];
        document.table(header, rows);
    }
}

fn way_in_words(way: Way) -> String {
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

fn add_gauges(document: &mut Document, plan: &Plan, closing: &Closing) {
    if plan.gauge_sigma == 0.0 {
        document.text(
            "The gauges are taken as perfect; \
             give each dimension's `gauge_error`, or --gauge-error.",
        );
        return;
    }
    let sigma = closing.unit.fine(plan.gauge_sigma);
    let fact = format!("The gauges add a σ of {sigma} to {}", closing.name);
    if plan.gauge_is_the_limit {
        let text = format!(
            "{fact}: at the rack compared above the gauge is the limit, \
             and more cells will not help."
        );
        document.verdict(Tone::Caution, text);
    } else {
        document.text(format!("{fact}."));
    }
}

fn is_off_centre(plan: &Plan, goal: Goal) -> bool {
    plan.offset.abs() > NOTABLE_OFFSET * nearer_limit(goal)
}

fn off_centre_advice(plan: &Plan, closing: &Closing) -> String {
    let offset = closing.unit.fine(plan.offset);
    format!("The processes are {offset} off centre, which no matching cancels; move one of them.")
}

fn recommendation(plan: &Plan, way: Way) -> String {
    let wanted = percent(plan.wanted_yield);
    let Way::Kitting { mode, cells, .. } = way else {
        return format!("No matching is needed: random assembly yields {wanted} or more.");
    };
    format!(
        "Recommended: {} mode with {cells} cells per part, the smallest rack tried that yields \
         {wanted}. A larger one gives tighter fits, and room for a drifting process.",
        mode.word()
    )
}

fn no_rack_serves(plan: &Plan, closing: &Closing, goal: Goal) -> String {
    let mut sentences = vec![format!(
        "No rack tried yields {}.",
        percent(plan.wanted_yield)
    )];
    if let Some(best) = best_rack(plan) {
        let share = percent(best.good_share);
        let way = way_in_words(best.way);
        sentences.push(format!("The best is {share} with {way}."));
    }
    sentences.push(remedy(plan, closing, goal));
    sentences.join(" ")
}

fn best_rack(plan: &Plan) -> Option<&Outcome> {
    plan.sweep
        .iter()
        .chain(&plan.comparison)
        .filter(|outcome| outcome.way.uses_a_rack())
        .max_by(|a, b| a.good_share.total_cmp(&b.good_share))
}

fn remedy(plan: &Plan, closing: &Closing, goal: Goal) -> String {
    let gauge_room = ROOM_FOR_THE_GAUGES * nearer_limit(goal);
    if closing.risk * plan.gauge_sigma > gauge_room {
        let sigma = closing.unit.fine(gauge_room / closing.risk);
        format!("The gauges must come under a joint σ of {sigma}.")
    } else if is_off_centre(plan, goal) {
        off_centre_advice(plan, closing)
    } else {
        "Make the parts' spreads alike, widen the limits, or add a compensator.".into()
    }
}

fn nomogram_plot(plan: &Plan) -> Plot {
    let groups = format!("{} groups", plan.groups);
    let mut plot = Plot::new("Nomogram", "cells per part", "σ²")
        .logarithmic()
        .level(plan.for_groups.variance, FAINT, groups);
    if plan.for_tolerance.variance < 1.0 {
        plot = plot.level(plan.for_tolerance.variance, ALARM, "");
    }
    for (mode, ink) in MODES {
        let points = PLOTTED_RACKS.map(|cells| (cells as f64, variance(mode, cells)));
        plot = plot.with(Shape::Line, ink, mode.word(), points);
    }
    plot
}

/// The worst kit and the yield, by the size of the rack.
fn sweep_plots(plan: &Plan, closing: &Closing, goal: Goal) -> [Plot; 2] {
    let unit = closing.unit.to_string();
    let mut worst_plot = Plot::new("Worst kit, optimal", "cells per part", unit)
        .logarithmic()
        .level(nearer_limit(goal), ALARM, "limit");
    let mut yield_plot = Plot::new("Yield, optimal", "cells per part", "%")
        .logarithmic()
        .level(100.0 * plan.wanted_yield, ALARM, "wanted");
    for (plotted_mode, ink) in MODES {
        let mut worst_kits = Vec::new();
        let mut yields = Vec::new();
        for outcome in &plan.sweep {
            if let Way::Kitting { mode, cells, .. } = outcome.way
                && mode == plotted_mode
            {
                worst_kits.push((cells as f64, outcome.spreads[0].worst));
                yields.push((cells as f64, 100.0 * outcome.good_share));
            }
        }
        worst_plot = worst_plot.with(Shape::Line, ink, plotted_mode.word(), worst_kits);
        yield_plot = yield_plot.with(Shape::Line, ink, plotted_mode.word(), yields);
    }
    [worst_plot, yield_plot]
}

fn working(plan: &Plan) -> Block {
    let sorting_bits = EXAMPLE_PIECES as f64 * (plan.groups as f64).log2();
    Block::Working(vec![
        "The nomogram holds the variance of a normal sample's extreme (discrete) or middle \
         (continuous) order statistic against that within one of g equal groups over ±3σ, \
         or against (distance to the limit / tσ)². \
         It takes the rack for a fresh sample, which a continuous rack is not."
            .into(),
        format!(
            "Ranking {EXAMPLE_PIECES} pieces takes {:.1} bits of information; \
             sorting them into {} groups takes at most {sorting_bits:.1}.",
            ranking_bits(EXAMPLE_PIECES),
            plan.groups
        ),
        format!(
            "The simulation makes {} of each part, all within tolerance as the gauges see them. \
             Matching sees the readings; RMS, worst kit and yield are of the true sizes.",
            plan.comparison[0].kits
        ),
        "Yield is the share of the parts used up that went into good kits. \
         Parts left are those still waiting or taken out. A wait is counted in kits."
            .into(),
    ])
}
