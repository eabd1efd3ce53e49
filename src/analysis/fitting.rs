//! A compensator that is ground to size for each assembly. After Ninichuk, with a safe threshold.
//!
//! All sizes here are thicknesses of the compensator, so the three forms of chain are one case.

use serde::Serialize;

use super::compensation::{Case, Run, Simulated};
use super::{Range, share_below};
use crate::recipe::compensator::Kind;
use crate::recipe::{Size, Unit};

#[derive(Serialize)]
pub struct Fitting {
    pub name: String,
    pub unit: Unit,
    pub form: &'static str,
    /// The sum of the other links, in the worst case.
    pub sum: Range,
    pub closing_tolerance: Size,
    /// ε_k, all four errors, and ε_m, without that of fitting.
    pub total_error: Size,
    pub measuring_error: Size,
    pub blank_tolerance: Size,
    /// ε_k + TK.
    pub least_tolerance: Size,
    pub feasible: bool,
    /// The recipe's, or else the least that serves.
    pub blank: Size,
    pub least_blank: Size,
    pub thinnest: Size,
    pub greatest_allowance: Size,
    /// A needed thickness from here up takes the blank as it is.
    pub no_fitting_threshold: Size,
    pub no_fitting_share: f64,
    pub simulated: Simulated,
}

/// `None` if the case's compensator is not fitted.
pub fn design(case: Case, run: Run) -> Option<Fitting> {
    let Case {
        compensator,
        limits,
        ..
    } = case;
    let Kind::Fitting {
        blank,
        thinnest: thinnest_allowed,
    } = compensator.kind
    else {
        return None;
    };
    let measuring_error: Size = compensator.errors.of_measuring().into_iter().sum();
    let (total_error, sums) = (
        measuring_error + compensator.errors.fitting,
        case.worst_case(),
    );
    let thinnest = compensator
        .needed(sums.min, limits)
        .min(compensator.needed(sums.max, limits))
        - total_error.times(0.5);
    let (least_tolerance, least_blank) = (
        total_error + compensator.tolerance,
        compensator.least_blank(sums, limits),
    );
    let threshold = compensator.no_fitting_threshold(blank, limits);
    let mean_needed = compensator.needed(Size::nearest(case.terms().mean()), limits);
    Some(Fitting {
        name: case.closing.name.clone(),
        unit: case.closing.unit,
        form: match (compensator.sign < 0.0, sums.middle() > Size::ZERO) {
            (true, _) => "reducing compensator",
            (false, true) => "increasing compensator, increasing sum",
            (false, false) => "increasing compensator, reducing sum",
        },
        sum: sums.into(),
        closing_tolerance: limits.width(),
        total_error,
        measuring_error,
        blank_tolerance: compensator.tolerance,
        least_tolerance,
        feasible: least_tolerance <= limits.width()
            && thinnest > Size::ZERO
            && thinnest >= thinnest_allowed
            && blank >= least_blank,
        blank,
        least_blank,
        thinnest,
        greatest_allowance: blank + compensator.tolerance.times(0.5) - thinnest,
        no_fitting_threshold: threshold,
        no_fitting_share: 1.0
            - share_below(
                threshold.to_f64(),
                mean_needed.to_f64(),
                case.terms().sigma(),
            ),
        simulated: case.simulate(compensator, 0.0, run),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::compensation::TEST_RUN;
    use crate::recipe::{Recipe, size};
    use crate::testing::assert_near;

    /// Uniform laws fill every tolerance and error to its ends, which is the hardest case.
    fn example(coefficient: i32, limits: &str, effect: &str) -> Recipe {
        Recipe::parse(&format!(
            "name = 'F'\nunit = 'mm'\ndimension = [{{ name = 'sum', nominal = 10, lower = 0, upper = 0.6, law = 'uniform' }}]
            [[closing]]\nname = 'gap'\nlinks = {{ sum = {coefficient} }}\n{limits}
            [closing.compensator]\nkind = 'fitting'\neffect = '{effect}'\ntolerance = 0.04\nlaw = 'uniform'
            errors = {{ master = 0.01, seating = 0.01, measurement = 0.02, fitting = 0.02, law = 'uniform' }}"
        ))
        .unwrap()
    }

    fn fit(recipe: &Recipe) -> Fitting {
        design(Case::all(recipe).next().unwrap(), TEST_RUN).unwrap()
    }

    #[test]
    fn the_worked_example_in_all_three_forms() {
        let forms = [
            (1, "min = 0.1\nmax = 0.2", "reducing"),
            (1, "min = 20.4\nmax = 20.5", "increasing"),
            (-1, "min = -0.2\nmax = -0.1", "increasing"),
        ];
        let found =
            forms.map(|(coefficient, limits, effect)| fit(&example(coefficient, limits, effect)));
        for fitting in &found {
            let sizes = [
                fitting.blank,
                fitting.thinnest,
                fitting.greatest_allowance,
                fitting.no_fitting_threshold,
            ];
            assert_eq!(sizes, ["10.42", "9.82", "0.62", "10.41"].map(size));
            assert!(fitting.feasible && fitting.least_tolerance == fitting.closing_tolerance);
            assert_eq!(fitting.simulated.out_of_limits, 0.0);
            assert_near(fitting.no_fitting_share, 0.0667, 0.002);
            assert_near(fitting.simulated.instructions[1].1, 0.0667, 0.004);
        }
        assert!(found[0].form != found[1].form && found[1].form != found[2].form);
        assert!(!fit(&example(1, "min = 0.1\nmax = 0.199", "reducing")).feasible);
    }

    /// The paper's threshold of 10.36 would pass this cavity, whose gap with a blank is 0.091.
    #[test]
    fn a_cavity_just_over_the_papers_threshold_is_still_ground() {
        let recipe = example(1, "min = 0.1\nmax = 0.2", "reducing");
        assert_eq!(size("10.511") - fit(&recipe).blank, size("0.091"));
        assert_eq!(
            recipe.judge(|_| [size("10.511")]).instructions(),
            ["GRIND TO 10.361"]
        );
        assert_eq!(
            recipe.judge(|_| [size("10.56")]).instructions(),
            ["NO GRINDING"]
        );
    }
}
