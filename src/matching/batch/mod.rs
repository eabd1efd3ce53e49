//! Optimal discrete kitting. In order: most kits within limits, least worst deviation, least sum of squares.

mod assignment;
mod bound;
mod exact;
mod pair;
mod search;
#[cfg(test)]
mod tests;

pub use bound::bound;

use super::{Kits, Shelf, Stock, Window};

/// Good kits only.
pub fn good_kits(stock: &Stock) -> Kits {
    let parts = stock.shelves.len();
    if stock.most_kits() == 0 {
        return Kits::none(parts);
    }
    match (parts, &stock.windows[..]) {
        (1, _) => Kits {
            picks: vec![(0..stock.most_kits()).collect()],
            is_proven: true,
        }
        .only(|kit| stock.is_good(kit)),
        (2, [window]) if window.gaps.is_empty() => pair::solve(stock),
        (2, _) if let Some(kits) = assignment::solve(stock) => kits,
        _ => {
            let found = search::solve(stock);
            if exact::is_small(stock) {
                exact::solve(stock, &found)
            } else {
                found
            }
        }
    }
}

/// With the processes off centre, the kits nearest to target leave behind just the pieces that fit
/// worst, and batch by batch those clog the rack. So once pieces are being carried over, the same
/// number of good kits is aimed at where the stock leans instead.
pub fn good_kits_before_a_refill(stock: &Stock) -> Kits {
    let kits = good_kits(stock);
    if kits.len() == stock.most_kits() || stock.places().all(|place| stock.wait(place) == 0) {
        return kits;
    }
    let mut leaning = stock.clone();
    for (link, window) in leaning.windows.iter_mut().enumerate() {
        let aim = (stock.lean(link) as i64).clamp(window.min, window.max);
        let gaps = window
            .gaps
            .iter()
            .map(|(from, to)| (from - aim, to - aim))
            .collect();
        *window = Window {
            min: window.min - aim,
            max: window.max - aim,
            base: window.base - aim,
            gaps,
        };
    }
    Some(Kits {
        is_proven: false,
        ..good_kits(&leaning)
    })
    .filter(|others| others.len() >= kits.len())
    .unwrap_or(kits)
}

/// Adds the best kits that the pieces left over can make, whatever their limits.
pub fn with_the_rest(stock: &Stock, mut kits: Kits) -> Kits {
    // The same factor on every link keeps their weights.
    const ROOM: i64 = i64::MAX / 8;
    let widest = stock.windows.iter().map(Window::width).fold(1.0, f64::max);
    let open = |window: &Window| {
        let half = (window.width() / widest * ROOM as f64) as i64;
        Window {
            min: -half,
            max: half,
            base: window.base,
            ..Window::default()
        }
    };
    let mut rest = Stock::empty(
        stock.windows.iter().map(open).collect(),
        stock.shelves.len(),
    );
    let unused = |(shelf, picks): (&Shelf, &Vec<usize>)| {
        let mut is_used = vec![false; shelf.len()];
        picks.iter().for_each(|&piece| is_used[piece] = true);
        (0..shelf.len()).filter(|&piece| !is_used[piece]).collect()
    };
    let origins: Vec<Vec<usize>> = stock.shelves.iter().zip(&kits.picks).map(unused).collect();
    for (part, pieces) in origins.iter().enumerate() {
        pieces.iter().for_each(|&piece| {
            rest.shelves[part].push(stock.shares(part, piece).iter().copied(), 0)
        });
    }
    for kit in good_kits(&rest).iter() {
        kits.is_proven = false;
        kits.push(
            kit.iter()
                .zip(&origins)
                .map(|(&piece, origins)| origins[piece]),
        );
    }
    kits
}

/// The kit's squared deviations, each as a share of its link's tolerance.
fn squares(stock: &Stock, kit: &[usize]) -> f64 {
    stock
        .windows
        .iter()
        .enumerate()
        .map(|(link, window)| (stock.deviation(kit, link) as f64 / window.width()).powi(2))
        .sum()
}
