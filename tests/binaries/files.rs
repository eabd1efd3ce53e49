//! What the commands do with files of sizes, beyond reading them.

use crate::support::Shop;

fn subgroup_file() -> String {
    let mut text = String::from("Hour,bore,,\n");
    for hour in 0..10 {
        let sizes = [11, 17, 23].map(|size| format!("150.0{}", size + (hour * size) % 7));
        text += &format!("{hour},{}\n", sizes.join(","));
    }
    text
}

#[test]
fn stats_takes_the_rows_of_a_file_as_its_subgroups() {
    let shop = Shop::pair(2, "");
    shop.write("a.csv", subgroup_file());
    let by_row = shop.json("stats recipe.toml a.csv");
    assert_eq!(by_row, shop.json("stats recipe.toml a.csv --subgroup 3"));
    assert_ne!(by_row, shop.json("stats recipe.toml a.csv --subgroup 5"));
}

#[test]
fn a_gauge_study_is_of_one_piece() {
    let shop = Shop::pair(2, "");
    let mut by_serial = String::from("part,reading\n");
    let mut by_row = String::from("no,t1,t2,t3\n");
    for piece in 1..6 {
        let sizes = [1, 2, 4].map(|noise| format!("150.01{piece}{noise}"));
        by_row += &format!("{piece},{}\n", sizes.join(","));
        by_serial.extend(sizes.map(|size| format!("{piece},{size}\n")));
    }
    for text in [by_serial, by_row] {
        shop.write("bore.csv", text);
        shop.refuses("gauge-study recipe.toml bore.csv", "one piece");
    }
}

#[test]
fn showing_the_cells_changes_nothing() {
    let shop = Shop::pair(2, "");
    shop.write("a.csv", "serial,bore\nSoll,150.02\nH1,150.012\n");
    let _daemon = shop.start();
    let shown = shop.run("import a.csv --show-cells");
    assert!(
        shown.contains("150.02 <drawing>") && shown.contains("[150.012]"),
        "{shown}"
    );
    assert_eq!(shop.json("status")["cells"], serde_json::json!([]));
}

#[test]
fn a_station_file_is_told_from_a_recipe() {
    let shop = Shop::pair(2, "");
    assert_eq!(shop.run("check station.toml"), shop.run("check"));
    shop.refuses("chain station.toml", "is a station file");
}
