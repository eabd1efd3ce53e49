//! A recipe's production as tables and charts.

use super::document::{Block, Document, Tone, percent, rounded};
use super::plot::{ALARM, FAINT, MAIN, Plot, Shape};
use crate::analysis::Histogram;
use crate::analysis::control::{Chart, Rule, Study};
use crate::analysis::production::{Gain, Production, Series};
use crate::recipe::Unit;

const PLOTTED_POINTS: usize = 200;
/// Of more signals of one rule, only the last is named.
const NAMED_SIGNALS: usize = 3;
const NO_FIGURE: &str = "–";
const SERIES_HEADER: [&str; 9] = [
    "size",
    "count",
    "mean",
    "s",
    "in limits",
    "Cp",
    "Cpk",
    "Pp",
    "Ppk",
];
const CHART_HEADER: [&str; 5] = ["chart", "lower limit", "centre", "upper limit", "run rules"];

pub fn add_production(document: &mut Document, production: &Production) {
    let mut all: Vec<&Series> = Vec::new();
    all.extend(&production.closings);
    all.extend(&production.dimensions);
    document.table(SERIES_HEADER, all.iter().copied().map(series_row));
    if let Some(study) = all.iter().find_map(|series| series.study.as_ref()) {
        document.text(format!(
            "Cp and Cpk use σ within subgroups: the {}. Pp and Ppk use the overall s.",
            study.sigma_within_method
        ));
    }
    warn_of_ordered_values(document, &all);
    for series in all {
        if series.count > 0 {
            add_series(document, series);
        }
    }
}

fn series_row(series: &Series) -> [String; 9] {
    let unit = series.unit;
    let mean = match series.mean {
        Some(mean) => format!("{} {unit}", rounded(mean, unit)),
        None => NO_FIGURE.into(),
    };
    let s = match series.s {
        Some(s) => unit.fine(s),
        None => NO_FIGURE.into(),
    };
    let in_limits = match series.good_share {
        Some(share) => percent(share),
        None => NO_FIGURE.into(),
    };
    let [cp, cpk, pp, ppk] = match &series.study {
        Some(study) => [study.cp, study.cpk, study.pp, study.ppk].map(capability),
        None => [NO_FIGURE; 4].map(String::from),
    };
    let name = series.name.clone();
    let count = series.count.to_string();
    [name, count, mean, s, in_limits, cp, cpk, pp, ppk]
}

fn capability(index: f64) -> String {
    format!("{index:.2}")
}

fn warn_of_ordered_values(document: &mut Document, all: &[&Series]) {
    let mut names = Vec::new();
    for series in all {
        if let Some(study) = &series.study
            && study.is_ordered
        {
            names.push(series.name.as_str());
        }
    }
    if names.is_empty() {
        return;
    }
    let text = format!(
        "Go by Pp and Ppk for {}: neighbouring values are far more alike than all are, \
         as with drift or with a batch's kits.",
        names.join(", ")
    );
    document.verdict(Tone::Caution, text);
}

fn add_series(document: &mut Document, series: &Series) {
    let unit = series.unit;
    let min = rounded(series.limits.min, unit);
    let max = rounded(series.limits.max, unit);
    document.heading(format!("{}: {min} to {max} {unit}", series.name));
    if let Some(gain) = &series.gain {
        add_gain(document, gain, unit);
    }
    if let Some(statement) = &series.statement {
        document.text(format!("No further figures: {statement}."));
    }
    let mut plots = vec![Plot::histogram(
        "Histogram",
        format!("{} ({unit})", series.name),
        &Histogram::of_measured(&series.values),
        Some(series.limits),
    )];
    if let Some(study) = &series.study {
        let mut rows = Vec::new();
        for chart in charts_of(study) {
            plots.push(chart.plot(unit));
            rows.push(chart.row(unit));
        }
        document.table(CHART_HEADER, rows);
    }
    document.add(Block::Plots(plots));
}

fn add_gain(document: &mut Document, gain: &Gain, unit: Unit) {
    let mut text = format!(
        "Kits lie {} RMS from target, where random assembly of the same parts gives {}",
        unit.fine(gain.matched),
        unit.fine(gain.random)
    );
    if gain.matched > 0.0 {
        text += &format!(": {:.1} times as tight", gain.random / gain.matched);
    }
    text.push('.');
    let tone = if gain.matched < gain.random {
        Tone::Good
    } else {
        Tone::Caution
    };
    document.verdict(tone, text);
}

struct TitledChart<'a> {
    title: &'static str,
    /// What each of its points stands for.
    x_name: &'static str,
    chart: &'a Chart,
}

fn charts_of(study: &Study) -> Vec<TitledChart<'_>> {
    let mut charts = vec![TitledChart {
        title: "Individuals",
        x_name: "value",
        chart: &study.individuals,
    }];
    if let Some(chart) = &study.xbar {
        charts.push(TitledChart {
            title: "Subgroup means",
            x_name: "subgroup",
            chart,
        });
    }
    if let Some(chart) = &study.range {
        charts.push(TitledChart {
            title: "Subgroup ranges",
            x_name: "subgroup",
            chart,
        });
    }
    charts
}

impl TitledChart<'_> {
    fn row(&self, unit: Unit) -> [String; 5] {
        let chart = self.chart;
        let decimals = unit.decimals() + 2;
        [
            self.title.into(),
            format!("{:.decimals$}", chart.limits.min),
            format!("{:.decimals$}", chart.centre),
            format!("{:.decimals$}", chart.limits.max),
            describe_signals(chart),
        ]
    }

    /// Of the latest points, which are numbered from 1.
    fn plot(&self, unit: Unit) -> Plot {
        let chart = self.chart;
        let last = chart.points.len();
        let first = last.saturating_sub(PLOTTED_POINTS) + 1;
        let point = |number: usize| (number as f64, chart.points[number - 1]);
        let mut signals = Vec::new();
        for signal in &chart.signals {
            if signal.point >= first {
                signals.push(point(signal.point));
            }
        }
        Plot::new(self.title, self.x_name, unit.to_string())
            .counted()
            .with(Shape::Line, MAIN, "", (first..=last).map(point))
            .with(Shape::Dots, ALARM, "", signals)
            .level(chart.limits.max, ALARM, "UCL")
            .level(chart.centre, FAINT, "")
            .level(chart.limits.min, ALARM, "LCL")
    }
}

fn describe_signals(chart: &Chart) -> String {
    let mut broken_rules = Vec::new();
    for rule in Rule::ALL {
        if let Some(places) = where_broken(chart, rule) {
            broken_rules.push(format!("{} {places}", rule.words()));
        }
    }
    if broken_rules.is_empty() {
        return "no signal".into();
    }
    broken_rules.join("; ")
}

fn where_broken(chart: &Chart, rule: Rule) -> Option<String> {
    let mut points = Vec::new();
    for signal in &chart.signals {
        if signal.rule == rule {
            points.push(signal.point.to_string());
        }
    }
    let last = points.last()?;
    if points.len() <= NAMED_SIGNALS {
        Some(format!("at {}", points.join(", ")))
    } else {
        Some(format!("{} times, last at {last}", points.len()))
    }
}
