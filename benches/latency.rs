//! From the last byte of a frame to the instruction on a subscriber's socket, beside one bare
//! synced SQLite commit on the same disk. Also the daemon's memory and idle CPU.

#[path = "../tests/support/mod.rs"]
mod support;
mod work;

use std::fs;
use std::time::{Duration, Instant};

use rusqlite::Connection;
use support::{PAIR, Running, Shop, TWO_GAUGES, median, milliseconds_since};
use work::Operator;

const READINGS: usize = 2000;
const IDLE: Duration = Duration::from_secs(10);

fn cpu_seconds(daemon: &Running) -> f64 {
    let mut nanoseconds = 0.0;
    for thread in fs::read_dir(format!("/proc/{}/task", daemon.0.id())).unwrap() {
        let statistics = fs::read_to_string(thread.unwrap().path().join("schedstat")).unwrap();
        let (on_cpu, _) = statistics.split_once(' ').unwrap();
        nanoseconds += on_cpu.parse::<f64>().unwrap();
    }
    nanoseconds / 1e9
}

fn bare_database(shop: &Shop) -> Connection {
    let database = Connection::open(shop.path("bare.db")).unwrap();
    let sql = "PRAGMA journal_mode = WAL;
               PRAGMA synchronous = FULL;
               CREATE TABLE readings (value REAL)";
    database.execute_batch(sql).unwrap();
    database
}

fn time_commit(database: &Connection) -> f64 {
    let start = Instant::now();
    let inserted = database.execute("INSERT INTO readings VALUES (150.012)", []);
    assert_eq!(inserted, Ok(1));
    milliseconds_since(start)
}

fn idle_cpu_percent(daemon: &Running) -> f64 {
    let before = cpu_seconds(daemon);
    let start = Instant::now();
    std::thread::sleep(IDLE);
    let used = cpu_seconds(daemon) - before;
    100.0 * used / start.elapsed().as_secs_f64()
}

fn main() {
    let shop = Shop::on_disk().with_station(PAIR, TWO_GAUGES);
    let bare = bare_database(&shop);
    let daemon = shop.start();
    let mut operator = Operator::new(&shop);
    let mut commits = Vec::new();
    let mut readings = Vec::new();
    for _ in 0..READINGS {
        readings.push(operator.measure());
        commits.push(time_commit(&bare));
    }
    let commit = median(&mut commits);
    let reading = median(&mut readings);
    // `median` has sorted them.
    let slow_reading = readings[READINGS * 99 / 100];
    let share = reading / (2.0 * commit + 1.0);
    let peak = daemon.megabytes("VmHWM").unwrap();
    println!("bare commit        {commit:.3} ms median");
    println!("frame to screen    {reading:.3} ms median, {slow_reading:.3} ms at 99 %");
    println!("                   {share:.2} of the target, 2 × commit + 1 ms");
    println!("daemon's memory    {peak:.1} MB at its peak (target: under 20)");
    // One gauge stays, and the daemon keeps looking for the other.
    operator.unplug_shaft_gauge();
    let idle = idle_cpu_percent(&daemon);
    println!("idle CPU           {idle:.3} % (target: under 0.5)");
}
