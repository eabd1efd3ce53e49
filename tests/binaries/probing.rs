//! Every simulated device goes through `probe` to its first kit, with no edit but the size's name.

use std::fs::File;
use std::io::{BufRead, BufReader, Lines, Read, Write};
use std::process::{ChildStdout, Command, Stdio};

use serde_json::json;

use crate::support::{Running, Shop, gauge_sim, list, wait_until};

/// A kit is one piece, which has one size or two.
fn recipe(unit: &str, names: &[&str]) -> String {
    let mut text =
        format!("name = 'Probed'\nunit = '{unit}'\n[kitting]\nmode = 'discrete'\ncells = 2\n");
    for name in names {
        text += &format!("[[dimension]]\nname = '{name}'\npart = 'piece'\nmin = 20\nmax = 30\n");
    }
    text + "[[closing]]\nname = 'sum'\nlinks = { size = 1 }\nmin = 20\nmax = 30"
}

struct Simulator {
    process: Running,
    said: Lines<BufReader<ChildStdout>>,
    port: String,
}

impl Simulator {
    fn start(shop: &Shop, keys: &str, count: usize) -> Simulator {
        let link = if keys.contains("link") {
            ""
        } else {
            "link = 'port'"
        };
        let section = format!("[[gauge]]\n{link}\nmin = 24\nmax = 26\n{keys}\n");
        shop.write("simulator.toml", section.repeat(count));
        let mut command = Command::new(gauge_sim());
        command.arg("play").arg(shop.path("simulator.toml"));
        let mut process = Running::spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()));
        let mut said = BufReader::new(process.0.stdout.take().unwrap()).lines();
        let first = said.next().unwrap().unwrap();
        let port = first.strip_prefix("gauge 1 is at ").unwrap().to_string();
        Simulator {
            process,
            said,
            port,
        }
    }

    fn press(&mut self) {
        self.process
            .0
            .stdin
            .as_mut()
            .unwrap()
            .write_all(b"1")
            .unwrap();
    }

    /// What the first gauge read next.
    fn reading(&mut self) -> f64 {
        let value = |line: String| line.strip_prefix("gauge 1 reads ")?.parse().ok();
        self.said
            .by_ref()
            .map(Result::unwrap)
            .find_map(value)
            .unwrap()
    }
}

fn probed_section(shop: &Shop, simulator: &mut Simulator, flags: &str, types: bool) -> String {
    let port = if types { "keyboard" } else { &simulator.port };
    let mut command = shop.command(format!("probe {port} --frames 1 {flags}").trim());
    if types {
        command.stdin(File::open(&simulator.port).unwrap());
    }
    let mut probe = Running::spawn(command.stdout(Stdio::piped()));
    let mut output = BufReader::new(probe.0.stdout.take().unwrap());
    let mut said = String::new();
    while !said.contains("Listening") && !said.contains("Press") {
        assert!(output.read_line(&mut said).unwrap() > 0, "{said}");
    }
    if flags.is_empty() {
        simulator.press();
    }
    simulator.reading();
    output.read_to_string(&mut said).unwrap();
    let start = said.find("[[gauge]]");
    said[start.unwrap_or_else(|| panic!("no section in: {said}"))..].into()
}

