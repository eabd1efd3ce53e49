use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::Output;
use super::output::remark;
use super::shift::Who;
use crate::formats::LogEntry;
use crate::import::{Options, read_pieces};
use crate::station::{Command, Measured, label};

#[derive(clap::Args)]
pub struct Args {
    /// Files of measured sizes
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Import them even if their sizes are those of an earlier import
    #[arg(long)]
    again: bool,
    #[command(flatten)]
    who: Who,
    #[command(flatten)]
    reading: Options,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let mut client = args.who.connect()?;
    let station = args.who.station.read()?.1.station()?;
    let (recipe, mut pieces) = (&station.recipe, Vec::new());
    let supply = read_pieces(recipe, &args.files, &args.reading, &mut remark)?;
    for (index, (part, own)) in recipe.parts.iter().zip(&supply.parts).enumerate() {
        let is_good = |&piece: &usize| {
            recipe
                .dimensions_of(index)
                .zip(own.values(piece))
                .all(|(dimension, &value)| dimension.limits.contains(value))
        };
        let (good, room) = ((0..own.len()).filter(is_good).count(), station.room(index));
        ensure!(
            good <= room,
            "{} cells are free for {good} good pieces of {}; import fewer, or use `match`. Nothing was imported",
            room,
            part.name
        );
        pieces.extend((0..own.len()).map(|piece| {
            Measured {
                part: part.name.clone(),
                serial: own.serial(piece).map(Into::into),
                values: recipe
                    .dimensions_of(index)
                    .map(|dimension| dimension.name.clone())
                    .zip(own.values(piece).iter().copied())
                    .collect(),
            }
        }));
    }
    let reply = client.send(Command::Import {
        pieces,
        again: args.again,
    })?;
    if let Some(error) = reply.error {
        bail!("{error}");
    }
    // The station answers for the pieces in the order sent.
    let names = supply
        .parts
        .iter()
        .enumerate()
        .flat_map(|(part, own)| (0..own.len()).map(move |piece| (part, piece)));
    let fates = reply.events.iter().filter_map(|event| match event {
        LogEntry::Placed { piece, .. } => Some(Some(piece.cell)),
        LogEntry::Rejected { .. } => Some(None),
        _ => None,
    });
    let list: Vec<_> = names
        .zip(fates)
        .map(|((part, piece), cell)| {
            (
                &recipe.parts[part].name,
                supply.name(part, piece),
                supply.parts[part].values(piece),
                cell,
            )
        })
        .collect();
    let entries: Vec<_> = list.iter().map(|(part, name, _, cell)| serde_json::json!({"part": part, "name": name, "cell": cell, "rejected": cell.is_none()})).collect();
    out.json(&serde_json::json!({"ok": true, "pieces": entries, "task": reply.task}))?;
    out.table(list.iter().map(|(part, name, values, cell)| {
        let sizes: Vec<String> = values.iter().map(ToString::to_string).collect();
        vec![
            label(part, Some(name)),
            sizes.join(", "),
            cell.map_or("REJECT".into(), |cell| format!("PUT IN {cell}")),
        ]
    }))?;
    reply
        .task
        .iter()
        .try_for_each(|task| out.say(format!("Next: {} - {}", task.headline, task.detail)))
}
