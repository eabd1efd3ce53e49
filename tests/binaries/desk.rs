//! The engineer's commands and the sample files.

use serde_json::json;

use crate::support::{PROJECT, Shop};

#[test]
fn every_sample_recipe_is_sound() {
    let shop = Shop::empty().with_samples();
    let names = std::fs::read_dir(format!("{PROJECT}/config"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    for name in names.filter(|name| {
        name.ends_with(".toml") && !["station.toml", "simulator.toml"].contains(&name.as_str())
    }) {
        assert!(
            shop.json(&format!("chain {name} --samples 1000"))["closings"][0]["worst_case"]["max"]
                .is_f64(),
            "{name}"
        );
    }
}

#[test]
fn chain_has_its_fixed_json_and_each_page_stands_alone() {
    let shop = Shop::empty().with_samples();
    let chain = &shop.json("chain recipe.toml --samples 1000")["closings"][0];
    assert_eq!(
        [&chain["name"], &chain["mean"], &chain["worst_case"]],
        [
            &json!("clearance"),
            &json!(0.083),
            &json!({"min": 0.043, "max": 0.123})
        ]
    );
    shop.write(
        "sizes.csv",
        (0..40).fold("bore\n".to_string(), |text, row| {
            format!("{text}150.0{:02}\n", 10 + row * 7 % 20)
        }),
    );
    for command in [
        "chain gearbox.toml --samples 1000",
        "estimate recipe.toml sizes.csv",
        "plan recipe.toml --kits 100 --cells 5",
        "shims shims.toml --samples 1000",
        "fitting fitting.toml --samples 1000",
    ] {
        assert!(
            shop.json(&format!("{command} --html page.html"))["verdicts"][0].is_string(),
            "{command}"
        );
        let page = shop.read("page.html");
        assert!(
            page.contains("<svg")
                && page.contains("Working")
                && !page.contains("http")
                && !page.contains("NaN"),
            "{command}"
        );
    }
    let lines = shop.json("estimate recipe.toml sizes.csv")["dimensions"][0]["recipe_lines"].take();
    shop.write(
        "recipe.toml",
        shop.read("recipe.toml")
            .replace("fit = ", &format!("{}fit = ", lines.as_str().unwrap())),
    );
    assert!(
        shop.json("chain recipe.toml --samples 1000")["closings"][0]["links"][0]["k"]
            .as_f64()
            .unwrap()
            < 0.9
    );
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
        assert!(
            shop.run(&format!("enter cavity {cavity}"))
                .contains(&format!(", {instruction} - "))
        );
        shop.run("confirm 1");
        let kit = &shop.json("log")[0];
        let name = kit["closing"].as_object().unwrap().keys().next().unwrap();
        assert_eq!(
            [
                &kit["closing"][name],
                &kit["compensation"][name]["instruction"],
                &kit["verdict"]
            ],
            [&json!(closing), &json!(instruction), &json!("good")]
        );
    }
}

#[test]
fn a_verdict_names_what_is_still_off_centre() {
    let shop = Shop::empty().with_samples();
    let designed =
        shop.run("chain gearbox.toml --samples 1000 --design equal-tolerance --worst-case");
    assert!(
        designed.contains("end play is 10.9 µm off centre"),
        "{designed}"
    );
    shop.write(
        "wide.toml",
        shop.read("recipe.toml")
            .replace("0.073", "0.143")
            .replace("0.093", "0.223")
            + "[closing.compensator]\nkind = 'shims'\ntolerance = 0.01\n",
    );
    assert!(
        shop.run("shims wide.toml --samples 1000")
            .contains("off centre")
    );
    shop.write("bores.csv", "bore\n150.02\n150.025\n150.03\n");
    assert!(
        shop.run("plan recipe.toml bores.csv --kits 100 --cells 5 --tolerance 0.016")
            .contains("5.0 µm off centre")
    );
}
