//! When a streaming gauge has come to rest.

use std::collections::VecDeque;

use super::GaugeConfig;
use crate::recipe::Size;

struct Sample {
    size: Size,
    decimals: usize,
}

/// The latest values since the operator's key.
#[derive(Default)]
pub struct Stability {
    recent: VecDeque<Sample>,
    /// Whether the gauge has sent anything at all.
    pub has_heard: bool,
}

impl Stability {
    /// The gauge itself says that it has not settled.
    pub fn start_again(&mut self) {
        self.recent.clear();
        self.has_heard = true;
    }

    /// Says whether the gauge is now stable.
    pub fn add(&mut self, size: Size, decimals: usize, config: &GaugeConfig) -> bool {
        self.has_heard = true;
        self.recent.push_back(Sample { size, decimals });
        if self.recent.len() > config.stable_count {
            self.recent.pop_front();
        }
        let mut least = size;
        let mut most = size;
        let mut most_decimals = 0;
        for sample in &self.recent {
            least = least.min(sample.size);
            most = most.max(sample.size);
            most_decimals = most_decimals.max(sample.decimals);
        }
        let last_digit = Size::nearest(0.1_f64.powi(most_decimals as i32));
        self.recent.len() == config.stable_count
            && most - least <= config.stable_within.unwrap_or(last_digit)
    }
}
