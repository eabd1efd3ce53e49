//! Exports with no room to write. A limit on the size of files stands in for a full disk.

use std::process::Command;

use rustix::process::{Pid, Resource, Rlimit, prlimit};

use crate::support::{KITSTATION, Running, Shop, assert_contains};

/// The daemon keeps the database's files in being, so that a reader has none to write.
fn shop_with_a_kit() -> (Shop, Running) {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    shop.run("confirm 1");
    (shop, daemon)
}

/// What the export says when no file may pass this many blocks of 512 bytes.
fn export_within(blocks: u32) -> String {
    let (shop, _daemon) = shop_with_a_kit();
    let script = format!("ulimit -f {blocks}; exec \"$0\" export --out kits.xlsx");
    let output = Command::new("sh")
        .args(["-c", &script, KITSTATION])
        .current_dir(shop.path(""))
        .output()
        .unwrap();
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn an_xlsx_export_with_no_room_for_its_rows_names_the_temporary_folder() {
    let said = export_within(0);
    assert!(said.starts_with("error: "), "{said}");
    assert_eq!(said.lines().count(), 1, "{said}");
    assert_contains(&said, "TMPDIR");
}

#[test]
fn an_xlsx_export_with_no_room_for_its_file_names_that_file() {
    let said = export_within(6);
    assert!(
        said.starts_with("error: kits.xlsx was not written"),
        "{said}"
    );
}

#[test]
fn a_download_with_no_room_names_the_temporary_folder() {
    let (shop, _daemon) = shop_with_a_kit();
    let server = shop.serve();
    let no_room = Rlimit {
        current: Some(0),
        maximum: Some(0),
    };
    let pid = Pid::from_child(&server.process.0);
    prlimit(Some(pid), Resource::Fsize, no_room).unwrap();
    for format in ["xlsx", "csv", "dfq"] {
        let page = server.get(&format!("/export?format={format}"));
        assert!(page.contains("cannot take the export"), "{format}: {page}");
    }
}
