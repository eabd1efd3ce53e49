//! The project's Rust files as tokens, so that comments, strings and line breaks fool no check.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

use crate::support::PROJECT;

pub struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
}

pub struct Source {
    /// From the project's root.
    pub path: PathBuf,
    pub text: String,
}

impl Source {
    pub fn new(path: &str, text: &str) -> Source {
        Source {
            path: path.into(),
            text: text.into(),
        }
    }

    pub fn is_test(&self) -> bool {
        let is_in_tests_folder = self.path.iter().any(|name| name == "tests");
        is_in_tests_folder || self.path.to_string_lossy().ends_with("tests.rs")
    }

    pub fn without_tests(&self) -> &str {
        match self.text.split_once("#[cfg(test)]\nmod tests {") {
            Some((code, _)) => code,
            None => &self.text,
        }
    }

    pub fn place(&self, line: usize) -> String {
        format!("{}:{line}", self.path.display())
    }
}

/// All the files of a folder and those below it, or else the one module of that name.
pub fn sources(name: impl AsRef<Path>) -> Vec<Source> {
    let name = name.as_ref();
    let Ok(entries) = fs::read_dir(Path::new(PROJECT).join(name)) else {
        let path = name.with_extension("rs");
        return match fs::read_to_string(Path::new(PROJECT).join(&path)) {
            Ok(text) => vec![Source { path, text }],
            Err(_) => Vec::new(),
        };
    };
    let mut found = Vec::new();
    for entry in entries {
        let entry = entry.unwrap();
        let path = name.join(entry.file_name());
        if entry.path().is_dir() || path.extension() == Some("rs".as_ref()) {
            found.extend(sources(path));
        }
    }
    found.sort_by_key(|source| source.path.clone());
    found
}

/// A string or a character is one token, and a comment is none.
pub fn tokens(code: &str) -> Vec<Token<'_>> {
    const KINDS: [&str; 8] = [
        r"//[^\n]*",
        r"/\*(?s:.*?)\*/",
        r###"b?r##"(?s:.*?)"##"###,
        r##"b?r#"(?s:.*?)"#|b?r"[^"]*""##,
        r#""(?:\\(?s:.)|[^"\\])*""#,
        r"'(?:\\.[^']*|[^'\\])'",
        r"\w+",
        r"::|=>|==|\S",
    ];
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| Regex::new(&KINDS.join("|")).unwrap());
    let mut tokens = Vec::new();
    let mut line = 1;
    let mut counted_to = 0;
    for found in TOKEN.find_iter(code) {
        line += code[counted_to..found.start()].matches('\n').count();
        counted_to = found.start();
        let text = found.as_str();
        if !text.starts_with("//") && !text.starts_with("/*") {
            tokens.push(Token { text, line });
        }
    }
    tokens
}

/// Empty beyond the end.
pub fn text_at<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    match tokens.get(index) {
        Some(token) => token.text,
        None => "",
    }
}
