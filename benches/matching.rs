//! The speed of `match`, each case beside the rank rule or a smaller file in the same run.
//! Times are of the whole process, reading the CSV and writing the JSON included.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fmt::Write;
use std::fs::File;

use hardware_sim::Process;
use support::{Running, Shop, median, milliseconds};

const PAIR: &[f64] = &[0.04, 0.04];
const STACK: &[f64] = &[0.06, 0.03, 0.03, 0.02, 0.04];

/// The first part less the others, held to ±`limit`.
fn shop(tolerances: &[f64], pieces: usize, limit: f64) -> Shop {
    let (mut recipe, mut table) = (
        "name = 'Bench'\nunit = 'mm'\nkitting = { mode = 'discrete', cells = 50 }\n".to_string(),
        "dimension,serial,value\n".to_string(),
    );
    for (half, part) in tolerances.iter().map(|tolerance| tolerance / 2.0).zip(0..) {
        writeln!(
            recipe,
            "[[dimension]]\nname = 'p{part}'\nnominal = 100\nlower = -{half}\nupper = {half}"
        )
        .unwrap();
        let mut sizes = Process::new(100.0 - half, 100.0 + half, 1e-4)
            .start(part)
            .unwrap();
        (0..pieces).for_each(|piece| {
            writeln!(table, "p{part},p{part}-{piece},{:.4}", sizes.reading()).unwrap()
        });
    }
    let links: String = (1..tolerances.len())
        .map(|part| format!(", p{part} = -1"))
        .collect();
    let target = 200.0 - 100.0 * tolerances.len() as f64;
    writeln!(
        recipe,
        "[[closing]]\nname = 'gap'\nlinks = {{ p0 = 1{links} }}\nmin = {}\nmax = {}",
        target - limit,
        target + limit
    )
    .unwrap();
    let shop = Shop::empty().with_station(&recipe, "");
    shop.write("parts.csv", table);
    shop
}

/// The median milliseconds of three runs, and the peak megabytes.
fn time(shop: &Shop, flags: &str) -> (f64, f64) {
    let mut peak = 0.0;
    let mut run = || {
        let mut command = shop.command(&format!("match recipe.toml parts.csv --json {flags}"));
        let mut child = Running(
            command
                .stdout(File::create(shop.path("kits.json")).unwrap())
                .spawn()
                .unwrap(),
        );
        while child.0.try_wait().unwrap().is_none() {
            peak = child.megabytes("VmHWM").unwrap_or(peak);
            std::thread::sleep(std::time::Duration::from_millis(3));
        }
        assert!(child.0.wait().unwrap().success());
    };
    (median(&mut [(); 3].map(|()| milliseconds(&mut run))), peak)
}

fn main() {
    for (tolerances, cells, kits, target) in [
        (PAIR, 50, 50_000, "20"),
        (PAIR, 1000, 5000, "2000"),
        (STACK, 50, 2000, "5000"),
    ] {
        let shop = shop(tolerances, kits + cells, 0.5);
        let [optimal, rank] = ["optimal", "rank"].map(|method| {
            time(
                &shop,
                &format!("--mode continuous --cells {cells} --method {method}"),
            )
            .0 * 1e3
                / kits as f64
        });
        println!(
            "continuous, {} parts, {cells} cells: {optimal:.1} µs a kit (target {target}), {:.1} × rank",
            tolerances.len(),
            optimal / rank
        );
    }
    let stack = shop(STACK, 500, 0.5);
    let (rank, optimal) = (
        time(&stack, "--method rank").0,
        time(&stack, "--method optimal").0,
    );
    let gap = serde_json::from_str::<serde_json::Value>(&stack.read("kits.json")).unwrap()["bounds"]["gap"]["gap"]
        .as_f64()
        .unwrap();
    println!(
        "batch, 5 parts × 500: {optimal:.0} ms (target 200), {:.1} × rank; {:.1} µm from the bound (target 0.2)",
        optimal / rank,
        gap * 1e3
    );
    for limit in [0.01, 0.001] {
        let [(small, _), (large, peak)] =
            [100_000, 1_000_000].map(|pieces| time(&shop(PAIR, pieces, limit), "--method optimal"));
        println!(
            "batch, 2 parts × 1,000,000, ±{limit} mm: {large:.0} ms (target 2000), {peak:.0} MB (target 400), {:.1} × a tenth of the rows (target 13)",
            large / small
        );
    }
}
