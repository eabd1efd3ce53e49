//! Selective assembly, simulated, for a rack to be compared with.
//!
//! Each part's tolerance is cut into equal groups on the first closing link, and a kit leaves when
//! a group has a piece of each part. With one group, this is random assembly.

use std::collections::VecDeque;

use crate::matching::{Kits, Replay, Stock, cancelling_directions};
use crate::recipe::Recipe;

#[derive(Clone, Copy)]
struct Waiting {
    piece: usize,
    /// The kits that had been made when it came.
    arrival: usize,
}

/// For each part, its pieces in the order of their coming.
type Group = Vec<VecDeque<Waiting>>;

pub fn assemble(recipe: &Recipe, supply: &Stock, group_count: usize) -> Replay {
    let parts = supply.shelves.len();
    let reaches: Vec<f64> = (0..parts).map(|part| reach(recipe, part)).collect();
    let is_reversed = cancelling_directions(&reaches);
    let mut groups: Vec<Group> = vec![vec![VecDeque::new(); parts]; group_count];
    let mut kits = Kits::none(parts);
    let mut longest_wait = 0;
    for piece in 0..supply.most_kits() {
        for part in 0..parts {
            // From −0.5 to 0.5 across the part's tolerance.
            let mut place = supply.shares(part, piece)[0] as f64 / reaches[part].max(1.0);
            if is_reversed[part] {
                place = -place;
            }
            let number = ((place + 0.5) * group_count as f64) as usize;
            let group = &mut groups[number.min(group_count - 1)];
            let arrival = kits.len();
            group[part].push_back(Waiting { piece, arrival });
            if group.iter().any(VecDeque::is_empty) {
                continue;
            }
            let mut kit = Vec::with_capacity(parts);
            for waiting in group.iter_mut().filter_map(VecDeque::pop_front) {
                longest_wait = longest_wait.max(kits.len() - waiting.arrival);
                kit.push(waiting.piece);
            }
            kits.push(kit);
        }
    }
    for waiting in groups.iter().flatten().flatten() {
        longest_wait = longest_wait.max(kits.len() - waiting.arrival);
    }
    Replay {
        kits,
        taken_out: Vec::new(),
        longest_wait: longest_wait as u64,
    }
}

/// How far a part's tolerances can move the first closing link, in a size's steps.
fn reach(recipe: &Recipe, part: usize) -> f64 {
    let Some((closing, _)) = recipe.judged().next() else {
        return 0.0;
    };
    let mut reach = 0.0;
    for &index in &recipe.parts[part].dimensions {
        let tolerance = recipe.dimensions[index].limits.width().steps() as f64;
        reach += closing.coefficients[index].abs() * tolerance;
    }
    reach
}
