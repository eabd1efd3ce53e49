use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::*;
use crate::recipe::{Verdict, size};
use crate::testing::PAIR;

/// A station with a ledger in memory, which matches its batches at once.
pub struct Bench {
    pub station: Station,
    pub now: Timestamp,
    pub pace: SignedDuration,
    kits: Vec<Kit>,
}

impl Ledger for Bench {
    fn kit_holding(&self, part: &str, serial: &str) -> Result<Option<u64>, Refusal> {
        Ok(self
            .kits
            .iter()
            .find(|kit| kit.serials[part].as_deref() == Some(serial))
            .map(|kit| kit.number))
    }

    fn measured_after(&self, _: &str, _: u64) -> Result<Measurements, Refusal> {
        let (cells, kits) = (
            self.station.pieces.keys().copied().collect(),
            self.kits.iter().map(|kit| kit.number).collect(),
        );
        Ok(Measurements {
            cells,
            kits,
            rejects: Vec::new(),
        })
    }
}

pub fn cell(name: &str) -> Cell {
    name.parse().unwrap()
}

impl Bench {
    pub fn new(recipe: &str) -> Bench {
        let station = Station::new(Arc::new(Recipe::parse(recipe).unwrap())).unwrap();
        Bench {
            station,
            now: "2026-03-16T07:30:00Z".parse().unwrap(),
            pace: SignedDuration::from_secs(1),
            kits: Vec::new(),
        }
    }

    /// Kit 1 is A01 + B02.
    pub fn with_a_kit() -> Bench {
        let mut bench = Bench::new(PAIR);
        bench.fill(
            &["150.012", "150.02", "150.03"],
            &["149.94", "149.929", "149.951"],
        );
        bench
    }

    fn input(&mut self, input: Input) -> Result<Vec<Event>, Refusal> {
        self.now += self.pace;
        let (station, mut events) = self.station.handle(input, self.now, self)?;
        self.station = station;
        for event in &events {
            match event {
                Event::Confirmed { kit, .. } => self.kits.push(Kit::clone(kit)),
                Event::ConfirmationUndone { .. } => drop(self.kits.pop()),
                _ => {}
            }
        }
        if let Some(solve) = self.station.pending_solve() {
            events.extend(self.input(Input::Planned(solve.run()))?);
        }
        Ok(events)
    }

    pub fn obey(&mut self, command: Command) -> Result<Vec<Event>, Refusal> {
        self.input(Input::Command(command))
    }

    fn headline(&self) -> String {
        self.station.state.notices[0].headline.clone()
    }

    fn task(&self) -> String {
        self.station.task(self.now).headline
    }

    /// "150.012" or "150.012 H17". Returns the notice's headline.
    pub fn enter(&mut self, dimension: &str, text: &str) -> String {
        let (value, serial) = text
            .split_once(' ')
            .map_or((text, None), |(value, serial)| (value, Some(serial.into())));
        self.obey(Command::Enter {
            dimension: dimension.into(),
            value: size(value),
            serial,
        })
        .unwrap();
        self.headline()
    }

    fn gauge(&mut self, raw: &str) -> String {
        self.channel("bore", raw, &[])
    }

    pub fn channel(&mut self, dimension: &str, raw: &str, later: &[&str]) -> String {
        let source = GaugeTrace {
            gauge: "gauge".into(),
            frame: raw.into(),
            offset: Size::ZERO,
        };
        let later_channels = later.iter().map(|name| name.to_string()).collect();
        self.input(Input::Gauge {
            dimension: dimension.into(),
            raw: size(raw),
            source,
            later_channels,
        })
        .unwrap();
        self.headline()
    }

    pub fn fill(&mut self, bores: &[&str], shafts: &[&str]) {
        bores.iter().for_each(|bore| drop(self.enter("bore", bore)));
        shafts
            .iter()
            .for_each(|shaft| drop(self.enter("shaft", shaft)));
    }

    pub fn confirm(&mut self) {
        self.obey(Command::Confirm {
            number: self.station.state.offer.as_ref().unwrap().number,
        })
        .unwrap();
    }

    fn remove(&mut self, name: &str) {
        self.obey(Command::Remove {
            cell: cell(name),
            reason: None,
            piece: None,
        })
        .unwrap();
    }

    fn give_master(&mut self, true_size: &str) {
        let master = Master {
            size: size(true_size),
            gauge: "gauge".into(),
            recheck: Some(SignedDuration::from_hours(1)),
            max_drift: Some(size("0.002")),
        };
        self.station.masters = Arc::new(BTreeMap::from([("bore".into(), master)]));
    }

