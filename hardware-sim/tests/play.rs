//! `gauge-sim play`, read through its link as a station would.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

fn five_readings(folder: &Path, seed: &str) -> Vec<f64> {
    let mut simulator = Command::new(env!("CARGO_BIN_EXE_gauge-sim"))
        .arg("play")
        .arg(folder.join("simulator.toml"))
        .args(["--rate", "500", "--delay", "0"])
        .args(["--count", "5", "--seed", seed])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut said = BufReader::new(simulator.stdout.take().unwrap()).lines();
    let first_line = said.next().unwrap().unwrap();
    assert!(first_line.starts_with("gauge 1 is at"));

    let port = File::open(folder.join("bore")).unwrap();
    let mut readings = Vec::new();
    for line in BufReader::new(port).lines().take(5) {
        readings.push(line.unwrap().trim().parse().unwrap());
    }
    simulator.kill().unwrap();
    simulator.wait().unwrap();
    readings
}

#[test]
fn a_seed_gives_the_same_readings_on_the_link() {
    let folder = tempfile::tempdir().unwrap();
    let settings = "[[gauge]]\nlink = 'bore'\nmin = 150\nmax = 150.04";
    fs::write(folder.path().join("simulator.toml"), settings).unwrap();
    let first = five_readings(folder.path(), "1");
    assert!(first.iter().all(|size| (149.99..150.05).contains(size)));
    assert_eq!(first, five_readings(folder.path(), "1"));
    assert_ne!(first, five_readings(folder.path(), "2"));
}
