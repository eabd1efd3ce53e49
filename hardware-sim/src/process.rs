//! A machining process: seeded sizes that follow a law, with tool wear and a gauge's noise.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

const LARGEST_SETTING: f64 = 1e6;
const FINEST_RESOLUTION: f64 = 1e-9;

/// A machine that makes one dimension, and the gauge that reads it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Process {
    pub min: f64,
    pub max: f64,
    /// `normal`, `uniform`, `triangular`, `rising-N`, `normal-uniform-R` or `normal-rising-N-R`.
    pub law: String,
    /// Moves every size.
    pub offset: f64,
    /// How far the size drifts between two tool changes.
    pub wear: f64,
    pub parts_per_tool: u32,
    /// The gauge's standard deviation.
    pub noise: f64,
    pub resolution: f64,
}

/// An endless, seeded run of readings.
pub struct Sizes {
    process: Process,
    shape: Shape,
    /// The part of the shape's range that fills the tolerance.
    span: Range<f64>,
    rng: Pcg64,
    made: u32,
}

#[derive(Clone, Copy)]
enum Shape {
    Normal,
    Triangular,
    /// Beta(power, 1), which is uniform at a power of 1.
    Rising {
        power: f64,
    },
    /// A normal law whose mean moves by Beta(power, 1) over ±l. The ratio is l/3σ.
    Mixed {
        power: f64,
        ratio: f64,
    },
}

/// A number in a law's name, such as `2` or `1/3`.
fn parse_parameter(text: &str) -> Option<f64> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let above: f64 = above.parse().ok()?;
    let below: f64 = below.parse().ok()?;
    let value = above / below;
    (0.01..=100.0).contains(&value).then_some(value)
}

impl Shape {
    fn parse(law: &str) -> Option<Shape> {
        let words: Vec<&str> = law.split('-').collect();
        let shape = match words[..] {
            ["normal"] => Shape::Normal,
            ["uniform"] => Shape::Rising { power: 1.0 },
            ["triangular"] => Shape::Triangular,
            ["rising", power] => Shape::Rising {
                power: parse_parameter(power)?,
            },
            ["normal", "uniform", ratio] => Shape::Mixed {
                power: 1.0,
                ratio: parse_parameter(ratio)?,
            },
            ["normal", "rising", power, ratio] => Shape::Mixed {
                power: parse_parameter(power)?,
                ratio: parse_parameter(ratio)?,
            },
            _ => return None,
        };
        Some(shape)
    }

    fn draw(self, rng: &mut Pcg64) -> f64 {
        match self {
            Shape::Normal => rng.sample(StandardNormal),
            Shape::Triangular => f64::midpoint(rng.random(), rng.random()),
            Shape::Rising { power } => rng.random::<f64>().powf(1.0 / power),
            Shape::Mixed { power, ratio } => {
                let scatter = Shape::Normal.draw(rng);
                let travel_in_sigmas = 6.0 * ratio;
                let mean = travel_in_sigmas * Shape::Rising { power }.draw(rng);
                scatter + mean
            }
        }
    }

    /// A law with tails leaves 0.135 % beyond each limit, as the normal law does at 3σ.
    fn span(self) -> Range<f64> {
        const PILOT: usize = 100_000;
        const TAIL: usize = 135;
        match self {
            Shape::Normal => -3.0..3.0,
            Shape::Triangular | Shape::Rising { .. } => 0.0..1.0,
            Shape::Mixed { .. } => {
                let mut rng = Pcg64::seed_from_u64(0);
                let mut pilot: Vec<f64> = (0..PILOT).map(|_| self.draw(&mut rng)).collect();
                pilot.sort_unstable_by(f64::total_cmp);
                pilot[TAIL]..pilot[PILOT - TAIL]
            }
        }
    }
}

impl Process {
    /// Normal and centred, with σ a sixth of the tolerance, read by a perfect gauge.
    pub fn new(min: f64, max: f64, resolution: f64) -> Process {
        Process {
            min,
            max,
            law: "normal".into(),
            offset: 0.0,
            wear: 0.0,
            parts_per_tool: 400,
            noise: 0.0,
            resolution,
        }
    }

