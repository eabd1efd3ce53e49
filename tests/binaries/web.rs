//! The web page's guards and routes. `tests/system` looks at it in a browser.

use crate::support::{Running, Shop, address_in, assert_contains, http_get, wait_for};

/// The kit's operator has markup for a name.
fn shop_with_a_kit() -> (Shop, Running) {
    let shop = Shop::pair(2, "");
    let daemon = shop.start();
    shop.offer_a_kit();
    shop.run("confirm 1 --operator <b>Early</b>");
    (shop, daemon)
}

fn status_of(response: &str) -> &str {
    let status_line = response.strip_prefix("HTTP/1.1 ").unwrap();
    &status_line[..3]
}

#[test]
fn pages_are_served_and_text_stays_text() {
    let (shop, _daemon) = shop_with_a_kit();
    let server = shop.serve();
    for path in [
        "/",
        "/log",
        "/events?kind=all",
        "/trace?q=H1",
        "/trace?kit=1",
    ] {
        let page = server.get(path);
        assert_eq!(status_of(&page), "200", "{path}");
        assert!(page.contains("&lt;b&gt;Early"), "{path}");
        assert!(!page.contains("<b>Early"), "{path}");
    }
    assert_contains(&server.get("/charts"), "too few values");
    assert_contains(&server.get("/export?format=csv"), "H1,A01,150.012");
}

#[test]
fn a_bad_query_or_path_has_its_status() {
    let (shop, _daemon) = shop_with_a_kit();
    let server = shop.serve();
    for (path, status) in [
        ("/log?from=soon", "400"),
        ("/log?before=x", "400"),
        ("/trace?q=9", "404"),
        ("/trace?kit=18446744073709551615", "404"),
        ("/station.db", "404"),
    ] {
        assert_eq!(status_of(&server.get(path)), status, "{path}");
    }
}

#[test]
fn pages_are_served_to_loopback_names_only() {
    let (shop, _daemon) = shop_with_a_kit();
    let server = shop.serve();
    for header in [
        "Host: station.example",
        "Host: localhost.example",
        "Accept: */*",
    ] {
        let page = http_get(&server.address, "/log", header);
        assert!(!page.contains("Early"), "{header}");
    }
}

#[test]
fn any_other_address_needs_a_password() {
    let shop = Shop::pair(2, "web = '0.0.0.0:8080'");
    shop.refuses("check", "needs a password");
}

#[test]
fn a_password_is_asked_for() {
    // In Base64, these are `x:pass` and `x:pass:word`.
    const WRONG: &str = "eDpwYXNz";
    const RIGHT: &str = "eDpwYXNzOndvcmQ=";
    let shop = Shop::pair(2, "web = '127.0.0.1:0'\nweb_password_file = 'password'");
    shop.write("password", "pass:word\r\n");
    let _daemon = shop.start();
    let address = wait_for("the address", || address_in(&shop.read("daemon.log")));
    for (credentials, status) in [("", "401"), (WRONG, "401"), (RIGHT, "200")] {
        let headers = format!("Host: station.example\r\nAuthorization: Basic {credentials}");
        let response = http_get(&address, "/log", &headers);
        assert_eq!(status_of(&response), status, "{credentials}");
    }
}
