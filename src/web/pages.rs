//! The routes, and what all pages share.

use std::fs::File;
use std::io::{self, BufWriter, Seek};
use std::sync::Arc;

use anyhow::{Context, Result};
use axum::Router;
use axum::body::Body;
use axum::extract::{Query, State};
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{MethodRouter, get};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use maud::{Markup, html};
use serde::{Deserialize, Serialize};

use super::{Site, live, log};
use crate::recipe::Verdict;
use crate::report::{self, FileFormat, Overview, ScratchError, parse_period};
use crate::store::{DATABASE_FILE, Filter, Page, Reader};

/// With no period, the charts cover this many kits.
const CHARTED_KITS: usize = 500;
const NAVIGATION: [(&str, &str); 5] = [
    ("/", "Live"),
    ("/log", "Kits"),
    ("/events", "Events"),
    ("/charts", "Charts"),
    ("/trace", "Trace"),
];

/// The query of any page. A form sends its empty fields too, so empty means not given.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Asked {
    pub from: String,
    pub to: String,
    pub recipe: String,
    pub operator: String,
    pub verdict: String,
    pub kind: String,
    pub q: String,
    pub kit: Option<u64>,
    pub before: Option<u64>,
    pub after: Option<u64>,
    pub format: Option<FileFormat>,
    pub semicolon: Option<bool>,
}

/// The visitor's mistake, rather than the station's.
#[derive(Debug, thiserror::Error)]
#[error("{1}")]
struct Mistake(StatusCode, String);

pub struct Visit {
    pub site: Arc<Site>,
    pub asked: Asked,
    pub zone: TimeZone,
    path: &'static str,
}

pub fn router() -> Router<Arc<Site>> {
    type Make = fn(&Visit) -> Result<Response>;
    let pages: [(&str, Make); 6] = [
        ("/", live::page),
        ("/log", log::kits),
        ("/events", log::events),
        ("/charts", charts),
        ("/trace", trace),
        ("/export", export),
    ];
    let route = |path: &'static str, make: Make| -> MethodRouter<Arc<Site>> {
        get(
            async move |State(site): State<Arc<Site>>, Query(asked): Query<Asked>| {
                let visit = Visit {
                    site,
                    asked,
                    zone: TimeZone::system(),
                    path,
                };
                let made = tokio::task::spawn_blocking(move || {
                    make(&visit).unwrap_or_else(|error| visit.failure(&error))
                });
                made.await
                    .unwrap_or_else(|_| StatusCode::INTERNAL_SERVER_ERROR.into_response())
            },
        )
    };
    let missing = route("", |_| {
        Err(Mistake(
            StatusCode::NOT_FOUND,
            "there is no such page; use the links above".into(),
        )
        .into())
    });
    pages
        .into_iter()
        .fold(Router::new(), |router, (path, make)| {
            router.route(path, route(path, make))
        })
        .fallback(missing)
}

impl Visit {
    pub fn reader(&self) -> Result<Reader> {
        Reader::open(&self.site.data_dir.join(DATABASE_FILE))?
            .context("this station has never run; start it with `kitstation run`")
    }

    pub fn filter(&self) -> Result<Filter> {
        let given =
            |text: &'_ String| Some(text.trim().to_string()).filter(|text| !text.is_empty());
        let (asked, wrong) = (&self.asked, |cause| Mistake(StatusCode::BAD_REQUEST, cause));
        let period = parse_period(
            given(&asked.from).as_deref(),
            given(&asked.to).as_deref(),
            Timestamp::now(),
            &self.zone,
        )
        .map_err(|error| wrong(error.to_string()))?;
        let verdict = given(&asked.verdict).map(|word| {
            <Verdict as clap::ValueEnum>::from_str(&word, true)
                .map_err(|_| wrong("the verdict is good or out-of-limits".into()))
        });
        Ok(Filter {
            recipe: given(&asked.recipe),
            operator: given(&asked.operator),
            verdict: verdict.transpose()?,
            ..period
        })
    }

    /// A link that keeps the visitor's filters.
    pub fn link(&self, path: &str, change: impl FnOnce(&mut Asked)) -> String {
        let mut asked = Asked {
            before: None,
            after: None,
            ..self.asked.clone()
        };
        change(&mut asked);
        let query = serde_urlencoded::to_string(asked).unwrap_or_default();
        format!(
            "{path}?{}",
            query
                .split('&')
                .filter(|pair| !pair.ends_with('='))
                .collect::<Vec<_>>()
                .join("&")
        )
    }

