//! Three or more parts, where the problem is NP-hard: rearrangement and swaps, shaken and repeated.
//!
//! The budget counts steps and the generator has a fixed seed, so the same stock gives the same kits.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::bound;
use crate::matching::{Kits, Stock};

/// A step is about one piece looked at.
const STEPS_PER_PIECE: usize = 7000;
const MAX_STEPS: usize = 6_000_000;
/// Shakes in a row that may fail once the worst kit has reached its bound.
const PATIENCE_AT_THE_BOUND: usize = 60;
/// In one sweep a piece is tried against this many others: the fewer, the larger the batch.
const SWAP_REACH: (usize, usize) = (12, 200);
const SWAPS_PER_SWEEP: usize = 300_000;
const MAX_SWEEPS: usize = 12;
/// Makes any excess over the limits outweigh any sum of squares.
const EXCESS_WEIGHT: f64 = 1e4;

/// The first `rows` pieces of each part's order are in kits; the rest are spare.
#[derive(Clone)]
struct Layout {
    orders: Vec<Vec<usize>>,
    rows: usize,
    /// Each row's deviation on each link.
    sums: Vec<i64>,
}

struct Search<'a> {
    stock: &'a Stock,
    links: usize,
    /// A deviation beyond this share of its tolerance counts as excess, like one beyond the limits.
    cap: f64,
    steps: usize,
    rng: Pcg64,
    keys: [Vec<(i64, usize)>; 2],
}

pub fn solve(stock: &Stock) -> Kits {
    let mut search = Search {
        stock,
        links: stock.windows.len(),
        cap: f64::INFINITY,
        steps: 0,
        rng: Pcg64::seed_from_u64(0),
        keys: Default::default(),
    };
    let budget = (stock.shelves.iter().map(|shelf| shelf.len()).sum::<usize>() * STEPS_PER_PIECE)
        .min(MAX_STEPS);
    let first = search.first_good_layout();
    let mut best = search.regrown(first);
    search.steps = 0;
    while best.rows < stock.most_kits() {
        let Some(larger) = search.with_one_more(&best, budget) else {
            break;
        };
        best = larger;
    }
    search.steps = 0;
    let best = if best.rows > 0 {
        search.tighten(best, budget)
    } else {
        best
    };
    Kits {
        picks: best
            .orders
            .into_iter()
            .map(|order| order[..best.rows].into())
            .collect(),
        is_proven: false,
    }
}

