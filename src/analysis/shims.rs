//! A pack of equal thin shims. After Medvedev (2022), with the risk factor that its (6) drops.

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

/// The real roots of x³ + px + q, lowest first.
fn cubic_roots(p: f64, q: f64) -> Vec<f64> {
    let discriminant = (q / 2.0).powi(2) + (p / 3.0).powi(3);
    if discriminant >= 0.0 {
        return vec![
            (-q / 2.0 + discriminant.sqrt()).cbrt() + (-q / 2.0 - discriminant.sqrt()).cbrt(),
        ];
    }
    let radius = 2.0 * (-p / 3.0).sqrt();
    let angle = (3.0 * q / (p * radius)).acos() / 3.0;
    [2.0, 1.0, 0.0]
        .map(|turn| radius * (angle - turn * std::f64::consts::TAU / 3.0).cos())
        .into()
}

/// `cover` is the chance that the stock lasts for `products`.
pub fn design(case: Case, products: u64, cover: f64, run: Run) -> Shims {
    let Case {
        closing,
        compensator,
        ..
    } = case;
    let (others, risk, tolerance) = (
        case.terms().statistical(),
        closing.risk,
        case.limits.width().to_f64(),
    );
    let (scatter, shim) = (others.width(), compensator.tolerance.to_f64());
    let errors = compensator.errors.of_measuring().map(Size::to_f64);
    let error = root_sum_of_squares(errors);
    let (error_term, shim_term) = (
        compensator.errors.law.lambda_squared() * error * error,
        compensator.law.lambda_squared() * shim * shim,
    );
    let roots = cubic_roots(
        (error_term - (tolerance / risk).powi(2) - shim_term) / STEP_LAMBDA_SQUARED,
        scatter * shim_term / STEP_LAMBDA_SQUARED,
    );
    let closing_scatter = |steps: f64| {
        risk * (error_term
            + STEP_LAMBDA_SQUARED * (scatter / steps).powi(2)
            + shim_term * (steps - 1.0))
            .sqrt()
    };
    let thinnest = Unit::Mm
        .factor(closing.unit)
        .map_or(0.0, |factor| THINNEST_PRACTICAL_MM * factor);
    let practical = |spread: f64| {
        (1..=MAX_STEPS)
            .map(f64::from)
            .take_while(move |&steps| steps == 1.0 || tidy(spread / steps) >= thinnest)
    };
    // The fewest steps that hold are those of the larger root, rounded up and checked again.
    let pack = practical(scatter)
        .find(|&steps| tidy(closing_scatter(steps)) <= tolerance)
        .map(|steps| {
            let thickness = scatter / steps;
            let first_step = if compensator.sign < 0.0 {
                others.min + thickness / 2.0
            } else {
                others.max - thickness / 2.0
            };
            let correction = tidy(case.limits.middle().to_f64() - first_step);
            let shares = step_shares(case, first_step, thickness, steps as u32);
            let mean = shares
                .iter()
                .zip(0..)
                .map(|(share, count)| share * f64::from(count))
                .sum::<f64>();
            let variance = shares
                .iter()
                .zip(0..)
                .map(|(share, count)| share * (f64::from(count) - mean).powi(2))
                .sum::<f64>();
            let margin =
                Normal::standard().inverse_cdf(cover) * (variance * products as f64).sqrt();
            let kind = Kind::Shims(Some(Pack {
                thickness: Size::nearest(thickness),
                most: steps as u32 - 1,
            }));
            Design {
                steps: steps as u32,
                thickness: tidy(thickness),
                closing_scatter: closing_scatter(steps),
                correction,
                shares,
                products,
                mean_stock: tidy(mean * products as f64),
                cover,
                stock: (mean * products as f64 + margin)
                    .min((steps - 1.0) * products as f64)
                    .ceil() as u64,
                simulated: case.simulate(
                    &Compensator {
                        kind,
                        ..compensator.clone()
                    },
                    correction,
                    run,
                ),
            }
        });
    let whole = case.worst_case().width().to_f64();
    let needs =
        |steps: f64| tidy(errors.iter().sum::<f64>() + whole / steps + (steps - 1.0) * shim);
    let steps = practical(whole).find(|&steps| needs(steps) <= tolerance);
    Shims {
        name: closing.name.clone(),
        unit: closing.unit,
        scatter: tidy(scatter),
        closing_tolerance: tolerance,
        error: tidy(error),
        roots,
        least_tolerance: practical(scatter)
            .map(closing_scatter)
            .fold(f64::INFINITY, f64::min),
        pack,
        worst_case: WorstCase {
            steps: steps.map(|steps| steps as u32),
            thickness: steps.map(|steps| tidy(whole / steps)),
            least_tolerance: practical(whole).map(needs).fold(f64::INFINITY, f64::min),
        },
        as_written: (!matches!(compensator.kind, Kind::Shims(None)))
            .then(|| case.simulate(compensator, 0.0, run)),
    }
}

