//! `match` on files.

use hardware_sim::Process;
use serde_json::json;

use crate::support::Shop;

#[test]
fn a_long_table_gives_kits_leftovers_and_rejects() {
    let shop = Shop::pair(50, "");
    shop.write(
        "parts.csv",
        "dimension,serial,value\nbore,H17,150.0122\nbore,H18,150.05\nshaft,S04,149.929\nshaft,S05,149.95\n",
    );
    let list = shop.json("match recipe.toml parts.csv --mode discrete");
    assert_eq!(
        list["kits"],
        json!([{"parts": {"housing": "H17", "shaft": "S04"}, "closing": {"clearance": 0.0832}, "verdict": "good"}])
    );
    assert_eq!(
        [&list["left"][0]["serial"], &list["rejected"][0]["serial"]],
        ["S05", "H18"]
    );
    assert!(
        shop.run("match recipe.toml parts.csv")
            .contains("add --drain")
    );
}

#[test]
fn a_wide_table_names_its_pieces_by_row() {
    let shop = Shop::pair(2, "");
    shop.write(
        "parts.csv",
        "bore,shaft\n150.010,149.947\n150.030,149.927\n",
    );
    let list = shop.run("match recipe.toml parts.csv --drain --method rank");
    assert!(
        list.lines()
            .nth(1)
            .unwrap()
            .split_whitespace()
            .eq("1 row 2 150.010 row 3 149.927 0.083 GOOD".split(' ')),
        "{list}"
    );
}

#[test]
fn the_pick_list_is_written_as_files_that_read_back_to_the_same_kits() {
    let shop = Shop::pair(2, "");
    shop.write(
        "parts.csv",
        "dimension,serial,value\nbore,007,150.01\nbore,=1+1,150.03\nshaft,S1,149.947\nshaft,S2,149.927\n",
    );
    let kits = shop.json("match recipe.toml parts.csv --mode discrete")["kits"].take();
    for out in ["list.xlsx", "list.csv --semicolon"] {
        shop.run(&format!(
            "match recipe.toml parts.csv --mode discrete --out {out}"
        ));
        assert_eq!(
            shop.json(&format!(
                "match recipe.toml {} --mode discrete",
                out.split(' ').next().unwrap()
            ))["kits"],
            kits
        );
    }
    assert!(
        shop.read("list.csv")
            .contains("2;'=1+1;150,030;S1;149,947;0,083;GOOD\r\n")
    );
    shop.refuses(
        "match recipe.toml parts.csv --out parts.csv",
        "would be lost",
    );
}

#[test]
fn import_loads_all_or_nothing_and_says_where_each_part_goes() {
    let shop = Shop::pair(3, "");
    let _daemon = shop.start();
    shop.run("enter shaft 149.93 --serial S2");
    shop.write(
        "parts.csv",
        "housing;bore;shaft serial;shaft\nH1;150,01;S1;149,99\nH2;150,02;S2;149,94\n",
    );
    shop.refuses("import parts.csv", "S2 is already in B01");
    assert_eq!(shop.json("status")["cells"].as_array().unwrap().len(), 1);
    shop.write("parts.csv", shop.read("parts.csv").replace("S2", "S3"));
    let mut from_input = shop.command("import - --json");
    let list: serde_json::Value = serde_json::from_slice(
        &from_input
            .stdin(std::fs::File::open(shop.path("parts.csv")).unwrap())
            .output()
            .unwrap()
            .stdout,
    )
    .unwrap();
    let places: Vec<_> = list["pieces"]
        .as_array()
        .unwrap()
        .iter()
        .map(|piece| [&piece["name"], &piece["cell"]])
        .collect();
    assert_eq!(
        json!(places),
        json!([["H1", "A01"], ["H2", "A02"], ["S1", null], ["S3", "B02"]])
    );
    shop.write("more.csv", "bore\n150.01\n150.02\n");
    shop.refuses("import more.csv", "Nothing was imported");
}

#[test]
fn a_failure_is_one_json_value_and_wrong_usage_is_status_2() {
    let shop = Shop::pair(2, "");
    let output = shop.output("match recipe.toml missing.csv --json");
    assert_eq!(
        (
            output.status.code(),
            &serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["ok"]
        ),
        (Some(1), &json!(false))
    );
    assert_eq!(shop.output("match recipe.toml").status.code(), Some(2));
}

#[test]
fn a_daemon_that_is_killed_again_and_again_chooses_as_match_does() {
    let shop = Shop::pair(6, "");
    let mut table = "dimension,serial,value\n".to_string();
    let mut streams = [("bore", 150.012, 1), ("shaft", 149.927, 2)].map(|(name, min, seed)| {
        (
            name,
            Process::new(min, min + 0.02, 1e-4).start(seed).unwrap(),
            0,
        )
    });
    let mut daemon = shop.start();
    for kit in 1..=90 {
        let mut socket = shop.socket();
        for (name, sizes, count) in &mut streams {
            while *count < kit + 5 {
                let value = format!("{:.4}", sizes.reading());
                *count += 1;
                socket
                    .ask(&json!({"command": "enter", "dimension": name, "value": value, "serial": count.to_string()}));
                table += &format!("{name},{count},{value}\n");
            }
        }
        assert_eq!(
            socket.ask(&json!({"command": "confirm", "number": kit}))["ok"],
            true
        );
        if kit % 13 == 0 {
            daemon.stop(rustix::process::Signal::KILL);
            daemon = shop.start();
        }
    }
    shop.write("parts.csv", table);
    let mates = |kits: &serde_json::Value, key: &str| {
        kits.as_array()
            .unwrap()
            .iter()
            .map(|kit| kit[key].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        mates(&shop.json("log"), "serials"),
        mates(&shop.json("match recipe.toml parts.csv")["kits"], "parts")
    );
}
