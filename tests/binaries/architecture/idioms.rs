//! Finds the packed idioms that clippy has no lint for.

use super::source::{Source, Token, text_at, tokens};

fn starts_with(tokens: &[Token], texts: &[&str]) -> bool {
    let own = tokens.iter().take(texts.len()).map(|token| token.text);
    own.eq(texts.iter().copied())
}

/// The index after the tuple that opens at `start`, if one does.
fn after_tuple(tokens: &[Token], start: usize) -> Option<usize> {
    if text_at(tokens, start) != "(" {
        return None;
    }
    let mut depth = 0;
    let mut has_comma = false;
    for (index, token) in tokens.iter().enumerate().skip(start) {
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            "," if depth == 1 => has_comma = true,
            _ => {}
        }
        if depth == 0 {
            return has_comma.then_some(index + 1);
        }
    }
    None
}

/// The index after `(a, b) = (x, y)`, with or without a type, if that begins at `start`.
fn after_tuple_assignment(tokens: &[Token], start: usize) -> Option<usize> {
    let mut index = after_tuple(tokens, start)?;
    if text_at(tokens, index) == ":" {
        index = after_tuple(tokens, index + 1)?;
    }
    if text_at(tokens, index) != "=" {
        return None;
    }
    after_tuple(tokens, index + 1)
}

/// A whole statement only: `if let` and `let else` match a pair, which is plain enough.
fn assigns_tuple(tokens: &[Token], start: usize) -> bool {
    let Some(end) = after_tuple_assignment(tokens, start) else {
        return false;
    };
    let begins_statement =
        start > 0 && ["let", ";", "{", "}", "=>", "|"].contains(&tokens[start - 1].text);
    let ends_statement = [";", ",", "}", ")"].contains(&text_at(tokens, end));
    begins_statement && ends_statement
}

fn advice_at(tokens: &[Token], index: usize) -> Option<&'static str> {
    let rest = &tokens[index..];
    if starts_with(rest, &["then_some", "(", "(", ")"]) {
        Some("`then_some(())`: write an `if`")
    } else if starts_with(rest, &["Some", "(", "Some", "("]) {
        Some("`Some(Some(`: name the states in an enum")
    } else if assigns_tuple(tokens, index) {
        Some("`(a, b) = (x, y)`: assign one thing to a line")
    } else {
        None
    }
}

/// A line for each place.
pub fn find(source: &Source) -> Vec<String> {
    let tokens = tokens(&source.text);
    let mut findings = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if let Some(advice) = advice_at(&tokens, index) {
            findings.push(format!("{} has {advice}", source.place(token.line)));
        }
    }
    findings
}

fn count_in(code: &str) -> usize {
    find(&Source::new("sample.rs", &format!("fn f() {{ {code} }}"))).len()
}

#[test]
fn each_idiom_is_found_however_it_is_laid_out() {
    for code in [
        "is_so.then_some(())?;",
        "is_so\n    .then_some(\n        (),\n    )",
        "match x { Some(Some(y)) => y }",
        "Some(\n    Some(y),\n)",
        "let (a, b) = (x, y);",
        "let (mut a, b) =\n    (x, y);",
        "let (a, b): (_, Vec<u8>) = (\n    f(x, ')'),\n    \"(\",\n);",
        "g(); (self.a, b[0]) = (x, y);",
        "match x { A => (a, b) = (x, y), }",
    ] {
        assert_eq!(count_in(code), 1, "{code}");
    }
}

#[test]
fn plain_code_that_looks_alike_is_let_be() {
    for code in [
        "is_so.then_some((a, b))",
        "let (a, b) = text.split_at(1);",
        "let (a, b) = (x + y).split();",
        "let (Some(a), Some(b)) = (x, y) else { return };",
        "if let (Some(a), Some(b)) = (x, y) { g() }",
        "(a, b) == (x, y)",
        "// let (a, b) = (x, y);\n",
        "g(\"Some(Some(\")",
    ] {
        assert_eq!(count_in(code), 0, "{code}");
    }
}
