//! Which pieces make a kit. The daemon, `match` and the simulations all call this code.
//!
//! A piece is reduced to its *shares*: what it adds to each judged closing link, compared with a
//! piece in the middle of its tolerance. A kit's deviation from target is then a plain sum.

mod batch;
mod rank;
mod replay;
#[cfg(test)]
pub mod samples;
mod scheme;
mod stream;
mod waiting;

pub use batch::bound;
pub use rank::cancelling_directions;
pub use replay::{Replay, replay};
pub use scheme::Scheme;
pub use stream::History;
pub use waiting::overdue_for_a_batch;

use crate::recipe::{Kitting, Method, Size};

/// The deviations from target that one closing link allows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Window {
    pub min: i64,
    pub max: i64,
    /// The deviation of a kit whose shares are all zero.
    pub base: i64,
    /// Open intervals within the window that no step of a compensator can mend.
    pub gaps: Vec<(i64, i64)>,
}

/// One part's pieces, oldest first.
#[derive(Clone, Debug, Default)]
pub struct Shelf {
    /// One share per window for each piece in turn.
    pub shares: Vec<i64>,
    /// How many kits had been made when each piece arrived.
    pub arrivals: Vec<u64>,
    /// One per window, or none before the first arrival.
    pub histories: Vec<History>,
}

#[derive(Clone, Debug)]
pub struct Stock {
    pub windows: Vec<Window>,
    pub shelves: Vec<Shelf>,
    pub kits_made: u64,
}

/// Kits by column: `picks[part][kit]` is a piece's index on its shelf.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Kits {
    pub picks: Vec<Vec<usize>>,
    /// Whether it is certain that no batch has more good kits, or as many with a better worst one.
    pub is_proven: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub part: usize,
    pub piece: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Choice {
    Kit(Vec<usize>),
    /// No good kit exists, and this piece is the least likely to find one.
    Misfit(Place),
    Overdue(Place),
}

/// How far kits lie from their target, in the closing link's unit.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct Spread {
    pub rms: f64,
    pub worst: f64,
    pub out_of_limits: usize,
}

impl Window {
    pub fn spread(&self, deviations: impl Iterator<Item = i64>) -> Spread {
        let (mut spread, mut squares, mut count) = (Spread::default(), 0.0, 0_usize);
        for deviation in deviations {
            let size = Size::from_steps(deviation).to_f64();
            (squares, count) = (squares + size * size, count + 1);
            spread.worst = spread.worst.max(size.abs());
            spread.out_of_limits += usize::from(!self.allows(deviation));
        }
        Spread {
            rms: (squares / count.max(1) as f64).sqrt(),
            ..spread
        }
    }

    fn width(&self) -> f64 {
        (self.max - self.min).max(1) as f64
    }

    fn allows(&self, deviation: i64) -> bool {
        self.excess(deviation) == 0
    }

    /// The distance to the nearest deviation that is allowed.
    fn excess(&self, deviation: i64) -> i64 {
        let into_gaps = self
            .gaps
            .iter()
            .map(|&(from, to)| (deviation - from).min(to - deviation));
        into_gaps.fold(
            (self.min - deviation).max(deviation - self.max).max(0),
            i64::max,
        )
    }
}

impl Shelf {
    pub fn len(&self) -> usize {
        self.arrivals.len()
    }

    pub fn push(&mut self, shares: impl IntoIterator<Item = i64>, arrival: u64) {
        self.shares.extend(shares);
        self.arrivals.push(arrival);
    }
}

impl Stock {
    pub fn empty(windows: Vec<Window>, parts: usize) -> Stock {
        Stock {
            windows,
            shelves: vec![Shelf::default(); parts],
            kits_made: 0,
        }
    }

    /// As many kits as the scarcest part allows.
    pub fn most_kits(&self) -> usize {
        self.shelves.iter().map(Shelf::len).min().unwrap_or(0)
    }

    pub fn shares(&self, part: usize, piece: usize) -> &[i64] {
        &self.shelves[part].shares[piece * self.windows.len()..][..self.windows.len()]
    }

    /// One part's shares of one link, oldest piece first.
    fn column(&self, part: usize, link: usize) -> impl ExactSizeIterator<Item = i64> + Clone {
        self.shelves[part]
            .shares
            .chunks_exact(self.windows.len())
            .map(move |shares| shares[link])
    }

    pub fn deviation(&self, kit: &[usize], link: usize) -> i64 {
        self.windows[link].base
            + kit
                .iter()
                .enumerate()
                .map(|(part, &piece)| self.shares(part, piece)[link])
                .sum::<i64>()
    }

    #[cfg(test)]
    pub fn spread(&self, kits: &Kits, link: usize) -> Spread {
        self.windows[link].spread(self.deviations(kits, link).into_iter())
    }

    /// Part by part, which is far quicker than kit by kit for a million of them.
    pub fn deviations(&self, kits: &Kits, link: usize) -> Vec<i64> {
        let mut sums = vec![self.windows[link].base; kits.len()];
        for (part, picks) in kits.picks.iter().enumerate() {
            sums.iter_mut()
                .zip(picks)
                .for_each(|(sum, &piece)| *sum += self.shares(part, piece)[link]);
        }
        sums
    }