    /// The error says which setting is wrong.
    pub fn start(self, seed: u64) -> Result<Sizes, String> {
        let Some(shape) = Shape::parse(&self.law) else {
            return Err(format!(
                "{:?} is no law; use normal, uniform, triangular, rising-N, normal-uniform-R \
                 or normal-rising-N-R",
                self.law
            ));
        };
        if !self.has_sound_numbers() {
            let rule = "`min` must be below `max`, `resolution` and `parts_per_tool` above zero, \
                        and `noise` not negative";
            return Err(rule.into());
        }
        Ok(Sizes {
            process: self,
            shape,
            span: shape.span(),
            rng: Pcg64::seed_from_u64(seed),
            made: 0,
        })
    }

    fn has_sound_numbers(&self) -> bool {
        let numbers = [
            self.min,
            self.max,
            self.offset,
            self.wear,
            self.noise,
            self.resolution,
        ];
        let are_finite = numbers.iter().all(|value| value.abs() <= LARGEST_SETTING);
        are_finite
            && self.min < self.max
            && self.resolution >= FINEST_RESOLUTION
            && self.noise >= 0.0
            && self.parts_per_tool > 0
    }
}

impl Sizes {
    /// What the gauge shows for the next part.
    pub fn reading(&mut self) -> f64 {
        let process = &self.process;
        let drawn = self.shape.draw(&mut self.rng);
        let share = (drawn - self.span.start) / (self.span.end - self.span.start);
        let tool_age = f64::from(self.made) / f64::from(process.parts_per_tool);
        let worn = process.wear * (tool_age - 0.5);
        self.made = (self.made + 1) % process.parts_per_tool;

        let size = process.min + share * (process.max - process.min) + process.offset + worn;
        let seen = size + process.noise * Shape::Normal.draw(&mut self.rng);
        (seen / process.resolution).round() * process.resolution
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mean_and_deviation(sizes: &mut Sizes, count: usize) -> (f64, f64) {
        let all: Vec<f64> = (0..count).map(|_| sizes.reading()).collect();
        let mean = all.iter().sum::<f64>() / count as f64;
        let squares: f64 = all.iter().map(|size| (size - mean).powi(2)).sum();
        (mean, (squares / count as f64).sqrt())
    }

    fn wearing_machine() -> Sizes {
        let mut process = Process::new(-1.0, 1.0, 0.5);
        process.offset = 5.0;
        process.wear = 8.0;
        process.parts_per_tool = 2000;
        process.start(3).unwrap()
    }

    #[test]
    fn laws_have_their_published_asymmetry_and_scatter() {
        for (law, alpha, k) in [
            ("normal", 0.0, 1.0),
            ("uniform", 0.0, 1.73),
            ("rising-3", 0.5, 1.16),
            ("normal-uniform-2", 0.0, 1.39),
        ] {
            let mut process = Process::new(-1.0, 1.0, 1e-6);
            process.law = law.into();
            let mut sizes = process.start(1).unwrap();
            let (mean, deviation) = mean_and_deviation(&mut sizes, 40_000);
            assert!((mean - alpha).abs() < 0.02, "{law}: {mean}");
            assert!((3.0 * deviation - k).abs() < 0.03, "{law}: {deviation}");
        }
    }

    #[test]
    fn offset_and_wear_move_the_mean() {
        let mut sizes = wearing_machine();
        let (fresh, _) = mean_and_deviation(&mut sizes, 1000);
        let (worn, _) = mean_and_deviation(&mut sizes, 1000);
        assert!((fresh - 3.0).abs() < 0.1, "{fresh}");
        assert!((worn - 7.0).abs() < 0.1, "{worn}");
    }

    #[test]
    fn a_seed_repeats() {
        assert_eq!(wearing_machine().reading(), wearing_machine().reading());
    }

    #[test]
    fn a_reading_is_a_multiple_of_the_resolution() {
        assert_eq!(wearing_machine().reading() % 0.5, 0.0);
    }
}
