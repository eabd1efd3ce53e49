//! 100,000 kits through the real daemon, with faults. Memory and latency must stay flat, and the
//! rack that the operator has kept must equal the database at the end.

#[path = "../tests/support/mod.rs"]
mod support;
mod work;

use hardware_sim::Link;
use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, prlimit};
use serde_json::json;
use support::{PAIR, Running, Shop, TWO_GAUGES, median};
use work::Operator;

const KITS: u64 = 100_000;
const STRETCHES: u64 = 10;
const READINGS_PER_FAULT: usize = 500;

fn limit_files(daemon: &Running, most: Option<u64>) {
    prlimit(
        Some(Pid::from_child(&daemon.0)),
        Resource::Fsize,
        Rlimit {
            current: most,
            ..getrlimit(Resource::Fsize)
        },
    )
    .unwrap();
}

fn main() {
    let shop = Shop::on_disk().with_station(PAIR, TWO_GAUGES);
    let mut daemon = shop.start();
    let (mut operator, mut faults, mut rows) = (Operator::new(&shop), 0, Vec::new());
    for stretch in 1..=STRETCHES {
        let mut latencies = Vec::new();
        while operator.kits < stretch * KITS / STRETCHES {
            latencies.extend((0..READINGS_PER_FAULT).map(|_| operator.measure()));
            faults += 1;
            match faults % 5 {
                0 => {
                    operator.links[0].send(b"15\xb0.012\r").unwrap();
                    shop.await_status("the gauge fault", |status| {
                        status["gauges"][0]["message"].is_string()
                    });
                }
                1 => {
                    limit_files(&daemon, Some(0));
                    assert_eq!(
                        operator.ask(
                            &json!({"command": "enter", "dimension": "bore", "value": 150.02})
                        )["ok"],
                        false
                    );
                    limit_files(&daemon, getrlimit(Resource::Fsize).current);
                }
                2 => operator.undo_reading(),
                3 => {
                    operator.links.pop();
                    shop.await_status("the unplugging", |status| {
                        status["gauges"][1]["connected"] == false
                    });
                    operator
                        .links
                        .push(Link::plug(&shop.path("shaft")).unwrap());
                }
                // Only in the first stretch, since a restart would hide a leak.
                _ if stretch == 1 => {
                    daemon.stop(Signal::KILL);
                    daemon = shop.start();
                }
                _ => assert_eq!(
                    operator.ask(&json!({"command": "confirm", "number": 0}))["ok"],
                    false
                ),
            }
            operator.reconnect(&shop);
        }
        rows.push((median(&mut latencies), daemon.megabytes("VmRSS").unwrap()));
        println!(
            "{:>7} kits: {:.3} ms median, {:.1} MB",
            operator.kits,
            rows[rows.len() - 1].0,
            rows[rows.len() - 1].1
        );
    }
    let (second, last) = (rows[1], rows[rows.len() - 1]);
    println!(
        "{faults} faults; last stretch against the second: latency {:.2} ×, memory {:.2} ×",
        last.0 / second.0,
        last.1 / second.1
    );
    daemon.stop(Signal::KILL);
    let _daemon = shop.start();
    let status = shop.json("status");
    let stored = status["cells"].as_array().unwrap().iter().map(|piece| {
        (
            piece["cell"].as_str().unwrap().into(),
            piece["values"]
                .as_object()
                .unwrap()
                .values()
                .next()
                .unwrap()
                .as_f64()
                .unwrap(),
        )
    });
    assert_eq!(
        (operator.rack, operator.kits),
        (stored.collect(), status["counts"]["kits"].as_u64().unwrap())
    );
    shop.run("doctor");
    println!("the rack and the database are equal, and `doctor` finds no fault");
}
