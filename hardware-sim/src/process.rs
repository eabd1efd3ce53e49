use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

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
    span: (f64, f64),
    rng: Pcg64,
    made: u32,
}

#[derive(Clone, Copy)]
enum Shape {
    Normal,
    Triangular,
    /// Beta(n, 1); uniform at n = 1.
    Rising(f64),
    /// A normal law whose mean moves by Beta(n, 1) over ±l, with the ratio l/3σ.
    Mixed(f64, f64),
}

impl Shape {
    fn parse(law: &str) -> Option<Shape> {
        let number = |text: &str| {
            let (above, below) = text.split_once('/').unwrap_or((text, "1"));
            Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
                .filter(|value| (0.01..=100.0).contains(value))
        };
        Some(match law.split('-').collect::<Vec<_>>()[..] {
            ["normal"] => Shape::Normal,
            ["uniform"] => Shape::Rising(1.0),
            ["triangular"] => Shape::Triangular,
            ["rising", power] => Shape::Rising(number(power)?),
            ["normal", "uniform", ratio] => Shape::Mixed(1.0, number(ratio)?),
            ["normal", "rising", power, ratio] => Shape::Mixed(number(power)?, number(ratio)?),
            _ => return None,
        })
    }

    fn draw(self, rng: &mut Pcg64) -> f64 {
        match self {
            Shape::Normal => rng.sample(StandardNormal),
            Shape::Triangular => f64::midpoint(rng.random(), rng.random()),
            Shape::Rising(power) => rng.random::<f64>().powf(1.0 / power),
            Shape::Mixed(power, ratio) => {
                Shape::Normal.draw(rng) + 6.0 * ratio * Shape::Rising(power).draw(rng)
            }
        }
    }

    /// A law with tails leaves 0.135 % beyond each limit, as the normal law does at 3σ.
    fn span(self) -> (f64, f64) {
        const PILOT: usize = 100_000;
        const TAIL: usize = 135;
        match self {
            Shape::Normal => (-3.0, 3.0),
            Shape::Triangular | Shape::Rising(_) => (0.0, 1.0),
            Shape::Mixed(..) => {
                let mut rng = Pcg64::seed_from_u64(0);
                let mut pilot: Vec<f64> = (0..PILOT).map(|_| self.draw(&mut rng)).collect();
                pilot.sort_unstable_by(f64::total_cmp);
                (pilot[TAIL], pilot[PILOT - TAIL])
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
        let shape = Shape::parse(&self.law).ok_or_else(|| {
            format!(
                "{:?} is no law; use normal, uniform, triangular, rising-N, normal-uniform-R or normal-rising-N-R",
                self.law
            )
        })?;
        let is_finite = [
            self.min,
            self.max,
            self.offset,
            self.wear,
            self.noise,
            self.resolution,
        ]
        .iter()
        .all(|value| value.abs() <= 1e6);
        if !is_finite
            || self.min >= self.max
            || self.resolution < 1e-9
            || self.noise < 0.0
            || self.parts_per_tool == 0
        {
            return Err(
                "`min` must be below `max`, `resolution` and `parts_per_tool` above zero, and `noise` not negative"
                    .into(),
            );
        }
        Ok(Sizes {
            process: self,
            shape,
            span: shape.span(),
            rng: Pcg64::seed_from_u64(seed),
            made: 0,
        })
    }
}

impl Sizes {
    /// What the gauge shows for the next part.
    pub fn reading(&mut self) -> f64 {
        let Process {
            min,
            max,
            offset,
            wear,
            parts_per_tool,
            noise,
            resolution,
            ..
        } = self.process;
        let share = (self.shape.draw(&mut self.rng) - self.span.0) / (self.span.1 - self.span.0);
        let worn = wear * (f64::from(self.made) / f64::from(parts_per_tool) - 0.5);
        self.made = (self.made + 1) % parts_per_tool;
        let seen =
            min + share * (max - min) + offset + worn + noise * Shape::Normal.draw(&mut self.rng);
        (seen / resolution).round() * resolution
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mean_and_deviation(sizes: &mut Sizes, count: usize) -> (f64, f64) {
        let all: Vec<f64> = (0..count).map(|_| sizes.reading()).collect();
        let mean = all.iter().sum::<f64>() / count as f64;
        (
            mean,
            (all.iter().map(|size| (size - mean).powi(2)).sum::<f64>() / count as f64).sqrt(),
        )
    }

    #[test]
    fn laws_have_their_published_asymmetry_and_scatter() {
        for (law, alpha, k) in [
            ("normal", 0.0, 1.0),
            ("uniform", 0.0, 1.73),
            ("rising-3", 0.5, 1.16),
            ("normal-uniform-2", 0.0, 1.39),
        ] {
            let mut sizes = Process {
                law: law.into(),
                ..Process::new(-1.0, 1.0, 1e-6)
            }
            .start(1)
            .unwrap();
            let (mean, deviation) = mean_and_deviation(&mut sizes, 40_000);
            assert!(
                (mean - alpha).abs() < 0.02 && (3.0 * deviation - k).abs() < 0.03,
                "{law}: {mean} {deviation}"
            );
        }
    }

    #[test]
    fn offset_and_wear_move_the_mean_and_a_seed_repeats() {
        let start = || {
            Process {
                offset: 5.0,
                wear: 8.0,
                parts_per_tool: 2000,
                ..Process::new(-1.0, 1.0, 0.5)
            }
            .start(3)
            .unwrap()
        };
        let mut sizes = start();
        let [fresh, worn] = [(); 2].map(|()| mean_and_deviation(&mut sizes, 1000).0);
        assert!(
            (fresh - 3.0).abs() < 0.1 && (worn - 7.0).abs() < 0.1,
            "{fresh} {worn}"
        );
        assert_eq!(start().reading(), start().reading());
        assert_eq!(sizes.reading() % 0.5, 0.0);
    }
}
