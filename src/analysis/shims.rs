//! A pack of equal thin shims. After Medvedev (2022), with the risk factor that its (6) drops.

use std::f64::consts::TAU;

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, Normal};

use super::compensation::{Case, Run, Simulated};
use super::{root_sum_of_squares, share_below, tidy};
use crate::recipe::compensator::{Kind, Pack};
use crate::recipe::{Compensator, Size, Unit};

const THINNEST_PRACTICAL_MM: f64 = 0.05;
const MAX_STEPS: u32 = 200;
/// Within a step, the error that is left over is uniform.
const STEP_LAMBDA_SQUARED: f64 = 1.0 / 3.0;

#[derive(Serialize)]
pub struct Shims {
    pub name: String,
    pub unit: Unit,
    /// T_Σ, statistically.
    pub scatter: f64,
    pub closing_tolerance: f64,
    /// ε, the root sum of the measuring errors.
    pub error: f64,
    pub roots: Vec<f64>,
    /// The least closing tolerance that any practical pack can hold.
    pub least_tolerance: f64,
    pub pack: Option<Design>,
    pub worst_case: WorstCase,
    /// The shims that the recipe names already, with its nominals as they are.
    pub as_written: Option<Simulated>,
}

#[derive(Serialize)]
pub struct Design {
    pub steps: u32,
    pub thickness: f64,
    pub closing_scatter: f64,
    /// To be added to the sum of the other links, so that the first step needs no shim.
    pub correction: f64,
    /// By count of shims, from none.
    pub shares: Vec<f64>,
    pub products: u64,
    pub mean_stock: f64,
    pub cover: f64,
    pub stock: u64,
    pub simulated: Simulated,
}

#[derive(Serialize)]
pub struct WorstCase {
    pub steps: Option<u32>,
    pub thickness: Option<f64>,
    pub least_tolerance: f64,
}

/// `cover` is the chance that the stock lasts for `products`.
pub fn design(case: Case, products: u64, cover: f64, run: Run) -> Shims {
    let compensator = case.compensator;
    let unit = case.closing.unit;
    let budget = Budget::new(case);
    let mut fewest_steps = None;
    let mut least_tolerance = f64::INFINITY;
    for steps in practical_steps(budget.scatter, unit) {
        let closing_scatter = budget.closing_scatter(steps);
        least_tolerance = least_tolerance.min(closing_scatter);
        // The fewest steps that hold are those of the larger root, rounded up and checked again.
        if fewest_steps.is_none() && tidy(closing_scatter) <= budget.tolerance {
            fewest_steps = Some(steps);
        }
    }
    let pack = fewest_steps.map(|steps| design_pack(case, &budget, steps, products, cover, run));
    let as_written = match compensator.kind {
        Kind::Shims(None) => None,
        _ => Some(case.simulate(compensator, 0.0, run)),
    };
    Shims {
        name: case.closing.name.clone(),
        unit,
        scatter: tidy(budget.scatter),
        closing_tolerance: budget.tolerance,
        error: tidy(budget.error),
        roots: budget.roots(),
        least_tolerance,
        pack,
        worst_case: worst_case(case),
        as_written,
    }
}

/// What shares the closing tolerance, statistically: the errors, the step and the shims themselves.
struct Budget {
    /// Of the other links, which the pack is to take up.
    scatter: f64,
    tolerance: f64,
    risk: f64,
    error: f64,
    /// λ²·ε².
    error_term: f64,
    /// λ²·TK², for each shim in the pack.
    shim_term: f64,
}

impl Budget {
    fn new(case: Case) -> Budget {
        let compensator = case.compensator;
        let shim_tolerance = compensator.tolerance.to_f64();
        let error = root_sum_of_squares(compensator.errors.of_measuring().map(Size::to_f64));
        Budget {
            scatter: case.terms().statistical().width(),
            tolerance: case.limits.width().to_f64(),
            risk: case.closing.risk,
            error,
            error_term: compensator.errors.law.lambda_squared() * error * error,
            shim_term: compensator.law.lambda_squared() * shim_tolerance * shim_tolerance,
        }
    }

