//! 100,000 kits through the real daemon, with faults. Memory and latency must stay flat, and the
//! rack that the operator has kept must equal the database at the end.

#[path = "../tests/support/mod.rs"]
mod support;
mod work;

use std::collections::BTreeMap;

use rustix::process::{Pid, Resource, Signal, getrlimit, prlimit};
use serde_json::{Value, json};
use support::{PAIR, Running, Shop, TWO_GAUGES, list, median};
use work::{BORE, Operator, SHAFT};

const KITS: u64 = 100_000;
const STRETCHES: u64 = 10;
const READINGS_PER_FAULT: usize = 500;
const KINDS_OF_FAULT: usize = 5;

struct Stretch {
    latency: f64,
    megabytes: f64,
}

fn send_damaged_frame(shop: &Shop, operator: &Operator) {
    operator.links[BORE].send(b"15\xb0.012\r").unwrap();
    shop.await_status("the gauge fault", |status| {
        status["gauges"][BORE]["message"].is_string()
    });
}

fn enter_with_a_full_disk(daemon: &Running, operator: &mut Operator) {
    let pid = Some(Pid::from_child(&daemon.0));
    let usual = getrlimit(Resource::Fsize);
    let mut no_room = usual;
    no_room.current = Some(0);
    prlimit(pid, Resource::Fsize, no_room).unwrap();
    let reply = operator.ask(&json!({"command": "enter", "dimension": "bore", "value": 150.02}));
    assert_eq!(reply["ok"], false);
    prlimit(pid, Resource::Fsize, usual).unwrap();
}

fn replug(shop: &Shop, operator: &mut Operator) {
    operator.unplug_shaft_gauge();
    shop.await_status("the unplugging", |status| {
        status["gauges"][SHAFT]["connected"] == false
    });
    operator.links.push(shop.plug("shaft"));
}

fn confirm_the_wrong_kit(operator: &mut Operator) {
    let reply = operator.ask(&json!({"command": "confirm", "number": 0}));
    assert_eq!(reply["ok"], false);
}

/// The one size of each piece, by its cell.
fn stored_rack(status: &Value) -> BTreeMap<String, f64> {
    let mut rack = BTreeMap::new();
    for piece in list(&status["cells"]) {
        let cell = piece["cell"].as_str().unwrap();
        let sizes = piece["values"].as_object().unwrap();
        let size = sizes.values().next().unwrap();
        rack.insert(cell.into(), size.as_f64().unwrap());
    }
    rack
}

fn main() {
    let shop = Shop::on_disk().with_station(PAIR, TWO_GAUGES);
    let mut daemon = shop.start();
    let mut operator = Operator::new(&shop);
    let mut faults = 0;
    let mut stretches = Vec::new();
    for stretch in 1..=STRETCHES {
        let mut latencies = Vec::new();
        while operator.kits < stretch * KITS / STRETCHES {
            for _ in 0..READINGS_PER_FAULT {
                latencies.push(operator.measure());
            }
            faults += 1;
            match faults % KINDS_OF_FAULT {
                0 => send_damaged_frame(&shop, &operator),
                1 => enter_with_a_full_disk(&daemon, &mut operator),
                2 => operator.undo_reading(),
                3 => replug(&shop, &mut operator),
                // Only in the first stretch, since a restart would hide a leak.
                _ if stretch == 1 => {
                    daemon.stop(Signal::KILL);
                    daemon = shop.start();
                }
                _ => confirm_the_wrong_kit(&mut operator),
            }
            operator.reconnect(&shop);
        }
        let latency = median(&mut latencies);
        let megabytes = daemon.megabytes("VmRSS").unwrap();
        let kits = operator.kits;
        println!("{kits:>7} kits: {latency:.3} ms median, {megabytes:.1} MB");
        stretches.push(Stretch { latency, megabytes });
    }
    let second = &stretches[1];
    let last = stretches.last().unwrap();
    println!(
        "{faults} faults; last stretch against the second: latency {:.2} ×, memory {:.2} ×",
        last.latency / second.latency,
        last.megabytes / second.megabytes
    );

    daemon.stop(Signal::KILL);
    let _daemon = shop.start();
    let status = shop.json("status");
    assert_eq!(stored_rack(&status), operator.rack);
    assert_eq!(status["counts"]["kits"], operator.kits);
    shop.run("doctor");
    println!("the rack and the database are equal, and `doctor` finds no fault");
}
