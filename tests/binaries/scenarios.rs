//! The simulator's scenarios, against the real daemon.

use std::path::Path;
use std::process::Command;

use crate::support::{KITSTATION, Shop, assert_contains, file_name, gauge_sim, project_files};

struct Outcome {
    has_passed: bool,
    said: String,
}

fn play(path: &Path) -> Outcome {
    let output = Command::new(gauge_sim())
        .args(["test", "--station", KITSTATION])
        .arg(path)
        .output()
        .unwrap();
    Outcome {
        has_passed: output.status.success(),
        said: String::from_utf8_lossy(&output.stdout).into_owned(),
    }
}

fn assert_passes(path: &Path) {
    let Outcome { has_passed, said } = play(path);
    assert!(has_passed, "{said}");
    assert!(said.starts_with("PASS"), "{said}");
}

fn play_all(prefix: &str) {
    let mut paths = project_files("hardware-sim/scenarios");
    paths.retain(|path| file_name(path).starts_with(prefix));
    assert!(!paths.is_empty());
    // They mostly wait for timeouts, so they run side by side.
    std::thread::scope(|scope| {
        for path in &paths {
            scope.spawn(|| assert_passes(path));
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
        let Outcome { has_passed, said } = play(&shop.path("scenario.toml"));
        assert!(!has_passed, "{said}");
        assert!(said.starts_with("FAIL"), "{said}");
        assert_contains(&said, finding);
    }
}