    fn change_to(&mut self, text: &str) -> Result<Vec<Event>, Refusal> {
        self.input(Input::Recipe {
            recipe: Arc::new(Recipe::parse(text).unwrap()),
            changeover: None,
        })
    }
}

pub fn with_length() -> Bench {
    Bench::new(&format!(
        "{PAIR}[[dimension]]\nname = 'length'\npart = 'shaft'\nnominal = 80\nlower = 0\nupper = 0.1"
    ))
}

#[test]
fn a_value_on_a_limit_is_inside_and_a_wild_one_is_no_reject() {
    let mut bench = Bench::new(PAIR);
    let told = ["150.04", "150", "150.040000001", "5.906"].map(|value| bench.enter("bore", value));
    assert_eq!(told, ["PUT IN A01", "PUT IN A02", "REJECT", "CHECK VALUE"]);
    assert_eq!(
        (bench.station.state.counts.rejected, bench.task()),
        (1, "MEASURE SHAFT".into())
    );
}

#[test]
fn a_full_rack_offers_its_best_kit_and_only_that_kit_can_be_confirmed() {
    let mut bench = Bench::with_a_kit();
    assert_eq!(
        (bench.headline(), bench.task()),
        ("PUT IN B03".into(), "TAKE A01 + B02".into())
    );
    assert_eq!(bench.enter("bore", "150.02"), "NO FREE CELL");
    assert!(
        bench
            .obey(Command::Confirm { number: 2 })
            .unwrap_err()
            .contains("kit 1 is")
    );
    bench.confirm();
    assert_eq!(bench.kits[0].fit.closing["clearance"], size("0.083"));
    assert!(bench.obey(Command::Confirm { number: 1 }).is_err());
    assert_eq!(bench.enter("shaft", "149.93"), "PUT IN B02");
}

#[test]
fn a_batch_is_offered_kit_by_kit_and_newcomers_wait_for_the_next() {
    let mut bench = Bench::new(&PAIR.replace("continuous", "discrete"));
    bench.fill(&["150.03", "150.01"], &["149.927", "149.947"]);
    assert_eq!(bench.task(), "MEASURE BORE");
    bench.obey(Command::CloseBatch {}).unwrap();
    assert_eq!(bench.task(), "TAKE A02 + B01");
    bench.fill(&["150.02"], &["149.937"]);
    bench.confirm();
    assert_eq!(bench.task(), "TAKE A01 + B02");
    bench.confirm();
    assert_eq!(
        (bench.task(), bench.station.pieces.len()),
        ("MEASURE BORE".into(), 2)
    );
}

#[test]
fn a_full_rack_without_a_good_kit_names_a_part_or_issues_the_kit_flagged() {
    let (bores, shafts) = (
        ["150.036", "150.037", "150.04"],
        ["149.92", "149.921", "149.922"],
    );
    for mode in ["continuous", "discrete"] {
        let mut bench = Bench::new(&PAIR.replace("continuous", mode));
        bench.fill(&bores, &shafts);
        assert_eq!(bench.task(), "TAKE OUT A03");
        bench.remove("A03");
        assert_eq!(bench.task(), "MEASURE BORE");
        let mut bench = Bench::new(
            &PAIR
                .replace("continuous", mode)
                .replace("cells = 3", "cells = 3\nissue_out_of_limits = true"),
        );
        bench.fill(&bores, &shafts);
        assert_eq!(
            bench.station.state.offer.unwrap().fit.verdict,
            Verdict::OutOfLimits
        );
    }
}

#[test]
fn a_part_gets_its_cell_when_all_its_dimensions_are_in() {
    let mut bench = with_length();
    assert_eq!(
        (bench.enter("length", "80.05 S1"), bench.task()),
        ("KEEP IN HAND".into(), "MEASURE SHAFT".into())
    );
    assert_eq!(bench.enter("shaft", "149.93 S2"), "NOT TAKEN");
    assert_eq!(bench.enter("shaft", "149.93"), "PUT IN B01");
    let piece = &bench.station.pieces[&cell("B01")];
    assert_eq!(
        (piece.label(), piece.values.keys().cloned().collect()),
        (
            "shaft S1".into(),
            vec!["shaft".to_string(), "length".into()]
        )
    );
}