    fn closing_scatter(&self, steps: u32) -> f64 {
        let steps = f64::from(steps);
        let step_term = STEP_LAMBDA_SQUARED * (self.scatter / steps).powi(2);
        let pack_term = self.shim_term * (steps - 1.0);
        self.risk * (self.error_term + step_term + pack_term).sqrt()
    }

    /// The thicknesses of a step at which the closing scatter is just the tolerance.
    fn roots(&self) -> Vec<f64> {
        let allowed = (self.tolerance / self.risk).powi(2);
        let p = (self.error_term - allowed - self.shim_term) / STEP_LAMBDA_SQUARED;
        let q = self.scatter * self.shim_term / STEP_LAMBDA_SQUARED;
        cubic_roots(p, q)
    }
}

/// The real roots of x³ + px + q, lowest first.
fn cubic_roots(p: f64, q: f64) -> Vec<f64> {
    let discriminant = (q / 2.0).powi(2) + (p / 3.0).powi(3);
    if discriminant >= 0.0 {
        let root = discriminant.sqrt();
        return vec![(-q / 2.0 + root).cbrt() + (-q / 2.0 - root).cbrt()];
    }
    let radius = 2.0 * (-p / 3.0).sqrt();
    let angle = (3.0 * q / (p * radius)).acos() / 3.0;
    let mut roots = Vec::new();
    for thirds in [2.0, 1.0, 0.0] {
        roots.push(radius * (angle - thirds * TAU / 3.0).cos());
    }
    roots
}

/// The counts of steps that cut `spread` into shims that can be made. One step needs no shim.
fn practical_steps(spread: f64, unit: Unit) -> impl Iterator<Item = u32> {
    let thinnest = match Unit::Mm.factor(unit) {
        Some(factor) => THINNEST_PRACTICAL_MM * factor,
        None => 0.0,
    };
    (1..=MAX_STEPS)
        .take_while(move |&steps| steps == 1 || tidy(spread / f64::from(steps)) >= thinnest)
}

fn design_pack(
    case: Case,
    budget: &Budget,
    steps: u32,
    products: u64,
    cover: f64,
    run: Run,
) -> Design {
    let others = case.terms().statistical();
    let thickness = budget.scatter / f64::from(steps);
    let first_step = if case.compensator.sign < 0.0 {
        others.min + thickness / 2.0
    } else {
        others.max - thickness / 2.0
    };
    let correction = tidy(case.limits.middle().to_f64() - first_step);
    let shares = step_shares(case, first_step, thickness, steps);
    let pack = Pack {
        thickness: Size::nearest(thickness),
        most: steps - 1,
    };
    let compensator = Compensator {
        kind: Kind::Shims(Some(pack)),
        ..case.compensator.clone()
    };
    Design {
        steps,
        thickness: tidy(thickness),
        closing_scatter: budget.closing_scatter(steps),
        correction,
        products,
        mean_stock: tidy(mean_count(&shares) * products as f64),
        cover,
        stock: stock(&shares, products, cover),
        shares,
        simulated: case.simulate(&compensator, correction, run),
    }
}

/// By the normal law; the end steps take the tails. `first_step` is the sum in the middle of the
/// first.
fn step_shares(case: Case, first_step: f64, thickness: f64, steps: u32) -> Vec<f64> {
    let terms = case.terms();
    let mean_needed = (first_step - terms.mean()) * case.compensator.sign;
    let sigma = terms.sigma();
    let mut shares = Vec::new();
    let mut below_step = 0.0;
    for next in 1..steps {
        let edge = (f64::from(next) - 0.5) * thickness;
        let below_next = share_below(edge, mean_needed, sigma);
        shares.push(below_next - below_step);
        below_step = below_next;
    }
    shares.push(1.0 - below_step);
    shares
}

/// Of shims in one product.
fn mean_count(shares: &[f64]) -> f64 {
    let mut mean = 0.0;
    for (count, share) in shares.iter().enumerate() {
        mean += share * count as f64;
    }
    mean
}

