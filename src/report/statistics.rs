//! A recipe's production as tables and charts.

use super::document::{percent, rounded};
use super::plot::{ALARM, FAINT, MAIN, Plot, Shape};
use super::{Block, Document, Tone};
use crate::analysis::Histogram;
use crate::analysis::control::{Chart, GaugeStudy, Rule};
use crate::analysis::production::{Production, Series};
use crate::recipe::{Closing, Dimension};
use crate::text::counted;

const PLOTTED_POINTS: usize = 200;
/// The usual bar for Cpk, Ppk, Cg and Cgk.
const CAPABLE: f64 = 1.33;

pub fn add_production(document: &mut Document, production: &Production) {
    let all = || production.closings.iter().chain(&production.dimensions);
    let row = |series: &Series| {
        let index = |pick: fn(&crate::analysis::control::Study) -> f64| {
            series
                .study
                .as_ref()
                .map_or("–".into(), |study| format!("{:.2}", pick(study)))
        };
        [
            series.name.clone(),
            series.count.to_string(),
            series.mean.map_or("–".into(), |mean| {
                format!("{} {}", rounded(mean, series.unit), series.unit)
            }),
            series.s.map_or("–".into(), |s| series.unit.fine(s)),
            series.good_share.map_or("–".into(), percent),
            index(|study| study.cp),
            index(|study| study.cpk),
            index(|study| study.pp),
            index(|study| study.ppk),
        ]
    };
    document.table(
        [
            "size",
            "count",
            "mean",
            "s",
            "in limits",
            "Cp",
            "Cpk",
            "Pp",
            "Ppk",
        ],
        all().map(row),
    );
    if let Some(study) = all().find_map(|series| series.study.as_ref()) {
        document.text(format!(
            "Cp and Cpk use σ within subgroups: the {}. Pp and Ppk use the overall s.",
            study.sigma_within_method
        ));
    }
    let ordered =
        all().filter(|series| series.study.as_ref().is_some_and(|study| study.is_ordered));
    let ordered: Vec<&str> = ordered.map(|series| series.name.as_str()).collect();
    if !ordered.is_empty() {
        let cause = "neighbouring values are far more alike than all are, as with drift or with a batch's kits";
        document.verdict(
            Tone::Caution,
            format!("Go by Pp and Ppk for {}: {cause}.", ordered.join(", ")),
        );
    }
    all()
        .filter(|series| series.count > 0)
        .for_each(|series| add_series(document, series));
}

fn add_series(document: &mut Document, series: &Series) {
    let unit = series.unit;
    document.heading(format!(
        "{}: {} to {} {unit}",
        series.name,
        rounded(series.limits.min, unit),
        rounded(series.limits.max, unit)
    ));
    if let Some(gain) = &series.gain {
        let times = if gain.matched > 0.0 {
            format!(": {:.1} times as tight", gain.random / gain.matched)
        } else {
            String::new()
        };
        let tone = if gain.matched < gain.random {
            Tone::Good
        } else {
            Tone::Caution
        };
        document.verdict(
            tone,
            format!(
                "Kits lie {} RMS from target, where random assembly of the same parts gives {}{times}.",
                unit.fine(gain.matched),
                unit.fine(gain.random)
            ),
        );
    }
    let mut plots = vec![Plot::histogram(
        "Histogram",
        format!("{} ({unit})", series.name),
        &Histogram::of_measured(&series.values),
        Some(series.limits),
    )];
    series
        .statement
        .iter()
        .for_each(|statement| document.text(format!("No further figures: {statement}.")));
    if let Some(study) = &series.study {
        let charts = [
            ("Individuals", "value", Some(&study.individuals)),
            ("Subgroup means", "subgroup", study.xbar.as_ref()),
            ("Subgroup ranges", "subgroup", study.range.as_ref()),
        ];
        let charts: Vec<_> = charts
            .into_iter()
            .filter_map(|(title, counted, chart)| Some((title, counted, chart?)))
            .collect();
        plots.extend(charts.iter().map(|&(title, x_name, chart)| {
            chart_plot(Plot::new(title, x_name, unit.to_string()), chart)
        }));
        let fine = |value: f64| format!("{value:.*}", unit.decimals() + 2);
        let row = |&(title, _, chart): &(&str, &str, &Chart)| {
            [
                title.into(),
                fine(chart.limits.min),
                fine(chart.centre),
                fine(chart.limits.max),
                signals(chart),
            ]
        };
        document.table(
            ["chart", "lower limit", "centre", "upper limit", "run rules"],
            charts.iter().map(row),
        );
    }
    document.add(Block::Plots(plots));
}

