//! Small SVG plots, coloured by the page's style sheet.

use maud::{Markup, html};

use crate::analysis::{Histogram, Range};

const WIDTH: f64 = 480.0;
const HEIGHT: f64 = 240.0;
const LEFT: f64 = 64.0;
const RIGHT: f64 = WIDTH - 18.0;
const TOP: f64 = 18.0;
const BOTTOM: f64 = HEIGHT - 40.0;

/// Classes in the style sheet.
pub const MAIN: &str = "main";
pub const SECOND: &str = "second";
pub const FAINT: &str = "faint";
pub const ALARM: &str = "alarm";

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Line,
    Dots,
    /// With this width.
    Bars(f64),
}

struct Series {
    shape: Shape,
    ink: &'static str,
    name: String,
    points: Vec<(f64, f64)>,
}

struct Rule {
    is_upright: bool,
    at: f64,
    ink: &'static str,
    name: String,
}

#[derive(Default)]
pub struct Plot {
    title: String,
    x_name: String,
    y_name: String,
    is_logarithmic: bool,
    is_counted: bool,
    series: Vec<Series>,
    rules: Vec<Rule>,
}

impl Plot {
    pub fn new(
        title: impl Into<String>,
        x_name: impl Into<String>,
        y_name: impl Into<String>,
    ) -> Plot {
        Plot {
            title: title.into(),
            x_name: x_name.into(),
            y_name: y_name.into(),
            ..Plot::default()
        }
    }

    pub fn histogram(
        title: impl Into<String>,
        x_name: impl Into<String>,
        histogram: &Histogram,
        limits: Option<Range>,
    ) -> Plot {
        let (width, total) = (
            histogram.bin_width(),
            histogram.counts.iter().sum::<u64>().max(1) as f64,
        );
        let bar = |(&count, bin): (&u64, u32)| {
            (count > 0).then(|| {
                (
                    histogram.range.min + (f64::from(bin) + 0.5) * width,
                    100.0 * count as f64 / total,
                )
            })
        };
        let plot = Plot::new(title, x_name, "%").with(
            Shape::Bars(width),
            MAIN,
            "",
            histogram.counts.iter().zip(0..).filter_map(bar),
        );
        limits.into_iter().fold(plot, |plot, limits| {
            plot.upright(limits.min, ALARM, "min")
                .upright(limits.max, ALARM, "max")
        })
    }

    /// Only whole numbers along x.
    pub fn counted(self) -> Plot {
        Plot {
            is_counted: true,
            ..self
        }
    }

    /// Along x.
    pub fn logarithmic(self) -> Plot {
        Plot {
            is_logarithmic: true,
            ..self
        }
    }

