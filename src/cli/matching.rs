//! `match`: the station's own matching, on a file of sizes.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::Output;
use super::desk::cells_for_a_file;
use super::output::remark;
use crate::import::{self, Supply, read_kitting_recipe, read_pieces};
use crate::recipe::{Kitting, Method, Mode, Recipe};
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
    file_options: import::Options,
}

impl Args {
    /// The recipe's rules, with the flags in their place.
    fn rules(&self, mut rules: Kitting) -> Kitting {
        rules.mode = self.mode.unwrap_or(rules.mode);
        rules.method = self.method.unwrap_or(rules.method);
        rules.cells = match self.cells {
            Some(cells) => cells.into(),
            None => cells_for_a_file(rules.mode, rules.cells),
        };
        rules
    }

    /// Refuses an `--out` that cannot take a pick list, before the work is done.
    fn out_format(&self) -> Result<Option<FileFormat>> {
        let Some(path) = &self.out else {
            return Ok(None);
        };
        let format = FileFormat::of(path)?;
        ensure!(
            format != FileFormat::Dfq,
            "a pick list is written as .csv or .xlsx; change the ending of --out"
        );
        for file in &self.files {
            ensure!(
                !is_same_file(file, path),
                "--out names a file of sizes, which would be lost; choose another name"
            );
        }
        Ok(Some(format))
    }
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let recipe = read_kitting_recipe(&args.recipe)?;
    let rules = args.rules(recipe.kitting()?);
    let format = args.out_format()?;
    let options = import::Options {
        keeps_wild: true,
        ..args.file_options.clone()
    };
    let supply = read_pieces(&recipe, &args.files, &options, &mut remark)?;
    require_every_part(&recipe, &supply)?;

    let list = PickList::new(&recipe, &supply, rules, args.drain);
    if let Some(path) = &args.out {
        let rows = |add: &mut dyn FnMut(_) -> Result<()>| {
            for kit in 0..list.len() {
                add(list.row(kit))?;
            }
            Ok(())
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
        // Made as they are printed, since there may be a million.
        let rows = (0..list.len()).map(|kit| text_row(&list, kit));
        out.table(std::iter::once(list.header()).chain(rows))?;
        out.say("")?;
    }
    for line in list.summary() {
        out.say(line)?;
    }
    Ok(())
}

fn text_row(list: &PickList, kit: usize) -> Vec<String> {
    list.row(kit).iter().map(ToString::to_string).collect()
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    match (one.canonicalize(), other.canonicalize()) {
        (Ok(one), Ok(other)) => one == other,
        _ => false,
    }
}

fn require_every_part(recipe: &Recipe, supply: &Supply) -> Result<()> {
    for (part, pieces) in recipe.parts.iter().zip(&supply.parts) {
        if pieces.len() == 0 {
            let name = &recipe.dimensions[part.dimensions[0]].name;
            bail!(
                "the files hold no {name}; add its file, \
                 or name its column with --column {name}=TITLE"
            );
        }
    }
    Ok(())
}
