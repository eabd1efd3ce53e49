//! Small batches of three or more parts, by dynamic programming over the sets of pieces used.

use std::collections::HashMap;

use super::squares;
use crate::matching::{Kits, Stock};

/// Enough for 3 parts × 9 pieces, 4 × 6 and 5 × 5.
const MAX_STEPS: f64 = 2e6;

pub fn is_small(stock: &Stock) -> bool {
    let counts: Vec<usize> = stock.shelves.iter().map(|shelf| shelf.len()).collect();
    // With `made` kits: the sets that may be used, times the pieces that may come next.
    let ways = |count: usize, made: usize| {
        (0..made)
            .map(|i| (count - i) as f64 / (i + 1) as f64)
            .product::<f64>()
            * (count - made) as f64
    };
    let steps = |made| {
        counts[1..]
            .iter()
            .map(|&count| ways(count, made))
            .product::<f64>()
            * (counts[0] - stock.most_kits() + 1) as f64
    };
    counts.iter().sum::<usize>() <= 64
        && (0..stock.most_kits()).map(steps).sum::<f64>() <= MAX_STEPS
}

struct Candidate {
    kit: Vec<usize>,
    /// One bit for each of its pieces but the first.
    uses: u64,
    worst: f64,
    squares: f64,
}

struct Program<'a> {
    /// The good kits of each piece of the first part.
    options: &'a [Vec<Candidate>],
    needed: usize,
    cap: f64,
    /// Adds a kit to the measure of the kits after it.
    combine: fn(&Candidate, f64) -> f64,
    memo: HashMap<(usize, u64), Option<Step>>,
}

#[derive(Clone, Copy)]
struct Step {
    count: usize,
    measure: f64,
    option: Option<usize>,
}

/// `found` is a good answer, which prunes the search.
pub fn solve(stock: &Stock, found: &Kits) -> Kits {
    let cap = if found.len() == stock.most_kits() {
        found
            .iter()
            .map(|kit| stock.worst(&kit))
            .fold(0.0, f64::max)
    } else {
        f64::INFINITY
    };
    let options: Vec<Vec<Candidate>> = (0..stock.shelves[0].len())
        .map(|first| options_of(stock, first, cap))
        .collect();
    let mut program = Program {
        options: &options,
        needed: found.len(),
        cap,
        combine: |option, rest| rest.max(option.worst),
        memo: HashMap::new(),
    };
    let Some(Step {
        count,
        measure: worst,
        ..
    }) = program.best(0, 0, 0)
    else {
        return found.clone();
    };
    program = Program {
        needed: count,
        cap: worst,
        combine: |option, rest| rest + option.squares,
        memo: HashMap::new(),
        ..program
    };
    let (mut kits, mut used) = (
        Kits {
            is_proven: true,
            ..Kits::none(stock.shelves.len())
        },
        0,
    );
    for (first, options) in options.iter().enumerate() {
        if let Some(option) = program
            .best(first, used, kits.len())
            .and_then(|step| step.option)
        {
            used |= options[option].uses;
            kits.push(options[option].kit.iter().copied());
        }
    }
    kits
}

fn options_of(stock: &Stock, first: usize, cap: f64) -> Vec<Candidate> {
    let (mut kits, mut bit) = (vec![(vec![first], 0)], 0);
    for shelf in &stock.shelves[1..] {
        let extend = |(kit, uses): (Vec<usize>, u64)| {
            (0..shelf.len())
                .map(move |piece| ([&kit[..], &[piece]].concat(), uses | 1 << (bit + piece)))
        };
        kits = kits.into_iter().flat_map(extend).collect();
        bit += shelf.len();
    }
    let good = kits
        .into_iter()
        .filter(|(kit, _)| stock.is_good(kit) && stock.worst(kit) <= cap);
    good.map(|(kit, uses)| Candidate {
        uses,
        worst: stock.worst(&kit),
        squares: squares(stock, &kit),
        kit,
    })
    .collect()
}

impl Program<'_> {
    /// The best use of the first part's pieces from `first` on, after `made` kits have taken `used`.
    fn best(&mut self, first: usize, used: u64, made: usize) -> Option<Step> {
        if made + self.options.len() - first < self.needed {
            return None;
        }
        let Some(options) = self.options.get(first) else {
            return Some(Step {
                count: 0,
                measure: 0.0,
                option: None,
            });
        };
        if let Some(&known) = self.memo.get(&(first, used)) {
            return known;
        }
        let mut best = self.best(first + 1, used, made).map(|step| Step {
            option: None,
            ..step
        });
        let cap = self.cap;
        for (index, option) in options
            .iter()
            .enumerate()
            .filter(|(_, option)| option.uses & used == 0 && option.worst <= cap)
        {
            let Some(rest) = self.best(first + 1, used | option.uses, made + 1) else {
                continue;
            };
            let step = Step {
                count: rest.count + 1,
                measure: (self.combine)(option, rest.measure),
                option: Some(index),
            };
            if best.is_none_or(|best| (best.count, step.measure) < (step.count, best.measure)) {
                best = Some(step);
            }
        }
        self.memo.insert((first, used), best);
        best
    }
}
