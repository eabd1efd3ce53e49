use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent};
use jiff::tz::TimeZone;
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::app::{App, Effect};
use super::panels;
use crate::gauge::ReadMode;
use crate::recipe::size;
use crate::socket::{GaugeView, RecentLog, Reply, Request, Service, Snapshot};
use crate::station::Command;
use crate::station::tests::{Bench, cell};
use crate::store::LoggedKit;
use crate::testing::PAIR;

/// A terminal whose clock moves only when told.
struct Desk {
    app: App,
    now: Instant,
}

impl Desk {
    fn showing(snapshot: Snapshot) -> Desk {
        let mut desk = Desk {
            app: App::new(String::new(), TimeZone::UTC),
            now: Instant::now(),
        };
        desk.app.station(Ok(Arc::new(snapshot)), desk.now);
        desk.now += Duration::from_secs(5);
        desk
    }

    fn press(&mut self, code: KeyCode) -> Option<Request> {
        self.now += Duration::from_millis(20);
        match self.app.key(KeyEvent::from(code), self.now) {
            Some(Effect::Send(request)) => Some(request),
            _ => None,
        }
    }

    fn type_keys(&mut self, text: &str) -> Vec<Request> {
        text.chars()
            .filter_map(|c| {
                self.press(if c == '\n' {
                    KeyCode::Enter
                } else {
                    KeyCode::Char(c)
                })
            })
            .collect()
    }

    fn screen(&self, width: u16, height: u16) -> String {
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        terminal
            .draw(|frame| panels::draw(frame, &self.app))
            .unwrap();
        terminal.backend().to_string()
    }
}

fn snapshot(bench: &Bench) -> Snapshot {
    let gauge = |name: &str| GaugeView {
        name: format!("{name} gauge"),
        connected: true,
        read: ReadMode::Push,
        dimensions: vec![name.into()],
        message: None,
    };
    Snapshot::new(
        "Station 1",
        &bench.station,
        vec![gauge("bore"), gauge("shaft")],
        bench.now,
    )
}

fn screen(bench: &Bench) -> String {
    Desk::showing(snapshot(bench)).screen(80, 24)
}

#[test]
fn each_state_of_a_kit() {
    let mut bench = Bench::new(PAIR);
    insta::assert_snapshot!("measure", screen(&bench));
    bench.enter("bore", "150.012");
    insta::assert_snapshot!("put", screen(&bench));
    bench.enter("shaft", "149.96");
    insta::assert_snapshot!("reject", screen(&bench));
    let mut bench = Bench::with_a_kit();
    insta::assert_snapshot!("put_and_take", screen(&bench));
    insta::assert_snapshot!(
        "large_screen",
        Desk::showing(snapshot(&bench)).screen(160, 48)
    );
    bench.enter("shaft", "149.93");
    insta::assert_snapshot!("no_free_cell", screen(&bench));
    bench.confirm();
    insta::assert_snapshot!("confirmed", screen(&bench));
}

#[test]
fn each_kind_of_trouble() {
    let mut bench = Bench::new(PAIR);
    bench.fill(
        &["150.038", "150.039", "150.04"],
        &["149.917", "149.918", "149.919"],
    );
    insta::assert_snapshot!("take_out", screen(&bench));
    bench.obey(Command::CheckRack {}).unwrap();
    insta::assert_snapshot!("rack_check", screen(&bench));
    let mut troubled = snapshot(&Bench::with_a_kit());
    (troubled.gauges[1].connected, troubled.gauges[1].message) =
        (false, Some("unplugged; plug it in again".into()));
    troubled.alarm =
        Some("the last step was not saved, and does not count: the disk is full".into());
    let mut desk = Desk::showing(troubled);
    insta::assert_snapshot!("not_saved", desk.screen(80, 24));
    desk.press(KeyCode::Esc);
    insta::assert_snapshot!("menu", desk.screen(80, 24));
    desk.app
        .station(Err("no station is running".into()), desk.now);
    insta::assert_snapshot!("no_station", desk.screen(80, 24));
}

#[test]
fn the_log_and_the_charts_give_way_to_a_new_instruction() {
    let mut bench = Bench::with_a_kit();
    let kit = bench.station.state.offer.clone().unwrap();
    let logged = LoggedKit {
        kit,
        confirmed_at: bench.now,
        operator: None,
        recipe: "Pair".into(),
        recipe_version: 1,
    };
    let mut desk = Desk::showing(snapshot(&bench));
    assert_eq!(desk.press(KeyCode::F(5)), Some(Service::Recent {}.into()));
    desk.app.reply(Reply {
        recent: Some(RecentLog {
            kits: vec![logged; 3],
            events: Vec::new(),
        }),
        ..Reply::default()
    });
    insta::assert_snapshot!("log", desk.screen(80, 24));
    desk.press(KeyCode::F(6));
    insta::assert_snapshot!("charts", desk.screen(80, 24));
    bench.confirm();
    desk.app.station(Ok(Arc::new(snapshot(&bench))), desk.now);
    assert!(desk.screen(80, 24).contains("MEASURE BORE"));
}

#[test]
fn the_screen_in_the_readme() {
    let mut bench = Bench::new(include_str!("../../config/recipe.toml"));
    let mut streams = [(150.0, 1), (149.917, 2)].map(|(min, seed)| {
        hardware_sim::Process::new(min, min + 0.04, 0.001)
            .start(seed)
            .unwrap()
    });
    while bench.station.state.counts.kits < 40 || bench.station.state.offer.is_none() {
        match bench
            .station
            .next_dimension()
            .map(|(part, dimension)| (part, dimension.name.clone()))
        {
            Some((part, name)) => {
                drop(bench.enter(&name, &format!("{:.3}", streams[part].reading())))
            }
            None => bench.confirm(),
        }
    }
    insta::assert_snapshot!("readme", screen(&bench));
}