#[test]
fn the_rest_of_a_failed_piece_is_not_joined_to_the_next() {
    for failing in ["149.99", "0"] {
        let mut bench = with_length();
        bench.enter("shaft", failing);
        assert_eq!(bench.enter("length", "80.01"), "NOT TAKEN");
        assert_eq!(
            [
                bench.enter("shaft", "149.93"),
                bench.enter("length", "80.09")
            ],
            ["KEEP IN HAND", "PUT IN B01"]
        );
        assert_eq!(
            bench.station.pieces[&cell("B01")].values["length"],
            size("80.09")
        );
    }
}

#[test]
fn a_serial_in_the_rack_or_in_a_kit_is_a_duplicate() {
    let mut bench = Bench::new(PAIR);
    bench
        .obey(Command::Scan {
            serial: "007".into(),
            part: None,
        })
        .unwrap();
    assert_eq!(
        [bench.gauge("150.012"), bench.enter("bore", "150.02 007")],
        ["PUT IN A01", "DUPLICATE"]
    );
    bench.fill(&["150.02", "150.03"], &["149.94", "149.929 007", "149.951"]);
    bench.confirm();
    assert_eq!(bench.enter("shaft", "149.93 007"), "DUPLICATE");
    assert!(bench.station.state.notices[0].detail.contains("kit 1"));
}

#[test]
fn undo_walks_back_through_readings_and_confirmations() {
    let mut bench = Bench::with_a_kit();
    let (pieces, offer) = (
        bench.station.pieces.clone(),
        bench.station.state.offer.clone(),
    );
    bench.confirm();
    bench.fill(&["150.005"], &["149.922"]);
    assert!(
        bench
            .obey(Command::Undo {
                step: Some("confirmation of kit 1".into())
            })
            .is_err()
    );
    let told = [(); 3].map(|()| {
        bench
            .obey(Command::Undo { step: None })
            .map(|_| bench.headline())
            .unwrap()
    });
    assert_eq!(told, ["TAKE OUT B02", "TAKE OUT A01", "PUT BACK A01 + B02"]);
    assert_eq!(
        (
            &bench.station.pieces,
            &bench.station.state.offer,
            bench.station.state.counts.kits
        ),
        (&pieces, &offer, 0)
    );
}

#[test]
fn a_missing_part_withdraws_its_kit_and_the_next_has_a_new_number() {
    let mut bench = Bench::with_a_kit();
    bench.remove("A02");
    assert_eq!(bench.station.state.offer.as_ref().unwrap().number, 1);
    bench.remove("B02");
    assert!(
        bench.station.state.notices[0]
            .detail
            .contains("leave A01 in the rack")
    );
    assert_eq!(bench.station.state.offer.as_ref().unwrap().number, 2);
    assert!(
        bench.obey(Command::Confirm { number: 1 }).is_err()
            && bench.obey(Command::Undo { step: None }).is_err()
    );
}

#[test]
fn a_remeasured_piece_keeps_its_cell_and_serial_and_a_blocked_cell_is_skipped() {
    let mut bench = Bench::new(PAIR);
    bench.fill(&["150.01", "150.02 H2"], &[]);
    bench.remove("A01");
    bench
        .obey(Command::Remeasure { cell: cell("A02") })
        .unwrap();
    assert_eq!(bench.enter("bore", "150.021"), "PUT IN A02");
    assert_eq!(bench.station.pieces[&cell("A02")].label(), "housing H2");
    bench.obey(Command::Block { cell: cell("A01") }).unwrap();
    assert_eq!(
        [bench.enter("bore", "150.01"), bench.enter("bore", "150.01")],
        ["PUT IN A03", "NO FREE CELL"]
    );
}

#[test]
fn draining_makes_the_last_kits_and_then_clears_the_leftovers() {
    let mut bench = Bench::new(PAIR);
    bench.fill(&["150.012", "150.035"], &["149.929"]);
    bench.obey(Command::Drain {}).unwrap();
    bench.confirm();
    assert_eq!(bench.task(), "TAKE OUT A02");
    bench.remove("A02");
    assert!(!bench.station.state.draining && bench.station.pieces.is_empty());
}

#[test]
fn a_rack_check_corrects_the_record_and_holds_all_else() {
    let mut bench = Bench::new(PAIR);
    bench.fill(&["150.01", "150.02"], &[]);
    bench.obey(Command::CheckRack {}).unwrap();
    assert_eq!(bench.enter("bore", "150.01"), "NOT TAKEN");
    let answers = [
        ("A01", true),
        ("A02", false),
        ("A03", true),
        ("B01", false),
        ("B02", false),
        ("B03", false),
    ];
    let told = answers.map(|(name, present)| {
        bench
            .obey(Command::CheckCell {
                cell: cell(name),
                present,
            })
            .map(|_| bench.headline())
            .unwrap()
    });
    assert_eq!(
        told,
        [
            "A01 AGREES",
            "EMPTY A02",
            "TAKE OUT A03",
            "B01 AGREES",
            "B02 AGREES",
            "CHECK DONE"
        ]
    );
    assert_eq!(bench.station.pieces.len(), 1);
}

