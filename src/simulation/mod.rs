//! A fallible operator at a whole station, on a virtual clock.
//!
//! The station, its database and its terminal are the real ones. The operator sees only the rendered
//! screen, keeps a person's pace, and slips at random. The floor knows every piece's true sizes and
//! where it really is, and each kit in the log is held against the pieces that were really taken.
//! This lives here and not in `hardware-sim`, which can reach the station only in real time.

mod floor;
mod operator;
mod rig;
mod sight;
mod slip;
mod slips;
mod taking;
mod week;

use std::collections::BTreeMap;

use operator::{Means, Operator};
use slip::Slip;

const PAIR: &str = include_str!("pair.toml");
const SPOOL: &str = include_str!("spool.toml");
const ROD: &str = include_str!("rod.toml");
const ENGINE: &str = include_str!("engine.toml");
const PACK: &str = include_str!("pack.toml");
const BEARING: &str = include_str!("bearing.toml");
const AUDIT_EVERY: u64 = 1000;

struct Job {
    recipe: &'static str,
    /// For the recipe's `[kitting]`.
    keys: &'static str,
    means: Means,
}

const JOBS: [Job; 13] = [
    Job {
        recipe: PAIR,
        keys: "mode = 'continuous'",
        means: Means::Buttons,
    },
    Job {
        recipe: SPOOL,
        keys: "mode = 'continuous'",
        means: Means::Buttons,
    },
    Job {
        recipe: ROD,
        keys: "mode = 'continuous'",
        means: Means::Buttons,
    },
    Job {
        recipe: PAIR,
        keys: "mode = 'discrete'",
        means: Means::Keyboard,
    },
    Job {
        recipe: SPOOL,
        keys: "mode = 'discrete'\nrequire_serial = true",
        means: Means::SpaceBar,
    },
    Job {
        recipe: ROD,
        keys: "mode = 'discrete'",
        means: Means::Keyboard,
    },
    Job {
        recipe: PAIR,
        keys: "mode = 'continuous'\nrequire_serial = true\nscan_kits = true",
        means: Means::Buttons,
    },
    Job {
        recipe: SPOOL,
        keys: "mode = 'continuous'\nrecheck_every = 1",
        means: Means::Keyboard,
    },
    Job {
        recipe: ROD,
        keys: "mode = 'continuous'\nrecheck_every = 5",
        means: Means::SpaceBar,
    },
    Job {
        recipe: ROD,
        keys: "mode = 'continuous'\nrequire_serial = true\nserial_pattern = '[0-9]{2}[A-Z][0-9]+'",
        means: Means::Buttons,
    },
    Job {
        recipe: ENGINE,
        keys: "mode = 'continuous'",
        means: Means::Buttons,
    },
    Job {
        recipe: PACK,
        keys: "mode = 'discrete'",
        means: Means::SpaceBar,
    },
    Job {
        recipe: BEARING,
        keys: "mode = 'continuous'\nrequire_serial = true",
        means: Means::Buttons,
    },
];

#[derive(Debug, Default)]
struct Tally {
    /// Each is a reading, a typed line or a key.
    steps: u64,
    readings: u64,
    /// Honest readings that were questioned or refused.
    needless: u64,
    kits: usize,
    false_kits: Vec<String>,
    slips: BTreeMap<Slip, u64>,
}

impl Tally {
    fn add(&mut self, other: Tally) {
        self.steps += other.steps;
        self.readings += other.readings;
        self.needless += other.needless;
        self.kits += other.kits;
        self.false_kits.extend(other.false_kits);
        for (slip, count) in other.slips {
            *self.slips.entry(slip).or_default() += count;
        }
    }
}

/// One shift on a new station. The seed chooses its job too.
fn shift(seed: u64, steps: u64, slips: &[Slip]) -> Tally {
    let job = &JOBS[seed as usize % JOBS.len()];
    let recipe = job
        .recipe
        .replace("[kitting]", &format!("[kitting]\n{}", job.keys));
    let mut operator = Operator::new(&recipe, job.means, slips, seed);
    let mut next_audit = AUDIT_EVERY;
    while operator.rig.steps < steps && operator.tally.false_kits.is_empty() {
        operator.work();
        if operator.rig.steps >= next_audit {
            operator.audit();
            next_audit += AUDIT_EVERY;
        }
    }
    operator.audit();
    operator.tally.steps = operator.rig.steps;
    operator.tally
}

/// On two threads, since a shift waits for nothing.
fn shifts(seeds: std::ops::Range<u64>, steps: u64, slips: &[Slip]) -> Tally {
    let half = |parity: u64| {
        let mut tally = Tally::default();
        for seed in seeds.clone().filter(|seed| seed % 2 == parity) {
            tally.add(shift(seed, steps, slips));
        }
        tally
    };
    std::thread::scope(|scope| {
        let odd = scope.spawn(|| half(1));
        let mut tally = half(0);
        tally.add(odd.join().unwrap());
        tally
    })
}

fn number_from(variable: &str, usual: u64) -> u64 {
    std::env::var(variable).map_or(usual, |text| text.parse().unwrap())
}

#[test]
fn no_slip_gets_a_false_kit_logged_in_a_short_run() {
    let tally = shifts(0..JOBS.len() as u64, 250, &Slip::CAUGHT);
    assert_eq!(tally.false_kits.first(), None);
    assert!(tally.kits > 50, "{tally:?}");
}

#[test]
fn the_slips_that_nothing_can_see_do_get_one_logged() {
    for slip in Slip::UNSEEN {
        let fooled = (0..4).any(|seed| !shift(seed, 600, &[slip]).false_kits.is_empty());
        assert!(fooled, "{slip:?}");
    }
}

#[test]
#[ignore = "long: run it with --release"]
fn a_fallible_operator_over_many_shifts() {
    const STEPS_PER_SHIFT: u64 = 5000;
    let first = number_from("SEED", 0);
    let count = number_from("STEPS", 100_000).div_ceil(STEPS_PER_SHIFT);
    let tally = shifts(first..first + count, STEPS_PER_SHIFT, &Slip::CAUGHT);
    assert_eq!(tally.false_kits, [""; 0]);
    let slips: u64 = tally.slips.values().sum();
    println!(
        "{} steps, {slips} slips, {} kits, none false: {:?}",
        tally.steps, tally.kits, tally.slips
    );
    assert_eq!(tally.slips.len(), Slip::CAUGHT.len());
}

#[test]
#[ignore = "long: run it with --release"]
fn an_honest_operator_is_seldom_questioned() {
    let first = number_from("SEED", 0);
    let tally = shifts(first..first + JOBS.len() as u64, 3000, &[]);
    assert_eq!(tally.false_kits.first(), None);
    println!(
        "{} of {} honest readings were questioned",
        tally.needless, tally.readings
    );
    assert!(tally.needless * 200 < tally.readings);
}
