//! Listens for browsers, and takes a bounded number of them.

use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpStream;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::routes::router;
use super::site::Site;

/// These bounds keep a busy page from taking the daemon's descriptors, memory or processor.
const MAX_CONNECTIONS: usize = 64;
const MAX_PAGES_AT_ONCE: usize = 3;
const HEADER_TIMEOUT: Duration = Duration::from_secs(10);
const CONNECTION_LIFETIME: Duration = Duration::from_secs(900);
const PAUSE_AFTER_FAILED_ACCEPT: Duration = Duration::from_millis(200);

pub struct Server {
    listener: TcpListener,
    site: Arc<Site>,
    pub address: SocketAddr,
}

#[derive(Debug, thiserror::Error)]
#[error("{0} is open to the network, so it needs a password; set `web_password_file`")]
struct NeedsPassword(SocketAddr);

pub fn require_password(address: SocketAddr, has_password: bool) -> Result<()> {
    if address.ip().is_loopback() || has_password {
        return Ok(());
    }
    Err(NeedsPassword(address).into())
}

impl Server {
    pub fn bind(address: SocketAddr, site: Site) -> Result<Server> {
        require_password(address, site.password.is_some())?;
        let listener = TcpListener::bind(address).with_context(|| {
            format!("the web page cannot listen on {address}; choose another port")
        })?;
        listener.set_nonblocking(true)?;
        Ok(Server {
            address: listener.local_addr()?,
            listener,
            site: Arc::new(site),
        })
    }

    /// Serves for ever, on this thread and below the station's priority.
    pub fn run(self) -> Result<()> {
        crate::platform::lower_this_thread();
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .max_blocking_threads(MAX_PAGES_AT_ONCE)
            .build()?;
        runtime.block_on(self.accept_connections())
    }

    async fn accept_connections(self) -> Result<()> {
        let router = router(self.site);
        let listener = tokio::net::TcpListener::from_std(self.listener)?;
        let permits = Arc::new(Semaphore::new(MAX_CONNECTIONS));
        loop {
            let permit = Arc::clone(&permits).acquire_owned().await?;
            let Ok((stream, _)) = listener.accept().await else {
                tokio::time::sleep(PAUSE_AFTER_FAILED_ACCEPT).await;
                continue;
            };
            tokio::spawn(serve(stream, router.clone(), permit));
        }
    }
}

/// The permit is given back when the connection ends.
async fn serve(stream: TcpStream, router: Router, _permit: OwnedSemaphorePermit) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new());
    http.header_read_timeout(HEADER_TIMEOUT);
    let connection = http.serve_connection(TokioIo::new(stream), TowerToHyperService::new(router));
    // However it ends, there is nobody to tell.
    let _ = tokio::time::timeout(CONNECTION_LIFETIME, connection).await;
}