#[test]
fn an_edited_recipe_is_applied_only_if_the_rack_stays_true() {
    let mut bench = Bench::with_a_kit();
    for (from, to, way_out) in [
        ("fit = \"H7\"", "fit = \"H6\"", "A03 has bore 150.03"),
        ("cells = 3", "cells = 2", "B03 holds a part"),
        ("max = 0.093", "max = 0.082", "kit 1 is on offer"),
        ("part = \"housing\"", "part = \"ring\"", "drain or empty"),
    ] {
        let refusal = bench.change_to(&PAIR.replace(from, to)).unwrap_err();
        assert!(refusal.contains(way_out), "{refusal}");
    }
    bench
        .change_to(&PAIR.replace("cells = 3", "cells = 4"))
        .unwrap();
    assert_eq!(
        (bench.task(), bench.enter("bore", "150.01")),
        ("TAKE A01 + B02".into(), "PUT IN A04".into())
    );
    bench.obey(Command::EmptyRack {}).unwrap();
    bench.change_to(&PAIR.replace("Pair", "Other")).unwrap();
    assert_eq!(bench.station.state.last_ids.kit, 1);
}

#[test]
fn mastering_sets_the_offset_lapses_and_names_what_a_drift_touched() {
    let mut bench = Bench::new(PAIR);
    bench.give_master("150.02");
    let request = || Command::Master {
        dimension: "bore".into(),
    };
    assert_eq!(
        [bench.task(), bench.gauge("0.001")],
        ["MASTER DUE", "MASTER FIRST"]
    );
    bench.obey(request()).unwrap();
    assert_eq!(
        [
            bench.gauge("5.9063"),
            bench.gauge("0.001"),
            bench.gauge("-0.007")
        ],
        ["CHECK GAUGE", "MASTER OK", "PUT IN A01"]
    );
    assert_eq!(
        bench.station.pieces[&cell("A01")].values["bore"],
        size("150.012")
    );
    for hours in [-2, 4] {
        bench.now += SignedDuration::from_hours(hours);
        assert_eq!(bench.gauge("0"), "MASTER FIRST");
    }
    bench.obey(request()).unwrap();
    assert_eq!(bench.gauge("0.004"), "GAUGE DRIFTED");
    let warning = &bench.station.state.notices[0].detail;
    assert!(
        warning.contains("3.0 µm") && warning.contains("cells: A01"),
        "{warning}"
    );
    assert_eq!(
        bench.station.warnings(),
        ["the bore gauge had drifted; re-measure A01"]
    );
    bench
        .obey(Command::Remeasure { cell: cell("A01") })
        .unwrap();
    assert_eq!(
        (bench.gauge("0"), bench.station.warnings()),
        ("PUT IN A01".into(), vec![])
    );
}

#[test]
fn a_warm_part_is_corrected_to_20_celsius() {
    let mut bench = Bench::new(PAIR);
    assert!(
        bench
            .obey(Command::Temperature {
                dimension: "shaft".into(),
                celsius: Some(25.0)
            })
            .is_err()
    );
    assert!(
        bench
            .obey(Command::Temperature {
                dimension: "bore".into(),
                celsius: Some(77.0)
            })
            .is_err()
    );
    bench
        .obey(Command::Temperature {
            dimension: "bore".into(),
            celsius: Some(30.0),
        })
        .unwrap();
    assert_eq!(bench.enter("bore", "150.045"), "PUT IN A01");
    assert_eq!(
        bench.station.pieces[&cell("A01")].values["bore"],
        size("150.027747")
    );
}

#[test]
fn a_plan_for_a_rack_that_has_changed_is_dropped() {
    let mut bench = Bench::new(&PAIR.replace("continuous", "discrete"));
    bench.fill(&["150.01", "150.03"], &["149.927", "149.947"]);
    let step = |station: &Station, input| station.handle(input, bench.now, &bench).unwrap().0;
    let closed = step(&bench.station, Input::Command(Command::CloseBatch {}));
    let plan = closed.pending_solve().unwrap().run();
    let changed = step(
        &closed,
        Input::Command(Command::Remove {
            cell: cell("A01"),
            reason: None,
            piece: None,
        }),
    );
    let after = step(&changed, Input::Planned(plan));
    assert!(after.state.offer.is_none() && after.pending_solve().is_some());
}