/// By the normal law; the end steps take the tails. `first_step` is the sum in the middle of the first.
fn step_shares(case: Case, first_step: f64, thickness: f64, steps: u32) -> Vec<f64> {
    let (mean, sigma) = (
        (first_step - case.terms().mean()) * case.compensator.sign,
        case.terms().sigma(),
    );
    let below = |step: u32| match step {
        0 => 0.0,
        _ if step == steps => 1.0,
        _ => share_below((f64::from(step) - 0.5) * thickness, mean, sigma),
    };
    (0..steps)
        .map(|step| below(step + 1) - below(step))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::compensation::TEST_RUN;
    use crate::recipe::Recipe;
    use crate::testing::assert_near;

    fn example(max: f64, effect: &str) -> Shims {
        let recipe = Recipe::parse(&format!(
            "name = 'S'\nunit = 'mm'\ndimension = [{{ name = 'sum', nominal = 2, lower = -0.6, upper = 0.6 }}]
            [[closing]]\nname = 'play'\nlinks = {{ sum = 1 }}\nmin = 0.1\nmax = {max}
            compensator = {{ kind = 'shims', effect = '{effect}', tolerance = 0.02, errors = {{ master = 0.02, seating = 0.01, measurement = 0.02 }} }}"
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
            assert_eq!((shims.error, shims.roots.len()), (0.03, 3));
            shims
                .roots
                .iter()
                .zip([-0.147_484, 0.007_765, 0.139_719])
                .for_each(|(&root, known)| assert_near(root, known, 1e-6));
            let pack = shims.pack.unwrap();
            assert_eq!((pack.steps, pack.mean_stock, pack.stock), (9, 4000.0, 4112));
            assert_near(pack.thickness, 0.133_333, 1e-6);
            assert_near(pack.closing_scatter, 0.23965, 1e-5);
            assert_near(pack.correction, correction, 1e-8);
            let known = [
                0.0098, 0.0380, 0.1109, 0.2108, 0.2611, 0.2108, 0.1109, 0.0380, 0.0098,
            ];
            for ((&share, (_, simulated)), known) in pack
                .shares
                .iter()
                .zip(&pack.simulated.instructions)
                .zip(known)
            {
                assert_near(share, known, 1e-4);
                assert_near(*simulated, known, 0.006);
            }
            assert_near(pack.simulated.out_of_limits, 0.001, 0.0006);
            assert_eq!(
                (shims.worst_case.steps, shims.worst_case.least_tolerance),
                (None, 0.34)
            );
        }
    }

    #[test]
    fn too_fine_a_tolerance_has_no_positive_root_and_names_one_that_works() {
        let shims = example(0.2, "reducing");
        assert!(shims.pack.is_none() && shims.roots.iter().all(|&root| root < 0.0));
        assert!(
            example(0.1 + shims.least_tolerance + 1e-4, "reducing")
                .pack
                .is_some()
        );
        assert_eq!(example(0.44, "reducing").worst_case.steps, Some(8));
    }
}
