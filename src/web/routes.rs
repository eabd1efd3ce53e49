//! Which function makes which page.

use std::sync::Arc;

use anyhow::Result;
use axum::Router;
use axum::extract::{Query, State};
use axum::http::StatusCode;
use axum::middleware::from_fn_with_state;
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get};

use super::context::PageContext;
use super::guard::guard;
use super::query::{AddressError, PageQuery};
use super::site::Site;
use super::{charts, download, live, log, trace};

type MakePage = fn(&PageContext) -> Result<Response>;

const PAGES: [(&str, MakePage); 7] = [
    ("/", live::page),
    ("/log", log::kits),
    ("/events", log::events),
    ("/charts", charts::page),
    ("/report", charts::shift_report),
    ("/trace", trace::page),
    ("/export", download::file),
];

pub fn router(site: Arc<Site>) -> Router {
    let mut router = Router::new();
    for (path, make) in PAGES {
        router = router.route(path, handler(path, make));
    }
    router
        .fallback(handler("", no_such_page))
        .layer(from_fn_with_state(Arc::clone(&site), guard))
        .with_state(site)
}

fn handler(path: &'static str, make: MakePage) -> MethodRouter<Arc<Site>> {
    get(
        move |State(site): State<Arc<Site>>, Query(query): Query<PageQuery>| {
            respond(PageContext::new(site, path, query), make)
        },
    )
}

/// Pages read the database, which blocks, so they are made on other threads.
async fn respond(context: PageContext, make: MakePage) -> Response {
    let making = tokio::task::spawn_blocking(move || match make(&context) {
        Ok(response) => response,
        Err(error) => context.error_page(&error),
    });
    match making.await {
        Ok(response) => response,
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

fn no_such_page(_: &PageContext) -> Result<Response> {
    Err(AddressError::NoSuchPage.into())
}
