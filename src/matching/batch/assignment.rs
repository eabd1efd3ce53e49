//! Two parts and several closing links, solved exactly as an assignment.

use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;

use super::squares;
use crate::matching::{Kits, Stock};

/// These bound the time and the memory.
const MAX_PAIRS: usize = 10_000 * 10_000;
const MAX_GOOD_PAIRS: usize = 12_000_000;
/// The least sum of squares takes the cube of the count. This covers the largest rack; beyond it,
/// swaps bring the squares down, and the count of kits and the worst one stay exact.
const MAX_PAIRS_FOR_LEAST_SQUARES: usize = 1200 * 1200;
const SWAP_SWEEPS: usize = 8;
/// The cost of the worst pair that is allowed; finer differences in squares are lost.
const COST_STEPS: f64 = 1e11;

/// For each column, its row.
type Owners = Vec<Option<usize>>;

/// The scarcer part's pieces are the rows, and the other's the columns.
struct Pairs<'a> {
    stock: &'a Stock,
    is_flipped: bool,
    columns: usize,
    /// For each row, the columns that make a good kit with it, by that kit's worst deviation.
    mates: Vec<Vec<(f64, usize)>>,
}

/// `None` if the stock is too large.
pub fn solve(stock: &Stock) -> Option<Kits> {
    solve_within(stock, MAX_PAIRS_FOR_LEAST_SQUARES)
}

pub fn solve_within(stock: &Stock, most_for_least_squares: usize) -> Option<Kits> {
    let mut pairs = Pairs::new(stock)?;
    let cap = pairs.keep_least_worst();
    let owners = if pairs.mates.len() * pairs.columns <= most_for_least_squares {
        pairs.least_squares(cap)
    } else {
        pairs.swapped(pairs.most(cap), cap)
    };
    let mut kits = Kits {
        is_proven: true,
        ..Kits::none(2)
    };
    let mut chosen: Vec<_> = owners
        .into_iter()
        .zip(0..)
        .filter_map(|(row, column)| Some((row?, column)))
        .collect();
    chosen.sort_unstable();
    chosen
        .into_iter()
        .for_each(|(row, column)| kits.push(pairs.kit(row, column)));
    Some(kits)
}

