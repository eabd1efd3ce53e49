use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

#[test]
fn a_seed_gives_the_same_readings_on_the_link() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("simulator.toml");
    std::fs::write(&file, "[[gauge]]\nlink = 'bore'\nmin = 150\nmax = 150.04").unwrap();
    let readings = |seed: &str| -> Vec<f64> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gauge-sim"));
        command.arg("play").arg(&file).args([
            "--rate", "500", "--delay", "0", "--count", "5", "--seed", seed,
        ]);
        let mut simulator = command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut said = BufReader::new(simulator.stdout.take().unwrap()).lines();
        assert!(said.next().unwrap().unwrap().starts_with("gauge 1 is at"));
        let lines =
            BufReader::new(std::fs::File::open(folder.path().join("bore")).unwrap()).lines();
        let readings = lines
            .take(5)
            .map(|line| line.unwrap().trim().parse().unwrap())
            .collect();
        simulator.kill().unwrap();
        simulator.wait().unwrap();
        readings
    };
    let first = readings("1");
    assert!(first.iter().all(|size| (149.99..150.05).contains(size)));
    assert_eq!(first, readings("1"));
    assert_ne!(first, readings("2"));
}
