//! The kit log and the event log, with filters and paging.

use anyhow::Result;
use axum::response::Response;
use maud::{Markup, html};

use super::pages::{Asked, Visit};
use crate::recipe::Verdict;
use crate::report::{EVENT_HEADER, FileFormat, KIT_HEADER, event_line, kit_line};
use crate::store::{Events, LoggedKit, Page, Reader};

const ROWS: usize = 50;

fn choice(label: &str, name: &str, chosen: &str, options: &[(&str, &str)]) -> Markup {
    html! { label { (label) select name=(name) { @for (value, words) in options { option value=(value) selected[*value == chosen] { (words) } } } } }
}

pub fn filters(visit: &Visit, reader: &Reader, more: Markup) -> Result<Markup> {
    let (asked, names) = (&visit.asked, reader.recipe_names()?);
    let recipes: Vec<(&str, &str)> = [("", "all")]
        .into_iter()
        .chain(names.iter().map(|name| (name.as_str(), name.as_str())))
        .collect();
    Ok(html! {
        form {
            label { "From" input name="from" value=(asked.from) placeholder="today, 06:00, 2026-03-16"; }
            label { "To" input name="to" value=(asked.to) placeholder="now"; }
            (choice("Recipe", "recipe", &asked.recipe, &recipes))
            label { "Operator" input name="operator" value=(asked.operator); }
            (more)
            button { "Show" }
        }
    })
}

/// One page of rows, newest first, and the links to its neighbours.
fn paged<T>(
    visit: &Visit,
    path: &str,
    key: fn(&T) -> u64,
    fetch: impl Fn(Page, usize) -> Result<Vec<T>>,
) -> Result<(Vec<T>, Markup)> {
    let mut rows = fetch(
        visit
            .asked
            .after
            .map(Page::After)
            .or(visit.asked.before.map(Page::Before))
            .unwrap_or(Page::NEWEST),
        ROWS,
    )?;
    rows.sort_by_key(|row| std::cmp::Reverse(key(row)));
    let beyond = |edge: Option<&T>, page: fn(u64) -> Page| -> Result<Option<u64>> {
        let Some(edge) = edge.map(key) else {
            return Ok(None);
        };
        Ok((!fetch(page(edge), 1)?.is_empty()).then_some(edge))
    };
    let (newer, older) = (
        beyond(rows.first(), Page::After)?,
        beyond(rows.last(), Page::Before)?,
    );
    let links = html! {
        @if rows.is_empty() { p { "Nothing matches these filters." } }
        p.links {
            @if newer.is_some() { a rel="prev" href=(visit.link(path, |asked| asked.after = newer)) { "← Newer" } }
            @if older.is_some() { a rel="next" href=(visit.link(path, |asked| asked.before = older)) { "Older →" } }
        }
    };
    Ok((rows, links))
}

pub fn kit_table(visit: &Visit, reader: &Reader, kits: &[LoggedKit]) -> Result<Markup> {
    Ok(html! {
        div.scroll { table.wide {
            thead { tr { @for title in KIT_HEADER { th { (title) } } } }
            tbody { @for logged in kits {
                @let [number, time, closing, verdict, parts, operator] = kit_line(logged, &*reader.recipe(logged.recipe_version)?, &visit.zone);
                tr {
                    td { a href={ "/trace?kit=" (number) } { (number) } }
                    td.whole { (time) } td.whole { (closing) }
                    td.whole.(if logged.kit.fit.verdict == Verdict::Good { "fine" } else { "alarm" }) { (verdict) }
                    td.whole { (parts) } td { (operator) }
                }
            } }
        } }
    })
}

pub fn kits(visit: &Visit) -> Result<Response> {
    let (reader, filter) = (visit.reader()?, visit.filter()?);
    let (kits, links) = paged(
        visit,
        "/log",
        |logged: &LoggedKit| logged.kit.number.0,
        |page, rows| Ok(reader.kits(&filter, page, rows)?),
    )?;
    let verdicts = choice(
        "Verdict",
        "verdict",
        &visit.asked.verdict,
        &[
            ("", "all"),
            ("good", "good"),
            ("out-of-limits", "out of limits"),
        ],
    );
    let download = |format, semicolon: bool| {
        visit.link("/export", |asked: &mut Asked| {
            (asked.format, asked.semicolon) = (Some(format), semicolon.then_some(true))
        })
    };
    let content = html! {
        h1 { "Kits" }
        (filters(visit, &reader, verdicts)?)
        p.links {
            "Download these kits:"
            a href=(download(FileFormat::Xlsx, false)) { "Excel" }
            a href=(download(FileFormat::Csv, false)) { "CSV" }
            a href=(download(FileFormat::Csv, true)) { "CSV with decimal commas" }
            a href=(download(FileFormat::Dfq, false)) { "Q-DAS" }
        }
        (kit_table(visit, &reader, &kits)?)
        (links)
    };
    visit.page("Kits", html! {}, content)
}

pub fn events(visit: &Visit) -> Result<Response> {
    let (reader, filter) = (visit.reader()?, visit.filter()?);
    let which = match visit.asked.kind.as_str() {
        "all" => Events::All,
        "rejected" => Events::OfKind("rejected"),
        "warning" => Events::OfKind("warning"),
        _ => Events::Notable,
    };
    let (events, links) = paged(
        visit,
        "/events",
        |logged: &crate::store::LoggedEvent| logged.id,
        |page, rows| Ok(reader.events(&filter, which, page, rows)?),
    )?;
    let kinds = choice(
        "Show",
        "kind",
        &visit.asked.kind,
        &[
            ("", "all but routine"),
            ("warning", "warnings"),
            ("rejected", "rejects"),
            ("all", "everything"),
        ],
    );
    let content = html! {
        h1 { "Events" }
        (filters(visit, &reader, kinds)?)
        div.scroll { table.wide {
            thead { tr { @for title in EVENT_HEADER { th { (title) } } } }
            tbody { @for [time, operator, text] in events.iter().map(|logged| event_line(logged, &visit.zone)) { tr { td.whole { (time) } td { (operator) } td { (text) } } } }
        } }
        (links)
    };
    visit.page("Events", html! {}, content)
}
