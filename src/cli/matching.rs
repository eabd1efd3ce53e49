//! `match`: the station's own matching, on a file of sizes.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::Output;
use super::output::remark;
use crate::import::{self, read_kitting_recipe, read_pieces};
use crate::recipe::{Kitting, Method, Mode};
use crate::report::{FileFormat, PickList, write_csv, write_whole, write_xlsx};

#[derive(clap::Args)]
pub struct Args {
    /// The recipe file
    recipe: PathBuf,
    /// Tables of sizes: long (dimension, serial, value) or wide (a column per dimension)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// In place of the recipe's mode
    #[arg(long)]
    mode: Option<Mode>,
    /// In place of the recipe's method
    #[arg(long)]
    method: Option<Method>,
    /// Cells per part [default: the recipe's; in discrete mode, the whole file is one batch]
    #[arg(long, value_parser = clap::value_parser!(u16).range(2..=1000))]
    cells: Option<u16>,
    /// In continuous mode, also use up the rack when the file ends
    #[arg(long)]
    drain: bool,
    /// Write the pick list to this .csv or .xlsx file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// CSV with semicolons and decimal commas
    #[arg(long, requires = "out")]
    semicolon: bool,
    #[command(flatten)]
    reading: import::Options,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let recipe = read_kitting_recipe(&args.recipe)?;
    let own = recipe.kitting().map_err(anyhow::Error::msg)?;
    let mode = args.mode.unwrap_or(own.mode);
    let cells = args.cells.map_or(
        if mode == Mode::Discrete {
            usize::MAX
        } else {
            own.cells
        },
        usize::from,
    );
    let rules = Kitting {
        mode,
        method: args.method.unwrap_or(own.method),
        cells,
        ..own
    };
    let format = args.out.as_deref().map(FileFormat::of).transpose()?;
    ensure!(
        format != Some(FileFormat::Dfq),
        "a pick list is written as .csv or .xlsx; change the ending of --out"
    );
    let is_input = |path: &PathBuf| {
        path.canonicalize().is_ok_and(|out| {
            args.files
                .iter()
                .any(|file| file.canonicalize().is_ok_and(|file| file == out))
        })
    };
    ensure!(
        !args.out.iter().any(is_input),
        "--out names a file of sizes, which would be lost; choose another name"
    );
    let supply = read_pieces(
        &recipe,
        &args.files,
        &import::Options {
            keeps_wild: true,
            ..args.reading.clone()
        },
        &mut remark,
    )?;
    if let Some(part) = supply.parts.iter().position(|pieces| pieces.len() == 0) {
        let name = &recipe.dimensions[recipe.parts[part].dimensions[0]].name;
        bail!(
            "the files hold no {name}; add its file, or name its column with --column {name}=TITLE"
        );
    }
    let list = PickList::new(&recipe, &supply, rules, args.drain);
    if let Some(path) = &args.out {
        let rows = |add: &mut dyn FnMut(_) -> Result<()>| {
            (0..list.len()).try_for_each(|kit| add(list.row(kit)))
        };
        write_whole(path, |file| match format {
            Some(FileFormat::Xlsx) => write_xlsx(file, &list.header(), rows),
            _ => write_csv(file, &list.header(), rows, args.semicolon),
        })?;
        out.say(format!("The pick list is in {}.", path.display()))?;
    }
    if out.wants_json {
        return out.json(&list);
    }
    if list.len() > 0 && args.out.is_none() {
        out.table([list.header()].into_iter().chain(
            (0..list.len()).map(|kit| list.row(kit).iter().map(ToString::to_string).collect()),
        ))?;
        out.say("")?;
    }
    list.summary().iter().try_for_each(|line| out.say(line))
}