fn reaches_its_first_kit(keys: &str, flags: &str, unit: &str) {
    let shop = Shop::empty();
    let names: &[&str] = if keys.contains("battery") {
        &["size", "other"]
    } else {
        &["size"]
    };
    let types = keys.contains("keyboard");
    let mut simulator = Simulator::start(&shop, keys, names.len());
    let mut section = probed_section(&shop, &mut simulator, flags, types);
    section = section.replacen("DIMENSION", "the", 1);
    for name in names {
        section = section.replacen("DIMENSION", name, 1);
    }
    let shop = shop.with_station(&recipe(unit, names), &section);
    let _daemon = shop.start();
    shop.await_gauges();
    let mut socket = shop.socket();
    let is_pushed = socket.status()["gauges"][0]["read"] == "push";
    if flags.is_empty() {
        simulator.press();
    }
    if types {
        let mut typed = [0; 64];
        let count = File::open(&simulator.port)
            .unwrap()
            .read(&mut typed)
            .unwrap();
        let text = String::from_utf8_lossy(&typed[..count]);
        socket.ask(&json!({"command": "line", "text": text, "pace": "burst", "by_hand": true}));
    } else if !is_pushed {
        let reply = socket.ask(&json!({"command": "trigger"}));
        assert_eq!(reply["ok"], true, "{section}{reply}");
    }
    wait_until(&format!("a piece from {section}"), || {
        !list(&socket.status()["cells"]).is_empty()
    });
    socket.ask(&json!({"command": "close_batch"}));
    wait_until("a kit", || socket.status()["kit"].is_object());
    let status = socket.status();
    assert_eq!(status["last_reading"]["source"]["gauge"], "the gauge");
    assert_eq!(
        list(&status["cells"])[0]["values"]["size"],
        simulator.reading(),
        "{section}"
    );
}

/// The simulator's keys, the flags that a device needs which only answers, and the recipe's unit.
#[rustfmt::skip]
const DEVICES: &[(&str, &str, &str)] = &[
    ("protocol = 'plain'", "", "mm"),
    ("protocol = 'plain'\nstream = 3", "", "mm"),
    ("protocol = 'plain'\nstream = 50", "", "mm"),
    ("protocol = 'mitutoyo-mux'", "", "mm"),
    ("protocol = 'mitutoyo-mux'\nlink = 'tcp://127.0.0.1:0'", "", "mm"),
    ("protocol = 'mitutoyo-dmx'\nchannel = 13", "", "mm"),
    ("protocol = 'mitutoyo-uwave'\nchannel = 0", "", "mm"),
    ("protocol = 'opto-rs'", r"--protocol opto-rs --send ?\r", "mm"),
    ("protocol = 'mahr-millimar'", "", "mm"),
    ("protocol = 'keyence-dl-rs1a'", r"--send M0\r\n", "mm"),
    ("protocol = 'keyence-dl-rs1a'\nhabits = { variant = true }", "", "mm"),
    ("protocol = 'heidenhain-nd'", r"--send \x02", "mm"),
    ("protocol = 'pattern'", "", "mm"),
    ("protocol = 'modbus-rtu'\nhabits = { echo = true }", "--modbus register=0x37,scale=0.0001", "mm"),
    ("protocol = 'battery-tester'", r"--send :FETCH?\r\n", "V"),
    ("protocol = 'keyboard'", "", "mm"),
    ("protocol = 'keyboard'\nchannel = 2\nhabits = { variant = true }", "", "mm"),
    ("protocol = 'mt-sics'", r"--send S\r\n", "g"),
    ("protocol = 'mt-sics'\nhabits = { variant = true }", "", "g"),
    ("protocol = 'a-and-d'\nhabits = { printout = true }", "", "g"),
    ("protocol = 'a-and-d'\nhabits = { variant = true }", "", "g"),
    ("protocol = 'kern'", "", "g"),
    ("protocol = 'kern'\nstream = 5", "", "g"),
    ("protocol = 'sartorius-sbi'", r"--send \x1BP", "g"),
    ("protocol = 'sartorius-sbi'\nhabits = { printout = true }", "", "g"),
    ("protocol = 'ohaus'", "", "g"),
    ("protocol = 'ohaus'\nhabits = { printout = true }", "", "g"),
    ("protocol = 'st-gs'", "", "g"),
    ("protocol = 'st-gs'\nhabits = { printout = true }", "", "g"),
];

#[test]
fn every_simulated_device_gets_from_probe_to_its_first_kit() {
    // They mostly wait for silence, so several run side by side.
    for several in DEVICES.chunks(10) {
        std::thread::scope(|scope| {
            for (keys, flags, unit) in several {
                scope.spawn(|| reaches_its_first_kit(keys, flags, unit));
            }
        });
    }
}