#[test]
fn a_fixtures_later_channels_hide_no_put_and_no_reject() {
    let mut bench = crate::station::tests::with_length();
    bench.pace = jiff::SignedDuration::from_millis(20);
    let mut shown_after = |channels: &[(&str, &str)]| {
        bench.now += jiff::SignedDuration::from_secs(10);
        channels
            .iter()
            .for_each(|(dimension, value)| drop(bench.channel(dimension, value, &[])));
        screen(&bench)
    };
    insta::assert_snapshot!(
        "two_puts",
        shown_after(&[("bore", "150.01"), ("shaft", "149.93"), ("length", "80.01")])
    );
    assert!(shown_after(&[("bore", "150.02"), ("shaft", "0")]).contains("PUT IN A02 - housing"));
    assert!(shown_after(&[("shaft", "149.99"), ("length", "80.01")]).contains("REJECT - shaft"));
    assert!(!shown_after(&[("bore", "150.03")]).contains("REJECT - shaft"));
    assert!(
        shown_after(&[("bore", "0"), ("shaft", "149.93"), ("length", "80.01")])
            .contains("CHECK GAUGE - 0 is far")
    );
    assert!(!shown_after(&[("shaft", "0"), ("shaft", "149.93")]).contains("CHECK GAUGE - "));
}

#[test]
fn a_compensator_ends_the_instruction() {
    let mut bench = Bench::new(include_str!("../../config/shims.toml"));
    ["0.63", "0.9"]
        .into_iter()
        .for_each(|cavity| drop(bench.enter("cavity", cavity)));
    insta::assert_snapshot!("add_shims", screen(&bench));
}

#[test]
fn a_thousand_cells_and_any_size_of_screen() {
    let mut bench = Bench::new(&PAIR.replace("cells = 3", "cells = 1000"));
    (0..420).for_each(|_| drop(bench.enter("bore", "150.02")));
    let mut desk = Desk::showing(snapshot(&bench));
    insta::assert_snapshot!("thousand_cells", desk.screen(80, 24));
    for key in [
        KeyCode::Null,
        KeyCode::Esc,
        KeyCode::F(3),
        KeyCode::F(5),
        KeyCode::F(6),
    ] {
        desk.press(key);
        for (width, height) in [(1, 0), (1, 1), (3, 40), (200, 2), (20, 8), (400, 120)] {
            assert_eq!(
                desk.screen(width, height).lines().count(),
                usize::from(height)
            );
        }
    }
}

#[test]
fn a_typed_values_enter_never_confirms_a_kit() {
    let mut desk = Desk::showing(snapshot(&Bench::with_a_kit()));
    let entered = Command::Enter {
        dimension: "bore".into(),
        value: size("150.012"),
        serial: None,
    };
    assert_eq!(
        desk.type_keys(&format!("150,012{}", "\n".repeat(100))),
        [entered.into()]
    );
    assert_eq!(desk.type_keys("15O.0\n\n"), []);
    desk.now += Duration::from_secs(1);
    assert_eq!(
        desk.type_keys("\n\n"),
        [Command::Confirm { number: 1 }.into()]
    );
}

#[test]
fn a_kit_that_has_only_just_appeared_is_not_confirmed() {
    let mut desk = Desk::showing(snapshot(&Bench::new(PAIR)));
    desk.app
        .station(Ok(Arc::new(snapshot(&Bench::with_a_kit()))), desk.now);
    assert_eq!(desk.press(KeyCode::Enter), None);
}

#[test]
fn a_scanner_cannot_answer_a_question() {
    let mut desk = Desk::showing(snapshot(&Bench::with_a_kit()));
    desk.press(KeyCode::F(4));
    assert_eq!(
        desk.type_keys("H17\n"),
        [Command::Scan {
            serial: "H17".into(),
            part: None
        }
        .into()]
    );
}

#[test]
fn the_menu_asks_for_a_cell() {
    let mut desk = Desk::showing(snapshot(&Bench::with_a_kit()));
    [KeyCode::Esc, KeyCode::Down, KeyCode::Down, KeyCode::Enter]
        .into_iter()
        .for_each(|key| assert_eq!(desk.press(key), None));
    assert_eq!(
        desk.type_keys("b2\n"),
        [Command::Remeasure { cell: cell("B02") }.into()]
    );
}

#[test]
fn a_line_typed_while_the_station_is_away_is_kept_or_dropped_whole() {
    let present = Arc::new(snapshot(&Bench::new(PAIR)));
    let mut desk = Desk::showing((*present).clone());
    desk.app.station(Err("away".into()), desk.now);
    assert_eq!(desk.type_keys("150.03\n15"), []);
    desk.app.station(Ok(present), desk.now);
    let entered = Command::Enter {
        dimension: "bore".into(),
        value: size("150.012"),
        serial: None,
    };
    assert_eq!(desk.type_keys("0.012\n"), [entered.into()]);
}

#[test]
fn a_held_enter_checks_one_cell_and_a_padded_barcode_is_no_size() {
    let mut bench = Bench::with_a_kit();
    assert_eq!(Desk::showing(snapshot(&bench)).type_keys("000150\n"), []);
    bench.obey(Command::CheckRack {}).unwrap();
    assert_eq!(
        Desk::showing(snapshot(&bench)).type_keys("\n\n\n\n").len(),
        1
    );
}
