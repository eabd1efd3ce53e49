//! Optimal discrete kitting: all the pieces are known, and are dealt into kits at once.
//!
//! The best batch has the most kits within limits; among those, the least worst deviation; and
//! among those, the least sum of squares. How hard that is depends on the recipe. Two parts on one
//! link lie along a line (`pair`). Two parts on several links are an `assignment`. For more parts
//! no quick exact way is known, so there is a `search`, which `exact` perfects if the batch is
//! small. `bound` tells how much better any answer could be.

mod assignment;
mod bound;
mod exact;
mod layout;
mod moves;
mod pair;
mod search;
mod shortest_paths;
mod sorted_rows;
#[cfg(test)]
mod tests;

pub use bound::bound;

use super::kits::Kits;
use super::stock::Stock;
use super::window::Window;

/// A limit that no kit reaches, with room left for sums.
const NO_LIMIT: i64 = i64::MAX / 8;

/// Good kits only.
pub fn good_kits(stock: &Stock) -> Kits {
    let parts = stock.shelves.len();
    if stock.most_kits() == 0 {
        return Kits::none(parts);
    }
    if parts == 1 {
        let every_piece = Kits {
            picks: vec![(0..stock.most_kits()).collect()],
            is_proven: true,
        };
        return stock.only_good(&every_piece);
    }
    if parts == 2 {
        if stock.has_one_plain_link() {
            return pair::solve(stock);
        }
        if let Some(kits) = assignment::solve(stock) {
            return kits;
        }
    }
    let found = search::solve(stock);
    if exact::is_small(stock) {
        exact::solve(stock, &found)
    } else {
        found
    }
}

/// With the processes off centre, the kits nearest to target leave behind just the pieces that fit
/// worst, and batch by batch those clog the rack. So once pieces are being carried over, the same
/// number of good kits is aimed at where the stock leans instead.
pub fn good_kits_before_a_refill(stock: &Stock) -> Kits {
    let on_target = good_kits(stock);
    let is_all_new = stock.all_waits().all(|wait| wait == 0);
    if on_target.len() == stock.most_kits() || is_all_new {
        return on_target;
    }
    let mut leaning = stock.clone();
    for (link, window) in leaning.windows.iter_mut().enumerate() {
        let aim = (stock.lean(link) as i64).clamp(window.min, window.max);
        window.aim_at(aim);
    }
    let mut kits = good_kits(&leaning);
    if kits.len() < on_target.len() {
        return on_target;
    }
    kits.is_proven = false;
    kits
}

/// Adds the best kits that the pieces left over can make, whatever their limits.
pub fn with_the_rest(stock: &Stock, mut kits: Kits) -> Kits {
    let mut rest = Stock::empty(opened(&stock.windows), stock.shelves.len());
    // For each piece in `rest`, its index in `stock`.
    let mut origins = Vec::new();
    for (part, picks) in kits.picks.iter().enumerate() {
        let pieces = unused(stock.shelves[part].len(), picks);
        for &piece in &pieces {
            rest.shelves[part].push(stock.shares(part, piece).iter().copied(), 0);
        }
        origins.push(pieces);
    }
    let more = good_kits(&rest);
    if more.len() > 0 {
        kits.is_proven = false;
    }
    for (part, picks) in more.picks.iter().enumerate() {
        for &piece in picks {
            kits.picks[part].push(origins[part][piece]);
        }
    }
    kits
}

/// Windows that allow any kit. All grow by the same factor, so that the links keep their weights.
fn opened(windows: &[Window]) -> Vec<Window> {
    let widest = windows.iter().map(Window::width).fold(1.0, f64::max);
    let mut opened = Vec::new();
    for window in windows {
        let limit = (window.width() / widest * NO_LIMIT as f64) as i64;
        opened.push(Window {
            base: window.base,
            ..Window::within(limit)
        });
    }
    opened
}

fn unused(pieces: usize, picks: &[usize]) -> Vec<usize> {
    let mut is_used = vec![false; pieces];
    for &piece in picks {
        is_used[piece] = true;
    }
    (0..pieces).filter(|&piece| !is_used[piece]).collect()
}
