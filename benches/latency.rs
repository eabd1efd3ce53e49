//! From the last byte of a frame to the instruction on a subscriber's socket, beside one bare
//! synced SQLite commit on the same disk. Also the daemon's memory and idle CPU.

#[path = "../tests/support/mod.rs"]
mod support;
mod work;

use std::time::{Duration, Instant};

use support::{PAIR, Running, Shop, TWO_GAUGES, median, milliseconds};
use work::Operator;

const READINGS: usize = 2000;
const IDLE: Duration = Duration::from_secs(10);

fn cpu_seconds(daemon: &Running) -> f64 {
    let threads = std::fs::read_dir(format!("/proc/{}/task", daemon.0.id())).unwrap();
    let nanos = |text: String| text.split(' ').next().unwrap().parse::<f64>().unwrap();
    threads
        .map(|thread| {
            nanos(std::fs::read_to_string(thread.unwrap().path().join("schedstat")).unwrap())
        })
        .sum::<f64>()
        / 1e9
}

fn main() {
    let shop = Shop::on_disk().with_station(PAIR, TWO_GAUGES);
    let bare = rusqlite::Connection::open(shop.path("bare.db")).unwrap();
    bare.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE readings (value REAL)",
    )
    .unwrap();
    let daemon = shop.start();
    let mut operator = Operator::new(&shop);
    let (mut commits, mut readings) = (Vec::new(), Vec::new());
    for _ in 0..READINGS {
        readings.push(operator.measure());
        commits.push(milliseconds(|| {
            assert_eq!(
                bare.execute("INSERT INTO readings VALUES (150.012)", []),
                Ok(1)
            )
        }));
    }
    let (commit, reading) = (median(&mut commits), median(&mut readings));
    println!("bare commit        {commit:.3} ms median");
    println!(
        "frame to screen    {reading:.3} ms median, {:.3} ms at 99 %",
        readings[READINGS * 99 / 100]
    );
    println!(
        "                   {:.2} of the target, 2 × commit + 1 ms",
        reading / (2.0 * commit + 1.0)
    );
    println!(
        "daemon's memory    {:.1} MB at its peak (target: under 20)",
        daemon.megabytes("VmHWM").unwrap()
    );
    // One gauge stays, and the daemon keeps looking for the other.
    operator.links.pop();
    let (before, start) = (cpu_seconds(&daemon), Instant::now());
    std::thread::sleep(IDLE);
    println!(
        "idle CPU           {:.3} % (target: under 0.5)",
        100.0 * (cpu_seconds(&daemon) - before) / start.elapsed().as_secs_f64()
    );
}
