//! Hands a stock to the method that the recipe's rules ask for.

use super::batch::{good_kits, good_kits_before_a_refill, with_the_rest};
use super::kits::{Decision, Kits, Place};
use super::stock::Stock;
use super::stream::{self, FITTED, Tuning};
use super::{rank, waiting};
use crate::recipe::{Kitting, Method};

/// Discrete kitting: all the kits that this stock gives. Unless it `is_last`, what is left over
/// meets new pieces.
pub fn batch(stock: &Stock, rules: &Kitting, is_last: bool) -> Kits {
    match rules.method {
        Method::Optimal if rules.issue_out_of_limits => with_the_rest(stock, good_kits(stock)),
        Method::Optimal if is_last => good_kits(stock),
        Method::Optimal => good_kits_before_a_refill(stock),
        Method::Rank if rules.issue_out_of_limits => rank::kits(stock),
        Method::Rank => stock.only_good(&rank::kits(stock)),
    }
}

/// Continuous kitting: the next kit, or the piece to take out. `None` while a shelf is empty.
pub fn choose(stock: &Stock, rules: &Kitting) -> Option<Decision> {
    choose_with(stock, rules, &FITTED)
}

/// The same with any constants for the stream rule, so that they can be refitted.
pub fn choose_with(stock: &Stock, rules: &Kitting, tuning: &Tuning) -> Option<Decision> {
    if stock.most_kits() == 0 {
        return None;
    }
    let best_good = |required: &[Place]| best_kit(stock, rules.method, tuning, required, true);
    if let Some(most) = rules.max_wait
        && let Some(decision) = waiting::urgent_decision(stock, most, best_good)
    {
        return Some(decision);
    }
    if let Some(kit) = best_good(&[]) {
        return Some(Decision::Kit(kit));
    }
    if rules.issue_out_of_limits
        && let Some(kit) = best_kit(stock, rules.method, tuning, &[], false)
    {
        return Some(Decision::Kit(kit));
    }
    stock.misfit().map(Decision::Misfit)
}

fn best_kit(
    stock: &Stock,
    method: Method,
    tuning: &Tuning,
    required: &[Place],
    only_good: bool,
) -> Option<Vec<usize>> {
    if method == Method::Optimal
        && let Some(kit) = stream::best(stock, tuning, required, only_good)
    {
        return Some(kit);
    }
    // With many parts the optimal search is not complete, and rank may know a kit that it missed.
    rank::best(stock, required, only_good)
}
