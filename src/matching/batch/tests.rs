use proptest::prelude::*;

use super::*;
use crate::matching::rank;
use crate::matching::samples::{deviations, normal, rng, stock, worst};

/// Fewer kits are worse, so that the least score is the best.
type Score = (isize, f64, f64);

fn add((count, worst, sum): Score, stock: &Stock, kit: &[usize]) -> Score {
    (
        count - 1,
        worst.max(stock.worst(kit)),
        sum + squares(stock, kit),
    )
}

fn score(stock: &Stock, kits: &Kits) -> Score {
    for column in &kits.picks {
        assert_eq!(
            column
                .iter()
                .collect::<std::collections::HashSet<_>>()
                .len(),
            kits.len(),
            "a piece is used twice"
        );
    }
    kits.iter()
        .inspect(|kit| assert!(stock.is_good(kit)))
        .fold((0, 0.0, 0.0), |score, kit| add(score, stock, &kit))
}

/// Tries every way to finish `kit` and to use the first part's later pieces.
fn brute_force(
    stock: &Stock,
    used: &mut Vec<(usize, usize)>,
    kit: &[usize],
    so_far: Score,
) -> Score {
    let part = kit.len();
    if kit[0] == stock.shelves[0].len() {
        return so_far;
    } else if part == stock.shelves.len() {
        return if stock.is_good(kit) {
            brute_force(stock, used, &[kit[0] + 1], add(so_far, stock, kit))
        } else {
            so_far
        };
    }
    let mut best = if part == 1 {
        brute_force(stock, used, &[kit[0] + 1], so_far)
    } else {
        so_far
    };
    for piece in 0..stock.shelves[part].len() {
        if !used.contains(&(part, piece)) {
            used.push((part, piece));
            let found = brute_force(stock, used, &[kit, &[piece]].concat(), so_far);
            best = if found < best { found } else { best };
            used.pop();
        }
    }
    best
}

fn small_stocks(parts: usize, links: usize, most: usize) -> impl Strategy<Value = Stock> {
    let window = (-25..=0_i64, 1..25_i64, -6..6_i64).prop_map(|(min, max, base)| Window {
        min,
        max,
        base,
        ..Window::default()
    });
    let shelf = prop::collection::vec(prop::collection::vec(-12..=12_i64, links), 1..=most);
    (
        prop::collection::vec(window, links),
        prop::collection::vec(shelf, parts),
    )
        .prop_map(|(windows, shelves)| {
            let mut stock = Stock::empty(windows, shelves.len());
            stock
                .shelves
                .iter_mut()
                .zip(shelves)
                .for_each(|(shelf, pieces)| {
                    pieces.into_iter().for_each(|shares| shelf.push(shares, 0))
                });
            stock
        })
}

fn assert_optimal(stock: &Stock) {
    let kits = good_kits(stock);
    let (got, best) = (
        score(stock, &kits),
        brute_force(stock, &mut Vec::new(), &[0], (0, 0.0, 0.0)),
    );
    assert!(
        got.0 == best.0 && got.1 == best.1 && (got.2 - best.2).abs() < 1e-9,
        "got {got:?}, best {best:?}"
    );
    assert!(
        kits.is_proven
            && bound(stock, kits.len(), 0) as f64 <= best.1 * stock.windows[0].width() + 1e-9
    );
    assert_eq!(with_the_rest(stock, kits).len(), stock.most_kits());
}

proptest! {
    #![proptest_config(crate::testing::seeded(400))]

    #[test]
    fn two_parts_are_exact(stock in small_stocks(2, 1, 6)) {
        assert_optimal(&stock);
    }

    #[test]
    fn two_parts_with_two_links_are_exact(stock in small_stocks(2, 2, 5)) {
        assert_optimal(&stock);
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(25))]

    #[test]
    fn small_batches_of_more_parts_are_exact(stock in prop_oneof![small_stocks(3, 1, 4), small_stocks(3, 2, 4), small_stocks(4, 1, 3)]) {
        assert_optimal(&stock);
    }
}