impl Search<'_> {
    fn share(&self, layout: &Layout, part: usize, at: usize) -> &[i64] {
        self.stock.shares(part, layout.orders[part][at])
    }

    fn row<'a>(&self, layout: &'a Layout, row: usize) -> &'a [i64] {
        &layout.sums[row * self.links..][..self.links]
    }

    fn cost(&self, deviations: impl Iterator<Item = i64>) -> f64 {
        let link_cost = |(deviation, window): (i64, &crate::matching::Window)| {
            let share = deviation.abs() as f64 / window.width();
            share * share
                + EXCESS_WEIGHT
                    * (window.excess(deviation) as f64 / window.width()).max(share - self.cap)
        };
        deviations.zip(&self.stock.windows).map(link_cost).sum()
    }

    fn row_cost(&self, layout: &Layout, row: usize) -> f64 {
        self.cost(self.row(layout, row).iter().copied())
    }

    fn total(&self, layout: &Layout) -> f64 {
        (0..layout.rows).map(|row| self.row_cost(layout, row)).sum()
    }

    fn is_good(&self, layout: &Layout, row: usize) -> bool {
        self.row(layout, row)
            .iter()
            .zip(&self.stock.windows)
            .all(|(&deviation, window)| window.allows(deviation))
    }

    /// The worst deviation and the sum of squares, if every kit is good.
    fn score(&self, layout: &Layout) -> Option<(f64, f64)> {
        let deviations = layout.sums.iter().zip(self.stock.windows.iter().cycle());
        let mut shares = deviations.map(|(&deviation, window)| {
            window
                .allows(deviation)
                .then(|| deviation.abs() as f64 / window.width())
        });
        shares.try_fold((0.0_f64, 0.0), |(worst, squares), share| {
            Some((worst.max(share?), squares + share? * share?))
        })
    }

    fn set_rows(&self, layout: &mut Layout, rows: usize) {
        let deviation = |row: usize, link: usize| {
            self.stock.windows[link].base
                + (0..layout.orders.len())
                    .map(|part| self.share(layout, part, row)[link])
                    .sum::<i64>()
        };
        layout.sums = (0..rows * self.links)
            .map(|at| deviation(at / self.links, at % self.links))
            .collect();
        layout.rows = rows;
    }

    /// Starts with as many kits as the counts allow, and gives up the worst until the rest are good.
    fn first_good_layout(&mut self) -> Layout {
        let orders = self
            .stock
            .shelves
            .iter()
            .map(|shelf| (0..shelf.len()).collect())
            .collect();
        let mut layout = Layout {
            orders,
            rows: 0,
            sums: Vec::new(),
        };
        self.set_rows(&mut layout, self.stock.most_kits());
        loop {
            self.settle(&mut layout);
            let mut bad: Vec<usize> = (0..layout.rows)
                .filter(|&row| !self.is_good(&layout, row))
                .collect();
            if bad.is_empty() {
                return layout;
            }
            bad.sort_by(|&a, &b| {
                self.row_cost(&layout, b)
                    .total_cmp(&self.row_cost(&layout, a))
            });
            // Each kit given up frees pieces that may mend many others, so only a few go at a time.
            let is_hurried = self.steps > 4 * MAX_STEPS;
            bad.truncate(bad.len().div_ceil(if is_hurried { 2 } else { 16 }));
            bad.sort_unstable();
            let rows = layout.rows - bad.len();
            for (row, last) in bad.into_iter().rev().zip((0..layout.rows).rev()) {
                layout
                    .orders
                    .iter_mut()
                    .for_each(|order| order.swap(row, last));
            }
            self.set_rows(&mut layout, rows);
        }
    }

    /// A large batch gives up kits in large strides, so the count is then sought again by halves.
    fn regrown(&mut self, mut good: Layout) -> Layout {
        let mut stride = (self.stock.most_kits() - good.rows) / 2;
        while stride > 1 {
            let mut trial = good.clone();
            self.set_rows(&mut trial, good.rows + stride);
            self.settle(&mut trial);
            if self.score(&trial).is_some() {
                good = trial;
            }
            stride /= 2;
        }
        good
    }

    fn with_one_more(&mut self, good: &Layout, budget: usize) -> Option<Layout> {
        let mut layout = good.clone();
        self.set_rows(&mut layout, good.rows + 1);
        while self.steps < budget {
            let trial = self.shaken(&layout);
            if self.score(&trial).is_some() {
                return Some(trial);
            } else if self.total(&trial) <= self.total(&layout) {
                layout = trial;
            }
        }
        None
    }

    fn tighten(&mut self, mut best: Layout, budget: usize) -> Layout {
        let floors = self
            .stock
            .windows
            .iter()
            .enumerate()
            .map(|(link, window)| bound(self.stock, best.rows, link) as f64 / window.width());
        let floor = floors.fold(0.0, f64::max);
        let mut record = self.score(&best).unwrap_or_default();
        let (mut layout, mut failures) = (best.clone(), 0);
        while self.steps < budget && failures < PATIENCE_AT_THE_BOUND && record.1 > 0.0 {
            // Most of the budget presses on the worst kit. The rest holds it, and evens out the others.
            let is_pressing = record.0 > floor && self.steps < budget * 7 / 8;
            self.cap = record.0 * if is_pressing { 0.9 } else { 1.0 };
            let trial = self.shaken(if is_pressing { &layout } else { &best });
            failures += usize::from(record.0 <= floor);
            if let Some(score) = self.score(&trial).filter(|&score| score < record) {
                (best, record, failures) = (trial.clone(), score, 0);
                layout = trial;
            } else if self.total(&trial) <= self.total(&layout) * 1.02 {
                layout = trial;
            }
        }
        best
    }

    /// Swaps a few pieces at random, one of them in the worst kit, and lets the layout settle again.
    fn shaken(&mut self, layout: &Layout) -> Layout {
        let mut trial = layout.clone();
        let worst = (0..layout.rows)
            .map(|row| (self.row_cost(layout, row), row))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |(_, row)| row);
        for shake in 0..self.rng.random_range(1..=4) {
            let part = self.rng.random_range(0..layout.orders.len());
            let row = if shake == 0 {
                worst
            } else {
                self.rng.random_range(0..layout.rows)
            };
            let other = self.rng.random_range(0..layout.orders[part].len());
            self.swap(&mut trial, part, row, other);
        }
        self.steps += 20 + 3 * layout.rows;
        self.settle(&mut trial);
        trial
    }

    fn swap(&self, layout: &mut Layout, part: usize, row: usize, other: usize) {
        for link in 0..self.links {
            let gain = self.share(layout, part, other)[link] - self.share(layout, part, row)[link];
            layout.sums[row * self.links + link] += gain;
            layout
                .sums
                .get_mut(other * self.links + link)
                .into_iter()
                .for_each(|sum| *sum -= gain);
        }
        layout.orders[part].swap(row, other);
    }

    fn settle(&mut self, layout: &mut Layout) {
        let parts = layout.orders.len();
        let can_rearrange = matches!(&self.stock.windows[..], [window] if window.gaps.is_empty());
        let mut total = self.total(layout);
        for _ in 0..MAX_SWEEPS {
            let first = self.rng.random_range(0..parts);
            for part in (first..parts).chain(0..first) {
                if can_rearrange {
                    self.rearrange(layout, &[part]);
                }
                if can_rearrange && parts > 3 {
                    let other = (part + self.rng.random_range(1..parts)) % parts;
                    self.rearrange(layout, &[part, other]);
                }
                self.sweep(layout, part, if can_rearrange { layout.rows } else { 0 });
            }
            if std::mem::replace(&mut total, self.total(layout)) <= total {
                return;
            }
        }
    }

    /// Gives the kits that are largest without these parts the smallest of them. With one link,
    /// no other way to deal out these parts is better by any measure.
    fn rearrange(&mut self, layout: &mut Layout, parts: &[usize]) {
        let [mut blocks, mut rests] = std::mem::take(&mut self.keys);
        blocks.clear();
        blocks.extend((0..layout.rows).map(|row| {
            (
                parts
                    .iter()
                    .map(|&part| self.share(layout, part, row)[0])
                    .sum::<i64>(),
                row,
            )
        }));
        rests.clear();
        rests.extend(
            blocks
                .iter()
                .map(|&(block, row)| (block - layout.sums[row], row)),
        );
        blocks.sort_unstable_by_key(|&(block, _)| block);
        rests.sort_unstable_by_key(|&(rest, _)| rest);
        for &part in parts {
            let old = layout.orders[part][..layout.rows].to_vec();
            blocks
                .iter()
                .zip(&rests)
                .for_each(|(&(_, from), &(_, to))| layout.orders[part][to] = old[from]);
        }
        blocks
            .iter()
            .zip(&rests)
            .for_each(|(&(block, _), &(rest, row))| layout.sums[row] = block - rest);
        self.steps += 2 * layout.rows;
        self.keys = [blocks, rests];
    }

    /// Gives each kit in turn the best swap of `part` with a piece at or after `first` in its order.
    fn sweep(&mut self, layout: &mut Layout, part: usize, first: usize) {
        let count = layout.orders[part].len() - first;
        let reach =
            count.min((SWAPS_PER_SWEEP / layout.rows.max(1)).clamp(SWAP_REACH.0, SWAP_REACH.1));
        for row in (0..layout.rows).filter(|_| count > 0) {
            let (start, own_cost) = (self.rng.random_range(0..count), self.row_cost(layout, row));
            let after = |at: usize, taken: usize| {
                let change = self
                    .share(layout, part, taken)
                    .iter()
                    .zip(self.share(layout, part, at));
                self.cost(
                    self.row(layout, at)
                        .iter()
                        .zip(change)
                        .map(|(sum, (new, old))| sum + new - old),
                )
            };
            let gain = |other: usize| {
                own_cost - after(row, other)
                    + if other < layout.rows {
                        self.row_cost(layout, other) - after(other, row)
                    } else {
                        0.0
                    }
            };
            let others = (start..count)
                .chain(0..start)
                .take(reach)
                .map(|offset| first + offset);
            if let Some((_, other)) = others
                .map(|other| (gain(other), other))
                .filter(|&(gain, _)| gain > 0.0)
                .max_by(|a, b| a.0.total_cmp(&b.0))
            {
                self.swap(layout, part, row, other);
            }
            self.steps += (reach + 4) * self.links;
        }
    }
}
