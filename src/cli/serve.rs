//! `serve`: the supervisor's read-only web page.

use std::net::SocketAddr;

use anyhow::Result;

use super::{Output, StationFile};
use crate::web::Server;

#[derive(clap::Args)]
pub struct Args {
    /// Any but a loopback address needs `web_password_file` in the station file
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:8080")]
    listen: SocketAddr,
    #[command(flatten)]
    station: StationFile,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let config = args.station.load()?;
    let server = Server::bind(args.listen, config.site()?)?;
    let address = format!("http://{}/", server.address);
    out.json(&serde_json::json!({"ok": true, "address": address}))?;
    out.say(format!("The supervisor's page is at {address}"))?;
    out.flush()?;
    server.run()
}
