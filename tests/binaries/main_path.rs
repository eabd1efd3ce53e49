//! From `init` to a confirmed kit, over pseudo-terminals.

use std::fs::File;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use hardware_sim::Link;
use rustix::process::Signal;
use rustix::termios::{LocalModes, OptionalActions, Winsize, tcgetattr, tcsetattr, tcsetwinsize};
use serde_json::{Value, json};

use crate::support::{
    KITSTATION, Running, Shop, assert_contains, gauge_sim, list, wait_for, wait_until,
};

const ROWS: u16 = 24;
const COLUMNS: u16 = 80;
const REPLAYING_GAUGES: &str = "gauge = [
    { link = 'ports/bore', replay = 'bores.txt' },
    { link = 'ports/shaft', replay = 'shafts.txt' },
]";

fn start_simulator(shop: &Shop) -> Running {
    let mut command = Command::new(gauge_sim());
    command.arg("play").arg(shop.path("simulator.toml"));
    Running::spawn(command.stdin(Stdio::piped()).stdout(Stdio::null()))
}

#[test]
fn the_files_from_init_take_simulated_readings_to_a_logged_kit() {
    let shop = Shop::empty();
    shop.run("init");
    shop.refuses("init", "exists already");
    assert_contains(&shop.run("check"), "150.000 to 150.040 mm");
    shop.refuses("status", "no station is running");
    assert_eq!(shop.json("log"), json!([]));
    shop.replace_in("recipe.toml", "cells = 50", "cells = 2");
    shop.replace_in("station.toml", "protocol =", "debounce_ms = 0\nprotocol =");
    shop.write("bores.txt", "150.012\n150.1\n150.030\n");
    shop.write("shafts.txt", "149.929\n149.940\n");
    shop.write("simulator.toml", REPLAYING_GAUGES);
    let daemon = shop.start();
    let mut simulator = start_simulator(&shop);
    shop.await_gauges();
    let keys = simulator.0.stdin.as_mut().unwrap();
    keys.write_all(b"11122").unwrap();

    let status = shop.await_status("a kit", |status| status["kit"].is_object());
    assert_eq!(status["cells"][0]["values"], json!({"bore": 150.012}));
    assert_eq!(
        status["kit"]["cells"],
        json!({"housing": "A01", "shaft": "B01"})
    );
    assert_eq!(status["counts"]["rejected"], 1);
    shop.refuses("enter bore 150.02", "NO FREE CELL");
    shop.refuses("confirm 2", "kit 1 is");
    shop.run("confirm 1");
    simulator.0.kill().unwrap();
    shop.await_status("the gauges to be missed", |status| {
        status["gauges"][0]["connected"] == false
    });

    assert!(daemon.stop(Signal::TERM).success());
    let kit = &shop.json("log")[0];
    assert_eq!(kit["number"], 1);
    assert_eq!(kit["values"], json!({"bore": 150.012, "shaft": 149.929}));
    assert_eq!(kit["closing"], json!({"clearance": 0.083}));
}

/// A pseudo-terminal, with an emulator that shows what is drawn on it.
struct Terminal {
    link: Link,
    device: File,
    emulator: vt100::Parser,
}

impl Terminal {
    /// It starts in line mode, as a shell leaves it.
    fn open(shop: &Shop) -> Terminal {
        let link = shop.plug("tty");
        let device = File::options()
            .read(true)
            .write(true)
            .open(shop.path("tty"))
            .unwrap();
        let size = Winsize {
            ws_row: ROWS,
            ws_col: COLUMNS,
            ws_xpixel: 0,
            ws_ypixel: 0,
        };
        tcsetwinsize(&device, size).unwrap();
        let mut settings = tcgetattr(&device).unwrap();
        settings.local_modes |= LocalModes::ICANON;
        tcsetattr(&device, OptionalActions::Now, &settings).unwrap();
        let emulator = vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0);
        Terminal {
            link,
            device,
            emulator,
        }
    }

    /// In a session of its own, or it would find the terminal that runs the tests.
    fn run(&self, name: &str, shop: &Shop) -> Running {
        let mut command = Command::new("setsid");
        command
            .args([KITSTATION, name, "--config"])
            .arg(shop.path("station.toml"))
            .stdin(self.device.try_clone().unwrap())
            .stdout(self.device.try_clone().unwrap());
        Running::spawn(&mut command)
    }

    fn is_in_line_mode(&self) -> bool {
        let settings = tcgetattr(&self.device).unwrap();
        settings.local_modes.contains(LocalModes::ICANON)
    }

    #[track_caller]
    fn await_screen(&mut self, what: &str, holds: fn(&vt100::Screen) -> bool) {
        wait_until(what, || {
            let drawn = self.link.receive(Duration::ZERO).unwrap();
            self.emulator.process(&drawn);
            holds(self.emulator.screen())
        });
    }
}

