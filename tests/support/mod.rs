//! A scratch station driven through the real binaries, for the tests and the benchmarks.
#![allow(dead_code, reason = "each test and benchmark uses a part of this")]

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use hardware_sim::{Link, Process, Sizes};
use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

pub const KITSTATION: &str = env!("CARGO_BIN_EXE_kitstation");
pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");
pub const PAIR: &str = include_str!("../../config/recipe.toml");

/// A `plain` gauge for each of the pair's dimensions, on links of the same names.
pub const TWO_GAUGES: &str = "
[[gauge]]
name = 'bore gauge'
port = 'bore'
protocol = 'plain'
dimension = 'bore'
debounce_ms = 0
settle_ms = 0

[[gauge]]
name = 'shaft gauge'
port = 'shaft'
protocol = 'plain'
dimension = 'shaft'
debounce_ms = 0
settle_ms = 0
";

const PATIENCE: Duration = Duration::from_secs(60);
const SHORTEST_PAUSE: Duration = Duration::from_micros(100);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

pub fn gauge_sim() -> &'static Path {
    static PATH: OnceLock<PathBuf> = OnceLock::new();
    PATH.get_or_init(find_or_build_gauge_sim)
}

/// `cargo test` builds it; a run of this package alone has to.
fn find_or_build_gauge_sim() -> PathBuf {
    let path = Path::new(KITSTATION).with_file_name("gauge-sim");
    if !path.exists() {
        let profile = if cfg!(debug_assertions) {
            "dev"
        } else {
            "release"
        };
        let built = Command::new(env!("CARGO"))
            .args(["build", "--profile", profile])
            .current_dir(PROJECT)
            .status();
        assert!(built.unwrap().success());
    }
    path
}

/// The files in one of the project's folders, sorted.
pub fn project_files(folder: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(Path::new(PROJECT).join(folder)).unwrap() {
        let path = entry.unwrap().path();
        if path.is_file() {
            files.push(path);
        }
    }
    files.sort();
    files
}

pub fn file_name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[track_caller]
pub fn assert_contains(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "{wanted:?} is not in: {text}");
}

#[track_caller]
pub fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        let waited = start.elapsed();
        assert!(waited < PATIENCE, "waited in vain for {what}");
        std::thread::sleep((waited / 10).clamp(SHORTEST_PAUSE, LONGEST_PAUSE));
    }
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    wait_for(what, || if holds() { Some(()) } else { None });
}

/// A child process that never outlives its test.
pub struct Running(pub Child);

impl Running {
    pub fn spawn(command: &mut Command) -> Running {
        Running(command.spawn().unwrap())
    }

    pub fn has_ended(&mut self) -> bool {
        self.0.try_wait().unwrap().is_some()
    }

    pub fn stop(mut self, signal: Signal) -> ExitStatus {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
        wait_for("the process to end", || self.0.try_wait().unwrap())
    }

    /// A size in /proc/PID/status, such as "VmRSS", in megabytes.
    pub fn megabytes(&self, key: &str) -> Option<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.id())).ok()?;
        let line = status.lines().find(|line| line.starts_with(key))?;
        let kibibytes: f64 = line.split_whitespace().nth(1)?.parse().ok()?;
        Some(kibibytes * 1024.0 / 1e6)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Server {
    pub process: Running,
    pub address: String,
}

impl Server {
    pub fn get(&self, path: &str) -> String {
        http_get(&self.address, path, "Host: localhost")
    }
}

pub struct Socket(BufReader<UnixStream>);

impl Socket {
    pub fn send_bytes(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        self.0.get_mut().write_all(bytes)
    }

    pub fn send(&mut self, request: &Value) {
        self.send_bytes(format!("{request}\n").as_bytes()).unwrap();
    }

    pub fn receive_line(&mut self) -> String {
        let mut line = String::new();
        self.0.read_line(&mut line).unwrap();
        line
    }

    pub fn receive(&mut self) -> Value {
        serde_json::from_str(&self.receive_line()).unwrap()
    }

    pub fn ask(&mut self, request: &Value) -> Value {
        self.send(request);
        self.receive()
    }

