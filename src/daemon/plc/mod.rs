//! A Modbus TCP server for a PLC. What it reads is one snapshot, and what it writes is a request
//! like any other.

mod registers;
pub(super) mod settings;

use std::net::{IpAddr, SocketAddr};
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio_modbus::server::tcp::Server;
use tokio_modbus::{ExceptionCode, Request, Response};

use self::registers::BadWrite;
use self::settings::Plc;
use super::server::Handle;
use super::supervisor::Service;
use crate::platform;
use crate::socket::{Author, Once};

const MAX_CLIENTS: usize = 32;
/// A PLC that loses power closes nothing, and must not keep its place.
const PROBE_AFTER: Duration = Duration::from_secs(10);
const PROBES: u32 = 9;
const MAX_REGISTERS_PER_READ: u16 = 125;

pub(super) fn run(service: &Service) -> Result<()> {
    let plc = service
        .handle
        .config
        .plc
        .clone()
        .context("there is no [plc]")?;
    let places = Arc::new(Semaphore::new(MAX_CLIENTS));
    let admit = |stream: TcpStream, from: SocketAddr| {
        let place = Arc::clone(&places)
            .try_acquire_owned()
            .ok()
            .filter(|_| plc.admits(from.ip()));
        platform::keep_alive(&stream, PROBE_AFTER, PROBES).ok();
        stream.set_nodelay(true).ok();
        let client = place.map(|place| Client {
            handle: service.handle.clone(),
            plc: plc.clone(),
            address: from.ip(),
            _place: place,
        });
        std::future::ready(Ok(
            client.map(|client| (Connection(Arc::new(client)), stream))
        ))
    };
    service.block_on(async {
        let listener = TcpListener::bind(plc.listen).await;
        let listener = listener.with_context(|| {
            format!(
                "the PLC cannot be served on {}; choose another port",
                plc.listen
            )
        })?;
        service.is_well();
        // A connection that breaks is the PLC's to make again.
        Ok(Server::new(listener).serve(&admit, drop).await?)
    })
}

struct Client {
    handle: Handle,
    plc: Plc,
    address: IpAddr,
    _place: OwnedSemaphorePermit,
}

struct Connection(Arc<Client>);

impl tokio_modbus::server::Service for Connection {
    type Request = Request<'static>;
    type Response = Response;
    type Exception = ExceptionCode;
    type Future = Pin<Box<dyn Future<Output = Result<Response, ExceptionCode>> + Send>>;

    fn call(&self, request: Request<'static>) -> Self::Future {
        let client = Arc::clone(&self.0);
        Box::pin(async move {
            match request {
                Request::ReadHoldingRegisters(address, count) => client
                    .read(address, count)
                    .map(Response::ReadHoldingRegisters),
                Request::ReadInputRegisters(address, count) => client
                    .read(address, count)
                    .map(Response::ReadInputRegisters),
                Request::WriteMultipleRegisters(address, words) if client.plc.has_control => {
                    client.write(address, &words).await?;
                    Ok(Response::WriteMultipleRegisters(
                        address,
                        words.len() as u16,
                    ))
                }
                _ => Err(ExceptionCode::IllegalFunction),
            }
        })
    }
}

impl Client {
    fn read(&self, address: u16, count: u16) -> Result<Vec<u16>, ExceptionCode> {
        if !(1..=MAX_REGISTERS_PER_READ).contains(&count) {
            return Err(ExceptionCode::IllegalDataValue);
        }
        let snapshot = Arc::clone(&self.handle.snapshots.borrow());
        let all = registers::read(&snapshot, self.handle.pulse.count(), self.plc.word_order);
        let first = usize::from(address);
        let words = all.get(first..first + usize::from(count));
        words
            .map(Vec::from)
            .ok_or(ExceptionCode::IllegalDataAddress)
    }

    /// It returns once the step is on disk.
    async fn write(&self, address: u16, words: &[u16]) -> Result<(), ExceptionCode> {
        let snapshot = Arc::clone(&self.handle.snapshots.borrow());
        let written = match registers::written(address, words, &snapshot, self.plc.word_order) {
            Ok(written) => written,
            Err(BadWrite::Address) => return Err(ExceptionCode::IllegalDataAddress),
            Err(BadWrite::Value) => return Err(ExceptionCode::IllegalDataValue),
        };
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_be_bytes()).collect();
        let once = Once {
            is_reused: true,
            after_readings: written.after_readings,
            ..Once::new(format!("plc {} {address}", self.address), &bytes)
        };
        let author = Author {
            login: Some("PLC".into()),
            once: Some(once),
            ..Author::default()
        };
        if self.handle.reply(written.request, author).await.ok {
            Ok(())
        } else if self.handle.snapshots.borrow().alarm.is_some() {
            Err(ExceptionCode::ServerDeviceFailure)
        } else {
            Err(ExceptionCode::IllegalDataValue)
        }
    }
}
