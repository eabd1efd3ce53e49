//! Kits and events as lines of a log, and a trace as a record.

use jiff::tz::TimeZone;

use super::time::local;
use super::{Document, Tone};
use crate::recipe::{Limits, Recipe, Size, Verdict};
use crate::station::{Outcome, label};
use crate::store::{KitTrace, LoggedEvent, LoggedKit, LoggedReading, PieceTrace, Trace};

pub const KIT_HEADER: [&str; 6] = ["kit", "time", "closing", "verdict", "parts", "operator"];
pub const EVENT_HEADER: [&str; 3] = ["time", "operator", "event"];

pub fn kit_line(logged: &LoggedKit, recipe: &Recipe, zone: &TimeZone) -> [String; 6] {
    let kit = &logged.kit;
    let parts: Vec<String> = kit
        .cells
        .iter()
        .map(|(part, cell)| {
            label(
                &cell.to_string(),
                kit.serials.get(part).and_then(Option::as_deref),
            )
        })
        .collect();
    let closing = [vec![kit.fit.show(recipe).as_str()], kit.fit.instructions()]
        .concat()
        .join(", ");
    [
        kit.number.to_string(),
        local(logged.confirmed_at, zone),
        closing,
        kit.fit.verdict.words().into(),
        parts.join(" + "),
        logged.operator.clone().unwrap_or_default(),
    ]
}

pub fn event_line(logged: &LoggedEvent, zone: &TimeZone) -> [String; 3] {
    [
        local(logged.at, zone),
        logged.operator.clone().unwrap_or_default(),
        logged.text.clone(),
    ]
}

pub fn trace(station: &str, asked: &str, trace: &Trace, zone: &TimeZone) -> Document {
    let title = if let [only] = &trace.kits[..] {
        format!("Record of kit {}", only.logged.kit.number)
    } else {
        format!("Record of {asked}")
    };
    let mut document = Document::new(title, station);
    trace
        .kits
        .iter()
        .for_each(|traced| kit_record(&mut document, traced, trace.kits.len() > 1, zone));
    for traced @ PieceTrace {
        piece, taken_out, ..
    } in &trace.pieces
    {
        document.heading(piece.label());
        document.verdict(
            Tone::Caution,
            taken_out
                .as_ref()
                .map_or(format!("In the rack, in {}.", piece.cell), |reason| {
                    format!("Taken out of {}: {reason}.", piece.cell)
                }),
        );
        readings(&mut document, traced.readings.iter(), zone);
    }
    if !trace.readings.is_empty() {
        document.heading(format!("Readings of {asked} that gave no cell"));
        readings(&mut document, trace.readings.iter(), zone);
    }
    document
}

fn kit_record(
    document: &mut Document,
    traced: &KitTrace,
    is_one_of_several: bool,
    zone: &TimeZone,
) {
    let (logged, kit, recipe) = (&traced.logged, &traced.logged.kit, &traced.recipe);
    if is_one_of_several {
        document.heading(format!("Kit {}", kit.number));
    }
    let tone = if kit.fit.verdict == Verdict::Good {
        Tone::Good
    } else {
        Tone::Bad
    };
    document.verdict(
        tone,
        format!(
            "{}: {}",
            kit.fit.verdict.words(),
            [vec![kit.fit.show(recipe).as_str()], kit.fit.instructions()]
                .concat()
                .join(", ")
        ),
    );
    for logged in traced.pieces.iter().flat_map(|piece| &piece.readings) {
        let reading = &logged.reading;
        if reading.outcome == Outcome::Struck {
            let name = &reading.dimension;
            document.verdict(
                Tone::Bad,
                format!("Its {name} reading has been struck out, so this verdict may be wrong."),
            );
        }
    }
    document.figures([
        (
            "Confirmed",
            format!(
                "{} {}",
                local(logged.confirmed_at, zone),
                zone.to_offset_info(logged.confirmed_at).abbreviation()
            ),
        ),
        (
            "Operator",
            logged.operator.clone().unwrap_or("not signed in".into()),
        ),
        (
            "Recipe",
            format!("{} (version {})", logged.recipe, logged.recipe_version),
        ),
    ]);
    let row = |piece: [String; 3],
               name: &str,
               value: Option<&Size>,
               limits: Limits,
               unit: crate::recipe::Unit| {
        let [part, serial, cell] = piece;
        [
            name.into(),
            value.map_or(String::new(), |&value| unit.show(value)),
            limits.show(unit),
            part,
            serial,
            cell,
        ]
    };
    let dimensions = recipe.measured().map(|(part, dimension)| {
        let part = &recipe.parts[part].name;
        let piece = [
            part.clone(),
            kit.serials.get(part).cloned().flatten().unwrap_or_default(),
            kit.cells
                .get(part)
                .map_or(String::new(), ToString::to_string),
        ];
        row(
            piece,
            &dimension.name,
            kit.values.get(&dimension.name),
            dimension.limits,
            dimension.unit,
        )
    });
    let closings = recipe.judged().map(|(closing, goal)| {
        row(
            Default::default(),
            &closing.name,
            kit.fit.closing.get(&closing.name),
            goal.limits,
            closing.unit,
        )
    });
    document.table(
        ["size", "value", "limits then", "part", "serial", "cell"],
        dimensions.chain(closings),
    );
    document.heading("Readings");
    readings(
        document,
        traced.pieces.iter().flat_map(|piece| &piece.readings),
        zone,
    );
    if !traced.corrections.is_empty() {
        document.heading("Corrections");
        document.table(
            EVENT_HEADER,
            traced
                .corrections
                .iter()
                .map(|event| event_line(event, zone)),
        );
    }
}

fn readings<'a>(
    document: &mut Document,
    all: impl Iterator<Item = &'a LoggedReading> + Clone,
    zone: &TimeZone,
) {
    let row = |LoggedReading {
                   reading,
                   at,
                   operator,
                   ..
               }: &LoggedReading| {
        let (gauge, frame) = reading
            .source
            .as_ref()
            .map_or(("typed".into(), String::new()), |source| {
                (source.gauge.clone(), source.frame.clone())
            });
        let offset = reading
            .source
            .as_ref()
            .filter(|source| source.offset != Size::ZERO)
            .map(|source| format!("offset {}", source.offset));
        let warmth = reading
            .temperature
            .map(|celsius| format!("from {celsius} °C"));
        let outcome = (reading.outcome != Outcome::Accepted)
            .then(|| format!("{:?}", reading.outcome).to_uppercase());
        let raw = (reading.raw != reading.value).then(|| format!("read {}", reading.raw));
        let notes = [outcome, raw, offset, warmth]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(", ");
        [
            reading.dimension.clone(),
            reading.value.to_string(),
            local(*at, zone),
            gauge,
            frame,
            operator.clone().unwrap_or_default(),
            notes,
            reading.id.to_string(),
        ]
    };
    document.table(
        [
            "dimension",
            "value",
            "time",
            "gauge",
            "raw frame",
            "operator",
            "notes",
            "reading",
        ],
        all.clone().map(row),
    );
    let masterings: Vec<_> = all
        .flat_map(|logged| &logged.masterings)
        .map(|event| event_line(event, zone))
        .collect();
    if !masterings.is_empty() {
        document.table(
            ["time", "operator", "mastering before and after"],
            masterings,
        );
    }
}
