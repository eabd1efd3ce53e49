//! The operator's actions as the command line takes them.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::StationFile;
use crate::socket::Client;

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
    pub cell: String,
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
    /// Offer one kit from a rack that is not full
    KitNow(Who),
    /// Record that a confirmed kit has been taken apart, and free its serials
    Return {
        /// The kit's number
        number: u64,
        /// For the log
        #[arg(long)]
        reason: Option<String>,
        #[command(flatten)]
        who: Who,
    },
    /// Make the next kits for this order
    Order {
        /// Any text
        #[arg(required_unless_present = "end")]
        name: Option<String>,
        /// How many kits it needs in all. The rack runs down to meet that
        #[arg(long, conflicts_with = "end")]
        count: Option<u64>,
        /// Make the next kits for no order
        #[arg(long, conflicts_with = "name")]
        end: bool,
        #[command(flatten)]
        who: Who,
    },
    /// Say which lot a part's next pieces are of
    Lot {
        /// A part of the recipe
        part: String,
        /// Any text
        #[arg(required_unless_present = "end")]
        name: Option<String>,
        /// They are of no lot
        #[arg(long, conflicts_with = "name")]
        end: bool,
        #[command(flatten)]
        who: Who,
    },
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
        /// Keep the leftovers on record until their recipe is chosen again
        #[arg(long)]
        park: bool,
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
    pub fn who(&self) -> &Who {
        match self {
            Command::Enter { who, .. }
            | Command::Scan { who, .. }
            | Command::Trigger { who, .. }
            | Command::Confirm { who, .. }
            | Command::Undo(who)
            | Command::Strike { who, .. }
            | Command::Discard(who)
            | Command::KitNow(who)
            | Command::Return { who, .. }
            | Command::Order { who, .. }
            | Command::Lot { who, .. }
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
