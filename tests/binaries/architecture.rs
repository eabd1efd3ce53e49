//! Holds the source to the table in docs/architecture.md.

use std::path::{Path, PathBuf};

use crate::support::PROJECT;

fn sources(path: &Path) -> Vec<PathBuf> {
    if path.ends_with("tests") {
        return Vec::new();
    }
    match std::fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect(),
        Err(_) => Some(path.with_extension("rs"))
            .into_iter()
            .filter(|path| path.exists() && !path.to_string_lossy().ends_with("tests.rs"))
            .collect(),
    }
}

#[test]
fn each_module_uses_only_those_above_it_that_the_table_allows() {
    let rows = include_str!("../../docs/architecture.md")
        .lines()
        .filter_map(|line| line.strip_prefix("| `"));
    let mut above = vec!["text"];
    for (index, row) in rows.enumerate() {
        let (module, allowed) = (
            row.split('`').next().unwrap(),
            row.trim_end_matches('|').rsplit('|').next().unwrap(),
        );
        let files = sources(&Path::new(PROJECT).join("src").join(module));
        assert!(!files.is_empty(), "{module}");
        for path in files {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for used in code
                .split("crate::")
                .skip(1)
                .filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next())
            {
                let is_allowed = above.contains(&used)
                    && (used == "text" || allowed.contains(used) || allowed.trim() == "all");
                assert!(
                    used == module || is_allowed,
                    "{} uses {used}",
                    path.display()
                );
            }
            let impure = ["tokio", "rusqlite", "std::fs", "::now()"]
                .into_iter()
                .find(|word| index < 5 && code.contains(word));
            assert_eq!(impure, None, "{}", path.display());
        }
        above.push(module);
    }
    assert!(above.contains(&"cli"));
}
