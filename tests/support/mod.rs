//! A scratch station driven through the real binaries, for the tests and the benchmarks.
#![allow(dead_code, reason = "each test and benchmark uses a part of this")]

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

pub const KITSTATION: &str = env!("CARGO_BIN_EXE_kitstation");
pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");
pub const PAIR: &str = include_str!("../../config/recipe.toml");

/// `cargo test` builds it; a run of this package alone has to.
pub fn gauge_sim() -> &'static Path {
    static PATH: OnceLock<PathBuf> = OnceLock::new();
    PATH.get_or_init(|| {
        let path = Path::new(KITSTATION).with_file_name("gauge-sim");
        if !path.exists() {
            let profile = if cfg!(debug_assertions) {
                "dev"
            } else {
                "release"
            };
            assert!(
                Command::new(env!("CARGO"))
                    .args(["build", "--profile", profile])
                    .current_dir(PROJECT)
                    .status()
                    .unwrap()
                    .success()
            );
        }
        path
    })
}

#[track_caller]
pub fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(
            start.elapsed() < Duration::from_secs(60),
            "waited in vain for {what}"
        );
        std::thread::sleep(
            (start.elapsed() / 10).clamp(Duration::from_micros(100), Duration::from_millis(20)),
        );
    }
}

/// A child process that never outlives its test.
pub struct Running(pub Child);

impl Running {
    pub fn stop(mut self, signal: Signal) -> std::process::ExitStatus {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
        wait_for("the process to end", || self.0.try_wait().unwrap())
    }

    /// A size in /proc/PID/status, such as "VmRSS", in megabytes.
    pub fn megabytes(&self, key: &str) -> Option<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.id())).ok()?;
        let line = status.lines().find(|line| line.starts_with(key))?;
        Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? * 1024.0 / 1e6)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Socket(pub BufReader<UnixStream>);

impl Socket {
    pub fn receive(&mut self) -> Value {
        let mut line = String::new();
        self.0.read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap()
    }

    pub fn ask(&mut self, request: &Value) -> Value {
        self.0
            .get_mut()
            .write_all(format!("{request}\n").as_bytes())
            .unwrap();
        self.receive()
    }
}

pub struct Shop {
    folder: tempfile::TempDir,
}

impl Shop {
    pub fn empty() -> Shop {
        Shop {
            folder: tempfile::tempdir().unwrap(),
        }
    }

    /// The sample pair with this many cells; `more` is added to the station file.
    pub fn pair(cells: usize, more: &str) -> Shop {
        Shop::empty().with_station(
            &PAIR.replace("cells = 50", &format!("cells = {cells}")),
            more,
        )
    }

    /// On the project's own disk, where a temporary folder may be in memory.
    pub fn on_disk() -> Shop {
        Shop {
            folder: tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap(),
        }
    }

