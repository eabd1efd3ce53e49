//! Optimal continuous kitting: any combination in the rack, with no knowledge of future parts.
//!
//! A kit's cost is a steep penalty on its distance from the deviation that it ought to have
//! (`relation`), less a reward for the pieces that it rids the rack of (`reward`). Every quantity
//! is a ratio to the streams' own spread, so the rule has no absolute scale.
//!
//! `PAIR_` constants serve a link that one part leads, and `STACK_` ones a link whose parts can mix
//! freely. They were fitted by search on simulated streams; after a change, run the ignored test in `tests`.

mod history;
mod relation;
mod reward;
#[cfg(test)]
mod scenarios;
#[cfg(test)]
mod tests;

pub use history::History;
use relation::Relation;

use super::{Place, Stock};

/// The distance that costs 1, in standard deviations of random assembly, times the count of cells.
const PAIR_SCALE: f64 = 0.46;
const STACK_SCALE: f64 = 0.32;
/// And at least this share of the deviation that cannot be avoided anyway.
const AIM_SCALE: f64 = 0.06;
/// The weight of the fourth power beside the square.
const STEEPNESS: f64 = 0.03;
/// No reward buys a deviation beyond a ceiling: the mean aim, plus these multiples of that mean, of
/// the aims' standard deviation, and of the distance that costs 1.
const CEILING_MEANS: f64 = 0.1;
const PAIR_CEILING_SPREADS: f64 = 1.1;
const STACK_CEILING_SPREADS: f64 = 1.9;
const PAIR_CEILING_SCALES: f64 = 2.2;
const STACK_CEILING_SCALES: f64 = 25.0;
const CEILING_WEIGHT: f64 = 1000.0;
/// Each half of a kit keeps at most this many combinations: the most rewarding at each size.
const MAX_COMBINATIONS: usize = 2500;

/// Combinations of pieces of some parts.
#[derive(Default)]
struct Half {
    parts: Vec<usize>,
    /// For each combination in turn: one per part, and one per link.
    pieces: Vec<usize>,
    sums: Vec<i64>,
    aims: Vec<f64>,
    rewards: Vec<f64>,
}

struct Chooser<'a> {
    stock: &'a Stock,
    required: &'a [Place],
    relations: Vec<Relation>,
    rewards: Vec<Vec<f64>>,
}

/// The best kit that holds every `required` piece.
pub fn best(stock: &Stock, required: &[Place], only_good: bool) -> Option<Vec<usize>> {
    let relations: Vec<Relation> = (0..stock.windows.len())
        .map(|link| Relation::new(stock, link))
        .collect();
    // The first link's aim must lie wholly in the left half, since the right is searched by size.
    let lead = relations[0].lead;
    let parts: Vec<usize> = [lead]
        .into_iter()
        .chain((0..stock.shelves.len()).filter(|&part| part != lead))
        .collect();
    let chooser = Chooser {
        stock,
        required,
        rewards: reward::rewards(stock, &relations),
        relations,
    };
    let (left, right) = parts.split_at(parts.len().div_ceil(2));
    chooser.join(&chooser.half(left), &chooser.half(right), only_good)
}