    pub fn is_good(&self, kit: &[usize]) -> bool {
        self.windows
            .iter()
            .enumerate()
            .all(|(link, window)| window.allows(self.deviation(kit, link)))
    }

    /// The kit's largest deviation, as a share of that link's tolerance.
    fn worst(&self, kit: &[usize]) -> f64 {
        let scaled = |(link, window): (usize, &Window)| {
            self.deviation(kit, link).abs() as f64 / window.width()
        };
        self.windows
            .iter()
            .enumerate()
            .map(scaled)
            .fold(0.0, f64::max)
    }

    fn wait(&self, place: Place) -> u64 {
        self.kits_made
            .saturating_sub(self.shelves[place.part].arrivals[place.piece])
    }

    fn places(&self) -> impl Iterator<Item = Place> {
        self.shelves
            .iter()
            .enumerate()
            .flat_map(|(part, shelf)| (0..shelf.len()).map(move |piece| Place { part, piece }))
    }

    /// The mean deviation of kits made from all of it.
    fn lean(&self, link: usize) -> f64 {
        let mean = |part| {
            self.column(part, link)
                .map(|share| share as f64)
                .sum::<f64>()
                / self.shelves[part].len().max(1) as f64
        };
        self.windows[link].base as f64 + (0..self.shelves.len()).map(mean).sum::<f64>()
    }

    /// The piece that pulls hardest in the direction in which the whole stock is already off.
    pub fn misfit(&self) -> Option<Place> {
        let leans: Vec<f64> = (0..self.windows.len())
            .map(|link| self.lean(link))
            .collect();
        let harm = |place: &Place| -> f64 {
            let links = self
                .shares(place.part, place.piece)
                .iter()
                .zip(&leans)
                .zip(&self.windows);
            links
                .map(|((&share, lean), window)| lean * share as f64 / window.width().powi(2))
                .sum()
        };
        self.places().min_by(|a, b| harm(b).total_cmp(&harm(a)))
    }
}

impl Kits {
    pub fn none(parts: usize) -> Kits {
        Kits {
            picks: vec![Vec::new(); parts],
            is_proven: false,
        }
    }

    pub fn len(&self) -> usize {
        self.picks.first().map_or(0, Vec::len)
    }

    pub fn push(&mut self, kit: impl IntoIterator<Item = usize>) {
        self.picks
            .iter_mut()
            .zip(kit)
            .for_each(|(column, piece)| column.push(piece));
    }

    pub fn iter(&self) -> impl Iterator<Item = Vec<usize>> {
        (0..self.len()).map(|kit| self.picks.iter().map(|column| column[kit]).collect())
    }

    fn only(&self, keep: impl Fn(&[usize]) -> bool) -> Kits {
        let mut kept = Kits {
            is_proven: self.is_proven,
            ..Kits::none(self.picks.len())
        };
        self.iter()
            .filter(|kit| keep(kit))
            .for_each(|kit| kept.push(kit));
        kept
    }
}

/// Tells a part's histories of a new piece.
pub fn observe(histories: &mut Vec<History>, shares: &[i64]) {
    histories.resize_with(shares.len(), History::default);
    histories
        .iter_mut()
        .zip(shares)
        .for_each(|(history, &share)| history.observe(share));
}

/// Discrete kitting: all the kits that this stock gives. Unless it `is_last`, what is left over meets new parts.
pub fn batch(stock: &Stock, rules: &Kitting, is_last: bool) -> Kits {
    match rules.method {
        Method::Optimal if rules.issue_out_of_limits => {
            batch::with_the_rest(stock, batch::good_kits(stock))
        }
        Method::Optimal if is_last => batch::good_kits(stock),
        Method::Optimal => batch::good_kits_before_a_refill(stock),
        Method::Rank => {
            rank::kits(stock).only(|kit| rules.issue_out_of_limits || stock.is_good(kit))
        }
    }
}

/// Continuous kitting: the next kit, or the piece to take out. `None` while a shelf is empty.
pub fn choose(stock: &Stock, rules: &Kitting) -> Option<Choice> {
    if stock.most_kits() == 0 {
        return None;
    }
    let best = |required: &[Place], only_good: bool| match rules.method {
        // With many parts the search is not complete, and rank may know a kit that it has missed.
        Method::Optimal => stream::best(stock, required, only_good)
            .or_else(|| rank::best(stock, required, only_good)),
        Method::Rank => rank::best(stock, required, only_good),
    };
    if let Some(choice) = rules
        .max_wait
        .and_then(|most| waiting::urgent_choice(stock, most, |required| best(required, true)))
    {
        return Some(choice);
    }
    match best(&[], true).or_else(|| rules.issue_out_of_limits.then(|| best(&[], false))?) {
        Some(kit) => Some(Choice::Kit(kit)),
        None => stock.misfit().map(Choice::Misfit),
    }
}
