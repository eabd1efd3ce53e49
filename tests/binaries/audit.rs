//! The audit of readings that pass from an undone piece to the next.

use std::fs;

use crate::support::{PROJECT, Shop};

const THREE_SIZES: &str = "
name = 'Three'
unit = 'mm'
kitting = { mode = 'continuous', cells = 5 }
dimension = [
    { name = 'a', part = 'body', nominal = 10, lower = -1, upper = 1 },
    { name = 'b', part = 'body', nominal = 20, lower = -1, upper = 1 },
    { name = 'c', part = 'body', nominal = 30, lower = -1, upper = 1 },
    { name = 'd', part = 'pin', nominal = 9, lower = -1, upper = 1 },
]
closing = [{ name = 'gap', links = { a = 1, d = -1 }, min = 0, max = 2 }]
";

/// Release 0.1.0 made it with `config/spool.toml`: both sleeve sizes, `undo`, and the second
/// size again.
fn stored_database() -> Vec<u8> {
    fs::read(format!("{PROJECT}/tests/databases/undone-size.db")).unwrap()
}

fn spool_shop() -> Shop {
    Shop::empty().with_station(include_str!("../../config/spool.toml"), "")
}

fn shop_with_stored_database() -> Shop {
    let shop = spool_shop();
    fs::create_dir(shop.path("data")).unwrap();
    shop.write("data/station.db", stored_database());
    shop
}

#[test]
fn a_stored_database_with_an_undone_second_size_is_sound() {
    shop_with_stored_database().assert_sound();
}

#[test]
fn a_stored_database_with_an_undone_second_size_starts() {
    let shop = shop_with_stored_database();
    let _daemon = shop.start();
    let sizes = &shop.json("status")["cells"][0]["values"];
    assert_eq!(sizes["port spacing"], 40.002);
}

#[test]
fn a_stored_database_with_an_undone_second_size_restores() {
    let shop = spool_shop();
    shop.write("copy.db", stored_database());
    shop.run("restore copy.db");
    shop.assert_sound();
}

#[test]
fn three_sizes_and_repeated_undos_are_sound_at_every_step() {
    let shop = Shop::empty().with_station(THREE_SIZES, "");
    let _daemon = shop.start();
    let steps = [
        "enter a 10.1",
        "enter b 20.1",
        "enter c 30.1",
        "undo",
        "enter c 30.2",
        "undo",
        "undo",
        "enter c 30.3",
        "enter b 20.2",
        "undo",
        "undo",
        "undo",
        "enter a 10.2",
        "enter b 20.3",
        "enter c 30.4",
    ];
    for step in steps {
        shop.run(step);
        shop.assert_sound();
    }
}

#[test]
fn damage_near_an_undone_piece_is_still_found() {
    for damage in [
        "UPDATE pieces SET data = replace(data, '12.004', '12.005') WHERE id = 1",
        "UPDATE pieces SET data = replace(data, '40.001', '40.002') WHERE id = 1",
        "UPDATE pieces SET taken_out = 'dropped or missing' WHERE id = 1",
        "UPDATE readings SET piece = 1 WHERE id = 1",
        "UPDATE readings SET piece = 2 WHERE id = 2",
        "DELETE FROM readings WHERE id = 1",
    ] {
        let shop = shop_with_stored_database();
        shop.edit_database(damage);
        assert!(shop.audit().contains("not that of its reading"), "{damage}");
    }
}