#[test]
fn the_serial_of_an_undone_remeasurement_does_not_pass_to_the_next_piece() {
    let mut bench = Bench::new(PAIR);
    bench.enter("bore", "150.01 H1");
    bench
        .obey(Command::Remeasure { cell: cell("A01") })
        .unwrap();
    bench.enter("bore", "150.011");
    bench.obey(Command::Undo { step: None }).unwrap();
    bench.enter("bore", "150.03");
    assert_eq!(bench.station.pieces[&cell("A01")].serial, None);
}

#[test]
fn a_stray_channel_of_a_fixture_is_not_joined_to_the_next_piece() {
    let mut bench = with_length();
    bench.channel("length", "80.01", &[]);
    assert_eq!(
        [
            bench.channel("shaft", "149.93", &["length"]),
            bench.channel("length", "80.09", &[])
        ],
        ["KEEP IN HAND", "PUT IN B01"]
    );
    assert_eq!(
        bench.station.pieces[&cell("B01")].values["length"],
        size("80.09")
    );
}

#[test]
fn a_failed_second_try_at_a_dimension_starts_the_piece_over() {
    let fault = |names: &[&str]| {
        let dimensions = names.iter().map(|name| name.to_string()).collect();
        Some(Input::GaugeFault {
            gauge: "gauge".into(),
            dimensions,
            message: "error".into(),
        })
    };
    for failure in [fault(&["shaft"]), fault(&["shaft", "length"]), None] {
        let mut bench = with_length();
        bench.channel("shaft", "149.93", &["length"]);
        match failure {
            Some(fault) => drop(bench.input(fault).unwrap()),
            None => drop(bench.channel("shaft", "0", &["length"])),
        }
        assert_eq!(bench.channel("length", "80.01", &[]), "NOT TAKEN");
    }
}

#[test]
fn a_serial_that_is_scanned_for_a_part_stays_with_that_part() {
    let mut bench = Bench::new(PAIR);
    let scan = |serial: &str, part: &str| Command::Scan {
        serial: serial.into(),
        part: Some(part.into()),
    };
    bench.enter("bore", "150.01");
    bench.obey(scan("H2", "housing")).unwrap();
    assert_eq!(bench.task(), "MEASURE BORE");
    bench.obey(scan("S1", "shaft")).unwrap();
    bench.fill(&["150.02", "150.03"], &["149.93"]);
    let labels = ["A02", "A03", "B01"].map(|name| bench.station.pieces[&cell(name)].label());
    assert_eq!(labels, ["housing H2", "housing", "shaft S1"]);
    bench.obey(scan("H4", "housing")).unwrap();
    assert_eq!(bench.enter("bore", "150.01"), "NO FREE CELL");
    bench.remove("A01");
    bench.enter("bore", "150.01");
    assert_eq!(bench.station.pieces[&cell("A01")].serial, None);
}

#[test]
fn a_small_master_in_inches_is_no_comparators_zero_and_no_master_is_typed() {
    let mut bench = Bench::new(
        &PAIR
            .replacen("nominal = 150", "nominal = 10", 1)
            .replace("H7", "H8"),
    );
    bench.give_master("10.016");
    bench
        .obey(Command::Master {
            dimension: "bore".into(),
        })
        .unwrap();
    assert!(
        bench
            .obey(Command::Enter {
                dimension: "bore".into(),
                value: size("10.016"),
                serial: None
            })
            .is_err()
    );
    assert_eq!(
        [bench.gauge("0.39433"), bench.gauge("0.3")],
        ["CHECK GAUGE", "MASTER OK"]
    );
}

#[test]
fn a_kit_with_a_part_from_a_drifted_gauge_is_flagged_on_screen_and_in_the_log() {
    let mut bench = Bench::with_a_kit();
    bench.give_master("150.02");
    for raw in ["0", "0.01"] {
        bench
            .obey(Command::Master {
                dimension: "bore".into(),
            })
            .unwrap();
        bench.gauge(raw);
    }
    assert!(
        bench
            .station
            .task(bench.now)
            .detail
            .contains("the bore gauge had drifted")
    );
    let events = bench.obey(Command::Confirm { number: 1 }).unwrap();
    assert!(events.iter().any(|event| {
        event
            .describe()
            .contains("kit 1 went to assembly, though its bore")
    }));
}
