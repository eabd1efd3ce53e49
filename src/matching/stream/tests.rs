use super::scenarios::{SCENARIOS, Scenario};
use crate::matching::samples::{normal, rng, rules, stock};
use crate::matching::{Kits, Spread, Stock, Window, replay};
use crate::recipe::{Method, Mode};

const STEPS_PER_TENTH_MICRON: i64 = 100_000;

fn supply(scenario: &Scenario, kits: usize, seed: u64) -> Stock {
    let (mut rng, count) = (rng(seed), kits + scenario.cells);
    let mut draw = |part, piece: usize| {
        (scenario.draw)(&mut rng, part, piece as f64 / count as f64).round() as i64
            * STEPS_PER_TENTH_MICRON
    };
    let columns: Vec<Vec<i64>> = (0..scenario.parts)
        .map(|part| (0..count).map(|piece| draw(part, piece)).collect())
        .collect();
    stock(&columns, 5000 * STEPS_PER_TENTH_MICRON)
}

fn kits(supply: &Stock, method: Method, cells: usize) -> Kits {
    replay(supply, &rules(Mode::Continuous, method, cells), false).kits
}

/// The means over `seeds` runs, of optimal and of rank.
fn compare(scenario: &Scenario, count: usize, seeds: u64) -> [Spread; 2] {
    [Method::Optimal, Method::Rank].map(|method| {
        let runs = (0..seeds)
            .map(|seed| supply(scenario, count, seed))
            .map(|supply| supply.spread(&kits(&supply, method, scenario.cells), 0));
        runs.fold(Spread::default(), |sum, run| Spread {
            rms: sum.rms + run.rms / seeds as f64,
            worst: sum.worst + run.worst / seeds as f64,
            ..sum
        })
    })
}

#[test]
fn equal_streams_fit_far_better_than_by_rank() {
    let [optimal, rank] = compare(&SCENARIOS[0], 3000, 2);
    assert!(
        optimal.rms < 0.55 * rank.rms && optimal.worst < rank.worst,
        "{optimal:?} {rank:?}"
    );
}

/// Prints the table in docs/matching.md.
#[test]
#[ignore = "takes minutes without --release"]
fn no_stream_is_worse_than_by_rank() {
    let mut missed = Vec::new();
    for scenario in SCENARIOS {
        let [optimal, rank] = compare(scenario, 5000, 12);
        let (rms, worst) = (optimal.rms / rank.rms, optimal.worst / rank.worst);
        let in_microns = [optimal.rms, rank.rms, optimal.worst, rank.worst].map(|size| size * 1e3);
        println!(
            "| {} | {} | {:.2} | {:.2} | {rms:.2} | {:.1} | {:.1} | {worst:.2} |",
            scenario.name,
            scenario.cells,
            in_microns[0],
            in_microns[1],
            in_microns[2],
            in_microns[3]
        );
        missed.extend((rms > 1.0 || worst > 1.25).then_some(scenario.name));
    }
    assert_eq!(missed, [""; 0]);
}

#[test]
fn the_rule_has_no_absolute_scale() {
    let mut rng = rng(1);
    let columns = [
        normal(&mut rng, 400, 20.0, 66.0, 200),
        normal(&mut rng, 400, 0.0, 50.0, 200),
    ];
    let at = |scale: i64| {
        kits(
            &stock(
                &columns
                    .clone()
                    .map(|column| column.iter().map(|share| share * scale).collect()),
                100 * scale,
            ),
            Method::Optimal,
            20,
        )
    };
    assert_eq!(at(1 << 10), at(1 << 20));
}

#[test]
fn early_kits_do_not_depend_on_later_parts() {
    let mut rng = rng(2);
    let columns = [0, 1, 2].map(|_| normal(&mut rng, 200, 0.0, 66.0, 200));
    let whole = kits(&stock(&columns, 5000), Method::Optimal, 8);
    let start = kits(
        &stock(&columns.map(|column| column[..100].to_vec()), 5000),
        Method::Optimal,
        8,
    );
    assert!(start.len() == 93 && start.iter().eq(whole.iter().take(93)));
}

#[test]
fn two_links_are_held_at_once_each_by_its_tolerance() {
    let mut rng = rng(3);
    let window = |limit: i64| Window {
        min: -limit,
        max: limit,
        ..Window::default()
    };
    let mut supply = Stock::empty(vec![window(80), window(8000)], 2);
    for shelf in &mut supply.shelves {
        let lengths = normal(&mut rng, 1000, 0.0, 6600.0, 20_000);
        normal(&mut rng, 1000, 0.0, 66.0, 200)
            .into_iter()
            .zip(lengths)
            .for_each(|(diameter, length)| shelf.push([diameter, length], 0));
    }
    let (optimal, rank) = (
        kits(&supply, Method::Optimal, 40),
        kits(&supply, Method::Rank, 40),
    );
    assert!(
        optimal.len() > 940 && optimal.iter().all(|kit| supply.is_good(&kit)),
        "{}",
        optimal.len()
    );
    let shares = |kits: &Kits| {
        [
            supply.spread(kits, 0).rms / 80.0,
            supply.spread(kits, 1).rms / 8000.0,
        ]
    };
    let ([diameter, length], by_rank) = (shares(&optimal), shares(&rank));
    assert!(
        (0.8..1.25).contains(&(diameter / length))
            && diameter.hypot(length) < by_rank[0].hypot(by_rank[1]),
        "{diameter} {length} {by_rank:?}"
    );
}

#[test]
fn pieces_that_are_all_alike_leave_oldest_first() {
    for parts in 1..=3 {
        let kits = kits(&stock(&vec![vec![0; 80]; parts], 10), Method::Optimal, 5);
        assert!(kits.picks[0].iter().copied().eq(0..76), "{parts} parts");
    }
}
