//! The web page's guards and routes. `tests/system` looks at it in a browser.

use crate::support::{Shop, http_get};

#[test]
fn pages_are_served_to_loopback_names_only_and_text_stays_text() {
    let shop = Shop::pair(2, "");
    let _daemon = shop.start();
    shop.offer_a_kit();
    shop.run("confirm 1 --operator <b>Early</b>");
    let (_server, address) = shop.serve();
    let get = |path: &str| http_get(&address, path, "Host: localhost");
    for path in [
        "/",
        "/log",
        "/events?kind=all",
        "/trace?q=H1",
        "/trace?kit=1",
    ] {
        let page = get(path);
        assert!(
            page.starts_with("HTTP/1.1 200")
                && page.contains("&lt;b&gt;Early")
                && !page.contains("<b>Early"),
            "{path}"
        );
    }
    assert!(
        get("/charts").contains("too few values")
            && get("/export?format=csv").contains("H1,A01,150.012")
    );
    for (path, status) in [
        ("/log?from=soon", "400"),
        ("/log?before=x", "400"),
        ("/trace?q=9", "404"),
        ("/trace?kit=18446744073709551615", "404"),
        ("/station.db", "404"),
    ] {
        assert_eq!(&get(path)[9..12], status, "{path}");
    }
    for host in [
        "Host: station.example",
        "Host: localhost.example",
        "Accept: */*",
    ] {
        assert!(
            !http_get(&address, "/log", host).contains("Early"),
            "{host}"
        );
    }
}

#[test]
fn any_other_address_needs_a_password_and_a_password_is_then_asked_for() {
    let shop = Shop::pair(2, "web = '0.0.0.0:8080'");
    shop.refuses("check", "needs a password");
    let shop = Shop::pair(2, "web = '127.0.0.1:0'\nweb_password_file = 'password'");
    shop.write("password", "pass:word\r\n");
    let _daemon = shop.start();
    let address = crate::support::wait_for("the address", || {
        Some(
            shop.read("daemon.log")
                .split("http://")
                .nth(1)?
                .split_once('/')?
                .0
                .to_string(),
        )
    });
    let status = |credentials: &str| {
        http_get(
            &address,
            "/log",
            &format!("Host: station.example\r\nAuthorization: Basic {credentials}"),
        )[9..12]
            .to_string()
    };
    assert_eq!(
        ["", "eDpwYXNz", "eDpwYXNzOndvcmQ="].map(status),
        ["401", "401", "200"]
    );
}
