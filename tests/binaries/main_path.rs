//! From `init` to a confirmed kit, over pseudo-terminals.

use std::fs::File;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use hardware_sim::Link;
use rustix::process::Signal;
use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};
use serde_json::json;

use crate::support::{Running, Shop, gauge_sim, wait_for};

#[test]
fn the_files_from_init_take_simulated_readings_to_a_logged_kit() {
    let shop = Shop::empty();
    shop.run("init");
    shop.refuses("init", "exists already");
    assert!(shop.run("check").contains("150.000 to 150.040 mm"));
    shop.refuses("status", "no station is running");
    assert_eq!(shop.json("log"), json!([]));
    shop.write(
        "recipe.toml",
        shop.read("recipe.toml").replace("cells = 50", "cells = 2"),
    );
    shop.write(
        "station.toml",
        shop.read("station.toml")
            .replace("protocol =", "debounce_ms = 0\nprotocol ="),
    );
    shop.write("bores.txt", "150.012\n150.1\n150.030\n");
    shop.write("shafts.txt", "149.929\n149.940\n");
    shop.write(
        "simulator.toml",
        "gauge = [{ link = 'ports/bore', replay = 'bores.txt' }, { link = 'ports/shaft', replay = 'shafts.txt' }]",
    );
    let daemon = shop.start();
    let mut simulator = Command::new(gauge_sim());
    let mut simulator = Running(
        simulator
            .arg("play")
            .arg(shop.path("simulator.toml"))
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .spawn()
            .unwrap(),
    );
    shop.await_gauges();
    simulator
        .0
        .stdin
        .as_ref()
        .unwrap()
        .write_all(b"11122")
        .unwrap();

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
    assert_eq!(
        [&kit["number"], &kit["values"], &kit["closing"]],
        [
            &json!(1),
            &json!({"bore": 150.012, "shaft": 149.929}),
            &json!({"clearance": 0.083})
        ]
    );
}

#[test]
fn the_terminal_takes_typed_sizes_and_restores_itself_on_a_signal() {
    let shop = Shop::pair(2, "");
    let _daemon = shop.start();
    let link = Link::plug(&shop.path("tty")).unwrap();
    let device = File::options()
        .read(true)
        .write(true)
        .open(shop.path("tty"))
        .unwrap();
    tcsetwinsize(
        &device,
        Winsize {
            ws_row: 24,
            ws_col: 80,
            ws_xpixel: 0,
            ws_ypixel: 0,
        },
    )
    .unwrap();
    let mut cooked = tcgetattr(&device).unwrap();
    cooked.local_modes |= LocalModes::ICANON;
    rustix::termios::tcsetattr(&device, rustix::termios::OptionalActions::Now, &cooked).unwrap();
    // In a session of its own, or it would find the terminal that runs the tests.
    let mut ui = Command::new("setsid");
    ui.args([crate::support::KITSTATION, "ui", "--config"])
        .arg(shop.path("station.toml"));
    let ui = Running(
        ui.stdin(device.try_clone().unwrap())
            .stdout(device.try_clone().unwrap())
            .spawn()
            .unwrap(),
    );
    let mut terminal = vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0);
    let mut await_screen = |what: &str, holds: fn(&vt100::Screen) -> bool| {
        wait_for(what, || {
            terminal.process(&link.receive(Duration::ZERO).unwrap());
            holds(terminal.screen()).then_some(())
        });
    };
    await_screen("the rack", |screen| {
        screen.alternate_screen() && screen.contents().contains("housing")
    });
    link.send(b"H7\r150,012\r\n").unwrap();
    await_screen("the cell", |screen| {
        screen.contents().contains("PUT IN A01")
    });
    let piece = &shop.json("status")["cells"][0];
    assert_eq!(
        [&piece["serial"], &piece["values"]["bore"]],
        [&json!("H7"), &json!(150.012)]
    );
    assert!(
        !tcgetattr(&device)
            .unwrap()
            .local_modes
            .contains(LocalModes::ICANON)
    );
    assert!(ui.stop(Signal::TERM).success());
    await_screen("the shell's screen", |screen| !screen.alternate_screen());
    assert!(
        tcgetattr(&device)
            .unwrap()
            .local_modes
            .contains(LocalModes::ICANON)
    );
}

#[test]
fn the_demo_beats_random_assembly_in_both_modes() {
    for mode in ["continuous", "discrete"] {
        let report = Shop::empty().json(&format!("demo --kits 60 --mode {mode}"));
        let rows = report["comparison"].as_array().unwrap();
        let [random, ours] =
            [&rows[0], &rows[rows.len() - 1]].map(|row| row["rms"].as_f64().unwrap());
        assert!(report["kits"] == 60 && ours < random / 3.0, "{report}");
    }
}

#[test]
fn probe_names_the_protocol_and_sends_nothing() {
    let shop = Shop::pair(2, "");
    let link = Link::plug(&shop.path("port")).unwrap();
    let mut probe = shop
        .command("probe port --frames 1 --json")
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    wait_for("the probe to hear a frame", || {
        link.send(b"02A+0150.012\r").unwrap();
        probe.try_wait().unwrap()
    });
    assert_eq!(link.receive(Duration::ZERO).unwrap(), b"");
    let report: serde_json::Value =
        serde_json::from_slice(&probe.wait_with_output().unwrap().stdout).unwrap();
    shop.write(
        "station.toml",
        shop.read("station.toml")
            + &report["station_file"]
                .as_str()
                .unwrap()
                .replace("DIMENSION", "bore"),
    );
    assert!(shop.run("check").contains("mitutoyo-mux"));
}