#[test]
fn the_two_exact_ways_for_two_parts_agree_on_larger_batches() {
    for (seed, counts, limit) in [(1, [60, 60], 10), (2, [40, 70], 500), (3, [70, 50], 25)] {
        let mut rng = rng(seed);
        let stock = stock(
            &[
                normal(&mut rng, counts[0], 20.0, 66.0, 200),
                normal(&mut rng, counts[1], 0.0, 50.0, 200),
            ],
            limit,
        );
        let (line, assigned) = (
            score(&stock, &pair::solve(&stock)),
            score(&stock, &assignment::solve(&stock).unwrap()),
        );
        assert!(
            line.0 == assigned.0 && line.1 == assigned.1 && (line.2 - assigned.2).abs() < 1e-9,
            "{line:?} {assigned:?}"
        );
        let swapped = score(&stock, &assignment::solve_within(&stock, 0).unwrap());
        assert!(
            line.0 == swapped.0 && line.1 == swapped.1 && swapped.2 < 1.3 * line.2,
            "{line:?} {swapped:?}"
        );
    }
}

#[test]
fn a_huge_batch_that_follows_a_sample_is_as_good_as_its_half() {
    let mut rng = rng(4);
    let half = [
        normal(&mut rng, 5100, 30.0, 66.0, 200),
        normal(&mut rng, 4000, 0.0, 66.0, 200),
    ];
    let [small, large] =
        [1, 2].map(|copies| stock(&half.clone().map(|column| column.repeat(copies)), 40));
    let (exact, sampled) = (
        score(&small, &good_kits(&small)),
        score(&large, &good_kits(&large)),
    );
    assert!(
        sampled.0 == 2 * exact.0 && sampled.1 == exact.1 && sampled.2 < 2.1 * exact.2,
        "{exact:?} {sampled:?}"
    );
}

#[test]
fn a_five_part_stack_comes_near_its_bound_where_rank_is_far_off() {
    let mut rng = rng(5);
    let stack = stock(
        &[600, 300, 300, 200, 400]
            .map(|tolerance| normal(&mut rng, 50, 0.0, tolerance as f64 / 6.0, tolerance / 2)),
        5000,
    );
    let kits = good_kits(&stack);
    let (ours, floor) = (worst(&deviations(&stack, &kits)), bound(&stack, 50, 0));
    assert!(
        kits.len() == 50
            && (floor..=floor + 2).contains(&ours)
            && 2 * ours < worst(&deviations(&stack, &rank::kits(&stack))),
        "{ours} {floor}"
    );
    assert_eq!(kits, good_kits(&stack));
}

#[test]
fn hidden_perfect_kits_are_found_among_misfits_and_spares() {
    let mut rng = rng(6);
    let (mut a, mut b) = (
        normal(&mut rng, 30, 0.0, 50.0, 200),
        normal(&mut rng, 30, 0.0, 50.0, 200),
    );
    let mut c: Vec<i64> = a.iter().zip(&b).map(|(a, b)| -a - b).rev().collect();
    a.extend([900, 950, 990]);
    b.extend([800; 5]);
    c.extend([700; 4]);
    let stock = stock(&[a, b, c], 4);
    assert_eq!(score(&stock, &good_kits(&stock)).0, -30);
}

#[test]
fn a_batch_whose_mean_is_beyond_a_limit_gives_up_few_kits() {
    let mut rng = rng(7);
    let stock = stock(
        &[(40.0, 50.0), (0.0, 40.0), (0.0, 27.0)]
            .map(|(mean, sigma)| normal(&mut rng, 300, mean, sigma, 200)),
        30,
    );
    let (count, most) = (
        good_kits(&stock).len(),
        (0..=300)
            .rfind(|&count| bound(&stock, count, 0) <= 30)
            .unwrap(),
    );
    assert!(most < 300 && count + 6 >= most, "{count} of at most {most}");
}
