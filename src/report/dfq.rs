//! The kit log in the Q-DAS transfer format. It has not been tried against Q-DAS software itself.
//!
//! Each distinct set of limits is one DFQ part. One part is written in row notation, which every
//! reader knows; several need key notation.

use std::io::Write;
use std::sync::Arc;

use anyhow::Result;
use indexmap::IndexSet;
use jiff::tz::TimeZone;

use crate::recipe::{Limits, Recipe, Size, Unit};
use crate::store::{Filter, LoggedKit, Reader};

const BETWEEN_CHARACTERISTICS: &str = "\x0f";
const BETWEEN_FIELDS: &str = "\x14";

#[derive(PartialEq, Eq, Hash)]
struct Characteristic {
    name: String,
    /// The part whose serial goes with it; `None` for a closing link.
    part: Option<String>,
    unit: Unit,
    nominal: Size,
    limits: Limits,
}

fn layout(recipe: &Recipe) -> (String, Vec<Characteristic>) {
    let dimensions = recipe.measured().map(|(part, dimension)| Characteristic {
        name: dimension.name.clone(),
        part: Some(recipe.parts[part].name.clone()),
        unit: dimension.unit,
        nominal: dimension.nominal,
        limits: dimension.limits,
    });
    let closings = recipe.judged().map(|(closing, goal)| Characteristic {
        name: closing.name.clone(),
        part: None,
        unit: closing.unit,
        nominal: goal.target,
        limits: goal.limits,
    });
    (recipe.name.clone(), dimensions.chain(closings).collect())
}

fn cut(text: &str, most: usize) -> String {
    text.chars().take(most).collect()
}

pub fn write(
    reader: &Reader,
    filter: &Filter,
    versions: &[(i64, Arc<Recipe>)],
    zone: &TimeZone,
    mut file: impl Write,
) -> Result<u64> {
    let mut layouts = IndexSet::new();
    let layout_of: std::collections::HashMap<i64, usize> = versions
        .iter()
        .map(|(version, recipe)| (*version, layouts.insert_full(layout(recipe)).0))
        .collect();
    let mut is_ascii = layouts
        .iter()
        .all(|(name, all)| name.is_ascii() && all.iter().all(|one| one.name.is_ascii()));
    reader.each_kit(filter, |logged| {
        is_ascii &= logged
            .kit
            .serials
            .values()
            .flatten()
            .all(|serial| serial.is_ascii());
        Ok(())
    })?;
    // No field names the encoding, so anything beyond ASCII needs the mark.
    write!(
        file,
        "{}K0100 {}\r\n",
        if is_ascii { "" } else { "\u{feff}" },
        layouts.iter().map(|(_, all)| all.len()).sum::<usize>()
    )?;
    let (mut first, mut count) = (1, 0);
    for ((name, characteristics), part) in layouts.iter().zip(1_usize..) {
        write!(
            file,
            "K1001/{part} {}\r\nK1002/{part} {}\r\n",
            cut(name, 30),
            cut(name, 80)
        )?;
        for (one, index) in characteristics.iter().zip(first..) {
            let (unit, decimals) = (
                one.unit.to_string().replace('µ', "u"),
                one.unit.decimals() + 1,
            );
            let keys = [
                (2001, index.to_string()),
                (2002, cut(&one.name, 80)),
                (2004, "0".into()),
                (2022, decimals.to_string()),
                (2142, unit),
            ];
            let limits = [
                (2101, one.nominal),
                (2110, one.limits.min),
                (2111, one.limits.max),
            ]
            .map(|(key, size)| (key, size.padded(decimals)));
            keys.into_iter()
                .chain(limits)
                .try_for_each(|(key, value)| write!(file, "K{key}/{index} {value}\r\n"))?;
        }
        // Readers take values for those of the part that was described last.
        reader.each_kit(filter, |logged| {
            if layout_of.get(&logged.recipe_version) == Some(&(part - 1)) {
                count += 1;
                write_kit(
                    &mut file,
                    &logged,
                    characteristics,
                    (layouts.len() > 1).then_some(first),
                    zone,
                )?;
            }
            Ok(())
        })?;
        first += characteristics.len();
    }
    file.flush()?;
    Ok(count)
}

/// In key notation from the index `keyed_from`, or else as a row.
fn write_kit(
    file: &mut impl Write,
    logged: &LoggedKit,
    characteristics: &[Characteristic],
    keyed_from: Option<usize>,
    zone: &TimeZone,
) -> Result<()> {
    let (kit, time) = (
        &logged.kit,
        zone.to_datetime(logged.confirmed_at)
            .strftime("%d.%m.%Y/%H:%M:%S")
            .to_string(),
    );
    let value = |one: &Characteristic| {
        kit.values
            .get(&one.name)
            .or(kit.fit.closing.get(&one.name))
            .map_or(String::new(), |size| size.padded(one.unit.decimals()))
    };
    if keyed_from.is_none() {
        let fields =
            |one| [&value(one), "0", &time, "0", &format!("#{}", kit.number)].join(BETWEEN_FIELDS);
        write!(
            file,
            "{}\r\n",
            characteristics
                .iter()
                .map(fields)
                .collect::<Vec<_>>()
                .join(BETWEEN_CHARACTERISTICS)
        )?;
    }
    for (one, index) in characteristics.iter().zip(keyed_from.unwrap_or(1)..) {
        if keyed_from.is_some() {
            write!(
                file,
                "K0001/{index} {}\r\nK0002/{index} 0\r\nK0004/{index} {time}\r\nK0006/{index} #{}\r\n",
                value(one),
                kit.number
            )?;
        }
        if let Some(serial) = one
            .part
            .as_ref()
            .and_then(|part| kit.serials.get(part)?.as_ref())
        {
            // An identity has 40 characters, so a longer serial goes as text.
            write!(
                file,
                "{}/{index} {serial}\r\n",
                if serial.chars().count() <= 40 {
                    "K0014"
                } else {
                    "K0009"
                }
            )?;
        }
    }
    Ok(())
}
