//! The rack and the gauges as they are now. The page reloads itself, and so needs no script.

use std::sync::Arc;

use anyhow::Result;
use axum::response::Response;
use jiff::Timestamp;
use maud::{Markup, html};

use super::log::kit_table;
use super::pages::Visit;
use crate::report::{Document, Tone, local};
use crate::socket::{Client, Snapshot};
use crate::station::Cell;
use crate::store::{Filter, Page};

const RELOAD_SECONDS: u32 = 3;
const RECENT_KITS: usize = 5;

pub fn page(visit: &Visit) -> Result<Response> {
    let (reader, now) = (visit.reader()?, Timestamp::now());
    let running = Client::connect(&visit.site.data_dir)
        .and_then(|mut client| client.status())
        .ok();
    let snapshot = match &running {
        Some(snapshot) => Arc::clone(snapshot),
        None => Arc::new(Snapshot::new(
            &visit.site.name,
            &reader.station()?,
            Vec::new(),
            now,
        )),
    };
    let (recipe, counts) = (&snapshot.recipe, snapshot.counts);
    let mut document = Document::new(
        &recipe.name,
        format!(
            "{}, {} matching, as of {}",
            recipe.mode.word(),
            recipe.method.word(),
            local(now, &visit.zone)
        ),
    );
    if running.is_none() {
        document.verdict(
            Tone::Bad,
            "The station is not running. This is the rack as it was left.",
        );
    }
    snapshot
        .alarm
        .iter()
        .for_each(|alarm| document.verdict(Tone::Bad, format!("At the station, {alarm}.")));
    snapshot
        .warnings
        .iter()
        .for_each(|warning| document.verdict(Tone::Caution, warning));
    document.figures([
        ("Next step", snapshot.task.headline.clone()),
        ("Kits", counts.kits.to_string()),
        ("Parts rejected", counts.rejected.to_string()),
        (
            "Operator",
            snapshot.operator.clone().unwrap_or("not signed in".into()),
        ),
    ]);
    if !snapshot.gauges.is_empty() {
        let state = |gauge: &crate::socket::GaugeView| {
            [
                gauge.name.clone(),
                if gauge.connected {
                    "connected"
                } else {
                    "NOT CONNECTED"
                }
                .into(),
                gauge.message.clone().unwrap_or_default(),
            ]
        };
        document.table(["gauge", "state", ""], snapshot.gauges.iter().map(state));
    }
    let content = html! {
        (document.title_block())
        (document.body())
        h2 { "Latest kits" }
        (kit_table(visit, &reader, &reader.kits(&Filter::default(), Page::NEWEST, RECENT_KITS)?)?)
        @for (shelf, part) in recipe.parts.iter().enumerate() {
            h2 { "Rack: " (part) }
            div.rack { @for number in 1..=recipe.cells { (cell(&snapshot, Cell { shelf, number })) } }
        }
    };
    visit.page(
        "Live",
        html! { meta http-equiv="refresh" content=(RELOAD_SECONDS); },
        content,
    )
}

fn cell(snapshot: &Snapshot, cell: Cell) -> Markup {
    let (piece, is_blocked) = (snapshot.piece_in(cell), snapshot.blocked.contains(&cell));
    let is_offered = snapshot
        .kit
        .as_ref()
        .is_some_and(|kit| kit.cell_list().contains(&cell));
    html! {
        div.full[piece.is_some()].offered[is_offered].blocked[is_blocked] title=[piece.and_then(|piece| piece.serial.as_ref())] {
            b { (cell.to_string()) @if is_offered { " take" } }
            @if is_blocked { "blocked" }
            @for (name, value) in piece.iter().flat_map(|piece| &piece.values) {
                (value.padded(snapshot.dimension(name).map_or(0, |dimension| dimension.unit.decimals()))) " "
            }
        }
    }
}
