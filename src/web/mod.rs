//! The supervisor's pages. They only read: the database, and the daemon's status for the gauges.

mod guard;
mod live;
mod log;
mod pages;

use std::net::{SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::sync::Semaphore;

/// These bounds keep a busy page from taking the daemon's descriptors, memory or processor.
const MAX_CONNECTIONS: usize = 64;
const MAX_PAGES_AT_ONCE: usize = 3;
const HEADER_TIMEOUT: Duration = Duration::from_secs(10);
const CONNECTION_LIFETIME: Duration = Duration::from_secs(900);
const NICENESS: i32 = 15;

#[derive(Clone)]
pub struct Site {
    pub name: String,
    pub data_dir: PathBuf,
    pub password: Option<String>,
}

pub struct Server {
    listener: TcpListener,
    site: Arc<Site>,
    pub address: SocketAddr,
}

pub fn require_password(address: SocketAddr, has_password: bool) -> Result<()> {
    ensure!(
        address.ip().is_loopback() || has_password,
        "{address} is open to the network, so it needs a password; set `web_password_file`"
    );
    Ok(())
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
        rustix::process::setpriority_process(Some(rustix::thread::gettid()), NICENESS).ok();
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .max_blocking_threads(MAX_PAGES_AT_ONCE)
            .build()?;
        let router = pages::router()
            .layer(axum::middleware::from_fn_with_state(
                Arc::clone(&self.site),
                guard::guard,
            ))
            .with_state(self.site);
        runtime.block_on(async {
            let (listener, places) = (
                tokio::net::TcpListener::from_std(self.listener)?,
                Arc::new(Semaphore::new(MAX_CONNECTIONS)),
            );
            loop {
                let place = Arc::clone(&places).acquire_owned().await?;
                let Ok((stream, _)) = listener.accept().await else {
                    tokio::time::sleep(Duration::from_millis(200)).await;
                    continue;
                };
                let mut http = hyper::server::conn::http1::Builder::new();
                http.timer(TokioTimer::new())
                    .header_read_timeout(HEADER_TIMEOUT);
                let connection = http.serve_connection(
                    TokioIo::new(stream),
                    TowerToHyperService::new(router.clone()),
                );
                tokio::spawn(async move {
                    tokio::time::timeout(CONNECTION_LIFETIME, connection)
                        .await
                        .ok();
                    drop(place);
                });
            }
        })
    }
}
