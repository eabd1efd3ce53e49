//! The operator's actions, each one request to the running station.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::{Output, StationFile};
use crate::recipe::parse_number;
use crate::socket::{Client, Reply, Request, Service};
use crate::station::{self, Cell, KitNumber, ReadingId};

#[derive(Clone, clap::Args)]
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
    /// Say how much a bin of graded stock holds now
    Bin {
        /// Its grade, such as +2, or its whole name, such as "balls +2"
        #[arg(allow_hyphen_values = true)]
        grade: String,
        /// How many pieces
        count: u64,
        /// For the records of the kits that take from it
        #[arg(long)]
        lot: Option<String>,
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

impl Command {
    fn who(&self) -> &Who {
        match self {
            Command::Enter { who, .. }
            | Command::Scan { who, .. }
            | Command::Trigger { who, .. }
            | Command::Confirm { who, .. }
            | Command::Undo(who)
            | Command::Strike { who, .. }
            | Command::Discard(who)
            | Command::CloseBatch(who)
            | Command::CheckRack { who, .. }
            | Command::Drain { who, .. }
            | Command::EmptyRack { who, .. }
            | Command::Changeover { who, .. }
            | Command::Master { who, .. }
            | Command::Temperature { who, .. }
            | Command::Bin { who, .. }
            | Command::SignIn { who, .. } => who,
            Command::Remeasure(one)
            | Command::Remove { cell: one, .. }
            | Command::Block(one)
            | Command::Unblock(one) => &one.who,
        }
    }
}

pub fn run(command: Command, out: &mut Output) -> Result<()> {
    let who = command.who().clone();
    let request = request(command)?;
    let reply = who.connect()?.send(request)?;
    out.json(&reply)?;
    out.say(outcome(&reply)?)?;
    say_next(&reply, out)
}

fn request(command: Command) -> Result<Request> {
    use station::Command as Do;
    let for_station = match command {
        Command::Trigger { dimension, .. } => return Ok(Service::Trigger { dimension }.into()),
        Command::Changeover { recipe, .. } => return changeover(recipe),
        Command::Enter {
            dimension,
            value,
            serial,
            ..
        } => {
            let value = value.parse()?;
            Do::Enter {
                dimension,
                value,
                serial,
            }
        }
        Command::Scan { serial, part, .. } => Do::Scan { serial, part },
        Command::Confirm { number, .. } => Do::Confirm {
            number: KitNumber(number),
        },
        Command::Undo(_) => Do::Undo { step: None },
        Command::Remeasure(one) => Do::Remeasure {
            cell: cell(&one.cell)?,
        },
        Command::Remove { cell: one, reason } => Do::Remove {
            cell: cell(&one.cell)?,
            reason,
            piece: None,
        },
        Command::Strike {
            reading, reason, ..
        } => Do::Strike {
            reading: ReadingId(reading),
            reason,
        },
        Command::Discard(_) => Do::Discard {},
        Command::Block(one) => Do::Block {
            cell: cell(&one.cell)?,
        },
        Command::Unblock(one) => Do::Unblock {
            cell: cell(&one.cell)?,
        },
        Command::CloseBatch(_) => Do::CloseBatch {},
        Command::CheckRack {
            present,
            empty,
            stop,
            ..
        } => check_rack(present, empty, stop)?,
        Command::Drain { stop: true, .. } => Do::StopDrain {},
        Command::Drain { stop: false, .. } => Do::Drain {},
        Command::EmptyRack { yes, .. } => {
            ensure!(
                yes,
                "this takes every part off the record, and cannot be undone; add --yes"
            );
            Do::EmptyRack {}
        }
        Command::Master { dimension, .. } => match dimension {
            Some(dimension) => Do::Master { dimension },
            None => Do::CancelMaster {},
        },
        Command::Temperature {
            dimension, celsius, ..
        } => Do::Temperature {
            dimension,
            celsius: temperature(&celsius)?,
        },
        Command::Bin {
            grade, count, lot, ..
        } => Do::Bin {
            bin: grade,
            count,
            lot,
        },
        Command::SignIn { name, .. } => Do::SignIn { name },
    };
    Ok(for_station.into())
}

fn cell(text: &str) -> Result<Cell> {
    text.parse().map_err(anyhow::Error::msg)
}

fn temperature(text: &str) -> Result<Option<f64>> {
    if text == "off" {
        return Ok(None);
    }
    Ok(Some(parse_number(text)?))
}

fn changeover(mut recipe: Option<PathBuf>) -> Result<Request> {
    // The daemon has another working folder.
    if let Some(path) = &mut recipe {
        *path = std::path::absolute(&path)?;
    }
    Ok(Service::Changeover { recipe }.into())
}

fn check_rack(
    present: Option<String>,
    empty: Option<String>,
    stop: bool,
) -> Result<station::Command> {
    let command = if let Some(name) = present {
        station::Command::CheckCell {
            cell: cell(&name)?,
            present: true,
        }
    } else if let Some(name) = empty {
        station::Command::CheckCell {
            cell: cell(&name)?,
            present: false,
        }
    } else if stop {
        station::Command::StopCheck {}
    } else {
        station::Command::CheckRack {}
    };
    Ok(command)
}

/// What the station did, in one line. A refusal is an error.
fn outcome(reply: &Reply) -> Result<String> {
    match (&reply.error, &reply.notice) {
        (Some(error), Some(notice)) => bail!("{}: {error}", notice.headline),
        (Some(error), None) => bail!("{error}"),
        (None, Some(notice)) => Ok(format!("{} - {}", notice.headline, notice.detail)),
        (None, None) => match reply.events.first() {
            Some(event) => Ok(event.describe()),
            None => Ok("nothing has changed".into()),
        },
    }
}

pub fn say_next(reply: &Reply, out: &mut Output) -> Result<()> {
    if let Some(task) = &reply.task {
        out.say(format!("Next: {} - {}", task.headline, task.detail))?;
    }
    Ok(())
}