#[test]
fn the_terminal_takes_typed_sizes_and_restores_itself_on_a_signal() {
    let shop = Shop::pair(2, "");
    let _daemon = shop.start();
    let mut terminal = Terminal::open(&shop);
    let ui = terminal.run("ui", &shop);
    terminal.await_screen("the rack", |screen| {
        screen.alternate_screen() && screen.contents().contains("housing")
    });
    terminal.link.send(b"H7\r150,012\r\n").unwrap();
    terminal.await_screen("the cell", |screen| {
        screen.contents().contains("PUT IN A01")
    });
    let piece = &shop.json("status")["cells"][0];
    assert_eq!(piece["serial"], "H7");
    assert_eq!(piece["values"]["bore"], 150.012);
    assert!(!terminal.is_in_line_mode());

    assert!(ui.stop(Signal::TERM).success());
    terminal.await_screen("the shell's screen", |screen| !screen.alternate_screen());
    assert!(terminal.is_in_line_mode());
}

#[test]
fn start_sets_up_a_station_and_stops_only_one_that_it_started() {
    const F10: &[u8] = b"\x1b[21~";
    let shop = Shop::empty();
    let mut terminal = Terminal::open(&shop);
    let first = terminal.run("start", &shop);
    terminal.link.send(b"\n\n\n\n").unwrap();
    terminal.await_screen("the rack", |screen| {
        screen.alternate_screen() && screen.contents().contains("MEASURE BORE")
    });
    shop.json("enter bore 150.012");
    terminal.link.send(F10).unwrap();
    terminal.await_screen("the question", |screen| {
        screen.contents().contains("The station stops too")
    });
    assert!(first.stop(Signal::TERM).success());
    terminal.await_screen("the farewell", |screen| {
        screen.contents().contains("The station has stopped")
    });
    assert!(!shop.path("data/station.sock").exists());

    let _daemon = shop.start();
    let second = terminal.run("start", &shop);
    terminal.await_screen("the same rack", |screen| {
        screen.alternate_screen() && screen.contents().contains("1 of 50")
    });
    terminal.link.send(F10).unwrap();
    terminal.await_screen("the other question", |screen| {
        screen.contents().contains("The station keeps running")
    });
    assert!(second.stop(Signal::TERM).success());
    assert_eq!(shop.json("status")["cells"][0]["cell"], "A01");
}

#[test]
fn the_demo_beats_random_assembly_in_both_modes() {
    for mode in ["continuous", "discrete"] {
        let report = Shop::empty().json(&format!("demo --kits 60 --mode {mode}"));
        let rows = list(&report["comparison"]);
        let random = rows[0]["rms"].as_f64().unwrap();
        let ours = rows[rows.len() - 1]["rms"].as_f64().unwrap();
        assert_eq!(report["kits"], 60, "{report}");
        assert!(ours < random / 3.0, "{report}");
    }
}

#[test]
fn the_demo_makes_kits_of_every_example() {
    for example in [
        "in-hand",
        "engine",
        "balance",
        "pack",
        "fours",
        "graded-balls",
        "shells",
        "shim-pack",
    ] {
        let report = Shop::empty().json(&format!("demo --example {example} --kits 2"));
        assert_eq!(report["kits"], 2, "{example}: {report}");
    }
}

#[test]
fn probe_names_the_protocol_and_sends_nothing() {
    let shop = Shop::pair(2, "");
    let link = shop.plug("port");
    let mut command = shop.command("probe port --frames 1 --json");
    command.stdout(Stdio::piped()).stderr(Stdio::null());
    let mut probe = command.spawn().unwrap();
    wait_for("the probe to hear a frame", || {
        link.send(b"02A+0150.012\r").unwrap();
        probe.try_wait().unwrap()
    });
    assert_eq!(link.receive(Duration::ZERO).unwrap(), b"");
    let output = probe.wait_with_output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let section = report["station_file"].as_str().unwrap();
    shop.append_to("station.toml", &section.replace("DIMENSION", "bore"));
    assert_contains(&shop.run("check"), "mitutoyo-mux");
}
