//! The log, the trace, statistics and exports.

use hardware_sim::Link;
use serde_json::json;

use crate::support::{Shop, TWO_GAUGES};

#[test]
fn a_trace_leads_from_a_serial_to_frames_mastering_and_corrections() {
    let shop = Shop::pair(
        2,
        &format!("{TWO_GAUGES}[[master]]\ndimension = 'bore'\nsize = 150.02"),
    );
    let [bore, _shaft] = ["bore", "shaft"].map(|name| Link::plug(&shop.path(name)).unwrap());
    let _daemon = shop.start();
    shop.await_gauges();
    let mut readings = 0;
    let mut measure = |before: &str, frame: &str| {
        shop.run(before);
        bore.send(frame.as_bytes()).unwrap();
        readings += 1;
        shop.await_status("the reading", |status| {
            status["last_reading"]["id"] == readings
        });
    };
    shop.run("sign-in Early");
    measure("master bore", "+0.001\r");
    measure("scan 007", "-0.010\r");
    measure("remeasure A01", "-0.007\r");
    measure("master bore", "+0.002\r");
    for command in [
        "enter bore 150.03",
        "enter shaft 150 --serial 007",
        "enter shaft 149.929",
        "enter shaft 149.94",
        "confirm 1",
        "undo",
        "confirm 1 --operator Late",
    ] {
        shop.run(command);
    }
    let trace = shop.json("trace 007");
    let (kit, reading) = (
        &trace["kits"][0],
        &trace["kits"][0]["pieces"][0]["readings"][0],
    );
    assert_eq!(
        [
            &kit["operator"],
            &reading["operator"],
            &reading["source"]["frame"],
            &reading["value"]
        ],
        [
            &json!("Late"),
            &json!("Early"),
            &json!("-0.007"),
            &json!(150.012)
        ]
    );
    assert_eq!(
        [
            &reading["masterings"][0]["offset"],
            &reading["masterings"][1]["drift"]
        ],
        [150.019, 0.001]
    );
    assert_eq!(
        [
            &kit["corrections"][0]["kind"],
            &kit["corrections"][1]["kind"],
            &trace["readings"][0]["outcome"]
        ],
        ["taken_out", "confirmation_undone", "rejected"]
    );
    assert!(shop.run("trace 1").contains("150.000 to 150.040 mm"));
    shop.refuses("trace 7", "leading zeros count");

    let count = |flags: &str| shop.json(&format!("log {flags}")).as_array().unwrap().len();
    let counts = [
        "--from 1h",
        "--to 1h",
        "--operator Early",
        "--verdict good",
        "--verdict out-of-limits",
        "--rejects",
        "--events --last 3",
    ]
    .map(count);
    assert_eq!(counts, [1, 0, 0, 1, 0, 1, 3]);
    shop.refuses("log --recipe Bore", "has used no recipe");
}

#[test]
fn statistics_and_advice_come_from_the_station_or_from_its_export() {
    let shop = Shop::pair(5, "");
    let _daemon = shop.start();
    assert!(shop.run("stats").contains("too few kits"));
    let mut socket = shop.socket();
    let mut streams = [("bore", 150.0, 1), ("shaft", 149.911, 2)].map(|(name, min, seed)| {
        (
            name,
            hardware_sim::Process::new(min, min + 0.04, 1e-4)
                .start(seed)
                .unwrap(),
        )
    });
    let status = loop {
        let status = socket.ask(&json!({"command": "status"}))["status"].take();
        let stream = streams
            .iter_mut()
            .find(|(name, _)| status["next_dimension"] == *name);
        socket.ask(&match (status["kit"]["number"].as_u64(), stream) {
            (Some(121), _) => break status,
            (Some(number), _) => json!({"command": "confirm", "number": number}),
            (None, Some((name, sizes))) => {
                json!({"command": "enter", "dimension": name, "value": sizes.reading()})
            }
            (None, None) => json!({"command": "remove", "cell": status["task"]["cells"][0]}),
        });
    };
    assert!(
        status["warnings"]
            .to_string()
            .contains("raise the shaft size"),
        "{}",
        status["warnings"]
    );
    let stats = shop.json("stats");
    let (production, gain) = (
        &stats["recipes"][0],
        &stats["recipes"][0]["closings"][0]["gain"],
    );
    assert!(
        production["kits"] == 120
            && gain["matched"].as_f64() < gain["random"].as_f64()
            && stats["rejected"] == status["counts"]["rejected"],
        "{stats}"
    );
    assert!((0.8..1.2).contains(&production["dimensions"][0]["cp"].as_f64().unwrap()));
    shop.run("report --out shift.html");
    assert!(shop.read("shift.html").contains("raise the shaft size"));
    for format in ["csv", "xlsx", "dfq"] {
        shop.run(&format!("export --out kits.{format}"));
        assert_eq!(
            shop.json(&format!("stats recipe.toml kits.{format}"))["recipes"][0]["dimensions"][1]["count"],
            120,
            "{format}"
        );
    }
    shop.refuses(
        "export --format csv --out data/station.db",
        "it is a database",
    );
    shop.refuses("export --out missing/kits.csv", "was not written");
}