/// Never more than a full pack for every product.
fn stock(shares: &[f64], products: u64, cover: f64) -> u64 {
    let products = products as f64;
    let mean = mean_count(shares);
    let mut variance = 0.0;
    for (count, share) in shares.iter().enumerate() {
        variance += share * (count as f64 - mean).powi(2);
    }
    let margin = Normal::standard().inverse_cdf(cover) * (variance * products).sqrt();
    let full_packs = (shares.len() - 1) as f64 * products;
    (mean * products + margin).min(full_packs).ceil() as u64
}

/// With every error and tolerance at its end, so they add up plainly.
fn worst_case(case: Case) -> WorstCase {
    let compensator = case.compensator;
    let tolerance = case.limits.width().to_f64();
    let spread = case.worst_case().width().to_f64();
    let errors = compensator.errors.of_measuring().map(Size::to_f64);
    let error: f64 = errors.iter().sum();
    let mut found = WorstCase {
        steps: None,
        thickness: None,
        least_tolerance: f64::INFINITY,
    };
    for steps in practical_steps(spread, case.closing.unit) {
        let thickness = spread / f64::from(steps);
        let pack_tolerance = f64::from(steps - 1) * compensator.tolerance.to_f64();
        let needed = tidy(error + thickness + pack_tolerance);
        found.least_tolerance = found.least_tolerance.min(needed);
        if found.steps.is_none() && needed <= tolerance {
            found.steps = Some(steps);
            found.thickness = Some(tidy(thickness));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::compensation::TEST_RUN;
    use crate::recipe::Recipe;
    use crate::testing::assert_near;

    fn example(max: f64, effect: &str) -> Shims {
        let recipe = Recipe::parse(&format!(
            "name = 'S'\nunit = 'mm'
            dimension = [{{ name = 'sum', nominal = 2, lower = -0.6, upper = 0.6 }}]
            [[closing]]\nname = 'play'\nlinks = {{ sum = 1 }}\nmin = 0.1\nmax = {max}
            [closing.compensator]\nkind = 'shims'\neffect = '{effect}'\ntolerance = 0.02
            errors = {{ master = 0.02, seating = 0.01, measurement = 0.02 }}"
        ))
        .unwrap();
        design(Case::all(&recipe).next().unwrap(), 1000, 0.99, TEST_RUN)
    }

    #[test]
    fn the_worked_example_for_both_kinds_of_pack() {
        for (effect, correction) in [
            ("reducing", 0.225 - 0.2 / 3.0 - 1.4),
            ("increasing", 0.225 + 0.2 / 3.0 - 2.6),
        ] {
            let shims = example(0.35, effect);
            assert_eq!(shims.error, 0.03);
            assert_eq!(shims.roots.len(), 3);
            assert_near(shims.roots[0], -0.147_484, 1e-6);
            assert_near(shims.roots[1], 0.007_765, 1e-6);
            assert_near(shims.roots[2], 0.139_719, 1e-6);
            let pack = shims.pack.unwrap();
            assert_eq!(pack.steps, 9);
            assert_eq!(pack.mean_stock, 4000.0);
            assert_eq!(pack.stock, 4112);
            assert_near(pack.thickness, 0.133_333, 1e-6);
            assert_near(pack.closing_scatter, 0.23965, 1e-5);
            assert_near(pack.correction, correction, 1e-8);
            let known = [
                0.0098, 0.0380, 0.1109, 0.2108, 0.2611, 0.2108, 0.1109, 0.0380, 0.0098,
            ];
            for (count, known) in known.into_iter().enumerate() {
                assert_near(pack.shares[count], known, 1e-4);
                assert_near(pack.simulated.instructions[count].share, known, 0.006);
            }
            assert_near(pack.simulated.out_of_limits, 0.001, 0.0006);
            assert_eq!(shims.worst_case.steps, None);
            assert_eq!(shims.worst_case.least_tolerance, 0.34);
        }
    }

    #[test]
    fn too_fine_a_tolerance_has_no_positive_root_and_names_one_that_works() {
        let shims = example(0.2, "reducing");
        assert!(shims.pack.is_none());
        assert!(shims.roots.iter().all(|&root| root < 0.0));
        let widened = example(0.1 + shims.least_tolerance + 1e-4, "reducing");
        assert!(widened.pack.is_some());
        assert_eq!(example(0.44, "reducing").worst_case.steps, Some(8));
    }
}
