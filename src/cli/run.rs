//! `run`: the station's daemon, in the foreground.

use anyhow::Result;
use tokio::sync::oneshot;

use super::StationFile;
use crate::daemon::Daemon;
use crate::platform;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub station: StationFile,
    /// Go on with the recipe that was last in use, whatever its file says now
    #[arg(long)]
    pub keep_recipe: bool,
}

pub fn run(args: &Args) -> Result<()> {
    // Caught before the socket appears, so that a stop is always a clean one.
    let (stop, stop_signal) = oneshot::channel();
    platform::on_stop(move || stop.send(()).unwrap_or_default())?;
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
    platform::tell_system_ready();
    daemon.serve(async { stop_signal.await.unwrap_or_default() })?;
    tracing::info!("{name} has stopped");
    Ok(())
}
