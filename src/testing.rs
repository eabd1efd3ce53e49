//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// 150 H7/f7 with three cells per part.
pub const PAIR: &str = r#"name = "Pair"
unit = "mm"
[kitting]
mode = "continuous"
method = "rank"
cells = 3
[[dimension]]
name = "bore"
part = "housing"
nominal = 150
fit = "H7"
expansion = 11.5
[[dimension]]
name = "shaft"
nominal = 150
lower = -0.083
upper = -0.043
[[closing]]
name = "clearance"
links = { bore = 1, shaft = -1 }
min = 0.073
max = 0.093
"#;

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

#[track_caller]
pub fn assert_near(got: f64, expected: f64, within: f64) {
    assert!(
        (got - expected).abs() <= within,
        "got {got}, expected {expected} ± {within}"
    );
}
