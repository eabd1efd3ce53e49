//! The simulator's scenarios, against the real daemon.

use std::path::Path;
use std::process::Command;

use crate::support::{KITSTATION, PROJECT, Shop, gauge_sim};

fn play(path: &Path) -> (bool, String) {
    let output = Command::new(gauge_sim())
        .args(["test", "--station", KITSTATION])
        .arg(path)
        .output()
        .unwrap();
    (
        output.status.success(),
        String::from_utf8_lossy(&output.stdout).into_owned(),
    )
}

fn play_all(prefix: &str) {
    let paths = std::fs::read_dir(Path::new(PROJECT).join("hardware-sim/scenarios"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let own: Vec<_> = paths
        .filter(|path| {
            path.is_file()
                && path
                    .file_name()
                    .unwrap()
                    .to_string_lossy()
                    .starts_with(prefix)
        })
        .collect();
    assert!(!own.is_empty());
    // They mostly wait for timeouts, so they run side by side.
    std::thread::scope(|scope| {
        for path in &own {
            scope.spawn(move || {
                let (passed, said) = play(path);
                assert!(passed && said.starts_with("PASS"), "{said}");
            });
        }
    });
}

#[test]
fn every_protocol_with_its_faults() {
    play_all("gauge-");
}

#[test]
fn whole_shifts_and_their_mishaps() {
    play_all("shift-");
}

#[test]
fn computer_faults_and_200_kills() {
    play_all("computer-");
}

#[test]
fn a_wrong_number_or_an_unmet_expectation_fails_a_scenario() {
    let shop = Shop::empty();
    for (scenario, finding) in [
        (
            "gauge = { offset = 0.001 }\nsteps = ['measure bore 150.02']",
            "A01 holds",
        ),
        ("steps = ['expect TAKE']", "MEASURE BORE"),
    ] {
        shop.write("scenario.toml", scenario);
        let (passed, said) = play(&shop.path("scenario.toml"));
        assert!(
            !passed && said.starts_with("FAIL") && said.contains(finding),
            "{said}"
        );
    }
}
