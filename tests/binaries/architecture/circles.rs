//! Finds sibling modules that import each other, at first hand or by way of others.
//!
//! Only a path that names the sibling counts. What the parent re-exports is the parent's.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::source::{Source, Token, text_at, tokens};

/// Modules go by their files' paths with no ending, so `src/store` is the parent of
/// `src/store/open`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Import {
    by: PathBuf,
    of: PathBuf,
}

fn module_of(source: &Source) -> PathBuf {
    let mut module = source.path.with_extension("");
    if module.ends_with("mod") || module.ends_with("main") || module.ends_with("lib") {
        module.pop();
    }
    module
}

/// Follows the path at `index` into all its braces, and notes each name that it passes on the way
/// to an item. Returns the index after it.
fn follow(tokens: &[Token], mut index: usize, mut at: PathBuf, passed: &mut Vec<PathBuf>) -> usize {
    loop {
        match text_at(tokens, index) {
            "{" => return follow_braces(tokens, index, &at, passed),
            "super" => {
                at.pop();
            }
            name => {
                at.push(name);
                // `use super::plot;` names a module if `plot::` is used, and else a function.
                if is_ever_a_prefix(tokens, name) {
                    passed.push(at.clone());
                }
            }
        }
        if text_at(tokens, index + 1) != "::" {
            return index + 1;
        }
        index += 2;
    }
}

fn follow_braces(tokens: &[Token], opening: usize, at: &Path, passed: &mut Vec<PathBuf>) -> usize {
    let mut index = opening + 1;
    loop {
        match text_at(tokens, index) {
            "}" | "" => return index + 1,
            "," => index += 1,
            "as" => index += 2,
            _ => index = follow(tokens, index, at.into(), passed),
        }
    }
}

fn is_ever_a_prefix(tokens: &[Token], name: &str) -> bool {
    tokens
        .windows(2)
        .any(|pair| pair[0].text == name && pair[1].text == "::")
}

/// The import between siblings that it comes to when `module` names `named`, if any.
fn between_siblings(module: &Path, named: &Path) -> Option<Import> {
    let parent = named.parent()?;
    let own_name = module.strip_prefix(parent).ok()?.iter().next()?;
    let by = parent.join(own_name);
    if by == named {
        return None;
    }
    Some(Import {
        by,
        of: named.into(),
    })
}

/// Each import between siblings, and the places where it is made.
fn imports(root: &Path, sources: &[Source]) -> BTreeMap<Import, Vec<String>> {
    let mut imports: BTreeMap<Import, Vec<String>> = BTreeMap::new();
    for source in sources.iter().filter(|source| !source.is_test()) {
        let module = module_of(source);
        let tokens = tokens(source.without_tests());
        let mut index = 0;
        while let Some(token) = tokens.get(index) {
            let mut passed = Vec::new();
            index = match (token.text, text_at(&tokens, index + 1)) {
                ("crate", "::") => follow(&tokens, index + 2, root.into(), &mut passed),
                ("super", "::") => follow(&tokens, index, module.clone(), &mut passed),
                _ => index + 1,
            };
            for named in passed {
                if let Some(import) = between_siblings(&module, &named) {
                    imports
                        .entry(import)
                        .or_default()
                        .push(source.place(token.line));
                }
            }
        }
    }
    imports
}

/// Whether imports lead back from the module that is imported to the one that imports it.
fn is_in_a_circle(import: &Import, all: &[&Import]) -> bool {
    let mut seen = BTreeSet::new();
    let mut to_follow = vec![&import.of];
    while let Some(module) = to_follow.pop() {
        for next in all {
            if next.by == *module && seen.insert(&next.of) {
                to_follow.push(&next.of);
            }
        }
    }
    seen.contains(&import.by)
}

/// A line for each place that takes part in a circle. `root` is the crate's folder of sources.
pub fn find(root: &str, sources: &[Source]) -> Vec<String> {
    let imports = imports(Path::new(root), sources);
    let all: Vec<&Import> = imports.keys().collect();
    let mut findings = Vec::new();
    for (import, places) in &imports {
        if is_in_a_circle(import, &all) {
            for place in places {
                findings.push(format!("{place} uses {}", import.of.display()));
            }
        }
    }
    findings
}

#[test]
fn a_circle_is_found_in_every_form_of_path() {
    let sources = [
        Source::new("src/web/a.rs", "use super::b::B;"),
        Source::new(
            "src/web/b.rs",
            "\nuse super::{\n    X,\n    c::{C as D, E},\n};",
        ),
        Source::new("src/web/c.rs", "fn f() { crate::web::d::g() }"),
        Source::new(
            "src/web/d/inner.rs",
            "use super::super::e;\nfn f() { e::g() }",
        ),
        Source::new("src/web/e/mod.rs", "use crate::{text::T, web::a::A};"),
        Source::new("src/web/outside.rs", "use super::a::A;"),
    ];
    let expected = [
        "src/web/a.rs:1 uses src/web/b",
        "src/web/b.rs:2 uses src/web/c",
        "src/web/c.rs:1 uses src/web/d",
        "src/web/d/inner.rs:1 uses src/web/e",
        "src/web/e/mod.rs:1 uses src/web/a",
    ];
    assert_eq!(find("src", &sources), expected);
}

#[test]
fn re_exports_comments_and_tests_make_no_circle() {
    for way_back in [
        "use super::A;",
        "use super::{A, a};\nfn f() { a() }",
        "use crate::web::A;",
        "// See super::a::A.",
        "#[cfg(test)]\nmod tests {\n    use crate::web::a::A;\n}",
    ] {
        let sources = [
            Source::new("src/web/mod.rs", "pub use a::{A, a};"),
            Source::new("src/web/a.rs", "use super::b::B;"),
            Source::new("src/web/b.rs", way_back),
        ];
        assert_eq!(find("src", &sources), [""; 0], "{way_back}");
    }
}