    pub fn status(&mut self) -> Value {
        self.ask(&json!({"command": "status"}))["status"].take()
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
        let recipe = PAIR.replace("cells = 50", &format!("cells = {cells}"));
        Shop::empty().with_station(&recipe, more)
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

    pub fn replace_in(&self, name: &str, old: &str, new: &str) {
        self.write(name, self.read(name).replace(old, new));
    }

    pub fn append_to(&self, name: &str, text: &str) {
        self.write(name, self.read(name) + text);
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let Ok(entries) = fs::read_dir(self.path(folder)) else {
            return Vec::new();
        };
        let mut names = Vec::new();
        for entry in entries.flatten() {
            names.push(entry.file_name().into_string().unwrap());
        }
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
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{line}: {said}");
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn succeeds(&self, line: &str) -> bool {
        self.output(line).status.success()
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
        assert_eq!(output.status.code(), Some(1), "{line}: {said}");
        assert!(said.contains(reason), "{line}: {said}");
    }

    pub fn start(&self) -> Running {
        self.start_as("run")
    }

    pub fn start_as(&self, line: &str) -> Running {
        self.start_with(self.command(line))
    }

    /// Its log goes to `daemon.log`, and is shown only if it does not start.
    pub fn start_with(&self, mut command: Command) -> Running {
        let log = fs::File::create(self.path("daemon.log")).unwrap();
        let mut daemon = Running::spawn(command.stderr(log));
        wait_until("the station", || {
            assert!(!daemon.has_ended(), "{}", self.read("daemon.log"));
            UnixStream::connect(self.path("data/station.sock")).is_ok()
        });
        daemon
    }

    pub fn socket(&self) -> Socket {
        let stream = UnixStream::connect(self.path("data/station.sock")).unwrap();
        Socket(BufReader::new(stream))
    }

    #[track_caller]
    pub fn await_status(&self, what: &str, holds: impl Fn(&Value) -> bool) -> Value {
        let mut socket = self.socket();
        wait_for(what, || {
            let status = socket.status();
            holds(&status).then_some(status)
        })
    }

    #[track_caller]
    pub fn pieces_in_rack(&self) -> usize {
        list(&self.json("status")["cells"]).len()
    }

    /// With copies of the files in `config`.
    pub fn with_samples(self) -> Shop {
        for sample in project_files("config") {
            fs::copy(&sample, self.path(file_name(&sample))).unwrap();
        }
        self
    }

    /// Starts `serve` on a free port.
    pub fn serve(&self) -> Server {
        let mut command = self.command("serve --listen 127.0.0.1:0");
        let mut process = Running::spawn(command.stdout(Stdio::piped()).stderr(Stdio::null()));
        let mut said = String::new();
        let mut output = BufReader::new(process.0.stdout.take().unwrap());
        output.read_line(&mut said).unwrap();
        let address = address_in(&said).expect("`serve` names its address");
        Server { process, address }
    }

    /// The gauge's end of a port of this name.
    pub fn plug(&self, name: &str) -> Link {
        Link::plug(&self.path(name)).unwrap()
    }

    pub fn await_gauges(&self) {
        self.await_status("the gauges", |status| {
            let gauges = list(&status["gauges"]);
            gauges.iter().all(|gauge| gauge["connected"] == true)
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

/// Normal sizes that fill a tolerance, to a tenth of a micrometre.
pub fn sizes(min: f64, tolerance: f64, seed: u64) -> Sizes {
    let process = Process::new(min, min + tolerance, 1e-4);
    process.start(seed).unwrap()
}

/// The host and port of the first URL in `text`.
pub fn address_in(text: &str) -> Option<String> {
    let (_, url) = text.split_once("http://")?;
    let (address, _) = url.split_once('/')?;
    Some(address.into())
}

/// The whole response. `headers` must name the host.
pub fn http_get(address: &str, path: &str, headers: &str) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    let request = format!("GET {path} HTTP/1.1\r\n{headers}\r\nConnection: close\r\n\r\n");
    stream.write_all(request.as_bytes()).unwrap();
    let mut response = Vec::new();
    stream.read_to_end(&mut response).unwrap();
    String::from_utf8_lossy(&response).into()
}

pub fn median(samples: &mut [f64]) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

pub fn milliseconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1e3
}
