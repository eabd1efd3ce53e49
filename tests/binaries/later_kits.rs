//! What a restore does with the kits that were made after the backup.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::{Shop, list};

const PAGE_BYTES: usize = 4096;
const RUBBISH: u8 = 0xa5;

/// `copy.db` has four pieces, and kit 1 on offer. Then come kits 1 and 2, a reject, and a piece.
fn shop_with_later_kits() -> Shop {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    shop.run_all(&[
        "backup --out copy.db",
        "confirm 1",
        "enter bore 150.012 --serial H3",
        "enter shaft 149.929 --serial S3",
        "confirm 2",
        "enter bore 150.050 --serial H4",
        "enter bore 150.020 --serial H5",
    ]);
    daemon.stop(Signal::TERM);
    shop
}

fn numbers(kits: &Value) -> Vec<u64> {
    let kits = list(kits).iter();
    kits.map(|kit| kit["number"].as_u64().unwrap()).collect()
}

/// Restores `copy.db`, which must leave a sound database, and returns the report on later kits.
#[track_caller]
fn restore(shop: &Shop) -> Value {
    let report = shop.json("restore copy.db")["later_kits"].take();
    shop.assert_sound();
    report
}

fn exported(shop: &Shop, report: &Value) -> Value {
    serde_json::from_str(&shop.read(report["file"].as_str().unwrap())).unwrap()
}

/// Writes over the page through which a table is reached.
fn destroy_table(shop: &Shop, table: &str) {
    let path = shop.path("data/station.db");
    let sql = "SELECT rootpage FROM sqlite_schema WHERE name = ?";
    let page: u64 = rusqlite::Connection::open(&path)
        .unwrap()
        .query_one(sql, [table], |row| row.get(0))
        .unwrap();
    let file = File::options().write(true).open(&path).unwrap();
    let offset = (page - 1) * PAGE_BYTES as u64;
    file.write_all_at(&[RUBBISH; PAGE_BYTES], offset).unwrap();
}

#[test]
fn later_kits_and_rejects_read_as_they_did_before() {
    let shop = shop_with_later_kits();
    let answers = || ["log", "log --rejects", "trace 2", "trace H1"].map(|line| shop.json(line));
    let before = answers();
    restore(&shop);
    assert_eq!(answers(), before);
}

#[test]
fn later_kits_are_counted() {
    let shop = shop_with_later_kits();
    restore(&shop);
    let _daemon = shop.start();
    assert_eq!(shop.json("status")["counts"]["kits"], 2);
}

#[test]
fn a_piece_of_a_later_kit_is_no_longer_in_its_cell() {
    let shop = shop_with_later_kits();
    restore(&shop);
    let _daemon = shop.start();
    assert!(!shop.json("status")["cells"].to_string().contains("H1"));
}

#[test]
fn the_serial_of_a_later_kit_is_a_duplicate() {
    let shop = shop_with_later_kits();
    restore(&shop);
    let _daemon = shop.start();
    shop.run("empty-rack --yes");
    shop.refuses("enter bore 150.012 --serial H1", "left in kit 1");
}

#[test]
fn no_kit_number_comes_again() {
    let shop = shop_with_later_kits();
    restore(&shop);
    let _daemon = shop.start();
    shop.run_all(&[
        "empty-rack --yes",
        "enter bore 150.012",
        "enter bore 150.030",
        "enter shaft 149.929",
        "enter shaft 149.940",
    ]);
    assert_eq!(shop.json("status")["kit"]["number"], 3);
}

#[test]
fn a_second_restore_keeps_them_too() {
    let shop = shop_with_later_kits();
    restore(&shop);
    restore(&shop);
    assert_eq!(numbers(&shop.json("log")), [1, 2]);
}

