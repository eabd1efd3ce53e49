//! The operator's actions, each one request to the running station.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::{Output, StationFile};
use crate::recipe::{Size, parse_number};
use crate::socket::{Client, Reply, Request, Service};
use crate::station::{self, Cell};

#[derive(clap::Args)]
pub struct Who {
    #[command(flatten)]
    pub station: StationFile,
    /// The name for the log, in place of whoever is signed in
    #[arg(
        long,
        value_name = "NAME",
        env = "KITSTATION_OPERATOR",
        display_order = 801
    )]
    operator: Option<String>,
}

#[derive(clap::Args)]
pub struct OneCell {
    /// Such as A07
    cell: String,
    #[command(flatten)]
    who: Who,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Type in a reading
    Enter {
        /// A dimension of the recipe
        dimension: String,
        /// The size, with a point or a comma
        #[arg(allow_hyphen_values = true)]
        value: String,
        /// The part's serial
        #[arg(long)]
        serial: Option<String>,
        #[command(flatten)]
        who: Who,
    },
    /// Give the serial of the part that is measured next
    Scan {
        /// Any text; leading zeros are kept
        serial: String,
        /// The part that it belongs to [default: whichever is measured next]
        #[arg(long)]
        part: Option<String>,
        #[command(flatten)]
        who: Who,
    },
    /// Take a reading from a polled or streaming gauge
    Trigger {
        /// [default: the one that the station asks for]
        dimension: Option<String>,
        #[command(flatten)]
        who: Who,
    },
    /// Say that the offered kit has been taken out
    Confirm {
        /// The kit's number
        number: u64,
        #[command(flatten)]
        who: Who,
    },
    /// Take back the last reading or confirmation
    Undo(Who),
    /// Measure the part in a cell again
    Remeasure(OneCell),
    /// Take a dropped, missing or unwanted part off the record
    Remove {
        #[command(flatten)]
        cell: OneCell,
        /// For the log
        #[arg(long)]
        reason: Option<String>,
    },
    /// Declare a reading false, so that no statistic or piece keeps it
    Strike {
        /// The reading's number, from `trace` or `log --events`
        reading: u64,
        /// For the log
        #[arg(long)]
        reason: String,
        #[command(flatten)]
        who: Who,
    },
    /// Forget a scanned serial and a half-measured part
    Discard(Who),
    /// Stop using a broken cell
    Block(OneCell),
    /// Use a blocked cell again
    Unblock(OneCell),
    /// Match what is in the rack now, without waiting for it to fill
    CloseBatch(Who),
    /// Compare the rack with the record, cell by cell
    CheckRack {
        /// Answer that this cell holds a part
        #[arg(long, value_name = "CELL", group = "step")]
        present: Option<String>,
        /// Answer that this cell is empty
        #[arg(long, value_name = "CELL", group = "step")]
        empty: Option<String>,
        /// End the check early
        #[arg(long, group = "step")]
        stop: bool,
        #[command(flatten)]
        who: Who,
    },
    /// End an order: make the last kits, then clear the leftovers
    Drain {
        /// Go back to ordinary kitting
        #[arg(long)]
        stop: bool,
        #[command(flatten)]
        who: Who,
    },
    /// Take every part off the record at once
    EmptyRack {
        /// This cannot be undone, so say that you mean it
        #[arg(long)]
        yes: bool,
        #[command(flatten)]
        who: Who,
    },
    /// Change to another recipe, or apply an edited one
    Changeover {
        /// [default: the recipe in use, read again]
        recipe: Option<PathBuf>,
        #[command(flatten)]
        who: Who,
    },
    /// Take the gauge's next reading as that of its master
    Master {
        /// The dimension whose gauge is to be set
        #[arg(required_unless_present = "cancel")]
        dimension: Option<String>,
        /// Leave the gauge as it is
        #[arg(long, conflicts_with = "dimension")]
        cancel: bool,
        #[command(flatten)]
        who: Who,
    },
    /// Correct a dimension's readings to 20 °C
    Temperature {
        /// A dimension with an `expansion`
        dimension: String,
        /// The parts' temperature in °C, or "off"
        #[arg(allow_hyphen_values = true)]
        celsius: String,
        #[command(flatten)]
        who: Who,
    },
    /// Put your name on what the station logs from now on
    SignIn {
        /// As it is to appear in the log
        name: String,
        #[command(flatten)]
        who: Who,
    },
}

