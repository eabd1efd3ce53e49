//! Kitting by equal rank, after Kupriyanov and Lamnauer (2010).

use super::{Kits, Place, Stock};

/// Up to this many parts every choice of directions is tried.
const MAX_EXHAUSTIVE_PARTS: usize = 12;

/// Every equal-rank kit, good or not.
pub fn kits(stock: &Stock) -> Kits {
    let count = stock.most_kits();
    let parts = 0..stock.shelves.len();
    // A part is ranked on the first closing link in which its pieces differ.
    let varies = |part, link| stock.column(part, link).min() != stock.column(part, link).max();
    let links: Vec<usize> = parts
        .clone()
        .map(|part| {
            (0..stock.windows.len())
                .find(|&link| varies(part, link))
                .unwrap_or(0)
        })
        .collect();
    let spreads: Vec<f64> = parts
        .clone()
        .map(|part| spread(stock.column(part, links[part])))
        .collect();
    let mut falling = vec![false; parts.len()];
    for link in 0..stock.windows.len() {
        let members: Vec<usize> = parts.clone().filter(|&part| links[part] == link).collect();
        let directions = cancelling_directions(
            &members
                .iter()
                .map(|&part| spreads[part])
                .collect::<Vec<_>>(),
        );
        members
            .iter()
            .zip(directions)
            .for_each(|(&part, direction)| falling[part] = direction);
    }
    let ranked: Vec<Vec<(i64, usize)>> = parts
        .clone()
        .map(|part| ranked(stock, part, links[part], falling[part]))
        .collect();
    let evenly = |row: &Vec<(i64, usize)>| {
        (0..count)
            .map(|rank| row[(2 * rank + 1) * row.len() / (2 * count)].1)
            .collect()
    };
    let mut kits = Kits {
        picks: ranked.iter().map(evenly).collect(),
        is_proven: false,
    };
    for part in parts.filter(|&part| ranked[part].len() > count) {
        let sign = if falling[part] { -1 } else { 1 };
        let wanted = |kit: Vec<usize>| {
            sign * (stock.shares(part, kit[part])[links[part]] - stock.deviation(&kit, links[part]))
        };
        kits.picks[part] =
            nearest_in_order(&ranked[part], &kits.iter().map(wanted).collect::<Vec<_>>());
    }
    kits
}

/// The equal-rank kit nearest to target among those that hold every `required` piece.
pub fn best(stock: &Stock, required: &[Place], only_good: bool) -> Option<Vec<usize>> {
    let kits = kits(stock);
    let mut kit = vec![0; kits.picks.len()];
    let mut best: Option<(f64, Vec<usize>)> = None;
    for rank in 0..kits.len() {
        kit.iter_mut()
            .zip(&kits.picks)
            .for_each(|(piece, column)| *piece = column[rank]);
        let worst = stock.worst(&kit);
        if best.as_ref().is_none_or(|(least, _)| worst < *least)
            && required.iter().all(|place| kit[place.part] == place.piece)
            && (!only_good || stock.is_good(&kit))
        {
            best = Some((worst, kit.clone()));
        }
    }
    best.map(|(_, kit)| kit)
}

fn ranked(stock: &Stock, part: usize, link: usize, falling: bool) -> Vec<(i64, usize)> {
    let mut row: Vec<_> = stock
        .column(part, link)
        .map(|share| if falling { -share } else { share })
        .zip(0..)
        .collect();
    row.sort_unstable();
    row
}

fn spread(shares: impl ExactSizeIterator<Item = i64> + Clone) -> f64 {
    let count = shares.len().max(1) as f64;
    let mean = shares.clone().map(|share| share as f64).sum::<f64>() / count;
    (shares
        .map(|share| (share as f64 - mean).powi(2))
        .sum::<f64>()
        / count)
        .sqrt()
}

