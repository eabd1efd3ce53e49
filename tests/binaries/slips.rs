//! Slips that only the whole program can meet: its gauges' settings, its log and its clock.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::{Shop, TWO_GAUGES, list};

const LOT: &str = "bore,shaft\n150.012,149.929\n150.020,149.940\n150.031,149.945\n";

fn bores_in_statistics(shop: &Shop) -> Value {
    shop.json("stats")["recipes"][0]["dimensions"][0]["count"].take()
}

#[test]
fn only_a_gauge_without_debounce_ms_is_held_to_a_persons_ways() {
    let gauges = TWO_GAUGES.replacen("debounce_ms = 0\n", "", 1);
    let shop = Shop::pair(4, &gauges);
    let bore = shop.plug("bore");
    let shaft = shop.plug("shaft");
    let _daemon = shop.start();
    shop.await_gauges();
    bore.send(b"149.930\r\n").unwrap();
    let status = shop.await_status("a question", |status| status["awaited"].is_u64());
    assert_eq!(status["counts"]["rejected"], 0);
    shaft.send(b"150.016\r\n149.930\r\n149.930\r\n").unwrap();
    let status = shop.await_status("two shafts", |status| status["cells"][1].is_object());
    assert_eq!(status["counts"]["rejected"], 1);
}

#[test]
fn a_lot_is_imported_twice_only_with_a_flag() {
    let shop = Shop::pair(10, "");
    let _daemon = shop.start();
    shop.write("lot.csv", LOT);
    shop.write("longer.csv", format!("{LOT}150.001,149.950\n"));
    shop.write("other.csv", LOT.replace("150.020", "150.021"));
    shop.run("import lot.csv");
    shop.refuses("import lot.csv", "--again");
    shop.refuses("import longer.csv", "--again");
    assert_eq!(shop.pieces_in_rack(), 6);
    shop.run("import lot.csv --again");
    shop.run("import other.csv");
    assert_eq!(shop.pieces_in_rack(), 18);
}

#[test]
fn an_import_shows_its_cells_and_can_be_undone_and_repeated() {
    let shop = Shop::pair(10, "");
    let _daemon = shop.start();
    shop.write("lot.csv", format!("{LOT}150.1,149.95\n"));
    let cells = json!(["A01", "A02", "A03", "B01", "B02", "B03", "B04"]);
    shop.run("import lot.csv");
    assert_eq!(shop.json("status")["instructions"][0]["cells"], cells);
    assert_eq!(shop.json("undo")["notice"]["cells"], cells);
    assert_eq!(shop.pieces_in_rack(), 0);
    assert_eq!(shop.json("status")["counts"]["rejected"], 0);
    shop.run("import lot.csv");
    assert_eq!(bores_in_statistics(&shop), 4);
    assert_eq!(shop.json("doctor")["ok"], true);
}

#[test]
fn a_remeasured_or_struck_size_leaves_the_statistics() {
    let shop = Shop::pair(10, "");
    let _daemon = shop.start();
    shop.run_all(&[
        "enter bore 150.039",
        "remeasure A01",
        "enter bore 150.02",
        "enter bore 150.5",
    ]);
    assert_eq!(bores_in_statistics(&shop), 2);
    shop.run("strike 3 --reason dirt");
    assert_eq!(bores_in_statistics(&shop), 1);
    assert_eq!(shop.json("stats")["rejected"], 0);
    shop.refuses("strike 3 --reason again", "does not count");
    shop.refuses("strike 18446744073709551615 --reason none", "no reading");
    assert_eq!(
        shop.json("strike 2 --reason dirt")["notice"]["cells"],
        json!(["A01"])
    );
    assert_eq!(shop.pieces_in_rack(), 0);
}

#[test]
fn a_kit_whose_reading_is_struck_says_so_in_its_record() {
    let shop = Shop::pair(2, "");
    let _daemon = shop.start();
    shop.offer_a_kit();
    shop.run("confirm 1");
    shop.run("strike 1 --reason dirt");
    assert!(shop.run("trace 1").contains("struck out"));
    assert_eq!(shop.json("stats")["recipes"][0]["closings"][0]["count"], 0);
    assert_eq!(shop.json("doctor")["ok"], true);
}

#[test]
fn saying_yes_to_every_cell_after_a_restore_keeps_only_what_cannot_have_changed() {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    shop.run("backup --out copy.db");
    shop.run("remove A01");
    shop.run("enter bore 150.039");
    daemon.stop(Signal::KILL);
    // The second restore replaces a database that is itself still in doubt.
    shop.run("restore copy.db");
    shop.run("restore copy.db");
    let _daemon = shop.start();
    for cell in ["A01", "A02", "B01", "B02"] {
        shop.run(&format!("check-rack --present {cell}"));
    }
    let status = shop.json("status");
    let pieces = list(&status["cells"]);
    let kept: Vec<&Value> = pieces.iter().map(|piece| &piece["cell"]).collect();
    assert_eq!(kept, ["A02", "B01", "B02"]);
    assert_eq!(status["instructions"][0]["cells"], json!(["A01"]));
}
