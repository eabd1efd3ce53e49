//! Two parts and one closing link.
//!
//! With one part's shares negated, both lie on a line and a kit's deviation is a distance along it.
//! Crossed pairs can always be uncrossed for the better, so only which pieces to use is in question.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::matching::{Kits, Stock};

/// The least sum of squares can take quadratic time. Beyond this many pieces of a part it is found
/// on a sample and followed; the count of kits and the worst deviation stay exact.
const MAX_EXACT_PIECES: usize = 10_000;
const SAMPLE_PIECES: usize = 3000;

type Pair = (usize, usize);

/// Two sorted rows, and the bounds on `a[i] - b[j]`.
#[derive(Clone, Copy)]
struct Line<'a> {
    a: &'a [i64],
    b: &'a [i64],
    min: i64,
    max: i64,
}

pub fn solve(stock: &Stock) -> Kits {
    let window = &stock.windows[0];
    let sorted = |places: &mut dyn Iterator<Item = i64>| -> (Vec<i64>, Vec<usize>) {
        let mut row: Vec<(i64, usize)> = places.zip(0..).collect();
        row.sort_unstable();
        row.into_iter().unzip()
    };
    let (a, a_pieces) = sorted(&mut stock.column(0, 0).map(|share| share + window.base));
    let (b, b_pieces) = sorted(&mut stock.column(1, 0).map(|share| -share));
    let line = Line {
        a: &a,
        b: &b,
        min: window.min,
        max: window.max,
    };
    let count = line.earliest().count();
    let pairs = if count == a.len().max(b.len()) {
        line.earliest().collect()
    } else {
        line.tightest(count).least_squares(count)
    };
    let picks = vec![
        oldest_alike(&a, &a_pieces, pairs.iter().map(|pair| pair.0)),
        oldest_alike(&b, &b_pieces, pairs.iter().map(|pair| pair.1)),
    ];
    Kits {
        picks,
        is_proven: true,
    }
}

/// Of pieces that are the same size, the oldest are the ones to go.
fn oldest_alike(row: &[i64], pieces: &[usize], ranks: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut free = 0;
    let pick = |rank: usize| {
        while row[free] < row[rank] {
            free += 1;
        }
        free += 1;
        pieces[free - 1]
    };
    ranks.map(pick).collect()
}

