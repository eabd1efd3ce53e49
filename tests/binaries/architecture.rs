//! Holds the source to the table in docs/architecture.md, and to plain code.

mod circles;
mod idioms;
mod source;

use source::{Source, sources};

/// This many modules at the top of the table do no input or output.
const PURE_MODULES: usize = 5;
const IMPURE_WORDS: [&str; 4] = ["tokio", "rusqlite", "std::fs", "::now()"];

struct Row {
    module: &'static str,
    may_use: &'static str,
}

impl Row {
    fn allows(&self, used: &str) -> bool {
        used == "text" || self.may_use == "all" || self.may_use.contains(used)
    }

    fn sources(&self) -> Vec<Source> {
        let mut files = sources(format!("src/{}", self.module));
        files.retain(|file| !file.is_test());
        assert!(!files.is_empty(), "{}", self.module);
        files
    }
}

fn table() -> Vec<Row> {
    let mut rows = Vec::new();
    for line in include_str!("../../docs/architecture.md").lines() {
        let Some(row) = line.strip_prefix("| `") else {
            continue;
        };
        let (module, _) = row.split_once('`').unwrap();
        let last_column = row.trim_end_matches('|').rsplit('|').next().unwrap();
        rows.push(Row {
            module,
            may_use: last_column.trim(),
        });
    }
    assert!(rows.iter().any(|row| row.module == "cli"));
    rows
}

/// The name after each `crate::`.
fn modules_used(source: &Source) -> Vec<&str> {
    let mut names = Vec::new();
    for path in source.without_tests().split("crate::").skip(1) {
        let mut words = path.split(|letter: char| !letter.is_alphanumeric());
        names.push(words.next().unwrap());
    }
    names
}

#[track_caller]
fn assert_none(what: &str, findings: &[String]) {
    assert!(findings.is_empty(), "{what}:\n{}", findings.join("\n"));
}

#[test]
fn only_platform_names_an_operating_system() {
    let mut findings = Vec::new();
    for row in table().iter().filter(|row| row.module != "platform") {
        for source in row.sources() {
            let words = [
                "std::os::",
                "rustix",
                "cfg(unix)",
                "cfg(windows)",
                "target_os",
            ];
            if words
                .iter()
                .any(|word| source.without_tests().contains(word))
            {
                findings.push(row.module.to_string());
            }
        }
    }
    assert_none("code for one system only", &findings);
}

#[test]
fn each_module_uses_only_those_above_it_that_the_table_allows() {
    let mut above = vec!["text"];
    let mut findings = Vec::new();
    for row in table() {
        for source in row.sources() {
            for used in modules_used(&source) {
                let is_allowed = above.contains(&used) && row.allows(used);
                if used != row.module && !is_allowed {
                    findings.push(format!("{} uses {used}", source.path.display()));
                }
            }
        }
        above.push(row.module);
    }
    assert_none("imports that the table does not allow", &findings);
}

#[test]
fn the_first_modules_use_no_tokio_sql_files_or_clock() {
    for row in &table()[..PURE_MODULES] {
        for source in row.sources() {
            let path = source.path.display();
            for word in IMPURE_WORDS {
                assert!(!source.without_tests().contains(word), "{path}: {word}");
            }
        }
    }
}

#[test]
fn sibling_files_make_no_circle_of_imports() {
    let mut findings = Vec::new();
    for root in ["src", "hardware-sim/src"] {
        let files = sources(root);
        assert!(!files.is_empty(), "{root}");
        findings.extend(circles::find(root, &files));
    }
    assert_none("imports that are part of a circle", &findings);
}

#[test]
fn the_code_has_no_packed_idioms() {
    let mut findings = Vec::new();
    for root in [
        "src",
        "hardware-sim/src",
        "hardware-sim/tests",
        "benches",
        "tests",
    ] {
        let files = sources(root);
        assert!(!files.is_empty(), "{root}");
        for source in &files {
            findings.extend(idioms::find(source));
        }
    }
    assert_none("packed idioms", &findings);
}
