//! `republish`: sends the log to the MQTT broker again, from a given event.

use anyhow::{Result, bail};

use super::{Output, StationFile};
use crate::socket::Service;

#[derive(clap::Args)]
pub struct Args {
    /// The first event to send: a message's `sequence`, or 1 for the whole log
    event: u64,
    #[command(flatten)]
    station: StationFile,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let from = args.event;
    if let Some(error) = args
        .station
        .connect()?
        .send(Service::Republish { from })?
        .error
    {
        bail!(error);
    }
    out.say(format!("The broker will get the log from event {from} on."))
}
