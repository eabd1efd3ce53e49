use super::Range;

/// Counts in equal bins. Values beyond the range fall into the end bins.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Histogram {
    #[serde(flatten)]
    pub range: Range,
    pub counts: Vec<u64>,
}

impl Histogram {
    pub fn new(range: Range, bins: usize) -> Histogram {
        Histogram {
            range: Range {
                max: range.max.max(range.min + 1e-9),
                ..range
            },
            counts: vec![0; bins.max(1)],
        }
    }

    /// Bins are whole steps of the gauge, or its rounding would show as a comb.
    pub fn of_measured(values: &[f64]) -> Histogram {
        let mut sorted = values.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let (least, most) = sorted
            .first()
            .zip(sorted.last())
            .map_or((0.0, 0.0), |(least, most)| (*least, *most));
        let step = sorted
            .windows(2)
            .map(|pair| super::tidy(pair[1] - pair[0]))
            .filter(|&gap| gap > 0.0)
            .reduce(f64::min)
            .unwrap_or(1e-6);
        let wanted = (values.len() as f64).sqrt().clamp(5.0, 40.0);
        let width = ((most - least) / wanted / step).ceil().max(1.0) * step;
        let bins = ((most - least + step) / width - 1e-6).ceil();
        let mut histogram = Histogram::new(
            Range {
                min: least - step / 2.0,
                max: least - step / 2.0 + bins * width,
            },
            bins as usize,
        );
        values.iter().for_each(|&value| histogram.add(value));
        histogram
    }

    pub fn bin_width(&self) -> f64 {
        self.range.width() / self.counts.len() as f64
    }

    pub fn add(&mut self, value: f64) {
        let bin =
            (((value - self.range.min) / self.bin_width()) as usize).min(self.counts.len() - 1);
        self.counts[bin] += 1;
    }

    /// The value below which this share lies.
    pub fn quantile(&self, share: f64) -> f64 {
        let mut left = share * self.counts.iter().sum::<u64>() as f64;
        for (bin, &count) in self.counts.iter().enumerate() {
            if left < count as f64 {
                return self.range.min + (bin as f64 + left / count as f64) * self.bin_width();
            }
            left -= count as f64;
        }
        self.range.max
    }

    /// With `factor` bins joined into one.
    pub fn coarser(&self, factor: usize) -> Histogram {
        Histogram {
            range: self.range,
            counts: self
                .counts
                .chunks(factor)
                .map(|bins| bins.iter().sum())
                .collect(),
        }
    }
}
