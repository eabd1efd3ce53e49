//! Keys, changes, services that fail, and the watchdog.

use std::net::{TcpListener, UdpSocket};
use std::os::unix::net::UnixDatagram;

use serde_json::{Value, json};

use crate::support::{Running, Shop, assert_contains, list, wait_until};

#[test]
fn a_request_with_a_key_is_carried_out_once_even_across_a_kill() {
    let shop = Shop::pair(5, "");
    let daemon = shop.start();
    let request =
        |value: f64| json!({"command": "enter", "dimension": "bore", "value": value, "key": "k1"});
    let first = shop.socket().ask(&request(150.012));
    drop(daemon);
    let _daemon = shop.start();
    let again = shop.socket().ask(&request(150.012));
    assert_eq!(again["repeated"], true);
    for key in ["ok", "notice", "events"] {
        assert_eq!(again[key], first[key], "{key}");
    }
    let other = shop.socket().ask(&request(150.013));
    assert_contains(other["error"].as_str().unwrap(), "another request");
    assert_eq!(list(&shop.json("status")["cells"]).len(), 1);
}

fn apply(changes: &Value, status: &mut Value) {
    let mut cells = list(&status["cells"]).to_vec();
    for (key, value) in changes.as_object().unwrap() {
        match key.as_str() {
            "emptied" => cells.retain(|own| !list(value).contains(&own["cell"])),
            "filled" => cells.extend_from_slice(list(value)),
            _ => status[key] = value.clone(),
        }
    }
    cells.sort_by_key(|own| own["cell"].to_string());
    status["cells"] = cells.into();
}

#[test]
fn changes_add_up_to_the_status() {
    let shop = Shop::pair(2, "");
    let _daemon = shop.start();
    let mut screen = shop.socket();
    let mut status = screen.ask(&json!({"command": "subscribe", "changes": true}))["status"].take();
    let steps = [
        "enter bore 150.012",
        "enter shaft 149.93",
        "kit-now",
        "confirm 1",
        "undo",
        "remove B01",
    ];
    for step in steps {
        shop.run(step);
        let changes = screen.receive()["changes"].take();
        assert_eq!(changes.get("recipe"), None);
        apply(&changes, &mut status);
        assert_eq!(status, shop.json("status"), "{step}");
    }
}

#[test]
fn a_page_whose_port_is_taken_is_shown_and_comes_up_once_that_is_free() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let shop = Shop::pair(2, &format!("web = '{}'", taken.local_addr().unwrap()));
    let _daemon = shop.start();
    shop.await_status("the failure", |status| {
        status["services"][0]["state"] == "failed"
    });
    assert_contains(&shop.run("status"), "web: FAILED");
    shop.refuses("doctor", "1 check failed");
    drop(taken);
    let status = shop.await_status("the page", |status| {
        status["services"][0]["state"] == "running"
    });
    assert_eq!(status["warnings"], json!([]));
}

#[test]
fn the_rack_goes_dark_when_a_step_cannot_be_saved() {
    let controller = UdpSocket::bind("127.0.0.1:0").unwrap();
    let shop = Shop::pair(
        2,
        &format!("[lights]\nto = '{}'", controller.local_addr().unwrap()),
    );
    let _daemon = shop.start();
    let mut packet = [0; 22];
    let mut await_leds = |wanted: [u8; 12]| {
        wait_until("the lights", || {
            controller.recv(&mut packet).is_ok() && packet[10..] == wanted
        });
    };
    shop.run("enter shaft 149.93");
    await_leds([0, 0, 0, 0, 0, 0, 0, 255, 0, 0, 0, 0]);
    shop.edit_database(
        "CREATE TRIGGER full BEFORE INSERT ON events BEGIN SELECT raise(FAIL, 'full'); END",
    );
    assert!(!shop.succeeds("enter bore 150.01"));
    await_leds([0; 12]);
}

#[test]
fn systemd_hears_from_the_watchdog() {
    let shop = Shop::pair(2, "");
    let systemd = UnixDatagram::bind(shop.path("notify")).unwrap();
    let mut command = shop.command("run");
    command
        .env("NOTIFY_SOCKET", shop.path("notify"))
        .env("WATCHDOG_USEC", "60000000");
    let _daemon = Running::spawn(&mut command);
    let mut message = [0; 64];
    systemd.set_nonblocking(true).unwrap();
    wait_until("the watchdog", || {
        systemd.recv(&mut message).is_ok() && message.starts_with(b"WATCHDOG=1")
    });
}