impl Line<'_> {
    /// The first good pair at or after these ranks.
    fn next_pair(&self, (mut i, mut j): Pair) -> Option<Pair> {
        loop {
            match self.a.get(i)? - self.b.get(j)? {
                deviation if deviation < self.min => i += 1,
                deviation if deviation > self.max => j += 1,
                _ => return Some((i, j)),
            }
        }
    }

    /// As many pairs as there can be.
    fn earliest(&self) -> impl Iterator<Item = Pair> {
        std::iter::successors(self.next_pair((0, 0)), |&(i, j)| {
            self.next_pair((i + 1, j + 1))
        })
    }

    /// The narrowest bounds that still allow `count` pairs.
    fn tightest(self, count: usize) -> Self {
        let within = |most: i64| Line {
            min: self.min.max(-most),
            max: self.max.min(most),
            ..self
        };
        let worst = |line: Line| {
            line.earliest().fold((0, 0), |(found, worst), (i, j)| {
                (found + 1, (self.a[i] - self.b[j]).abs().max(worst))
            })
        };
        let (mut least, mut most) = (0, worst(self).1);
        while least < most {
            match worst(within(least.midpoint(most))) {
                (found, worst) if found == count => most = worst,
                _ => least = least.midpoint(most) + 1,
            }
        }
        within(most)
    }

    fn least_squares(self, count: usize) -> Vec<Pair> {
        let largest = self.a.len().max(self.b.len());
        if largest <= MAX_EXACT_PIECES {
            return self.grow();
        }
        let stride = largest.div_ceil(SAMPLE_PIECES);
        let [a, b] = [self.a, self.b].map(|row| {
            row.iter()
                .skip(stride / 2)
                .step_by(stride)
                .copied()
                .collect::<Vec<_>>()
        });
        let guide = Line {
            a: &a,
            b: &b,
            ..self
        }
        .grow();
        let [a, b] =
            [self.a, self.b].map(|row| row.iter().rev().map(|place| -place).collect::<Vec<_>>());
        let mirrored = Line {
            a: &a,
            b: &b,
            min: -self.max,
            max: -self.min,
        };
        let mut pairs: Vec<Pair> = mirrored
            .earliest()
            .map(|(i, j)| (a.len() - 1 - i, b.len() - 1 - j))
            .collect();
        pairs.reverse();
        // Each pair moves from its latest possible place towards the guide, so the count is kept.
        let mut free = (0, 0);
        for (kit, latest) in pairs.iter_mut().enumerate() {
            let along = kit * guide.len() * stride / count;
            let wanted = guide.get(along / stride).map_or(*latest, |&(i, j)| {
                (i * stride + along % stride, j * stride + along % stride)
            });
            *latest = self
                .next_pair((
                    wanted.0.min(latest.0).max(free.0),
                    wanted.1.min(latest.1).max(free.1),
                ))
                .unwrap_or(*latest);
            free = (latest.0 + 1, latest.1 + 1);
        }
        pairs
    }

    /// `None` if a pair is out of bounds.
    fn cost(&self, (i, j): Pair, count: usize) -> Option<i128> {
        let square = |(a, b): (&i64, &i64)| {
            (self.min..=self.max)
                .contains(&(a - b))
                .then(|| i128::from(a - b).pow(2))
        };
        self.a[i..i + count]
            .iter()
            .zip(&self.b[j..j + count])
            .map(square)
            .sum()
    }

    /// Successive shortest paths. The cheapest way to one more pair always joins two unused pieces
    /// that are neighbours on the line, and shifts the pairs between them by one.
    fn grow(&self) -> Vec<Pair> {
        let mut merged: Vec<(i64, bool)> = self
            .a
            .iter()
            .map(|&place| (place, true))
            .chain(self.b.iter().map(|&place| (place, false)))
            .collect();
        merged.sort_by_key(|&(place, _)| place);
        let count_a = |seen: &mut usize, &(_, is_a): &(i64, bool)| {
            Some(std::mem::replace(seen, *seen + usize::from(is_a)))
        };
        let a_before: Vec<usize> = merged.iter().scan(0, count_a).collect();
        let ranks = |at: usize| (a_before[at], at - a_before[at]);
        let added_cost = |left: usize, right: usize| {
            let inner = (right - left) / 2;
            (merged.get(left)?.1 != merged.get(right)?.1).then_some(())?;
            Some(Reverse((
                self.cost(ranks(left), inner + 1)? - self.cost(ranks(left + 1), inner)?,
                right - left,
                left,
            )))
        };
        let end = merged.len();
        let (mut before, mut after): (Vec<usize>, Vec<usize>) = (0..end)
            .map(|at| (at.checked_sub(1).unwrap_or(end), at + 1))
            .unzip();
        let mut is_used = vec![false; end];
        let mut offers: BinaryHeap<_> = (1..end).filter_map(|at| added_cost(at - 1, at)).collect();
        while let Some(Reverse((_, length, left))) = offers.pop() {
            let right = left + length;
            if is_used[left] || is_used[right] {
                continue;
            }
            (is_used[left], is_used[right]) = (true, true);
            let (left, right) = (before[left], after[right]);
            after
                .get_mut(left)
                .into_iter()
                .for_each(|next| *next = right);
            before
                .get_mut(right)
                .into_iter()
                .for_each(|previous| *previous = left);
            offers.extend((left < right).then(|| added_cost(left, right)).flatten());
        }
        let used = |is_a: bool| {
            let (is_used, merged) = (&is_used, &merged);
            (0..end)
                .filter(move |&at| is_used[at] && merged[at].1 == is_a)
                .map(ranks)
        };
        used(true)
            .zip(used(false))
            .map(|((i, _), (_, j))| (i, j))
            .collect()
    }
}
