//! Runs the docs. A block marked `file=NAME` is written to that file. In a `console` block each
//! `$` line is run, beside copies of the files in `config`, and the lines under it must be in its output.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::{KITSTATION, PROJECT, Shop, gauge_sim};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(Path::new(PROJECT).join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([Path::new(PROJECT).join("README.md")])
        .collect()
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Returns how many commands ran.
fn run_page(page: &Path) -> usize {
    let (shop, mut daemon, mut count) = (Shop::empty().with_samples(), None, 0);
    let search_path = format!(
        "{}:{}",
        Path::new(KITSTATION).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    for (kind, body) in fs::read_to_string(page)
        .unwrap()
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
    {
        if let Some((_, name)) = kind.split_once("file=") {
            shop.write(name, body);
        }
        for step in format!("\n{body}")
            .split("\n$ ")
            .skip(1)
            .filter(|_| kind == "console")
        {
            let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
            count += 1;
            match line {
                "kitstation run &" => daemon = Some(shop.start()),
                "kill %1" => assert!(
                    daemon
                        .take()
                        .unwrap()
                        .stop(rustix::process::Signal::TERM)
                        .success()
                ),
                _ => {
                    let mut shell = Command::new("sh");
                    let output = shell
                        .args(["-c", &format!("{line} 2>&1")])
                        .current_dir(shop.path(""))
                        .env("PATH", &search_path)
                        .stdin(Stdio::null())
                        .output()
                        .unwrap();
                    let said = String::from_utf8_lossy(&output.stdout);
                    let is_as_shown = expected
                        .split(['\n', '…'])
                        .all(|part| squeezed(&said).contains(&squeezed(part)));
                    assert!(
                        is_as_shown && output.status.success() != expected.contains("error:"),
                        "{}: {line}\n{said}",
                        page.display()
                    );
                }
            }
        }
    }
    count
}

#[test]
fn the_commands_in_the_docs_do_what_the_docs_show() {
    gauge_sim();
    let pages = pages();
    let count: usize = std::thread::scope(|scope| {
        pages
            .iter()
            .map(|page| scope.spawn(|| run_page(page)))
            .collect::<Vec<_>>()
            .into_iter()
            .map(|run| run.join().unwrap())
            .sum()
    });
    assert!(count > 20, "{count}");
}

#[test]
fn every_link_in_the_docs_leads_somewhere() {
    for page in pages() {
        for link in fs::read_to_string(&page)
            .unwrap()
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = fs::read(if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            })
            .unwrap_or_else(|_| panic!("{}: {link}", page.display()));
            let slug = |heading: &str| {
                heading
                    .trim_start_matches(['#', ' '])
                    .to_lowercase()
                    .replace(' ', "-")
                    .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
            };
            assert!(
                anchor.is_empty()
                    || String::from_utf8_lossy(&target)
                        .lines()
                        .any(|line| line.starts_with('#') && slug(line) == anchor),
                "{}: {link}",
                page.display()
            );
        }
    }
}

#[test]
fn the_readme_shows_the_real_screen() {
    let readme = fs::read_to_string(Path::new(PROJECT).join("README.md")).unwrap();
    let snapshot =
        include_str!("../../src/terminal/snapshots/kitstation__terminal__tests__readme.snap");
    let screen: Vec<&str> = snapshot
        .lines()
        .filter_map(|line| line.strip_prefix('"'))
        .map(|line| line.trim_end_matches(['"', ' ']))
        .collect();
    assert!(screen.len() == 24 && readme.contains(&screen.join("\n")));
}
