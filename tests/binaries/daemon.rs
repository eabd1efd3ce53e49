//! The socket, the data folder, and recipes that change.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use rustix::process::Signal;
use serde_json::json;

use crate::support::{PAIR, Running, Shop, assert_contains, list, wait_until};

#[test]
fn a_subscriber_sees_each_change_and_a_stuck_one_delays_nobody() {
    let shop = Shop::pair(400, "");
    let _daemon = shop.start();
    let mut stuck = shop.socket();
    let mut watcher = shop.socket();
    let mut robot = shop.socket();
    stuck.send(&json!({"command": "subscribe"}));
    let reply = watcher.ask(&json!({"command": "subscribe", "id": "w"}));
    assert_eq!(reply["id"], "w");
    // The snapshots add up to far more than the stuck client's buffer holds.
    for count in 1..=150 {
        let reply = robot.ask(&json!({"command": "enter", "dimension": "bore", "value": 150.02}));
        assert_eq!(reply["notice"]["cells"][0], format!("A{count:02}"));
        let change = watcher.receive();
        assert_eq!(list(&change["status"]["cells"]).len(), count);
    }
}

#[test]
fn bad_messages_and_too_many_clients_are_refused_in_words() {
    const FIVE_MEBIBYTES: usize = 5 << 20;
    let shop = Shop::pair(2, "");
    let _daemon = shop.start();
    let mut socket = shop.socket();
    socket.send_bytes(b"\xff nonsense\n").unwrap();
    let reply = socket.receive();
    assert_contains(reply["error"].as_str().unwrap(), "one JSON object per line");

    // The station may hang up before all of it is sent.
    socket.send_bytes(&vec![b' '; FIVE_MEBIBYTES]).ok();
    let reply = socket.receive();
    assert_contains(reply["error"].as_str().unwrap(), "limited to");

    let crowd: Vec<_> = (0..80).map(|_| shop.socket()).collect();
    shop.refuses("status", "clients are connected already");
    drop(crowd);
    wait_until("a free place", || shop.succeeds("status"));
}

#[test]
fn the_data_is_closed_to_other_users_and_may_lie_deep() {
    const GROUP_AND_OTHERS: u32 = 0o077;
    let deep = "d".repeat(150);
    let shop = Shop::pair(2, "");
    shop.replace_in("station.toml", "'data'", &format!("'{deep}'"));
    let _daemon = Running::spawn(shop.command("run").stderr(Stdio::null()));
    wait_until("the station", || shop.succeeds("status"));
    for name in ["", "station.sock", "station.db", "station.db-wal"] {
        let file = shop.path(&deep).join(name).metadata().unwrap();
        assert_eq!(file.permissions().mode() & GROUP_AND_OTHERS, 0, "{name}");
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
    shop.replace_in("recipe.toml", "\"H7\"", "\"H6\"");
    shop.refuses("run", "A02 has bore 150.03");
    shop.refuses("run", "--keep-recipe");

    let daemon = shop.start_as("run --keep-recipe");
    shop.run("confirm 1 --operator Early");
    shop.run("remove A02");
    shop.run("changeover");
    assert_eq!(shop.json("enter bore 150.03")["notice"]["action"], "reject");
    shop.run("empty-rack --yes");
    shop.run("changeover other.toml");
    daemon.stop(Signal::KILL);
    let _daemon = shop.start();
    assert_eq!(shop.json("status")["recipe"]["name"], "Other, 150 H7/f7");
    let kit = &shop.json("log")[0];
    assert_eq!(kit["recipe_version"], 1);
    assert_eq!(kit["operator"], "Early");
}

#[test]
fn an_emptied_or_deleted_database_is_never_taken_for_an_empty_rack() {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    fs::remove_file(shop.path("data/station.db")).unwrap();
    shop.refuses("confirm 1", "moved or deleted");
    daemon.stop(Signal::KILL);
    shop.refuses("run", "write-ahead log is there");
    shop.write("data/station.db", "");
    shop.refuses("run", "the file is empty");
}