impl Chooser<'_> {
    fn half(&self, parts: &[usize]) -> Half {
        let links = self.relations.len();
        let nothing = Half {
            sums: vec![0; links],
            aims: vec![0.0; links],
            rewards: vec![0.0],
            ..Half::default()
        };
        parts
            .iter()
            .fold(nothing, |half, &part| self.extend(&half, part))
    }

    fn extend(&self, half: &Half, part: usize) -> Half {
        let (links, width, ranked) = (
            self.relations.len(),
            half.parts.len(),
            &self.relations[0].columns[part].ranked,
        );
        let required = self.required.iter().find(|place| place.part == part);
        let pieces = || {
            ranked
                .iter()
                .filter(|&&(_, piece)| required.is_none_or(|place| place.piece == piece))
        };
        let all = || {
            (0..half.rewards.len()).flat_map(|from| {
                pieces().map(move |&(share, piece)| (from, piece, half.sums[from * links] + share))
            })
        };
        let reward = |from: usize, piece: usize| half.rewards[from] + self.rewards[part][piece];
        let count = (half.rewards.len() * pieces().count()).min(MAX_COMBINATIONS);
        let mut longer = Half {
            parts: [&half.parts[..], &[part]].concat(),
            pieces: Vec::with_capacity(count * (width + 1)),
            sums: Vec::with_capacity(count * links),
            aims: Vec::with_capacity(count * links),
            rewards: Vec::with_capacity(count),
        };
        let mut add = |from: usize, piece: usize| {
            longer
                .pieces
                .extend_from_slice(&half.pieces[from * width..][..width]);
            longer.pieces.push(piece);
            for (link, (relation, share)) in self
                .relations
                .iter()
                .zip(self.stock.shares(part, piece))
                .enumerate()
            {
                longer.sums.push(half.sums[from * links + link] + share);
                longer.aims.push(if relation.lead == part {
                    relation.aims[piece]
                } else {
                    half.aims[from * links + link]
                });
            }
            longer.rewards.push(reward(from, piece));
        };
        if half.rewards.len() * pieces().count() <= MAX_COMBINATIONS {
            all().for_each(|(from, piece, _)| add(from, piece));
            return longer;
        }
        let firsts = || half.sums.iter().step_by(links);
        let (least, most) = (
            firsts().min().unwrap_or(&0) + ranked[0].0,
            firsts().max().unwrap_or(&0) + ranked[ranked.len() - 1].0,
        );
        let per_step = (MAX_COMBINATIONS - 1) as f64 / (most - least).max(1) as f64;
        let mut kept = vec![(f64::NEG_INFINITY, 0, 0); MAX_COMBINATIONS];
        all().for_each(|(from, piece, sum)| {
            let slot = &mut kept[((sum - least) as f64 * per_step) as usize];
            if reward(from, piece) > slot.0 {
                *slot = (reward(from, piece), from, piece);
            }
        });
        kept.into_iter()
            .filter(|(reward, ..)| reward.is_finite())
            .for_each(|(_, from, piece)| add(from, piece));
        longer
    }

    /// For each link, the distance from the aim that costs 1. Links weigh by their tolerances.
    fn scales(&self) -> Vec<f64> {
        let (windows, parts, cells) = (
            &self.stock.windows,
            self.stock.shelves.len(),
            self.stock.most_kits() as f64,
        );
        let links = windows.len() as f64;
        let usual_share = self
            .relations
            .iter()
            .zip(windows)
            .map(|(relation, window)| relation.spread / window.width())
            .sum::<f64>()
            / links;
        // More parts give more combinations, and more links leave fewer near the aim.
        let freedom = if self.relations.iter().all(|relation| relation.is_led) {
            1.0
        } else {
            (parts - 1) as f64
        } / links;
        let fineness = if freedom <= 1.0 {
            (PAIR_SCALE / cells).powf(freedom)
        } else {
            STACK_SCALE / cells
        };
        let scale = |(relation, window): (&Relation, &super::Window)| {
            let aim =
                relation.aims.iter().map(|aim| aim.abs()).sum::<f64>() / relation.aims.len() as f64;
            (usual_share * window.width() * fineness)
                .max(1.0)
                .hypot(AIM_SCALE * aim)
        };
        self.relations.iter().zip(windows).map(scale).collect()
    }

    fn join(&self, left: &Half, right: &Half, only_good: bool) -> Option<Vec<usize>> {
        let (windows, links) = (&self.stock.windows, self.relations.len());
        let weights: Vec<f64> = self.scales().into_iter().map(f64::recip).collect();
        let (spreads, scales) = if self.relations[0].is_led {
            (PAIR_CEILING_SPREADS, PAIR_CEILING_SCALES)
        } else {
            (STACK_CEILING_SPREADS, STACK_CEILING_SCALES)
        };
        let ceiling = |(relation, weight): (&Relation, &f64)| {
            let (mean, spread) = history::moments(&relation.aims);
            (1.0 + CEILING_MEANS) * mean.abs() + spreads * spread + scales / weight
        };
        let ceilings: Vec<f64> = self.relations.iter().zip(&weights).map(ceiling).collect();
        let mut sorted: Vec<(i64, usize)> =
            right.sums.iter().step_by(links).copied().zip(0..).collect();
        sorted.sort_unstable_by_key(|&(sum, _)| sum);
        let best_right = right
            .rewards
            .iter()
            .copied()
            .fold(f64::NEG_INFINITY, f64::max);
        let (mut least, mut best) = (f64::INFINITY, None);
        for (from, left_reward) in left.rewards.iter().enumerate() {
            let deviation = |to: usize, link: usize| {
                windows[link].base + left.sums[from * links + link] + right.sums[to * links + link]
            };
            let aim = |link: usize, right_aim: f64| {
                (left.aims[from * links + link] + right_aim).clamp(-ceilings[link], ceilings[link])
            };
            let penalty = |to: usize, link: usize| {
                let deviation = deviation(to, link) as f64;
                let square = ((deviation - aim(link, right.aims[to * links + link]))
                    * weights[link])
                    .powi(2);
                square * (1.0 + STEEPNESS * square)
                    + CEILING_WEIGHT
                        * ((deviation.abs() - ceilings[link]).max(0.0) * weights[link]).powi(2)
            };
            let (min, max) = if only_good {
                (windows[0].min, windows[0].max)
            } else {
                (i64::MIN / 2, i64::MAX / 2)
            };
            let own = windows[0].base + left.sums[from * links];
            let wanted = (aim(0, 0.0).ceil() as i64).clamp(min, max + 1) - own;
            let (below, above) = sorted.split_at(sorted.partition_point(|&(sum, _)| sum < wanted));
            // Returns whether anything further from the aim could still win.
            let mut consider = |&(sum, to): &(i64, usize)| {
                let floor = penalty(to, 0) - left_reward;
                if floor - best_right >= least || !(min..=max).contains(&(own + sum)) {
                    return false;
                }
                let cost = floor - right.rewards[to]
                    + (1..links).map(|link| penalty(to, link)).sum::<f64>();
                if cost < least
                    && (!only_good
                        || (0..links).all(|link| windows[link].allows(deviation(to, link))))
                {
                    (least, best) = (cost, Some([(left, from), (right, to)]));
                }
                true
            };
            above.iter().all(&mut consider);
            below.iter().rev().all(&mut consider);
        }
        let mut kit = vec![0; self.stock.shelves.len()];
        for (half, index) in best? {
            half.parts
                .iter()
                .zip(&half.pieces[index * half.parts.len()..])
                .for_each(|(&part, &piece)| kit[part] = piece);
        }
        Some(kit)
    }
}