    /// A series with a name is in the legend.
    pub fn with(
        mut self,
        shape: Shape,
        ink: &'static str,
        name: &str,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Plot {
        self.series.push(Series {
            shape,
            ink,
            name: name.into(),
            points: points
                .into_iter()
                .filter(|(x, y)| (x + y).is_finite())
                .collect(),
        });
        self
    }

    pub fn level(mut self, at: f64, ink: &'static str, name: impl Into<String>) -> Plot {
        self.rules.push(Rule {
            is_upright: false,
            at,
            ink,
            name: name.into(),
        });
        self
    }

    pub fn upright(mut self, at: f64, ink: &'static str, name: impl Into<String>) -> Plot {
        self.rules.push(Rule {
            is_upright: true,
            at,
            ink,
            name: name.into(),
        });
        self
    }

    fn along(&self, x: f64) -> f64 {
        if self.is_logarithmic { x.ln() } else { x }
    }

    fn extents(&self) -> [Range; 2] {
        let (mut xs, mut ys) = (Vec::new(), Vec::new());
        for series in &self.series {
            for &(x, y) in &series.points {
                let half = if let Shape::Bars(width) = series.shape {
                    width / 2.0
                } else {
                    0.0
                };
                xs.extend([self.along(x - half), self.along(x + half)]);
                ys.extend([y, if half > 0.0 { 0.0 } else { y }]);
            }
        }
        self.rules.iter().for_each(|rule| {
            if rule.is_upright {
                xs.push(self.along(rule.at))
            } else {
                ys.push(rule.at)
            }
        });
        [xs, ys].map(|values| {
            let (min, max) = (
                values.iter().copied().reduce(f64::min).unwrap_or(0.0),
                values.iter().copied().reduce(f64::max).unwrap_or(1.0),
            );
            let margin = if max - min > 1e-9 {
                0.05 * (max - min)
            } else {
                1e-3
            };
            Range {
                min: if min == 0.0 && max > 0.0 {
                    0.0
                } else {
                    min - margin
                },
                max: max + margin,
            }
        })
    }

    pub fn render(&self) -> Markup {
        let [xs, ys] = self.extents();
        let tenth = |pixels: f64| (pixels * 10.0).round() / 10.0;
        let x =
            |value: f64| tenth(LEFT + (self.along(value) - xs.min) / xs.width() * (RIGHT - LEFT));
        let y = |value: f64| tenth(BOTTOM - (value - ys.min) / ys.width() * (BOTTOM - TOP));
        let decades = [2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0_f64]
            .into_iter()
            .filter(|tick| (xs.min..=xs.max).contains(&tick.ln()));
        let x_ticks = if self.is_logarithmic {
            decades.map(|tick| (tick, tick.to_string())).collect()
        } else {
            ticks(xs, if self.is_counted { 1.0 } else { 0.0 })
        };
        html! {
            figure {
                figcaption { (self.title) @for series in self.series.iter().filter(|series| !series.name.is_empty()) { " " span class=(series.ink) { "● " (series.name) } } }
                svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label=(self.title) {
                    @for (tick, label) in ticks(ys, 0.0) {
                        line.grid x1=(LEFT) x2=(RIGHT) y1=(y(tick)) y2=(y(tick)) {}
                        text x=(LEFT - 6.0) y=(y(tick) + 4.0) text-anchor="end" { (label) }
                    }
                    @for (tick, label) in x_ticks {
                        line.grid x1=(x(tick)) x2=(x(tick)) y1=(BOTTOM) y2=(BOTTOM + 4.0) {}
                        text x=(x(tick)) y=(BOTTOM + 17.0) text-anchor="middle" { (label) }
                    }
                    text x=(f64::midpoint(LEFT, RIGHT)) y=(HEIGHT - 6.0) text-anchor="middle" { (self.x_name) }
                    text x=(LEFT - 6.0) y="10" text-anchor="end" { (self.y_name) }
                    @for series in &self.series { g class=(series.ink) {
                        @match series.shape {
                            Shape::Line => polyline points=(series.points.iter().map(|&(a, b)| format!("{},{} ", x(a), y(b))).collect::<String>()) {},
                            Shape::Dots => @for &(a, b) in &series.points { circle cx=(x(a)) cy=(y(b)) r="3" {} },
                            Shape::Bars(width) => @for &(a, b) in &series.points {
                                @let (left, right) = (x(a - 0.46 * width), x(a + 0.46 * width));
                                rect x=(left) y=(y(b)) width=(tenth(right - left).max(1.0)) height=(tenth(y(0.0) - y(b))) {}
                            },
                        }
                    } }
                    @for rule in &self.rules { g class={ "rule " (rule.ink) } {
                        @if rule.is_upright {
                            line x1=(x(rule.at)) x2=(x(rule.at)) y1=(TOP - 4.0) y2=(BOTTOM) {}
                            text x=(x(rule.at)) y="10" text-anchor="middle" { (rule.name) }
                        } @else {
                            line x1=(LEFT) x2=(RIGHT) y1=(y(rule.at)) y2=(y(rule.at)) {}
                            text x=(RIGHT) y=(y(rule.at) - 4.0) text-anchor="end" { (rule.name) }
                        }
                    } }
                }
            }
        }
    }
}

/// Round values within the range, three to six of them.
fn ticks(range: Range, least_step: f64) -> Vec<(f64, String)> {
    let power = 10_f64.powf((range.width() / 6.0).log10().floor());
    let step = [1.0, 2.0, 5.0]
        .map(|factor| factor * power)
        .into_iter()
        .find(|step| range.width() / step <= 6.0)
        .unwrap_or(10.0 * power)
        .max(least_step);
    let (first, decimals) = (
        (range.min / step).ceil(),
        (-step.log10()).ceil().max(0.0) as usize,
    );
    let values = (0..7)
        .map(|index| (first + f64::from(index)) * step)
        .take_while(|&tick| tick <= range.max);
    values
        .map(|tick| (tick, format!("{tick:.decimals$}")))
        .collect()
}
