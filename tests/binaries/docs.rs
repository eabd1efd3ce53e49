//! Runs the docs. A block marked `file=NAME` is written to that file. In a `console` block each
//! `$` line is run, beside copies of the files in `config`, and the lines under it must be in its
//! output.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use rustix::process::Signal;

use crate::support::{KITSTATION, PROJECT, Shop, file_name, gauge_sim, project_files};

/// What stands between two fences.
struct Block<'a> {
    kind: &'a str,
    body: &'a str,
}

/// A `$` line, and the output that is shown under it.
struct Example {
    line: String,
    shown: String,
}

fn readme() -> PathBuf {
    Path::new(PROJECT).join("README.md")
}

fn pages() -> Vec<PathBuf> {
    let mut pages = project_files("docs");
    pages.retain(|path| file_name(path).ends_with(".md"));
    pages.push(readme());
    pages
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let mut blocks = Vec::new();
    for fenced in page.split("```").skip(1).step_by(2) {
        if let Some((kind, body)) = fenced.split_once('\n') {
            blocks.push(Block { kind, body });
        }
    }
    blocks
}

fn examples(block: &Block) -> Vec<Example> {
    let mut examples = Vec::new();
    if block.kind == "console" {
        for example in format!("\n{}", block.body).split("\n$ ").skip(1) {
            let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
            examples.push(Example {
                line: line.into(),
                shown: shown.into(),
            });
        }
    }
    examples
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn run_in_shell(shop: &Shop, line: &str) -> Output {
    let programs = Path::new(KITSTATION).parent().unwrap();
    let usual_path = std::env::var("PATH").unwrap();
    Command::new("sh")
        .args(["-c", &format!("{line} 2>&1")])
        .current_dir(shop.path(""))
        .env("PATH", format!("{}:{usual_path}", programs.display()))
        .stdin(Stdio::null())
        .output()
        .unwrap()
}

fn check_example(shop: &Shop, page: &Path, example: &Example) {
    let output = run_in_shell(shop, &example.line);
    let said = String::from_utf8_lossy(&output.stdout);
    let context = format!("{}: {}\n{said}", page.display(), example.line);
    let said = squeezed(&said);
    for fragment in example.shown.split(['\n', '…']) {
        assert!(said.contains(&squeezed(fragment)), "{context}");
    }
    let should_succeed = !example.shown.contains("error:");
    assert_eq!(output.status.success(), should_succeed, "{context}");
}

/// Returns how many commands ran.
fn run_page(page: &Path) -> usize {
    let shop = Shop::empty().with_samples();
    let mut daemon = None;
    let mut count = 0;
    for block in blocks(&fs::read_to_string(page).unwrap()) {
        if let Some((_, name)) = block.kind.split_once("file=") {
            shop.write(name, block.body);
        }
        for example in examples(&block) {
            count += 1;
            match example.line.as_str() {
                "kitstation run &" => daemon = Some(shop.start()),
                "kill %1" => {
                    let status = daemon.take().unwrap().stop(Signal::TERM);
                    assert!(status.success());
                }
                _ => check_example(&shop, page, &example),
            }
        }
    }
    count
}

#[test]
fn the_commands_in_the_docs_do_what_the_docs_show() {
    gauge_sim();
    let mut runs = Vec::new();
    let mut count = 0;
    for page in pages() {
        runs.push(std::thread::spawn(move || run_page(&page)));
    }
    // All are joined before any is judged, so that no page's daemon is left running.
    let outcomes: Vec<_> = runs.into_iter().map(|run| run.join()).collect();
    for outcome in outcomes {
        count += outcome.unwrap();
    }
    assert!(count > 20, "{count}");
}

fn anchor_of(heading: &str) -> String {
    let title = heading.trim_start_matches(['#', ' ']);
    let mut anchor = title.to_lowercase().replace(' ', "-");
    anchor.retain(|letter| letter.is_alphanumeric() || letter == '-');
    anchor
}

fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let path = if file.is_empty() {
        page.into()
    } else {
        page.with_file_name(file)
    };
    let Ok(target) = fs::read(path) else {
        return false;
    };
    if anchor.is_empty() {
        return true;
    }
    let target = String::from_utf8_lossy(&target);
    target
        .lines()
        .any(|line| line.starts_with('#') && anchor_of(line) == anchor)
}

#[test]
fn every_link_in_the_docs_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for rest in text.split("](").skip(1) {
            let link = rest.split(')').next().unwrap();
            assert!(leads_somewhere(&page, link), "{}: {link}", page.display());
        }
    }
}

#[test]
fn the_operators_page_shows_the_real_screen() {
    let snapshot =
        include_str!("../../src/terminal/tests/snapshots/kitstation__terminal__tests__readme.snap");
    let mut screen = Vec::new();
    for line in snapshot.lines() {
        if let Some(row) = line.strip_prefix('"') {
            screen.push(row.trim_end_matches(['"', ' ']));
        }
    }
    assert_eq!(screen.len(), 24);
    let page = include_str!("../../docs/operator.md");
    assert!(page.contains(&screen.join("\n")));
}
