//! `max_wait`: a piece leaves in a good kit before its time is up, or is taken out.

use super::{Choice, Place, Stock};

/// The oldest piece, if it would be past `most` at the end of another batch.
pub fn overdue_for_a_batch(stock: &Stock, most: u64, cells: usize) -> Option<Place> {
    overdue(stock, most.saturating_sub(cells as u64) + 2)
}

/// The oldest piece, if it has waited `most` kits or more.
fn overdue(stock: &Stock, most: u64) -> Option<Place> {
    oldest(stock).filter(|&place| stock.wait(place) >= most)
}

fn oldest(stock: &Stock) -> Option<Place> {
    let firsts = (0..stock.shelves.len())
        .filter(|&part| stock.shelves[part].len() > 0)
        .map(|part| Place { part, piece: 0 });
    firsts.min_by_key(|place| stock.shelves[place.part].arrivals[0])
}

/// Whether pieces with these waits, leaving one per kit and oldest first, have no kit to spare.
fn is_pressed(mut waits: Vec<u64>, most: u64) -> bool {
    waits.sort_unstable_by(|a, b| b.cmp(a));
    waits
        .iter()
        .zip(0..)
        .any(|(wait, ahead)| wait + ahead >= most)
}

/// `None` leaves the choice free. `best` finds the best good kit that holds the given pieces.
pub fn urgent_choice(
    stock: &Stock,
    most: u64,
    best: impl Fn(&[Place]) -> Option<Vec<usize>>,
) -> Option<Choice> {
    let oldest = oldest(stock)?;
    if stock.wait(oldest) > most {
        return Some(Choice::Overdue(oldest));
    }
    if !is_pressed(
        stock.places().map(|place| stock.wait(place)).collect(),
        most,
    ) {
        return None;
    }
    let waits_of = |part: usize| {
        (0..stock.shelves[part].len())
            .map(|piece| stock.wait(Place { part, piece }))
            .collect()
    };
    let pressed: Vec<Place> = (0..stock.shelves.len())
        .filter(|&part| is_pressed(waits_of(part), most))
        .map(|part| Place { part, piece: 0 })
        .collect();
    let together = (!pressed.is_empty()).then(|| best(&pressed)).flatten();
    match together.or_else(|| best(&[oldest])) {
        Some(kit) => Some(Choice::Kit(kit)),
        None => overdue(stock, most).map(Choice::Overdue),
    }
}
