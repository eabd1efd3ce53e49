//! Orders, lots, labels, returns and changes of product, through the real programs.

use std::io::Read;
use std::net::TcpListener;

use rustix::process::Signal;
use serde_json::json;

use crate::support::{PAIR, Shop, assert_contains, list};

fn numbers(shop: &Shop, line: &str) -> Vec<u64> {
    let kits = shop.json(line);
    list(&kits)
        .iter()
        .map(|kit| kit["number"].as_u64().unwrap())
        .collect()
}

fn make_kit(shop: &Shop, serial: &str) {
    shop.run(&format!("enter bore 150.01 --serial H{serial}"));
    shop.run(&format!("enter shaft 149.927 --serial S{serial}"));
    let number = &shop.json("kit-now")["events"][0]["number"];
    shop.run(&format!("confirm {number}"));
}

#[test]
fn a_returned_kit_stays_in_the_log_and_frees_its_serials() {
    let shop = Shop::pair(5, "");
    let daemon = shop.start();
    make_kit(&shop, "1");
    shop.refuses("enter bore 150.01 --serial H1", "already left in kit 1");
    shop.run("return 1 --reason scored");
    shop.refuses("return 1", "returned already");
    shop.refuses("return 2", "no kit 2");
    shop.refuses("undo", "nothing to undo");
    daemon.stop(Signal::KILL);
    let _daemon = shop.start();
    make_kit(&shop, "1");
    let log = shop.json("log");
    assert!(log[0]["returned_at"].is_string() && log[1]["returned_at"].is_null());
    assert_contains(&shop.run("trace 1"), "RETURNED and taken apart");
    assert_eq!(list(&shop.json("trace H1")["kits"]).len(), 2);
    let stats = shop.json("stats");
    assert_eq!(
        [&stats["recipes"][0]["kits"], &stats["returned_kits"]],
        [1, 1]
    );
    assert_eq!(stats["recipes"][0]["dimensions"][0]["count"], 1);
    assert_eq!(stats["part_yield"], 0.5);
    shop.run("export --out kits.csv");
    assert_contains(&shop.read("kits.csv"), "RETURNED");
    shop.assert_sound();
}

#[test]
fn kit_now_takes_one_good_kit_and_leaves_the_rest() {
    for mode in ["continuous", "discrete"] {
        let shop =
            Shop::empty().with_station(&PAIR.replace("\"continuous\"", &format!("{mode:?}")), "");
        let _daemon = shop.start();
        shop.run("enter bore 150.001");
        shop.refuses("kit-now", "no shaft");
        shop.run("enter shaft 149.956");
        shop.refuses("kit-now", "no good kit yet");
        shop.run_all(&["enter bore 150.039", "enter shaft 149.918"]);
        assert_eq!(shop.json("status")["parts_to_go"], 96);
        shop.run("kit-now");
        shop.refuses("kit-now", "on offer already");
        shop.run("confirm 1");
        assert_eq!(shop.pieces_in_rack(), 2);
        assert!(shop.json("status")["kit"].is_null());
    }
}

