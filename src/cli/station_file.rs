//! The `--config` flag, and what a command reaches through it: settings, log and daemon.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::daemon::Config;
use crate::socket::Client;
use crate::store::Reader;

#[derive(Clone, clap::Args)]
pub struct StationFile {
    /// The station file
    #[arg(
        long,
        value_name = "FILE",
        env = "KITSTATION_CONFIG",
        default_value = "station.toml",
        display_order = 800
    )]
    pub config: PathBuf,
}

impl StationFile {
    pub fn load(&self) -> Result<Config> {
        Config::load(&self.config)
    }

    pub fn read(&self) -> Result<(Config, Reader)> {
        let config = self.load()?;
        let reader = Reader::open_or_explain(&config.database())?.context(
            "this station has never run, so it has no log; start it with `kitstation run`",
        )?;
        Ok((config, reader))
    }

    pub fn connect(&self) -> Result<Client> {
        Client::connect(&self.load()?.data_dir)
    }
}
