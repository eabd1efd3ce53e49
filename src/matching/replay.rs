//! Plays a supply of measured pieces through a rack, as a station would.

use super::{Choice, Kits, Place, Stock, batch, choose, observe, overdue_for_a_batch};
use crate::recipe::{Kitting, Mode};

/// Pieces are named by their index in the supply.
pub struct Replay {
    pub kits: Kits,
    /// Pieces that had to leave a full rack without a kit.
    pub taken_out: Vec<Place>,
    /// The most kits made while one piece lay in the rack.
    pub longest_wait: u64,
}

struct Rack<'a> {
    supply: &'a Stock,
    stock: Stock,
    /// For each piece in `stock`, its index in the supply.
    origins: Vec<Vec<usize>>,
    supplied: Vec<usize>,
    result: Replay,
}

/// Continuous kitting stops when the rack cannot be refilled, unless it is to `drain`.
/// With `usize::MAX` cells, the whole supply is one batch.
pub fn replay(supply: &Stock, rules: &Kitting, drain: bool) -> Replay {
    if rules.cells == usize::MAX {
        return Replay {
            kits: batch(supply, rules, true),
            taken_out: Vec::new(),
            longest_wait: 0,
        };
    }
    let parts = supply.shelves.len();
    let mut rack = Rack {
        supply,
        stock: Stock::empty(supply.windows.clone(), parts),
        origins: vec![Vec::new(); parts],
        supplied: vec![0; parts],
        result: Replay {
            kits: Kits::none(parts),
            taken_out: Vec::new(),
            longest_wait: 0,
        },
    };
    while rack.refill(rules.cells) {
        match rules.mode {
            Mode::Continuous => match choose(&rack.stock, rules) {
                Some(Choice::Kit(kit)) => rack.issue(&Kits {
                    picks: kit.into_iter().map(|piece| vec![piece]).collect(),
                    is_proven: false,
                }),
                Some(Choice::Misfit(place) | Choice::Overdue(place)) => rack.take_out(place),
                None => break,
            },
            Mode::Discrete => rack.issue_batch(rules),
        }
    }
    if drain || rules.mode == Mode::Discrete {
        loop {
            let kits = batch(&rack.stock, rules, true);
            if kits.len() == 0 {
                break;
            }
            rack.issue(&kits);
            rack.refill(rules.cells);
        }
    }
    let still_waiting = rack
        .stock
        .places()
        .map(|place| rack.stock.wait(place))
        .max()
        .unwrap_or(0);
    Replay {
        longest_wait: rack.result.longest_wait.max(still_waiting),
        ..rack.result
    }
}

impl Rack<'_> {
    /// Returns whether the rack is full.
    fn refill(&mut self, cells: usize) -> bool {
        for part in 0..self.origins.len() {
            while self.origins[part].len() < cells
                && self.supplied[part] < self.supply.shelves[part].len()
            {
                let shares = self.supply.shares(part, self.supplied[part]);
                self.stock.shelves[part].push(shares.iter().copied(), self.stock.kits_made);
                observe(&mut self.stock.shelves[part].histories, shares);
                self.origins[part].push(self.supplied[part]);
                self.supplied[part] += 1;
            }
        }
        self.origins.iter().all(|shelf| shelf.len() == cells)
    }

    fn issue_batch(&mut self, rules: &Kitting) {
        let kits = batch(&self.stock, rules, false);
        if kits.len() == 0 {
            return self
                .stock
                .misfit()
                .into_iter()
                .for_each(|place| self.take_out(place));
        }
        self.issue(&kits);
        while let Some(place) = rules
            .max_wait
            .and_then(|most| overdue_for_a_batch(&self.stock, most, rules.cells))
        {
            self.take_out(place);
        }
    }

    fn issue(&mut self, kits: &Kits) {
        for (part, picks) in kits.picks.iter().enumerate() {
            for (&piece, ahead) in picks.iter().zip(0..) {
                self.result.longest_wait = self
                    .result
                    .longest_wait
                    .max(self.stock.wait(Place { part, piece }) + ahead);
                self.result.kits.picks[part].push(self.origins[part][piece]);
            }
            self.remove(part, picks);
        }
        self.stock.kits_made += kits.len() as u64;
    }

    fn take_out(&mut self, place: Place) {
        self.result.taken_out.push(Place {
            piece: self.origins[place.part][place.piece],
            ..place
        });
        self.remove(place.part, &[place.piece]);
    }

    fn remove(&mut self, part: usize, pieces: &[usize]) {
        let mut gone = pieces.to_vec();
        gone.sort_unstable();
        close_gaps(
            &mut self.stock.shelves[part].shares,
            &gone,
            self.stock.windows.len(),
        );
        close_gaps(&mut self.stock.shelves[part].arrivals, &gone, 1);
        close_gaps(&mut self.origins[part], &gone, 1);
    }
}