#[test]
fn the_rack_runs_down_to_an_order_and_no_further() {
    let shop = Shop::pair(4, "");
    let _daemon = shop.start();
    shop.run_all(&["order 4711 --count 7", "lot housing L5"]);
    let mut socket = shop.socket();
    let mut measured = 0;
    loop {
        let status = shop.await_status("a task", |status| status["task"]["action"] != "wait");
        let request = match status["next_dimension"].as_str() {
            _ if status["order"]["made"] == 7 => break,
            _ if status["kit"].is_object() => {
                json!({"command": "confirm", "number": status["kit"]["number"]})
            }
            Some("bore") => json!({"command": "enter", "dimension": "bore", "value": 150.02}),
            _ => json!({"command": "enter", "dimension": "shaft", "value": 149.937}),
        };
        measured += usize::from(request["command"] == "enter");
        assert_eq!(socket.ask(&request)["ok"], true);
    }
    assert_eq!([measured, shop.pieces_in_rack()], [14, 0]);
    assert_eq!(socket.status()["instructions"][0]["headline"], "ORDER DONE");
    shop.run("lot housing L6");
    make_kit(&shop, "8");
    assert_eq!(numbers(&shop, "log --order 4711"), [1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(numbers(&shop, "log --lot L6"), [8]);
    assert_eq!(shop.json("stats --order 4711")["parts"]["in_good_kits"], 14);
    assert_eq!(
        shop.json("export --what readings --lot L5 --out l5.csv")["readings"],
        7
    );
    shop.run("return 3");
    assert_eq!(socket.status()["order"]["made"], 6);
    shop.run("order other");
    shop.refuses("order 4711 --count 6", "has 6 kits already");
}

#[test]
fn leftovers_are_parked_and_each_product_has_its_own_master() {
    let gauge = "[[gauge]]\nname = 'g'\nport = 'bore'\nprotocol = 'plain'\ndimension = 'bore'
        offset = 150\ndebounce_ms = 0\nsettle_ms = 0";
    let shop = Shop::pair(2, gauge);
    let small = shop.read("recipe.toml").replace("150", "50").replacen(
        "fit = ",
        "master = 50.01\nfit = ",
        1,
    );
    shop.write("small.toml", small);
    let link = shop.plug("bore");
    let daemon = shop.start();
    shop.await_gauges();
    shop.run_all(&[
        "enter bore 150.012 --serial H1",
        "enter bore 150.03",
        "enter shaft 149.929",
    ]);
    let before = shop.json("status")["cells"].take();
    shop.refuses("changeover small.toml", "--park");
    shop.run_all(&["changeover small.toml --park", "master bore"]);
    link.send(b"0.002\r0.005\r").unwrap();
    let status = shop.await_status("a small bore", |status| !list(&status["cells"]).is_empty());
    assert_eq!(status["cells"][0]["values"]["bore"], 50.013);
    assert_contains(&status["warnings"].to_string(), "no gauge measures shaft");
    let products = shop.socket().ask(&json!({"command": "products"}));
    assert_eq!(
        [
            &products["products"][0]["parked"],
            &products["products"][1]["parked"]
        ],
        [3, 0]
    );

    daemon.stop(Signal::KILL);
    let _daemon = shop.start();
    shop.run("changeover recipe.toml --park");
    assert_eq!(shop.json("status")["cells"], before);
    shop.refuses("check-rack --stop", "cannot be skipped");
    shop.run_all(&["check-rack --present A01", "check-rack --empty A02"]);
    shop.run_all(&[
        "check-rack --present B01",
        "check-rack --empty B02",
        "kit-now",
        "confirm 1",
    ]);
    assert_eq!(shop.json("log")[0]["serials"]["housing"], "H1");
    shop.assert_sound();
}

#[test]
fn a_dead_printer_is_shown_and_stops_nothing() {
    let address = TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap();
    let shop = Shop::pair(5, &format!("[labels]\nto = 'tcp://{address}'"));
    let _daemon = shop.start();
    make_kit(&shop, "^XZ~JR");
    shop.await_status("the warning", |status| {
        status["warnings"].to_string().contains("printer")
    });
    make_kit(&shop, "2");
    shop.run("label 1");
    let printer = TcpListener::bind(address).unwrap();
    for number in [1, 2, 1] {
        let mut label = String::new();
        printer
            .accept()
            .unwrap()
            .0
            .read_to_string(&mut label)
            .unwrap();
        assert_contains(&label, &format!("^FDKIT {number}^FS"));
        assert_contains(&label, "clearance 0.083 mm");
        assert_eq!(
            [label.matches("^XZ").count(), label.matches('~').count()],
            [1, 0]
        );
    }
    shop.await_status("the warning to go", |status| {
        list(&status["warnings"]).is_empty()
    });
}

#[test]
fn readings_rejects_and_the_rack_are_exported_with_their_zeros_and_zone() {
    let shop = Shop::pair(5, "");
    let _daemon = shop.start();
    shop.run_all(&["lot housing L5", "enter bore 150.01", "enter bore 150.05"]);
    shop.run_all(&["enter bore 150.06", "undo"]);
    for (what, rows, expected) in [
        (
            "readings",
            3,
            "housing,,L5,bore,150.010,mm,150.000,150.040,accepted",
        ),
        (
            "rejects",
            1,
            "housing,,L5,bore,150.050,mm,150.000,150.040,rejected",
        ),
        ("rack", 1, "+00:00,UTC+00:00,150.010,"),
    ] {
        shop.run(&format!("export --what {what} --out it.csv"));
        assert_eq!(shop.read("it.csv").lines().count(), rows + 1);
        assert_contains(&shop.read("it.csv"), expected);
    }
    assert_contains(&shop.run("log --events"), "bore measured 150.010");
}

#[test]
fn a_parked_piece_whose_reading_was_struck_is_taken_out_of_its_tray() {
    let shop = Shop::pair(2, "");
    shop.write("small.toml", PAIR.replace("150", "50"));
    let _daemon = shop.start();
    shop.run_all(&[
        "enter bore 150.012 --serial H1",
        "changeover small.toml --park",
        "strike 1 --reason dirt",
        "changeover recipe.toml --park",
    ]);
    let status = shop.json("status");
    assert_eq!(status["cells"], json!([]));
    let last = list(&status["instructions"]).last().unwrap();
    assert_eq!(last["cells"], json!(["A01"]));
    assert_contains(&last["detail"].to_string(), "struck");
    assert!(!shop.run("trace H1").contains("parked until"));
    shop.assert_sound();
}

#[test]
fn a_kit_is_in_doubt_everywhere_once_a_reading_is_struck_or_its_gauge_has_drifted() {
    let gauge = "[[gauge]]\nname = 'g'\nport = 'bore'\nprotocol = 'plain'\ndimension = 'bore'
        debounce_ms = 0\nsettle_ms = 0
        [[master]]\ndimension = 'bore'\nsize = 150.02\nmax_drift = 0.002";
    let shop = Shop::pair(5, &format!("{gauge}\n[labels]\nto = 'labels.zpl'"));
    shop.write("labels.zpl", "");
    let link = shop.plug("bore");
    let _daemon = shop.start();
    shop.await_gauges();
    let measure = |frame: &str| {
        let before = shop.json("status")["readings"].take();
        link.send(frame.as_bytes()).unwrap();
        shop.await_status("the reading", |status| status["readings"] != before);
    };
    make_kit(&shop, "1");
    make_kit(&shop, "2");
    shop.run("master bore");
    measure("0.000\r");
    measure("-0.010\r");
    shop.run_all(&["enter shaft 149.927", "kit-now", "confirm 3"]);
    assert!(!shop.run("log").contains("IN DOUBT"));

    shop.run_all(&["strike 1 --reason dirt", "master bore"]);
    measure("0.009\r");
    let log = shop.json("log");
    let doubts: Vec<bool> = list(&log)
        .iter()
        .map(|kit| kit["in_doubt"] == true)
        .collect();
    assert_eq!(doubts, [true, false, true]);
    assert_eq!(shop.run("log").matches("IN DOUBT").count(), 2);
    assert_contains(
        &shop.run("trace 3"),
        "had drifted, so this verdict may be wrong",
    );
    shop.run_all(&["export --out kits.csv", "label 3"]);
    assert_eq!(shop.read("kits.csv").matches(",yes").count(), 2);
    shop.await_status("the label", |_| {
        shop.read("labels.zpl").contains("IN DOUBT")
    });
}