impl Pairs<'_> {
    fn new(stock: &Stock) -> Option<Pairs<'_>> {
        let is_flipped = stock.shelves[0].len() > stock.shelves[1].len();
        let (rows, columns) = (
            stock.most_kits(),
            stock.shelves[usize::from(!is_flipped)].len(),
        );
        let mut pairs = Pairs {
            stock,
            is_flipped,
            columns,
            mates: Vec::new(),
        };
        let mut room = (rows * columns <= MAX_PAIRS).then_some(MAX_GOOD_PAIRS)?;
        for row in 0..rows {
            let good = (0..columns).filter(|&column| stock.is_good(&pairs.kit(row, column)));
            let mut mates: Vec<_> = good
                .map(|column| (stock.worst(&pairs.kit(row, column)), column))
                .collect();
            room = room.checked_sub(mates.len())?;
            mates.sort_by(|a, b| a.0.total_cmp(&b.0));
            mates.shrink_to_fit();
            pairs.mates.push(mates);
        }
        Some(pairs)
    }

    fn kit(&self, row: usize, column: usize) -> [usize; 2] {
        if self.is_flipped {
            [column, row]
        } else {
            [row, column]
        }
    }

    fn squares(&self, row: usize, column: usize) -> f64 {
        squares(self.stock, &self.kit(row, column))
    }

    /// Drops the pairs beyond the least worst deviation that allows as many kits, and returns that deviation.
    fn keep_least_worst(&mut self) -> f64 {
        let mut levels: Vec<f64> = self
            .mates
            .iter()
            .flatten()
            .map(|&(worst, _)| worst)
            .collect();
        levels.sort_unstable_by(f64::total_cmp);
        levels.dedup();
        let count_at = |cap: f64| self.most(cap).iter().flatten().count();
        let count = count_at(f64::INFINITY);
        let cap = levels
            .get(levels.partition_point(|&level| count_at(level) < count))
            .copied()
            .unwrap_or(0.0);
        self.mates
            .iter_mut()
            .for_each(|mates| mates.retain(|&(worst, _)| worst <= cap));
        cap
    }

    /// A largest matching among the mates no worse than `cap`, by augmenting paths.
    fn most(&self, cap: f64) -> Owners {
        fn augment(
            row: usize,
            mates: &[&[(f64, usize)]],
            owners: &mut [Option<usize>],
            seen: &mut [bool],
        ) -> bool {
            let free = mates[row]
                .iter()
                .find(|&&(_, column)| owners[column].is_none());
            let found = free.or_else(|| {
                mates[row].iter().find(|&&(_, column)| {
                    !std::mem::replace(&mut seen[column], true)
                        && owners[column].is_some_and(|owner| augment(owner, mates, owners, seen))
                })
            });
            found
                .inspect(|&&(_, column)| owners[column] = Some(row))
                .is_some()
        }

        let mates: Vec<_> = self
            .mates
            .iter()
            .map(|all| &all[..all.partition_point(|&(worst, _)| worst <= cap)])
            .collect();
        let (mut owners, mut single): (_, Vec<usize>) =
            (vec![None; self.columns], (0..mates.len()).collect());
        loop {
            let (mut seen, before) = (vec![false; self.columns], single.len());
            single.retain(|&row| !augment(row, &mates, &mut owners, &mut seen));
            if single.len() == before {
                return owners;
            }
        }
    }

    fn least_squares(&self, cap: f64) -> Owners {
        let per_square = COST_STEPS
            / (cap * cap * self.stock.windows.len() as f64).max(f64::MIN_POSITIVE * COST_STEPS);
        let barred = (COST_STEPS as i64 + 1) * (self.mates.len() as i64 + 1);
        let mut costs = Matrix::new(self.mates.len(), self.columns, barred);
        for (row, mates) in self.mates.iter().enumerate() {
            mates.iter().for_each(|&(_, column)| {
                costs[(row, column)] = (self.squares(row, column) * per_square) as i64
            });
        }
        let mut owners = vec![None; self.columns];
        let assigned = kuhn_munkres_min(&costs).1.into_iter().enumerate();
        assigned
            .filter(|&pair| costs[pair] < barred)
            .for_each(|(row, column)| owners[column] = Some(row));
        owners
    }

    /// Gives each row in turn the first better mate that costs no kit and keeps within `cap`.
    fn swapped(&self, mut owners: Owners, cap: f64) -> Owners {
        let mut held = vec![None; self.mates.len()];
        owners
            .iter()
            .zip(0..)
            .for_each(|(row, column)| row.iter().for_each(|&row| held[row] = Some(column)));
        let cost = |row: Option<usize>, column: Option<usize>| match row.zip(column) {
            None => 0.0,
            Some((row, column)) => {
                let kit = self.kit(row, column);
                if self.stock.is_good(&kit) && self.stock.worst(&kit) <= cap {
                    self.squares(row, column)
                } else {
                    f64::INFINITY
                }
            }
        };
        for row in (0..SWAP_SWEEPS).flat_map(|_| 0..self.mates.len()) {
            let own = held[row];
            let is_better = |&column: &usize| {
                let other = owners[column];
                self.squares(row, column) + cost(other, own)
                    < cost(Some(row), own) + cost(other, Some(column))
            };
            if let Some(column) = self.mates[row]
                .iter()
                .map(|&(_, column)| column)
                .find(is_better)
            {
                let other = owners[column].replace(row);
                held[row] = Some(column);
                own.iter().for_each(|&own| owners[own] = other);
                other.iter().for_each(|&other| held[other] = own);
            }
        }
        owners
    }
}
