//! A database of 1,000,000 kits beside one of 1,000. It needs about 4 GB of disk.
//!
//! The real daemon makes 1,000 kits, and SQL repeats those rows 999 times under later numbers.

#[path = "../tests/support/mod.rs"]
mod support;
mod work;

use rustix::process::Signal;
use support::{PAIR, Running, Shop, TWO_GAUGES, http_get, median, milliseconds};
use work::Operator;

const KITS: u64 = 1000;
const COPIES: u64 = 999;
const ROUNDS: usize = 31;

fn shop_with_kits() -> Shop {
    let shop = Shop::on_disk().with_station(PAIR, TWO_GAUGES);
    let (daemon, mut operator) = (shop.start(), Operator::new(&shop));
    while operator.kits < KITS {
        operator.measure();
    }
    shop.run("empty-rack --yes");
    daemon.stop(Signal::TERM);
    shop
}

fn multiply(shop: &Shop) {
    // `step` is beyond every id of the original rows. Each copy is an hour later.
    let sql = format!(
        "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -500000; BEGIN;
         CREATE TEMP TABLE copies AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {COPIES})
             SELECT i * 10000 AS step, i * {KITS} AS kits, i * 3600000 AS later FROM n;
         INSERT INTO events SELECT id + step, at + later, operator, recipe, kind, data FROM copies CROSS JOIN events;
         INSERT INTO kits SELECT number + kits, at + later, operator, recipe, good, json_set(data, '$.number', number + kits) FROM copies CROSS JOIN kits;
         INSERT INTO pieces SELECT id + step, recipe, part, 'S' || (id + step), json_set(data, '$.id', id + step), kit + kits, taken_out FROM copies CROSS JOIN pieces;
         INSERT INTO readings SELECT id + step, at + later, operator, recipe, dimension, value, raw, serial, gauge, frame, offset, mastering,
             temperature, outcome, piece + step FROM copies CROSS JOIN readings;
         UPDATE station SET state = json_set(state, '$.last_ids', json_object('kit', 2000000, 'piece', 20000000, 'reading', 20000000));
         COMMIT; PRAGMA journal_mode = WAL;"
    );
    rusqlite::Connection::open(shop.path("data/station.db"))
        .unwrap()
        .execute_batch(&sql)
        .unwrap();
    std::fs::File::open(shop.path("data/station.db"))
        .unwrap()
        .sync_all()
        .unwrap();
}

/// The two take turns, so that both meet the same machine.
fn compare(what: &str, rounds: usize, mut time: impl FnMut(usize) -> f64) {
    let (mut small, mut large): (Vec<f64>, Vec<f64>) =
        (0..rounds).map(|_| (time(0), time(1))).unzip();
    let (small, large) = (median(&mut small), median(&mut large));
    println!(
        "{what:<16} {small:.2} ms with 1,000 kits, {large:.2} ms with 1,000,000: {:.2} × (target 2)",
        large / small
    );
}

fn main() {
    let shops = [shop_with_kits(), shop_with_kits()];
    multiply(&shops[1]);
    println!(
        "the large database has {:.1} GB",
        shops[1].path("data/station.db").metadata().unwrap().len() as f64 / 1e9
    );
    compare("daemon start", ROUNDS, |which| {
        let mut daemon = None;
        let taken = milliseconds(|| daemon = Some(shops[which].start()));
        daemon.map(|daemon| daemon.stop(Signal::TERM));
        taken
    });
    let _daemons = shops.each_ref().map(Shop::start);
    compare("trace", ROUNDS, |which| {
        milliseconds(|| drop(shops[which].run(["trace 500", "trace 500500"][which])))
    });
    let servers = shops.each_ref().map(Shop::serve);
    for (what, paths) in [
        ("newest log page", ["/log"; 2]),
        ("middle log page", ["/log?before=500", "/log?before=500000"]),
    ] {
        compare(what, ROUNDS, |which| {
            milliseconds(|| {
                assert!(
                    http_get(&servers[which].1, paths[which], "Host: localhost").contains("GOOD")
                )
            })
        });
    }
    let mut operators = shops.each_ref().map(Operator::new);
    compare("reading latency", 1000, |which| operators[which].measure());
    let mut export = Running(shops[1].command("export --out kits.csv").spawn().unwrap());
    let (mut peak, mut meanwhile) = (0.0, Vec::new());
    let taken = milliseconds(|| {
        while export.0.try_wait().unwrap().is_none() {
            peak = export.megabytes("VmHWM").unwrap_or(peak);
            meanwhile.push(operators[1].measure());
        }
    });
    println!(
        "CSV export       {:.1} s, {peak:.1} MB (target: under 50); reading latency meanwhile {:.2} ms",
        taken / 1e3,
        median(&mut meanwhile)
    );
}
