//! What the machinists should change: an offset between the processes, unequal spreads, drift.
//!
//! It watches parts as they arrive, not kits as they leave, since a rack hides an offset for a while.

use std::collections::{BTreeMap, VecDeque};

use serde::{Deserialize, Serialize};

use crate::matching::Scheme;
use crate::recipe::{Closing, Dimension, Goal, Recipe, Size};

/// The cumulative sum is tuned to a shift of twice this, in standard deviations of random assembly.
const SLACK: f64 = 0.16;
const ALARM: f64 = 16.6;
/// However steady the processes, a shift under this share of the closing tolerance is not worth a word.
const LEAST_SHIFT: f64 = 0.05;
const LONG_MEMORY: f64 = 300.0;
const SHORT_MEMORY: f64 = 50.0;
/// Spreads and drift are judged only after this many sets of parts.
const WARM_UP: f64 = 120.0;
/// Each warning starts at its first level and ends at its second.
const SPREAD_RATIO: (f64, f64) = (1.45, 1.25);
const DRIFT_IN_SIGMAS: (f64, f64) = (0.42, 0.2);
const MAX_UNPAIRED: usize = 128;

/// Stored with the station. Sizes are shares, in the closing link's unit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Watch {
    links: Vec<LinkWatch>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct LinkWatch {
    streams: Vec<Stream>,
    seen: f64,
    /// Upwards and downwards.
    runs: [Run; 2],
    is_unequal: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Stream {
    /// One piece of each part makes an observation, so a part that is measured ahead waits here.
    unpaired: VecDeque<f64>,
    mean: f64,
    recent_mean: f64,
    variance: f64,
    is_drifting: bool,
}

/// The observations since the cumulative sum was last zero.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Run {
    sum: f64,
    length: f64,
    means: Vec<f64>,
    is_alarmed: bool,
}

fn bases(recipe: &Recipe) -> Vec<f64> {
    Scheme::new(recipe)
        .empty_stock()
        .windows
        .iter()
        .map(|window| Size::from_steps(window.base).to_f64())
        .collect()
}

fn latch(is_on: bool, value: f64, (starts, ends): (f64, f64)) -> bool {
    value > if is_on { ends } else { starts }
}

impl Watch {
    /// `shares` has one entry for each closing link with limits.
    pub fn observe(&mut self, recipe: &Recipe, part: usize, shares: &[i64]) {
        self.links.resize_with(shares.len(), LinkWatch::default);
        for (((link, &share), (closing, goal)), base) in self
            .links
            .iter_mut()
            .zip(shares)
            .zip(recipe.judged())
            .zip(bases(recipe))
        {
            link.streams
                .resize_with(recipe.parts.len(), Stream::default);
            let unpaired = &mut link.streams[part].unpaired;
            unpaired.push_back(Size::from_steps(share).to_f64());
            unpaired.drain(..unpaired.len().saturating_sub(MAX_UNPAIRED));
            if link
                .streams
                .iter()
                .all(|stream| !stream.unpaired.is_empty())
            {
                link.step(
                    base,
                    goal,
                    super::chain::Terms::new(closing, &recipe.dimensions).sigma(),
                );
            }
        }
    }

    /// By topic.
    pub fn warnings(&self, recipe: &Recipe) -> BTreeMap<String, String> {
        let mut warnings = BTreeMap::new();
        for ((link, (closing, _)), base) in
            self.links.iter().zip(recipe.judged()).zip(bases(recipe))
        {
            let names = Names { recipe, closing };
            // A compensator is there to take up offsets and spreads.
            if closing.compensator.is_none() {
                let offset = link
                    .runs
                    .iter()
                    .find(|run| run.is_alarmed)
                    .and_then(|run| names.offset(run, base));
                warnings.extend(offset.map(|text| (format!("offset: {}", closing.name), text)));
                warnings.extend(
                    link.is_unequal
                        .then(|| names.spreads(link))
                        .flatten()
                        .map(|text| (format!("spread: {}", closing.name), text)),
                );
            }
            for (part, stream) in link
                .streams
                .iter()
                .enumerate()
                .filter(|(_, stream)| stream.is_drifting)
            {
                warnings.extend(names.lever(part).map(|(dimension, coefficient)| {
                    let moved = (stream.recent_mean - stream.mean) / coefficient;
                    let (way, amount) = (
                        if moved > 0.0 { "up" } else { "down" },
                        dimension.unit.fine(moved.abs()),
                    );
                    (
                        format!("drift: {}", dimension.name),
                        format!(
                            "{} has drifted {way} by {amount}; check the tool and the temperature",
                            dimension.name
                        ),
                    )
                }));
            }
        }
        warnings
    }
}