/// Removes the records at the sorted indices `gone`, each `width` items long, in one pass.
fn close_gaps<T: Copy>(items: &mut Vec<T>, gone: &[usize], width: usize) {
    for (before, &index) in gone.iter().enumerate() {
        let end = gone
            .get(before + 1)
            .map_or(items.len(), |next| next * width);
        items.copy_within((index + 1) * width..end, (index - before) * width);
    }
    items.truncate(items.len() - gone.len() * width);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::samples::{normal, rng, rules, stock};
    use crate::recipe::Method;

    #[test]
    fn continuous_stops_when_the_rack_cannot_be_refilled_unless_drained() {
        let supply = stock(&[vec![1, 2, 3, 4, 5], vec![-1, -2, -3, -4, -5]], 10);
        let rules = rules(Mode::Continuous, Method::Rank, 3);
        assert_eq!(replay(&supply, &rules, false).kits.len(), 3);
        assert_eq!(replay(&supply, &rules, true).kits.len(), 5);
    }

    #[test]
    fn a_full_rack_with_no_good_kit_gives_up_its_worst_piece() {
        let supply = stock(&[vec![50, 90, 1], vec![0, 0]], 10);
        for mode in [Mode::Continuous, Mode::Discrete] {
            let result = replay(&supply, &rules(mode, Method::Rank, 2), false);
            assert_eq!(result.taken_out, [Place { part: 0, piece: 1 }]);
            assert_eq!(result.kits.picks[0], [2]);
        }
    }

    #[test]
    fn batches_near_a_limit_do_not_clog_the_rack() {
        let mut rng = rng(2);
        let supply = stock(
            &[92.0, 0.0].map(|mean| normal(&mut rng, 3000, mean, 47.0, 250)),
            100,
        );
        let [optimal, rank] = [Method::Optimal, Method::Rank].map(|method| {
            replay(&supply, &rules(Mode::Discrete, method, 50), false)
                .kits
                .len()
        });
        assert!(optimal >= rank && rank > 2700, "{optimal} {rank}");
    }

    #[test]
    fn no_piece_waits_longer_than_max_wait() {
        let mut rng = rng(1);
        let supply = stock(&[0, 1].map(|_| normal(&mut rng, 1500, 0.0, 66.0, 200)), 100);
        for method in [Method::Rank, Method::Optimal] {
            let free = rules(Mode::Continuous, method, 20);
            assert!(replay(&supply, &free, false).longest_wait > 60);
            let limited = replay(
                &supply,
                &Kitting {
                    max_wait: Some(60),
                    ..free
                },
                false,
            );
            assert!(limited.longest_wait <= 61, "{}", limited.longest_wait);
            assert!(limited.taken_out.len() < 30, "{}", limited.taken_out.len());
            let waits = [None, Some(15)].map(|max_wait| {
                replay(
                    &supply,
                    &Kitting {
                        max_wait,
                        ..rules(Mode::Discrete, method, 10)
                    },
                    false,
                )
                .longest_wait
            });
            assert!(waits[0] > 16 && waits[1] <= 16, "{waits:?}");
        }
    }
}
