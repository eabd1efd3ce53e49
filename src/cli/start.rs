//! `start`: the station and its screen in one step.

use std::io;

use anyhow::{Result, ensure};

use super::{Output, StationFile, first_questions};
use crate::daemon::{Config, Daemon};
use crate::socket::Client;
use crate::terminal::{self, Extras, Language};

pub fn run(args: &super::run::Args, out: &mut Output) -> Result<()> {
    let station = &args.station;
    ensure!(
        terminal::is_available(),
        "this needs a terminal; to run the station with no screen, use `kitstation run`"
    );
    if station.config.symlink_metadata().is_err() {
        first_questions::ask(&station.config, &mut io::stdin().lock(), &mut io::stdout())?;
    }
    let config = station.load()?;
    let language = language_of(&config)?;
    let data_dir = config.data_dir.clone();
    let screen = |holds_the_station| {
        let extras = Extras {
            holds_the_station,
            ..Extras::default()
        };
        terminal::run(&data_dir, language, &extras)
    };
    if Client::connect(&data_dir).is_ok() {
        screen(false)?;
        return out.say("The station was running already, and it goes on running.");
    }
    Daemon::start(config, args.keep_recipe)?.serve_during(|| screen(true))?;
    out.say("The station has stopped. Its next start goes on with the rack as it is.")
}

/// `ui`: only the screen.
pub fn open_screen(station: &StationFile) -> Result<()> {
    let config = station.load()?;
    terminal::run(&config.data_dir, language_of(&config)?, &Extras::default())
}

fn language_of(config: &Config) -> Result<Language> {
    Ok(Language::new(&config.languages()?, config.language()))
}
