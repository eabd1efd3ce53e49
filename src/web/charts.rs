//! The page of statistics and control charts.

use anyhow::Result;
use axum::response::Response;
use jiff::Timestamp;
use maud::html;

use super::context::PageContext;
use super::filter_form::filter_form;
use crate::report::Overview;
use crate::store::Page;

/// With no period, the charts cover this many kits.
const CHARTED_KITS: usize = 500;

pub fn page(context: &PageContext) -> Result<Response> {
    let reader = context.reader()?;
    let mut filter = context.filter()?;
    if filter.from.is_none() {
        let newest = reader.kits(&filter, Page::NEWEST, CHARTED_KITS)?;
        if let Some(oldest) = newest.get(CHARTED_KITS - 1) {
            filter.from = Some(oldest.confirmed_at);
        }
    }
    let overview = Overview::new(&reader, &filter, Default::default(), Timestamp::now())?;
    let document = overview.document("Charts", &context.site.name, &context.zone);
    let content = html! {
        (document.title_block())
        (filter_form(&context.query, &reader, html! {})?)
        (document.body())
    };
    Ok(context.page("Charts", content))
}
