use anyhow::Result;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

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
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGINT, SIGHUP])?;
    let (stop, stopped) = tokio::sync::oneshot::channel();
    // A closed terminal is no reason to stop the station.
    std::thread::spawn(move || stop.send(signals.forever().find(|&signal| signal != SIGHUP)));
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_target(false)
        .log_internal_errors(false)
        .init();
    let config = args.station.load()?;
    let (name, folder) = (config.name.clone(), config.data_dir.clone());
    let daemon = Daemon::start(config, args.keep_recipe)?;
    tracing::info!(
        "{name} is running on {}; open its screen with `kitstation ui`",
        folder.display()
    );
    sd_notify::notify(&[sd_notify::NotifyState::Ready]).ok();
    daemon.serve(async { stopped.await.map(drop).unwrap_or_default() })?;
    tracing::info!("{name} has stopped");
    Ok(())
}
