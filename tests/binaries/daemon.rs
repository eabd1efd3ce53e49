//! The socket, the data folder, and recipes that change.

use std::io::Write;
use std::os::unix::fs::PermissionsExt;

use rustix::process::Signal;
use serde_json::json;

use crate::support::{PAIR, Running, Shop, wait_for};

#[test]
fn a_subscriber_sees_each_change_and_a_stuck_one_delays_nobody() {
    let shop = Shop::pair(400, "");
    let _daemon = shop.start();
    let (mut stuck, mut watcher, mut robot) = (shop.socket(), shop.socket(), shop.socket());
    stuck
        .0
        .get_mut()
        .write_all(b"{\"command\":\"subscribe\"}\n")
        .unwrap();
    assert_eq!(
        watcher.ask(&json!({"command": "subscribe", "id": "w"}))["id"],
        "w"
    );
    // The snapshots add up to far more than the stuck client's buffer holds.
    for count in 1..=150 {
        let reply = robot.ask(&json!({"command": "enter", "dimension": "bore", "value": 150.02}));
        assert_eq!(reply["notice"]["cells"][0], format!("A{count:02}"));
        assert_eq!(
            watcher.receive()["status"]["cells"]
                .as_array()
                .unwrap()
                .len(),
            count
        );
    }
}

#[test]
fn bad_messages_and_too_many_clients_are_refused_in_words() {
    let shop = Shop::pair(2, "");
    let _daemon = shop.start();
    let mut socket = shop.socket();
    socket.0.get_mut().write_all(b"\xff nonsense\n").unwrap();
    assert!(
        socket.receive()["error"]
            .as_str()
            .unwrap()
            .contains("one JSON object per line")
    );
    socket.0.get_mut().write_all(&vec![b' '; 5 << 20]).ok();
    assert!(
        socket.receive()["error"]
            .as_str()
            .unwrap()
            .contains("limited to")
    );
    let crowd: Vec<_> = (0..80).map(|_| shop.socket()).collect();
    shop.refuses("status", "clients are connected already");
    drop(crowd);
    wait_for("a free place", || {
        shop.output("status").status.success().then_some(())
    });
}

#[test]
fn the_data_is_closed_to_other_users_and_may_lie_deep() {
    let deep = "d".repeat(150);
    let shop = Shop::pair(2, "");
    shop.write(
        "station.toml",
        shop.read("station.toml")
            .replace("'data'", &format!("'{deep}'")),
    );
    let _daemon = Running(
        shop.command("run")
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap(),
    );
    wait_for("the station", || {
        shop.output("status").status.success().then_some(())
    });
    for name in ["", "station.sock", "station.db", "station.db-wal"] {
        assert_eq!(
            shop.path(&deep)
                .join(name)
                .metadata()
                .unwrap()
                .permissions()
                .mode()
                & 0o077,
            0,
            "{name}"
        );
    }
}

#[test]
fn an_unsafe_edit_is_refused_with_a_way_out_and_a_changeover_survives_a_restart() {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    shop.write("other.toml", PAIR.replace("Bore and shaft", "Other"));
    shop.refuses("changeover other.toml", "drain or empty the rack");
    daemon.stop(Signal::KILL);
    shop.write(
        "recipe.toml",
        shop.read("recipe.toml").replace("\"H7\"", "\"H6\""),
    );
    shop.refuses("run", "A02 has bore 150.03");
    shop.refuses("run", "--keep-recipe");

    let daemon = shop.start_as("run --keep-recipe");
    shop.run("confirm 1 --operator Early");
    shop.run("remove A02");
    shop.run("changeover");
    assert!(shop.run("enter bore 150.03").starts_with("REJECT"));
    shop.run("empty-rack --yes");
    shop.run("changeover other.toml");
    daemon.stop(Signal::KILL);
    let _daemon = shop.start();
    assert_eq!(shop.json("status")["recipe"]["name"], "Other, 150 H7/f7");
    let kit = &shop.json("log")[0];
    assert_eq!(
        [&kit["recipe_version"], &kit["operator"]],
        [&json!(1), &json!("Early")]
    );
}

#[test]
fn an_emptied_or_deleted_database_is_never_taken_for_an_empty_rack() {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    std::fs::remove_file(shop.path("data/station.db")).unwrap();
    shop.refuses("confirm 1", "moved or deleted");
    daemon.stop(Signal::KILL);
    shop.refuses("run", "write-ahead log is there");
    shop.write("data/station.db", "");
    shop.refuses("run", "the file is empty");
}