    pub fn page(&self, title: &str, head: Markup, content: Markup) -> Result<Response> {
        let navigation = html! {
            nav { div { strong { (self.site.name) } @for (path, name) in NAVIGATION { a href=(path) aria-current=[(path == self.path).then_some("page")] { (name) } } } }
        };
        Ok(Html(report::page(
            &format!("{title} – {}", self.site.name),
            head,
            navigation,
            content,
        ))
        .into_response())
    }

    fn failure(&self, error: &anyhow::Error) -> Response {
        let status = error
            .downcast_ref::<Mistake>()
            .map_or(StatusCode::INTERNAL_SERVER_ERROR, |mistake| mistake.0);
        (
            status,
            self.page(
                "Not shown",
                html! {},
                html! { h1 { "Not shown" } p.verdict.bad { (format!("{error:#}")) } },
            )
            .ok()
            .unwrap_or_default(),
        )
            .into_response()
    }
}

fn charts(visit: &Visit) -> Result<Response> {
    let (reader, mut filter) = (visit.reader()?, visit.filter()?);
    if filter.from.is_none() {
        filter.from = reader
            .kits(&filter, Page::NEWEST, CHARTED_KITS)?
            .get(CHARTED_KITS - 1)
            .map(|oldest| oldest.confirmed_at);
    }
    let overview = Overview::new(&reader, &filter, Default::default(), Timestamp::now())?;
    let document = overview.document("Charts", &visit.site.name, &visit.zone);
    visit.page(
        "Charts",
        html! {},
        html! { (document.title_block()) (log::filters(visit, &reader, html! {})?) (document.body()) },
    )
}

fn trace(visit: &Visit) -> Result<Response> {
    let text = visit.asked.q.trim();
    let form = html! { form { label { "Kit number or serial" input name="q" value=(text) required; } button { "Trace" } } };
    if text.is_empty() && visit.asked.kit.is_none() {
        return visit.page(
            "Trace",
            html! {},
            html! { h1 { "Trace" } p.subtitle { "What went into a kit, or where a part went." } (form) },
        );
    }
    let found = match visit.asked.kit {
        Some(number) => visit.reader()?.trace(Some(number), None)?,
        None => visit.reader()?.trace_either(text)?,
    };
    if found.is_empty() {
        let page = visit.page(
            "Trace",
            html! {},
            html! { h1 { "Trace" } (form) p.verdict { "No confirmed kit and no part has this number or serial." } },
        )?;
        return Ok((StatusCode::NOT_FOUND, page).into_response());
    }
    let document = report::trace(&visit.site.name, text, &found, &visit.zone);
    visit.page(
        &document.title,
        html! {},
        html! { (document.title_block()) (document.body()) },
    )
}

/// Written whole before it is sent, so that a failure is an error and not a short file.
fn export_to_scratch_file(visit: &Visit, format: FileFormat) -> Result<File> {
    let mut writer = BufWriter::new(tempfile::tempfile()?);
    report::export(
        &visit.reader()?,
        &visit.filter()?,
        (format, visit.asked.semicolon == Some(true)),
        &visit.zone,
        &mut writer,
    )?;
    let mut file = writer
        .into_inner()
        .map_err(io::IntoInnerError::into_error)?;
    file.rewind()?;
    Ok(file)
}

/// The temporary file is the only one that a download writes.
fn blame_scratch_folder(error: anyhow::Error) -> anyhow::Error {
    match error.downcast::<io::Error>() {
        Ok(cause) => ScratchError::from(cause).into(),
        Err(other) => match other.downcast::<csv::Error>() {
            Ok(cause) => ScratchError::from(io::Error::from(cause)).into(),
            Err(other) => other,
        },
    }
}

fn export(visit: &Visit) -> Result<Response> {
    let format = visit.asked.format.unwrap_or(FileFormat::Csv);
    let file = export_to_scratch_file(visit, format).map_err(blame_scratch_folder)?;
    let (extension, kind) = match format {
        FileFormat::Csv => ("csv", "text/csv; charset=utf-8"),
        FileFormat::Xlsx => (
            "xlsx",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        ),
        FileFormat::Dfq => ("dfq", "application/octet-stream"),
    };
    let headers = [
        (header::CONTENT_TYPE, kind.into()),
        (header::CONTENT_LENGTH, file.metadata()?.len().to_string()),
        (
            header::CONTENT_DISPOSITION,
            format!("attachment; filename=\"kits.{extension}\""),
        ),
    ];
    Ok((
        headers,
        Body::from_stream(tokio_util::io::ReaderStream::new(
            tokio::fs::File::from_std(file),
        )),
    )
        .into_response())
}
