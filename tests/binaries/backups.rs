//! Verifying, rotating and clearing up backups.

use std::fs::{self, File};

use rustix::fs::{FlockOperation, fcntl_lock};
use rustix::process::Signal;

use crate::support::{Running, Shop, wait_until};

const SPOIL: &str = "UPDATE readings SET value = value + 1000";
const OFTEN: &str = "[backup]\nevery_hours = 0.0005\nfolder = 'copies'\nkeep = 2";

fn stopped_shop() -> Shop {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    daemon.stop(Signal::TERM);
    shop
}

fn start_with_schedule(shop: &Shop) -> Running {
    shop.append_to("station.toml", OFTEN);
    shop.start()
}

/// A sound backup in `copies`, named as the schedule names them.
fn plant_backup(shop: &Shop, ending: &str) -> String {
    let database = rusqlite::Connection::open(shop.path("data/station.db")).unwrap();
    let log_name: String = database
        .query_one("SELECT log_name FROM station", [], |row| row.get(0))
        .unwrap();
    let path = format!("copies/scheduled-{log_name}-{ending}.db");
    shop.run(&format!("backup --out {path}"));
    path
}

fn plant_draft_folder(shop: &Shop, folder: &str) -> File {
    fs::create_dir_all(shop.path(folder)).unwrap();
    shop.write(&format!("{folder}/draft"), "half");
    shop.write(&format!("{folder}/draft-journal"), "half");
    File::create(shop.path(&format!("{folder}/draft.lock"))).unwrap()
}

fn drafts_in(shop: &Shop, folder: &str) -> Vec<String> {
    let mut names = shop.list(folder);
    names.retain(|name| name.starts_with('.'));
    names
}

#[test]
fn a_backup_that_would_not_restore_is_set_aside() {
    let shop = stopped_shop();
    shop.edit_database(SPOIL);
    shop.refuses("backup --out copies/monday.db", "not that of its reading");
    assert_eq!(shop.list("copies"), ["monday.db.unsound"]);
}

#[test]
fn an_unsound_backup_rotates_no_good_one_away() {
    let shop = stopped_shop();
    let oldest = plant_backup(&shop, "20200101T000000Z");
    plant_backup(&shop, "20200102T000000Z");
    shop.edit_database(SPOIL);
    let _daemon = start_with_schedule(&shop);
    shop.await_status("the warning", |status| {
        status["warnings"].to_string().contains("not sound")
    });
    assert!(shop.path(&oldest).exists());
}

#[test]
fn a_backup_from_a_clock_that_was_ahead_is_rotated_in_its_turn() {
    let shop = stopped_shop();
    let from_the_future = plant_backup(&shop, "20990101T000000Z-7");
    let _daemon = start_with_schedule(&shop);
    wait_until("it to be deleted", || !shop.path(&from_the_future).exists());
}

#[test]
fn a_start_clears_the_drafts_that_a_kill_left() {
    let shop = stopped_shop();
    plant_draft_folder(&shop, "data/.kitstation-aaaaaa");
    for name in [
        ".restore-bbbbbb",
        ".restore-bbbbbb-wal",
        ".kitstation-cccccc",
        ".kitstation-dddddd-journal",
    ] {
        shop.write(&format!("data/{name}"), "half");
    }
    let _daemon = shop.start();
    assert_eq!(drafts_in(&shop, "data"), [""; 0]);
}

#[test]
fn a_backup_clears_only_the_drafts_that_nobody_writes() {
    let shop = stopped_shop();
    plant_draft_folder(&shop, "data/backups/.kitstation-killed");
    let lock = plant_draft_folder(&shop, "data/backups/.kitstation-active");
    lock.lock().unwrap();
    let plain = File::create(shop.path("data/backups/.kitstation-plains")).unwrap();
    fcntl_lock(&plain, FlockOperation::LockExclusive).unwrap();
    shop.run("backup");
    assert_eq!(
        drafts_in(&shop, "data/backups"),
        [".kitstation-active", ".kitstation-plains"]
    );
}

#[test]
fn a_backup_to_a_users_folder_leaves_files_with_like_names() {
    let shop = stopped_shop();
    shop.write(".kitstation-config", "mine");
    shop.run("backup --out copy.db");
    assert_eq!(shop.read(".kitstation-config"), "mine");
}

#[test]
fn another_stations_backup_is_restored_only_with_a_flag() {
    let shop = stopped_shop();
    let copy = shop.path("copy.db").display().to_string();
    stopped_shop().run(&format!("backup --out {copy}"));
    shop.refuses("restore copy.db", "a backup of another station");
    shop.run("restore copy.db --other-station");
}