    pub fn with_station(self, recipe: &str, more: &str) -> Shop {
        self.write("recipe.toml", recipe);
        self.write(
            "station.toml",
            format!("name = 'Test'\ndata_dir = 'data'\nrecipe = 'recipe.toml'\n{more}"),
        );
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let Ok(entries) = fs::read_dir(self.path(folder)) else {
            return Vec::new();
        };
        let mut names: Vec<String> = entries
            .flatten()
            .map(|entry| entry.file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Changes the database behind the station's back.
    pub fn edit_database(&self, sql: &str) {
        let connection = rusqlite::Connection::open(self.path("data/station.db")).unwrap();
        connection.execute_batch(sql).unwrap();
    }

    /// What `doctor` says of the database.
    pub fn audit(&self) -> String {
        let said = String::from_utf8(self.output("doctor").stdout).unwrap();
        let (_, finding) = said.split_once(" database: ").unwrap();
        finding.into()
    }

    #[track_caller]
    pub fn assert_sound(&self) {
        let finding = self.audit();
        assert!(finding.starts_with("sound"), "{finding}");
    }

    #[track_caller]
    pub fn run_all(&self, lines: &[&str]) {
        for line in lines {
            self.run(line);
        }
    }

    /// `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(KITSTATION);
        command
            .args(line.split(' '))
            .current_dir(self.folder.path())
            .env("TZ", "UTC")
            .env("USER", "tester")
            .stdin(Stdio::null());
        command
    }

    pub fn output(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        let output = self.output(line);
        assert!(
            output.status.success(),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"))).unwrap()
    }

    /// Must fail with status 1, and say `reason`.
    #[track_caller]
    pub fn refuses(&self, line: &str, reason: &str) {
        let output = self.output(line);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && said.contains(reason),
            "{line}: {}: {said}",
            output.status
        );
    }

    pub fn start(&self) -> Running {
        self.start_as("run")
    }

    pub fn start_as(&self, line: &str) -> Running {
        let mut daemon = Running(
            self.command(line)
                .stderr(fs::File::create(self.path("daemon.log")).unwrap())
                .spawn()
                .unwrap(),
        );
        wait_for("the station", || {
            assert!(
                daemon.0.try_wait().unwrap().is_none(),
                "{}",
                self.read("daemon.log")
            );
            UnixStream::connect(self.path("data/station.sock")).ok()
        });
        daemon
    }

    pub fn socket(&self) -> Socket {
        Socket(BufReader::new(
            UnixStream::connect(self.path("data/station.sock")).unwrap(),
        ))
    }

    #[track_caller]
    pub fn await_status(&self, what: &str, holds: impl Fn(&Value) -> bool) -> Value {
        let mut socket = self.socket();
        wait_for(what, || {
            Some(socket.ask(&serde_json::json!({"command": "status"}))["status"].take())
                .filter(&holds)
        })
    }

    /// With copies of the files in `config`.
    pub fn with_samples(self) -> Shop {
        for sample in fs::read_dir(Path::new(PROJECT).join("config"))
            .unwrap()
            .flatten()
            .filter(|entry| entry.path().is_file())
        {
            fs::copy(sample.path(), self.folder.path().join(sample.file_name())).unwrap();
        }
        self
    }

    /// Starts `serve` on a free port, and returns its address.
    pub fn serve(&self) -> (Running, String) {
        let mut server = Running(
            self.command("serve --listen 127.0.0.1:0")
                .stdout(Stdio::piped())
                .spawn()
                .unwrap(),
        );
        let said = BufReader::new(server.0.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        (server, said.split('/').nth(2).unwrap().into())
    }

    pub fn await_gauges(&self) {
        self.await_status("the gauges", |status| {
            status["gauges"]
                .as_array()
                .unwrap()
                .iter()
                .all(|gauge| gauge["connected"] == true)
        });
    }

    /// Fills a rack of two cells, so that H1 + S1 (clearance 0.083) is on offer as kit 1.
    pub fn offer_a_kit(&self) {
        for reading in [
            "bore 150.012 --serial H1",
            "bore 150.030 --serial H2",
            "shaft 149.929 --serial S1",
            "shaft 149.940 --serial S2",
        ] {
            self.run(&format!("enter {reading}"));
        }
    }
}

/// A `plain` gauge for each of the pair's dimensions, on links of the same names.
pub const TWO_GAUGES: &str = "
[[gauge]]\nname = 'bore gauge'\nport = 'bore'\nprotocol = 'plain'\ndimension = 'bore'\ndebounce_ms = 0\nsettle_ms = 0
[[gauge]]\nname = 'shaft gauge'\nport = 'shaft'\nprotocol = 'plain'\ndimension = 'shaft'\ndebounce_ms = 0\nsettle_ms = 0
";

/// The whole response. `headers` must name the host.
pub fn http_get(address: &str, path: &str, headers: &str) -> String {
    let mut stream = std::net::TcpStream::connect(address).unwrap();
    stream
        .write_all(
            format!("GET {path} HTTP/1.1\r\n{headers}\r\nConnection: close\r\n\r\n").as_bytes(),
        )
        .unwrap();
    let mut response = Vec::new();
    std::io::Read::read_to_end(&mut stream, &mut response).unwrap();
    String::from_utf8_lossy(&response).into()
}

pub fn median(samples: &mut [f64]) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

pub fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}
