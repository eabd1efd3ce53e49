//! The page that traces a kit or a serial.

use anyhow::Result;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use maud::{Markup, html};

use super::context::PageContext;
use crate::report;

pub fn page(context: &PageContext) -> Result<Response> {
    let search = context.query.search.trim();
    let found = match context.query.kit {
        Some(number) => context.reader()?.trace(Some(number), None)?,
        None if search.is_empty() => return Ok(start_page(context)),
        None => context.reader()?.trace_either(search)?,
    };
    if found.is_empty() {
        return Ok(nothing_found(context, search));
    }
    let document = report::trace(&context.site.name, search, &found, &context.zone);
    let content = html! {
        (document.title_block())
        (document.body())
    };
    Ok(context.page(&document.title, content))
}

fn start_page(context: &PageContext) -> Response {
    let content = html! {
        h1 { "Trace" }
        p.subtitle { "What went into a kit, or where a part went." }
        (search_form(""))
    };
    context.page("Trace", content)
}

fn nothing_found(context: &PageContext, search: &str) -> Response {
    let content = html! {
        h1 { "Trace" }
        (search_form(search))
        p.verdict { "No confirmed kit and no part has this number or serial." }
    };
    (StatusCode::NOT_FOUND, context.page("Trace", content)).into_response()
}

fn search_form(search: &str) -> Markup {
    html! {
        form {
            label {
                "Kit number or serial"
                input name="q" value=(search) required;
            }
            button { "Trace" }
        }
    }
}
