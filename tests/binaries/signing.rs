//! The engineer's answers, where they once promised too much or misled.

use serde_json::{Value, json};

use crate::support::{PAIR, Shop, assert_contains, list};

fn desk(recipe: &str) -> Shop {
    let shop = Shop::empty();
    shop.write("r.toml", recipe);
    shop
}

fn uniform_pair(free: bool, closing: &str) -> String {
    let dimension = |name: &str, nominal: u32| {
        format!(
            "[[dimension]]\nname = '{name}'\nnominal = {nominal}\nlower = 0\nupper = 0.45\nlaw = 'uniform'\nfree = {free}\n"
        )
    };
    let dimensions = dimension("case", 50) + &dimension("shaft", 49);
    format!(
        "name = 'R'\nunit = 'mm'\n{dimensions}[[closing]]\nname = 'play'\nlinks = {{ case = 1, shaft = -1 }}\n{closing}"
    )
}

#[test]
fn with_uniform_laws_statistics_never_ask_for_more_than_the_worst_case() {
    let shims = desk(&uniform_pair(
        false,
        "min = 0.1\nmax = 0.2\n[closing.compensator]\nkind = 'shims'",
    ));
    let found = shims.json("shims r.toml --samples 20000")["closings"][0].take();
    assert_eq!(found["pack"]["steps"], 9);
    assert_eq!(found["pack"]["simulated"]["out_of_limits"], 0.0);
    assert_eq!(found["stock_pack"]["thickness"], 0.1);

    let open = desk(&uniform_pair(true, "min = 0.8\nmax = 1.2"));
    let designed = |flags: &str| {
        open.json(&format!("chain r.toml --design equal-tolerance{flags}"))["designed"].take()
    };
    assert_eq!(designed(""), designed(" --worst-case"));
}

#[test]
fn a_gauge_error_on_the_command_line_is_in_the_recipes_unit() {
    let inches = PAIR.replace("fit = \"f7\"", "lower = -0.001\nupper = 0\nunit = 'in'");
    let (bore, shaft) = inches.rsplit_once("nominal = 150").unwrap();
    let shop = desk(&format!("{bore}nominal = 5.9035{shaft}"));
    let sigma =
        shop.json("plan r.toml --gauge-error 0.005 --kits 100 --cells 2")["gauge_sigma"].as_f64();
    assert!(
        (sigma.unwrap() - 0.005 * 2_f64.sqrt()).abs() < 1e-6,
        "{sigma:?}"
    );
}

#[test]
fn a_coarse_gauge_fails_its_study_however_well_it_repeats() {
    let shop = desk(PAIR);
    shop.write("bore.txt", "150.020\n".repeat(60) + "150.022\n");
    let study = shop.json("gauge-study r.toml bore.txt");
    assert!(study["study"]["cg"].as_f64().unwrap() > 1.33);
    assert_contains(
        study["verdicts"][0].as_str().unwrap(),
        "step of 2.0 µm is 10 %",
    );
}

#[test]
fn a_baseline_has_a_row_of_its_own() {
    let shop = desk(PAIR);
    let size = |index: u32| format!("150.0{}\n", 10 + index % 7 + 10 * (index / 30));
    shop.write("bore.txt", String::from_iter((0..60).map(size)));
    let text = shop.run("stats r.toml bore.txt --baseline 30");
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_contains(&words, "bore, all 60 150.0179 mm");
    assert_contains(&words, "bore, baseline 30 150.0128 mm");
}

#[test]
fn a_station_keeps_its_guard_and_records_each_kits_risk() {
    let recipe = PAIR.replace("nominal = 150", "nominal = 150\ngauge_error = 0.002");
    let shop =
        Shop::empty().with_station(&recipe.replace("max = 0.093", "max = 0.093\nguard = 2"), "");
    let _daemon = shop.start();
    shop.run_all(&["enter bore 150.02", "enter shaft 149.93"]);
    shop.refuses("kit-now", "no good kit");
    shop.run_all(&["enter shaft 149.933", "kit-now", "confirm 1"]);
    let risk = shop.json("log")[0]["risk"].as_f64().unwrap();
    assert!((risk - 0.01695).abs() < 1e-4, "{risk}");
    assert_contains(&shop.run("trace 1"), "1.7 %");
    assert_eq!(shop.json("stats")["recipes"][0]["risk"], json!(risk));
}

#[test]
fn a_formula_is_matched_and_each_kit_is_judged_by_it() {
    let shop = desk(include_str!("../../config/clutch.toml"));
    let size = |nominal: f64, index: u32| nominal + f64::from(index % 17) * 0.001 - 0.008;
    let mut sizes = String::from("serial,hub,roller,ring\n");
    for index in 0..34 {
        sizes += &format!(
            "{index},{},{},{}\n",
            size(55.29, index),
            size(22.86, 5 * index),
            size(101.6, 3 * index)
        );
    }
    shop.write("sizes.csv", sizes);
    let made = shop.json("match r.toml sizes.csv --mode discrete");
    assert_eq!(list(&made["kits"]).len(), 34);
    for kit in list(&made["kits"]) {
        let index = |part: &str| kit["parts"][part].as_str().unwrap().parse::<u32>().unwrap();
        let roller = size(22.86, 5 * index("roller"));
        let cosine =
            (size(55.29, index("hub")) + roller) / (size(101.6, 3 * index("ring")) - roller);
        assert!(
            (kit["closing"]["angle"].as_f64().unwrap() - cosine.acos().to_degrees()).abs() < 1e-8
        );
        assert_eq!(kit["verdict"], "good");
    }
}

#[test]
fn chain_warns_where_the_straight_line_misleads() {
    let clutch = include_str!("../../config/clutch.toml");
    let warns = |recipe: &str| {
        let verdicts = desk(recipe).json("chain r.toml --samples 20000")["verdicts"].take();
        list(&verdicts)
            .iter()
            .filter_map(Value::as_str)
            .any(|own| own.contains("not linear"))
    };
    assert!(!warns(&clutch.replace("0.04", "0.01")));
    assert!(warns(&clutch.replace("0.04", "0.2")));
}
