//! Streams of parts that a continuous rule must cope with. Sizes are in tenths of a micrometre.

use std::f64::consts::TAU;

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};
use rand_pcg::Pcg64;

pub struct Scenario {
    pub name: &'static str,
    pub parts: usize,
    pub cells: usize,
    /// A share of the closing link, given the part and how far the run has gone, from 0 to 1.
    pub draw: fn(&mut Pcg64, usize, f64) -> f64,
}

const SIGMA: f64 = 66.0;

fn normal(rng: &mut Pcg64, mean: f64, sigma: f64) -> f64 {
    loop {
        let size = mean + sigma * rng.sample::<f64, _>(StandardNormal);
        if size.abs() <= 3.0 * SIGMA.max(sigma) {
            return size;
        }
    }
}

/// `first` for the first part, and a centred normal size for the others.
fn beside_normal(rng: &mut Pcg64, part: usize, first: impl Fn(&mut Pcg64) -> f64) -> f64 {
    if part == 0 {
        first(rng)
    } else {
        normal(rng, 0.0, SIGMA)
    }
}

fn stepped(size: f64, step: f64) -> f64 {
    (size / step).round() * step
}

fn skewed(rng: &mut Pcg64) -> f64 {
    (rng.sample::<f64, _>(Exp1).min(5.0) - 1.0) * SIGMA
}

fn after(progress: f64, start: f64, amount: f64) -> f64 {
    if progress > start { amount } else { 0.0 }
}

/// A tool that wears by 24 µm, and is changed this many times in a run.
fn wear(progress: f64, changes: f64) -> f64 {
    240.0 * ((progress * changes).fract() - 0.5)
}

const fn pair(
    name: &'static str,
    cells: usize,
    draw: fn(&mut Pcg64, usize, f64) -> f64,
) -> Scenario {
    Scenario {
        name,
        parts: 2,
        cells,
        draw,
    }
}

const STACK: [f64; 5] = [100.0, 50.0, 50.0, 33.0, 66.0];
const BEARING: [f64; 3] = [50.0, 40.0, 27.0];

#[rustfmt::skip]
pub const SCENARIOS: &[Scenario] = &[
    pair("equal", 50, |rng, _, _| normal(rng, 0.0, SIGMA)),
    pair("5 cells", 5, |rng, _, _| normal(rng, 0.0, SIGMA)),
    pair("200 cells", 200, |rng, _, _| normal(rng, 0.0, SIGMA)),
    pair("1 µm gauge", 50, |rng, _, _| stepped(normal(rng, 0.0, SIGMA), 10.0)),
    pair("5 µm gauge", 50, |rng, _, _| stepped(normal(rng, 0.0, SIGMA), 50.0)),
    pair("5 µm gauge, off centre", 50, |rng, part, _| stepped(beside_normal(rng, part, |rng| normal(rng, 30.0, SIGMA)), 50.0)),
    pair("uniform with normal", 50, |rng, part, _| beside_normal(rng, part, |rng| rng.random_range(-200.0..200.0))),
    pair("skewed alike", 50, |rng, part, _| skewed(rng) * [1.0, -1.0][part]),
    pair("skewed apart", 50, |rng, _, _| skewed(rng)),
    pair("two machines", 50, |rng, part, _| beside_normal(rng, part, |rng| { let side = rng.random_range(0..2); normal(rng, [-70.0, 70.0][side], 25.0) })),
    pair("stray pieces", 50, |rng, _, _| if rng.random_bool(0.02) { rng.random_range(-200.0..200.0) } else { normal(rng, 0.0, 25.0) }),
    pair("8 µm off centre", 50, |rng, part, _| beside_normal(rng, part, |rng| normal(rng, 80.0, 40.0))),
    pair("1 µm off centre", 50, |rng, part, _| beside_normal(rng, part, |rng| normal(rng, 10.0, SIGMA))),
    pair("sudden shift", 50, |rng, part, t| beside_normal(rng, part, |rng| normal(rng, after(t, 0.5, 50.0), SIGMA))),
    pair("large shift and back", 50, |rng, part, t| normal(rng, [after(t, 0.3, 100.0) - after(t, 0.6, 100.0), 0.0][part], 40.0)),
    pair("shift put right", 20, |rng, part, t| beside_normal(rng, part, |rng| normal(rng, 50.0 - after(t, 0.3, 50.0), SIGMA))),
    pair("sudden narrowing", 50, |rng, part, t| beside_normal(rng, part, |rng| normal(rng, 0.0, SIGMA - after(t, 0.5, 40.0)))),
    pair("slow drift", 50, |rng, part, t| beside_normal(rng, part, |rng| normal(rng, 120.0 * (t - 0.5), 50.0))),
    pair("U-shaped", 50, |rng, part, _| beside_normal(rng, part, |rng| 150.0 * rng.random_range(0.0..TAU).sin())),
    pair("a tool lasts 100 parts", 50, |rng, part, t| beside_normal(rng, part, |rng| normal(rng, wear(t, 50.0), 20.0))),
    pair("a tool lasts 250 parts", 50, |rng, part, t| beside_normal(rng, part, |rng| normal(rng, wear(t, 20.0), 20.0))),
    pair("two tools wear", 50, |rng, part, t| normal(rng, wear(t, [17.0, 11.0][part]), 20.0)),
    pair("lots of 60 alternate", 50, |rng, part, t| beside_normal(rng, part, |rng| normal(rng, 50.0 * wear(t, 42.0).signum(), 50.0))),
    Scenario { name: "3 parts off centre", parts: 3, cells: 20, draw: |rng, part, _| normal(rng, [30.0, 0.0, 10.0][part], BEARING[part]) },
    Scenario { name: "3 parts, sudden shift", parts: 3, cells: 20, draw: |rng, part, t| normal(rng, [after(t, 0.5, 40.0), 0.0, 0.0][part], BEARING[part]) },
    Scenario { name: "3 parts, one wide", parts: 3, cells: 20, draw: |rng, part, _| normal(rng, 0.0, [66.0, 20.0, 15.0][part]) },
    Scenario { name: "3 parts, skewed", parts: 3, cells: 20, draw: |rng, part, _| skewed(rng) * BEARING[part] / SIGMA },
    Scenario { name: "5 parts off centre", parts: 5, cells: 10, draw: |rng, part, _| normal(rng, 10.0, STACK[part]) },
];