impl Who {
    pub fn connect(&self) -> Result<Client> {
        let mut client = self.station.connect()?;
        client.author.operator.clone_from(&self.operator);
        Ok(client)
    }
}

fn cell(text: &str) -> Result<Cell> {
    text.parse().map_err(anyhow::Error::msg)
}

fn request(command: Command) -> Result<(Request, Who)> {
    use station::Command as Do;
    let (command, who) = match command {
        Command::Trigger { dimension, who } => {
            return Ok((Service::Trigger { dimension }.into(), who));
        }
        Command::Changeover { recipe, who } => {
            return Ok((
                Service::Changeover {
                    recipe: recipe.map(std::path::absolute).transpose()?,
                }
                .into(),
                who,
            ));
        }
        Command::Enter {
            dimension,
            value,
            serial,
            who,
        } => (
            Do::Enter {
                dimension,
                value: value.parse::<Size>()?,
                serial,
            },
            who,
        ),
        Command::Scan { serial, part, who } => (Do::Scan { serial, part }, who),
        Command::Confirm { number, who } => (
            Do::Confirm {
                number: station::KitNumber(number),
            },
            who,
        ),
        Command::Undo(who) => (Do::Undo { step: None }, who),
        Command::Remeasure(one) => (
            Do::Remeasure {
                cell: cell(&one.cell)?,
            },
            one.who,
        ),
        Command::Remove { cell: one, reason } => (
            Do::Remove {
                cell: cell(&one.cell)?,
                reason,
                piece: None,
            },
            one.who,
        ),
        Command::Strike {
            reading,
            reason,
            who,
        } => (
            Do::Strike {
                reading: station::ReadingId(reading),
                reason,
            },
            who,
        ),
        Command::Discard(who) => (Do::Discard {}, who),
        Command::Block(one) => (
            Do::Block {
                cell: cell(&one.cell)?,
            },
            one.who,
        ),
        Command::Unblock(one) => (
            Do::Unblock {
                cell: cell(&one.cell)?,
            },
            one.who,
        ),
        Command::CloseBatch(who) => (Do::CloseBatch {}, who),
        Command::CheckRack {
            present: Some(name),
            who,
            ..
        } => (
            Do::CheckCell {
                cell: cell(&name)?,
                present: true,
            },
            who,
        ),
        Command::CheckRack {
            empty: Some(name),
            who,
            ..
        } => (
            Do::CheckCell {
                cell: cell(&name)?,
                present: false,
            },
            who,
        ),
        Command::CheckRack { stop, who, .. } => (
            if stop {
                Do::StopCheck {}
            } else {
                Do::CheckRack {}
            },
            who,
        ),
        Command::Drain { stop, who } => (if stop { Do::StopDrain {} } else { Do::Drain {} }, who),
        Command::EmptyRack { yes, who } => {
            ensure!(
                yes,
                "this takes every part off the record, and cannot be undone; add --yes"
            );
            (Do::EmptyRack {}, who)
        }
        Command::Master { dimension, who, .. } => (
            dimension.map_or(Do::CancelMaster {}, |dimension| Do::Master { dimension }),
            who,
        ),
        Command::Temperature {
            dimension,
            celsius,
            who,
        } => (
            Do::Temperature {
                dimension,
                celsius: (celsius != "off")
                    .then(|| parse_number(&celsius))
                    .transpose()?,
            },
            who,
        ),
        Command::SignIn { name, who } => (Do::SignIn { name }, who),
    };
    Ok((command.into(), who))
}

pub fn run(command: Command, out: &mut Output) -> Result<()> {
    let (request, who) = request(command)?;
    let reply = who.connect()?.send(request)?;
    out.json(&reply)?;
    show(&reply, out)
}

pub fn show(reply: &Reply, out: &mut Output) -> Result<()> {
    match (&reply.error, &reply.notice) {
        (Some(error), Some(notice)) => bail!("{}: {error}", notice.headline),
        (Some(error), None) => bail!("{error}"),
        (None, Some(notice)) => out.say(format!("{} - {}", notice.headline, notice.detail))?,
        (None, None) => out.say(reply.events.first().map_or(
            "nothing has changed".into(),
            crate::formats::LogEntry::describe,
        ))?,
    }
    reply
        .task
        .iter()
        .try_for_each(|task| out.say(format!("Next: {} - {}", task.headline, task.detail)))
}
