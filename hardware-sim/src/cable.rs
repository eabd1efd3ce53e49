//! What joins a gauge to the station: a pseudo-terminal, or a device server on loopback.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::Path;
use std::time::Duration;

use crate::platform::Link;

/// Dropping it unplugs the gauge.
pub enum Cable {
    Serial(Link),
    Server(RefCell<Server>),
}

/// Like a real box, it serves one client, and keeps what the gauge sends while there is none.
pub struct Server {
    listener: TcpListener,
    client: Option<TcpStream>,
    kept: Vec<u8>,
}

const MAX_KEPT_BYTES: usize = 4096;

/// The address in a name such as `tcp://127.0.0.1:4001`.
pub fn address_in(name: &Path) -> Option<&str> {
    name.to_str()?.strip_prefix("tcp://")
}

impl Cable {
    pub fn plug(name: &Path) -> io::Result<Cable> {
        let Some(address) = address_in(name) else {
            return Ok(Cable::Serial(Link::plug(name)?));
        };
        let listener = TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        Ok(Cable::Server(RefCell::new(Server {
            listener,
            client: None,
            kept: Vec::new(),
        })))
    }

    /// A server's, which shows the port that it was given for port 0.
    pub fn address(&self) -> Option<SocketAddr> {
        match self {
            Cable::Serial(_) => None,
            Cable::Server(server) => server.borrow().listener.local_addr().ok(),
        }
    }

    pub fn send(&self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Cable::Serial(link) => link.send(bytes),
            Cable::Server(server) => {
                server.borrow_mut().send(bytes);
                Ok(())
            }
        }
    }

    /// All that the station has sent since the last call.
    pub fn receive(&self) -> io::Result<Vec<u8>> {
        match self {
            Cable::Serial(link) => link.receive(Duration::ZERO),
            Cable::Server(server) => Ok(server.borrow_mut().receive()),
        }
    }
}

impl Server {
    fn send(&mut self, bytes: &[u8]) {
        while let Ok((client, _)) = self.listener.accept() {
            if client
                .set_nonblocking(true)
                .and(client.set_nodelay(true))
                .is_ok()
            {
                self.client = Some(client);
            }
        }
        if self.kept.len() < MAX_KEPT_BYTES {
            self.kept.extend(bytes);
        }
        if let Some(client) = &mut self.client
            && client.write_all(&self.kept).is_ok()
        {
            self.kept.clear();
        }
    }

    fn receive(&mut self) -> Vec<u8> {
        self.send(&[]);
        let mut buffer = [0; 4096];
        match self.client.as_mut().map(|client| client.read(&mut buffer)) {
            Some(Ok(count)) if count > 0 => return buffer[..count].into(),
            Some(Err(error)) if error.kind() == ErrorKind::WouldBlock => {}
            _ => self.client = None,
        }
        Vec::new()
    }
}