#[test]
fn a_kit_of_the_backup_that_was_undone_gives_its_piece_to_a_later_kit() {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    shop.run_all(&["confirm 1", "backup --out copy.db", "undo"]);
    let mut socket = shop.socket();
    socket.ask(&json!({"command": "remove", "cell": "A01"}));
    shop.run_all(&["enter bore 150.012 --serial H3", "confirm 2"]);
    daemon.stop(Signal::TERM);
    let before = shop.json("log");
    restore(&shop);
    assert_eq!(shop.json("log"), before);
}

#[test]
fn a_kit_of_the_backup_that_was_confirmed_again_has_its_later_time() {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    shop.run_all(&["confirm 1", "backup --out copy.db", "undo", "confirm 1"]);
    daemon.stop(Signal::TERM);
    let before = shop.json("log");
    restore(&shop);
    assert_eq!(shop.json("log"), before);
}

#[test]
fn a_rack_that_was_emptied_by_mistake_comes_back() {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    shop.run_all(&["backup --out copy.db", "empty-rack --yes"]);
    daemon.stop(Signal::TERM);
    assert!(shop.run("restore copy.db").contains("4 parts in the rack"));
}

#[test]
fn they_are_carried_past_a_destroyed_table() {
    for table in ["station", "cells", "events", "kits", "pieces_by_kit"] {
        let shop = shop_with_later_kits();
        let before = shop.json("log");
        destroy_table(&shop, table);
        restore(&shop);
        assert_eq!(shop.json("log"), before, "{table}");
    }
}

#[test]
fn kits_whose_pieces_are_lost_are_exported() {
    let shop = shop_with_later_kits();
    let before = shop.json("log");
    destroy_table(&shop, "pieces");
    let report = restore(&shop);
    assert_eq!(exported(&shop, &report), before);
}

#[test]
fn a_kit_whose_reading_was_changed_is_exported_alone() {
    let shop = shop_with_later_kits();
    shop.edit_database("UPDATE readings SET value = value + 1000");
    let report = restore(&shop);
    assert_eq!(numbers(&exported(&shop, &report)), [2]);
}

#[test]
fn a_kit_whose_two_records_differ_is_exported_in_both_forms() {
    let shop = shop_with_later_kits();
    shop.edit_database("UPDATE kits SET data = replace(data, '0.083', '0.088') WHERE number = 1");
    let report = restore(&shop);
    assert_eq!(numbers(&exported(&shop, &report)), [1, 1]);
}

#[test]
fn a_column_name_that_is_not_text_stops_no_restore() {
    let shop = shop_with_later_kits();
    let mut bytes = fs::read(shop.path("data/station.db")).unwrap();
    let name = b"good     INTEGER";
    let start = bytes.windows(name.len()).position(|found| found == name);
    bytes[start.unwrap()] = 0xff;
    shop.write("data/station.db", bytes);
    assert_eq!(restore(&shop)["carried"], 2);
}

#[test]
fn the_kits_that_another_stations_backup_replaces_are_exported() {
    let shop = shop_with_later_kits();
    let other = Shop::pair(2, "");
    let _daemon = other.start();
    other.run(&format!("backup --out {}", shop.path("other.db").display()));
    let report = shop.json("restore other.db --other-station")["later_kits"].take();
    assert_eq!(numbers(&exported(&shop, &report)), [1, 2]);
}

#[test]
fn a_database_that_cannot_be_read_is_said_to_hide_kits() {
    let shop = shop_with_later_kits();
    shop.write("data/station.db", [RUBBISH; 2 * PAGE_BYTES]);
    assert!(shop.run("restore copy.db").contains("may be missing"));
}

#[test]
fn a_restore_that_was_cut_short_finds_them_when_it_is_run_again() {
    let shop = shop_with_later_kits();
    fs::create_dir(shop.path("data/replaced-1")).unwrap();
    let kept = shop.path("data/replaced-1/station.db");
    fs::rename(shop.path("data/station.db"), kept).unwrap();
    shop.write("data/restore-unfinished", "replaced-1");
    shop.write("data/station.db", "");
    assert_eq!(restore(&shop)["carried"], 2);
}