impl LinkWatch {
    /// `expected_sigma` comes from the recipe, and stands in until the streams have shown their own.
    fn step(&mut self, base: f64, goal: Goal, expected_sigma: f64) {
        let shares: Vec<f64> = self
            .streams
            .iter_mut()
            .filter_map(|stream| stream.unpaired.pop_front())
            .collect();
        let (tolerance, trust) = (
            goal.limits.width().to_f64(),
            (self.seen / SHORT_MEMORY).min(1.0),
        );
        let variance = trust
            * self
                .streams
                .iter()
                .map(|stream| stream.variance)
                .sum::<f64>()
            + (1.0 - trust) * expected_sigma.powi(2);
        let z = (base + shares.iter().sum::<f64>())
            / variance.sqrt().max(LEAST_SHIFT * tolerance / (2.0 * SLACK));
        for (run, z) in self.runs.iter_mut().zip([z, -z]) {
            // Clipped, so that one stray piece is no shift; capped, so that a warning ends soon after its cause.
            run.sum = (run.sum + z.min(4.0) - SLACK).min(ALARM);
            run.length += 1.0;
            run.means.resize(shares.len(), 0.0);
            run.means
                .iter_mut()
                .zip(&shares)
                .for_each(|(mean, share)| *mean += (share - *mean) / run.length.min(LONG_MEMORY));
            run.is_alarmed |= run.sum >= ALARM;
            if run.sum <= 0.0 {
                *run = Run::default();
            }
        }
        self.seen += 1.0;
        let (long, short) = (self.seen.min(LONG_MEMORY), self.seen.min(SHORT_MEMORY));
        for (stream, share) in self.streams.iter_mut().zip(shares) {
            let before = share - stream.recent_mean;
            stream.recent_mean += before / short;
            stream.mean += (share - stream.mean) / long;
            stream.variance += (before * (share - stream.recent_mean) - stream.variance) / long;
            let scale = stream
                .variance
                .sqrt()
                .max(LEAST_SHIFT * tolerance / DRIFT_IN_SIGMAS.0);
            stream.is_drifting = self.seen >= WARM_UP
                && latch(
                    stream.is_drifting,
                    (stream.recent_mean - stream.mean).abs() / scale,
                    DRIFT_IN_SIGMAS,
                );
        }
        let (_, widest, others) = self.spreads();
        self.is_unequal = self.seen >= WARM_UP
            && others > 0.0
            && widest - others > LEAST_SHIFT * tolerance
            && latch(self.is_unequal, widest / others, SPREAD_RATIO);
    }

    /// The part with the widest spread, that spread, and what the others can cancel of it.
    fn spreads(&self) -> (usize, f64, f64) {
        let sigmas = || self.streams.iter().map(|stream| stream.variance.sqrt());
        let (widest, part) = sigmas()
            .zip(0..)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or_default();
        (part, widest, sigmas().sum::<f64>() - widest)
    }
}

struct Names<'a> {
    recipe: &'a Recipe,
    closing: &'a Closing,
}