/// Which parts to rank downwards so that the spreads cancel best. The first always rises.
pub fn cancelling_directions(spreads: &[f64]) -> Vec<bool> {
    if spreads.len() > MAX_EXHAUSTIVE_PARTS {
        let mut widest_first: Vec<usize> = (0..spreads.len()).collect();
        widest_first.sort_by(|&a, &b| spreads[b].total_cmp(&spreads[a]));
        let (mut falling, mut balance) = (vec![false; spreads.len()], 0.0);
        for part in widest_first {
            falling[part] = balance > 0.0;
            balance += if falling[part] {
                -spreads[part]
            } else {
                spreads[part]
            };
        }
        return falling;
    }
    let falls = |mask: usize, part: usize| mask >> part & 1 == 1;
    let residue = |mask: &usize| {
        spreads
            .iter()
            .enumerate()
            .map(|(part, s)| if falls(*mask, part) { -s } else { *s })
            .sum::<f64>()
            .abs()
    };
    let mask = (0..1 << spreads.len())
        .step_by(2)
        .min_by(|a, b| residue(a).total_cmp(&residue(b)))
        .unwrap_or(0);
    (0..spreads.len()).map(|part| falls(mask, part)).collect()
}

/// A part in surplus keeps its order, and gives each kit the piece nearest to what it wants.
fn nearest_in_order(row: &[(i64, usize)], wanted: &[i64]) -> Vec<usize> {
    let mut first_free = 0;
    let pick = |(rank, &want): (usize, &i64)| {
        let open = &row[first_free..=row.len() - (wanted.len() - rank)];
        let above = open
            .partition_point(|&(key, _)| key < want)
            .min(open.len() - 1);
        let nearest = if above > 0 && want - open[above - 1].0 <= open[above].0 - want {
            above - 1
        } else {
            above
        };
        first_free += nearest + 1;
        open[nearest].1
    };
    wanted.iter().enumerate().map(pick).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::samples::{deviations, normal, rng, rules, stock, worst};
    use crate::matching::{batch, replay};
    use crate::recipe::{Method, Mode};

    #[test]
    fn a_hole_and_a_shaft_pair_by_equal_rank_and_two_spacers_by_opposite_rank() {
        let hole_and_shaft = stock(&[vec![30, 10, 20], vec![-21, -29, -12]], 100);
        assert_eq!(kits(&hole_and_shaft).picks, [[1, 2, 0], [2, 0, 1]]);
        let spacers = stock(&[vec![30, 10, 20], vec![21, 29, 12]], 100);
        assert_eq!(kits(&spacers).picks, [[1, 2, 0], [1, 0, 2]]);
    }

    #[test]
    fn directions_cancel_the_spreads() {
        assert_eq!(
            cancelling_directions(&[3.0, 4.0, 7.0]),
            [false, false, true]
        );
        assert_eq!(
            cancelling_directions(&[1.0; 14])
                .iter()
                .filter(|&&falls| falls)
                .count(),
            7
        );
    }

    #[test]
    fn a_part_in_surplus_gives_its_nearest_pieces() {
        let short = stock(&[vec![40], vec![0, -10, -20, -39, -50]], 100);
        assert_eq!(kits(&short).picks, [[0], [3]]);
    }

    #[test]
    fn kits_outside_the_limits_are_held_unless_the_recipe_issues_them() {
        let sizes = stock(&[vec![0, 50], vec![0, -10]], 5);
        let mut rules = rules(Mode::Discrete, Method::Rank, 2);
        assert_eq!(batch(&sizes, &rules, true).len(), 1);
        rules.issue_out_of_limits = true;
        assert_eq!(batch(&sizes, &rules, true).len(), 2);
    }

    /// 150 H7/f7, σ = T/6, 50 cells, 500 rounds, in steps of 0.1 µm. Published: +18/−17 µm and ±5 µm.
    #[test]
    fn the_published_experiment() {
        let worst_of = |seed, mode, pieces, cut| {
            let mut rng = rng(seed);
            let supply = stock(
                &[0, 1].map(|_| normal(&mut rng, pieces, 0.0, 400.0 / 6.0, cut)),
                9999,
            );
            worst(&deviations(
                &supply,
                &replay(&supply, &rules(mode, Method::Rank, 50), false).kits,
            ))
        };
        let median = |mode, pieces, cut| {
            let mut runs: Vec<i64> = (0..7)
                .map(|seed| worst_of(seed, mode, pieces, cut))
                .collect();
            runs.sort_unstable();
            runs[3]
        };
        assert!(
            (130..=180).contains(&median(Mode::Discrete, 25_000, 9999)),
            "tails kept"
        );
        assert!(
            (100..=120).contains(&median(Mode::Discrete, 25_000, 200)),
            "tails rejected"
        );
        assert!((15..=30).contains(&median(Mode::Continuous, 549, 200)));
        assert!((0..7).all(|seed| worst_of(seed, Mode::Continuous, 549, 200) <= 50));
    }
}
