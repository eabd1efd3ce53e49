//! `run`: the station's daemon, in the foreground.

use anyhow::Result;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use tokio::sync::oneshot;

use super::StationFile;
use crate::daemon::Daemon;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    station: StationFile,
    /// Go on with the recipe that was last in use, whatever its file says now
    #[arg(long)]
    keep_recipe: bool,
}

pub fn run(args: &Args) -> Result<()> {
    // Caught before the socket appears, so that a stop is always a clean one.
    let stop_signal = catch_stop_signal()?;
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_target(false)
        .log_internal_errors(false)
        .init();
    let config = args.station.load()?;
    let name = config.name.clone();
    let folder = config.data_dir.clone();
    let daemon = Daemon::start(config, args.keep_recipe)?;
    tracing::info!(
        "{name} is running on {}; open its screen with `kitstation ui`",
        folder.display()
    );
    sd_notify::notify(&[sd_notify::NotifyState::Ready]).ok();
    daemon.serve(async { stop_signal.await.unwrap_or_default() })?;
    tracing::info!("{name} has stopped");
    Ok(())
}

fn catch_stop_signal() -> Result<oneshot::Receiver<()>> {
    let mut signals = Signals::new([SIGTERM, SIGINT, SIGHUP])?;
    let (stop, stop_signal) = oneshot::channel();
    std::thread::spawn(move || {
        for signal in signals.forever() {
            // A closed terminal is no reason to stop the station.
            if signal != SIGHUP {
                break;
            }
        }
        stop.send(())
    });
    Ok(stop_signal)
}
