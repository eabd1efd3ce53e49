//! Backups, restores, and `doctor`.

use std::fs;

use rustix::process::Signal;
use serde_json::json;

use crate::support::{Shop, TWO_GAUGES, wait_for};

#[test]
fn a_restore_keeps_what_it_replaces_and_asks_for_a_check() {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    shop.run("backup --out copy.db");
    shop.refuses("backup --out copy.db", "exists already");
    for command in [
        "confirm 1",
        "enter bore 150.012",
        "enter shaft 149.929",
        "confirm 2",
    ] {
        shop.run(command);
    }
    shop.refuses("restore copy.db", "already running");
    daemon.stop(Signal::KILL);
    shop.write("cut.db", &fs::read(shop.path("copy.db")).unwrap()[..20_000]);
    shop.refuses("restore cut.db", "nothing was changed");
    assert_eq!(shop.json("log").as_array().unwrap().len(), 2);

    let kept = shop.json("restore copy.db")["replaced"].take();
    shop.write(
        "old.toml",
        shop.read("station.toml")
            .replace("'data'", &kept.to_string()),
    );
    assert_eq!(shop.json("log --config old.toml"), shop.json("log"));
    let _daemon = shop.start();
    shop.refuses("enter bore 150.02", "being checked");
    shop.refuses("check-rack --stop", "cannot be skipped");
}

#[test]
fn scheduled_backups_are_pruned_and_a_failure_shows_on_the_screen() {
    let shop = Shop::pair(
        2,
        "[backup]\nevery_hours = 0.0005\nfolder = 'copies'\nkeep = 1",
    );
    shop.write("copies", "a file in the folder's way");
    let _daemon = shop.start();
    shop.await_status("the warning", |status| {
        status["warnings"]
            .to_string()
            .contains("backup to copies failed")
    });
    fs::remove_file(shop.path("copies")).unwrap();
    shop.await_status("a backup", |status| status["warnings"] == json!([]));
    let first = wait_for("one backup", || only_backup(&shop));
    wait_for("the next to replace it", || {
        only_backup(&shop).filter(|name| *name != first)
    });
}

fn only_backup(shop: &Shop) -> Option<String> {
    match shop.list("copies").as_slice() {
        [name] => Some(name.clone()),
        _ => None,
    }
}

#[test]
fn doctor_finds_a_missing_gauge_an_unsafe_recipe_and_each_broken_invariant() {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    shop.run("confirm 1");
    assert_eq!(shop.json("doctor")["ok"], true);
    daemon.stop(Signal::TERM);
    let findings = || String::from_utf8(shop.output("doctor").stdout).unwrap();
    let good = fs::read(shop.path("data/station.db")).unwrap();
    for (sql, finding) in [
        ("DELETE FROM cells", "in no place"),
        (
            "UPDATE readings SET value = value + 1000",
            "not that of its reading",
        ),
        (
            "UPDATE kits SET data = replace(data, '150.012', '150.013')",
            "not that of its piece",
        ),
        (
            "UPDATE pieces SET kit = NULL, taken_out = '' WHERE id = 1",
            "lacks one of its pieces",
        ),
        (
            "UPDATE station SET state = json_set(state, '$.last_ids.kit', 0)",
            "given out twice",
        ),
        (
            "PRAGMA foreign_keys = OFF; UPDATE kits SET recipe = 9",
            "that is missing",
        ),
    ] {
        shop.edit_database(sql);
        assert!(findings().contains(finding), "{sql}: {}", findings());
        shop.write("data/station.db", &good);
    }
    shop.write(
        "recipe.toml",
        shop.read("recipe.toml").replace("\"H7\"", "\"H6\""),
    );
    shop.write("station.toml", shop.read("station.toml") + TWO_GAUGES);
    let said = findings();
    assert!(said.contains("FAIL recipe"), "{said}");
    assert!(
        said.contains("FAIL bore gauge: bore is not there"),
        "{said}"
    );
    shop.refuses("doctor", "3 checks failed");
}