impl Names<'_> {
    /// The part's dimension that moves the link most, with its coefficient.
    fn lever(&self, part: usize) -> Option<(&Dimension, f64)> {
        let own = self.recipe.parts[part].dimensions.iter().map(|&index| {
            (
                &self.recipe.dimensions[index],
                self.closing.coefficients[index],
            )
        });
        own.filter(|&(_, coefficient)| coefficient != 0.0)
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    }

    fn others(&self, part: usize) -> String {
        let others: Vec<&str> = (0..self.recipe.parts.len())
            .filter(|&other| other != part)
            .filter_map(|other| Some(&*self.lever(other)?.0.name))
            .collect();
        if let [only] = others[..] {
            format!("this {only}")
        } else {
            self.closing.name.clone()
        }
    }

    /// Blames the part that is furthest from the middle of its tolerance in the direction of the offset.
    fn offset(&self, run: &Run, base: f64) -> Option<String> {
        let offset = base + run.means.iter().sum::<f64>();
        let parts = (0..run.means.len()).filter(|&part| self.lever(part).is_some());
        let part =
            parts.max_by(|&a, &b| (run.means[a] * offset).total_cmp(&(run.means[b] * offset)))?;
        let (Dimension { name, unit, .. }, coefficient) = self.lever(part)?;
        let (side, verb) = if offset / coefficient > 0.0 {
            ("large", "lower")
        } else {
            ("small", "raise")
        };
        let amount = unit.fine((offset / coefficient).abs());
        Some(format!(
            "{name} runs {amount} {side} for {}; {verb} the {name} size by {amount}",
            self.others(part)
        ))
    }

    fn spreads(&self, link: &LinkWatch) -> Option<String> {
        let (part, widest, others) = link.spreads();
        let (Dimension { name, unit, .. }, coefficient) = self.lever(part)?;
        let goal = unit.fine(others / coefficient.abs());
        Some(format!(
            "{name} scatters {:.1} times as widely as its mates can cancel; bring its σ down to {goal}",
            widest / others
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::seeded;
    use crate::recipe::Law;
    use crate::testing::PAIR;

    /// The warnings after each kit of the H7/f7 pair. `shaft` turns a shaft's centred deviation, in µm, into its own.
    fn run(
        seed: u64,
        shaft: impl Fn(usize, f64) -> f64,
    ) -> impl Iterator<Item = BTreeMap<String, String>> {
        let (recipe, mut rng, mut watch) =
            (Recipe::parse(PAIR).unwrap(), seeded(seed), Watch::default());
        (0..).map(move |kit| {
            for (part, sign) in [(0, 1.0), (1, -1.0)] {
                let made = std::iter::repeat_with(|| 40.0 * Law::NORMAL.share(&mut rng))
                    .map(|size| if part == 1 { shaft(kit, size) } else { size });
                watch.observe(
                    &recipe,
                    part,
                    &made
                        .filter(|size| size.abs() <= 20.0)
                        .take(1)
                        .map(|size| (sign * size * 1e6) as i64)
                        .collect::<Vec<_>>(),
                );
            }
            watch.warnings(&recipe)
        })
    }

    /// The delays of `runs` shifts of 3 µm, and the kits per false alarm in `kits` kits.
    fn performance(runs: u64, kits: usize) -> (Vec<usize>, f64) {
        let delay = |seed| {
            let mut shifted = run(seed, |kit, size| size - if kit >= 200 { 3.0 } else { 0.0 })
                .skip(200)
                .peekable();
            shifted.peek()?.is_empty().then(|| {
                1 + shifted
                    .take_while(|warnings| !warnings.contains_key("offset: clearance"))
                    .count()
            })
        };
        let mut delays: Vec<usize> = (0..runs).filter_map(delay).collect();
        delays.sort_unstable();
        let counts: Vec<usize> = run(u64::MAX, |_, size| size)
            .take(kits)
            .map(|warnings| warnings.len())
            .collect();
        (
            delays,
            kits as f64 / counts.windows(2).filter(|pair| pair[1] > pair[0]).count() as f64,
        )
    }

    #[test]
    fn a_shift_of_3_microns_is_flagged_within_100_kits_and_false_alarms_are_rare() {
        let (delays, kits_per_alarm) = performance(60, 60_000);
        assert!(
            delays[delays.len() / 2] < 100 && kits_per_alarm > 2000.0,
            "{delays:?} {kits_per_alarm}"
        );
    }

    /// Prints the figures in docs/supervisor.md.
    #[test]
    #[ignore = "takes minutes without --release"]
    fn the_offset_warning_at_length() {
        let (delays, kits_per_alarm) = performance(4000, 4_000_000);
        let (mean, within) = (
            delays.iter().sum::<usize>() / delays.len(),
            100 * delays.partition_point(|&delay| delay <= 100) / delays.len(),
        );
        let [median, late] = [50, 95].map(|percent| delays[delays.len() * percent / 100]);
        println!(
            "delay: mean {mean}, median {median}, 95 % by {late}, {within} % within 100 kits; a false alarm in {kits_per_alarm:.0} kits"
        );
        assert!(mean < 100 && kits_per_alarm > 2000.0);
    }

    #[test]
    fn the_advice_names_the_part_the_direction_and_the_amount_and_ends_with_its_cause() {
        let mut warnings = run(1, |kit, size| size - if kit < 600 { 3.0 } else { 0.0 });
        let advice = warnings.nth(599).unwrap()["offset: clearance"].clone();
        let amount: f64 = advice.split(' ').nth(2).unwrap().parse().unwrap();
        assert!(
            (2.0..4.0).contains(&amount)
                && advice
                    == format!(
                        "shaft runs {amount:.1} µm small for this bore; raise the shaft size by {amount:.1} µm"
                    ),
            "{advice}"
        );
        assert!(warnings.take(300).any(|later| later.is_empty()));
    }

    #[test]
    fn unequal_spreads_and_tool_wear_are_named() {
        assert!(
            run(2, |_, size| size / 2.0).nth(300).unwrap()["spread: clearance"]
                .starts_with("bore scatters")
        );
        let mut wearing = run(3, |kit, size| size + kit as f64 / 30.0 - 7.0).take(400);
        assert!(wearing.any(|warnings| {
            warnings
                .get("drift: shaft")
                .is_some_and(|text| text.contains("drifted up"))
        }));
    }
}
