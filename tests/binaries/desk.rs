//! The engineer's commands and the sample files.

use serde_json::json;

use crate::support::{Shop, assert_contains, file_name, project_files};

/// The sample files, and forty measured bores in `sizes.csv`.
fn shop_with_sizes() -> Shop {
    let shop = Shop::empty().with_samples();
    let mut table = String::from("bore\n");
    for row in 0..40 {
        let microns = 10 + row * 7 % 20;
        table += &format!("150.0{microns:02}\n");
    }
    shop.write("sizes.csv", table);
    shop
}

#[test]
fn every_sample_recipe_is_sound() {
    let shop = Shop::empty().with_samples();
    for path in project_files("config") {
        let name = file_name(&path);
        if !name.ends_with(".toml") || name == "station.toml" || name == "simulator.toml" {
            continue;
        }
        if name == "battery-tester.toml" {
            let report = shop.json(&format!("check --config {name}"));
            assert_eq!(report["recipe"]["name"], "Matched cells");
            continue;
        }
        // Its groups have several pieces of one part, so they are no dimension chains.
        if name == "pack.toml" {
            let report = shop.json("match pack.toml cells.csv");
            assert_eq!(report["kits"][0]["verdict"], "good");
            continue;
        }
        let report = shop.json(&format!("chain {name} --samples 1000"));
        assert!(
            report["closings"][0]["worst_case"]["max"].is_f64(),
            "{name}"
        );
    }
}

#[test]
fn chain_has_its_fixed_json() {
    let shop = Shop::empty().with_samples();
    let chain = &shop.json("chain recipe.toml --samples 1000")["closings"][0];
    assert_eq!(chain["name"], "clearance");
    assert_eq!(chain["mean"], 0.083);
    assert_eq!(chain["worst_case"], json!({"min": 0.043, "max": 0.123}));
}

#[test]
fn each_page_stands_alone() {
    let shop = shop_with_sizes();
    for command in [
        "chain gearbox.toml --samples 1000",
        "estimate recipe.toml sizes.csv",
        "plan recipe.toml --kits 100 --cells 5",
        "shims shims.toml --samples 1000",
        "fitting fitting.toml --samples 1000",
    ] {
        let report = shop.json(&format!("{command} --html page.html"));
        assert!(report["verdicts"][0].is_string(), "{command}");
        let page = shop.read("page.html");
        assert!(page.contains("<svg"), "{command}");
        assert!(page.contains("Working"), "{command}");
        assert!(!page.contains("http"), "{command}");
        assert!(!page.contains("NaN"), "{command}");
    }
}

#[test]
fn the_lines_from_estimate_go_into_a_recipe() {
    let shop = shop_with_sizes();
    let estimate = shop.json("estimate recipe.toml sizes.csv");
    let lines = estimate["dimensions"][0]["recipe_lines"].as_str().unwrap();
    shop.replace_in("recipe.toml", "fit = ", &format!("{lines}fit = "));
    let chain = &shop.json("chain recipe.toml --samples 1000")["closings"][0];
    let scatter = chain["links"][0]["k"].as_f64().unwrap();
    assert!(scatter < 0.9, "{scatter}");
}

#[test]
fn a_station_tells_and_logs_what_the_compensator_needs() {
    for (recipe, cavity, instruction, closing) in [
        ("shims", "0.63", "ADD 3 SHIMS", 0.2301),
        ("fitting", "10.287", "GRIND TO 10.137", 0.15),
    ] {
        let shop = Shop::empty().with_samples();
        let text = shop.read(&format!("{recipe}.toml"));
        let shop = shop.with_station(&text, "");
        let _daemon = shop.start();
        shop.run(&format!("enter cavity {cavity}"));
        let said = shop.run(&format!("enter cavity {cavity}"));
        assert_contains(&said, &format!(", {instruction} - "));
        shop.run("confirm 1");
        let kit = &shop.json("log")[0];
        let name = kit["closing"].as_object().unwrap().keys().next().unwrap();
        assert_eq!(kit["closing"][name], closing);
        assert_eq!(kit["compensation"][name]["instruction"], instruction);
        assert_eq!(kit["verdict"], "good");
    }
}

#[test]
fn a_verdict_names_what_is_still_off_centre() {
    let shop = Shop::empty().with_samples();
    let said = shop.run("chain gearbox.toml --samples 1000 --design equal-tolerance --worst-case");
    assert_contains(&said, "end play is 10.9 µm off centre");

    shop.write("wide.toml", shop.read("recipe.toml"));
    shop.replace_in("wide.toml", "0.073", "0.143");
    shop.replace_in("wide.toml", "0.093", "0.223");
    shop.append_to(
        "wide.toml",
        "[closing.compensator]\nkind = 'shims'\ntolerance = 0.01\n",
    );
    assert_contains(&shop.run("shims wide.toml --samples 1000"), "off centre");

    shop.write("bores.csv", "bore\n150.02\n150.025\n150.03\n");
    let said = shop.run("plan recipe.toml bores.csv --kits 100 --cells 5 --tolerance 0.016");
    assert_contains(&said, "5.0 µm off centre");
}