fn signals(chart: &Chart) -> String {
    let of_rule = |rule: Rule| {
        let points: Vec<String> = chart
            .signals
            .iter()
            .filter(|signal| signal.rule == rule)
            .map(|signal| signal.point.to_string())
            .collect();
        let places = if points.len() <= 3 {
            format!("at {}", points.join(", "))
        } else {
            format!("{} times, last at {}", points.len(), points.last()?)
        };
        (!points.is_empty()).then(|| format!("{} {places}", rule.words()))
    };
    Some(
        Rule::ALL
            .into_iter()
            .filter_map(of_rule)
            .collect::<Vec<_>>()
            .join("; "),
    )
    .filter(|text| !text.is_empty())
    .unwrap_or("no signal".into())
}

fn chart_plot(plot: Plot, chart: &Chart) -> Plot {
    let first = chart.points.len().saturating_sub(PLOTTED_POINTS) + 1;
    let point = |number: usize| (number as f64, chart.points[number - 1]);
    plot.counted()
        .with(
            Shape::Line,
            MAIN,
            "",
            (first..=chart.points.len()).map(point),
        )
        .with(
            Shape::Dots,
            ALARM,
            "",
            chart
                .signals
                .iter()
                .map(|signal| signal.point)
                .filter(|&number| number >= first)
                .map(point),
        )
        .level(chart.limits.max, ALARM, "UCL")
        .level(chart.centre, FAINT, "")
        .level(chart.limits.min, ALARM, "LCL")
}

pub fn gauge_study(
    dimension: &Dimension,
    closing: &Closing,
    values: &[f64],
    study: &Result<GaugeStudy, String>,
) -> Document {
    let (mut document, unit) = (
        Document::new(
            "Gauge study",
            format!(
                "{}, against the tolerance of {}",
                dimension.name, closing.name
            ),
        ),
        dimension.unit,
    );
    let study = match study {
        Ok(study) => study,
        Err(statement) => {
            document.verdict(Tone::Caution, format!("No figures: {statement}."));
            return document;
        }
    };
    let needed = unit.fine(0.2 * study.tolerance / (6.0 * CAPABLE));
    match (study.cg >= CAPABLE, study.cgk.is_none_or(|cgk| cgk >= CAPABLE)) {
        (true, true) => {
            document.verdict(Tone::Good, format!("Capable: the gauge is fine enough to match to {}.", closing.name))
        }
        (true, false) => document.verdict(Tone::Bad, "Repeatable, but off: master the gauge, and repeat the study."),
        (false, _) => document.verdict(
            Tone::Bad,
            format!("Not capable: kits will be no better than this gauge. Its s must come down to {needed}."),
        ),
    }
    let rows = [
        ("readings", Some(counted(study.count, "reading"))),
        (
            "mean",
            Some(format!("{} {unit}", rounded(study.mean, unit))),
        ),
        ("s", Some(unit.fine(study.s))),
        ("bias", study.bias.map(|bias| unit.fine(bias))),
        (
            "closing tolerance, on this dimension",
            Some(unit.fine(study.tolerance)),
        ),
        ("Cg = 0.2·T / 6s", Some(format!("{:.2}", study.cg))),
        (
            "Cgk = (0.1·T − |bias|) / 3s",
            study.cgk.map(|cgk| format!("{cgk:.2}")),
        ),
    ];
    document.table(
        ["result", "value"],
        rows.into_iter()
            .filter_map(|(name, value)| Some([name.into(), value?])),
    );
    document.text(format!(
        "{CAPABLE} or more is capable.{}",
        if study.cgk.is_none() {
            " For Cgk, give the piece's true size with --reference."
        } else {
            ""
        }
    ));
    let run = Plot::new("Readings", "reading", unit.to_string())
        .counted()
        .with(
            Shape::Line,
            MAIN,
            "",
            (1..).map(f64::from).zip(values.iter().copied()),
        );
    let centre = study.mean - study.bias.unwrap_or(0.0);
    document.add(Block::Plots(vec![
        run.level(centre + 0.1 * study.tolerance, ALARM, "+0.1·T")
            .level(centre - 0.1 * study.tolerance, ALARM, "−0.1·T"),
    ]));
    document
}
