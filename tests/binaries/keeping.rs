//! Backups, restores, `doctor`, and databases of every format.

use std::fs;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::{PROJECT, Shop, wait_for};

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
    let only = || {
        Some(
            fs::read_dir(shop.path("copies"))
                .ok()?
                .flatten()
                .map(|entry| entry.file_name())
                .collect::<Vec<_>>(),
        )
        .filter(|names| names.len() == 1)
    };
    let first = wait_for("one backup", only);
    wait_for("the next to replace it", || {
        only().filter(|names| *names != first)
    });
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
        rusqlite::Connection::open(shop.path("data/station.db"))
            .unwrap()
            .execute_batch(sql)
            .unwrap();
        assert!(findings().contains(finding), "{sql}: {}", findings());
        shop.write("data/station.db", &good);
    }
    shop.write(
        "recipe.toml",
        shop.read("recipe.toml").replace("\"H7\"", "\"H6\""),
    );
    shop.write(
        "station.toml",
        shop.read("station.toml") + crate::support::TWO_GAUGES,
    );
    assert!(
        findings().contains("FAIL recipe")
            && findings().contains("FAIL bore gauge: bore is not there"),
        "{}",
        findings()
    );
    shop.refuses("doctor", "3 checks failed");
}

/// Whether `now` has all that `then` had; a later release may add fields.
fn keeps(now: &Value, then: &Value) -> bool {
    match then {
        Value::Object(fields) => fields
            .iter()
            .all(|(key, value)| key == "text" || keeps(&now[key], value)),
        Value::Array(items) => now.as_array().is_some_and(|own| {
            own.len() == items.len() && own.iter().zip(items).all(|(now, then)| keeps(now, then))
        }),
        _ => now == then,
    }
}

/// Each `format-N.json` holds what these commands printed when that format was current.
#[test]
fn a_database_of_every_format_opens_whole() {
    for format in 1..=fs::read_dir(format!("{PROJECT}/migrations"))
        .unwrap()
        .count()
    {
        let stored = |ending: &str| {
            fs::read(format!(
                "{PROJECT}/tests/databases/format-{format}.{ending}"
            ))
            .unwrap()
        };
        let (shop, then): (_, Value) = (
            Shop::pair(2, ""),
            serde_json::from_slice(&stored("json")).unwrap(),
        );
        fs::create_dir(shop.path("data")).unwrap();
        shop.write("data/station.db", stored("db"));
        for command in ["log", "log --events", "trace 1"] {
            assert!(
                keeps(&shop.json(command), &then[command]),
                "format {format}: {command}"
            );
        }
        let _daemon = shop.start_as("run --keep-recipe");
        assert!(
            keeps(&shop.json("status"), &then["status"]),
            "format {format}: {}",
            shop.json("status")
        );
        shop.run(&format!("confirm {}", then["status"]["kit"]["number"]));
        assert!(
            String::from_utf8(shop.output("doctor").stdout)
                .unwrap()
                .contains("ok   database")
        );
    }
}
