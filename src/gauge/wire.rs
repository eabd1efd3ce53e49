//! The way to a gauge: a serial port, or a TCP connection to a device server.

use std::io;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_serial::{SerialPort, SerialStream};

use super::{LineSettings, Port, Remark, serial};
use crate::platform;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
/// A box that loses its power or its cable says nothing, so it is asked. Three missed answers end
/// the connection.
const KEEPALIVE_EVERY: Duration = Duration::from_secs(2);
const KEEPALIVE_TRIES: u32 = 3;

/// A pseudo-terminal has no control lines, so tests put a fake here.
pub trait Wire: AsyncRead + AsyncWrite + Unpin {
    fn set_dtr(&mut self, on: bool) -> io::Result<()>;
    fn set_rts(&mut self, on: bool) -> io::Result<()>;
}

impl Wire for SerialStream {
    fn set_dtr(&mut self, on: bool) -> io::Result<()> {
        Ok(self.write_data_terminal_ready(on)?)
    }

    fn set_rts(&mut self, on: bool) -> io::Result<()> {
        Ok(self.write_request_to_send(on)?)
    }
}

/// The line is set on the box itself.
impl Wire for TcpStream {
    fn set_dtr(&mut self, _: bool) -> io::Result<()> {
        Ok(())
    }

    fn set_rts(&mut self, _: bool) -> io::Result<()> {
        Ok(())
    }
}

pub async fn open(port: &Port, line: &LineSettings) -> Result<Box<dyn Wire>, Remark> {
    match port {
        Port::Serial(path) => Ok(Box::new(serial::open(path, line)?)),
        Port::Tcp(address) => match connect(address).await {
            Ok(stream) => Ok(Box::new(stream)),
            Err(error) => Err(Remark::NoConnection {
                port: port.to_string(),
                cause: error.to_string(),
            }),
        },
        Port::Keyboard { .. } => Err(Remark::SendsByButton),
    }
}

async fn connect(address: &str) -> io::Result<TcpStream> {
    let stream = timeout(CONNECT_TIMEOUT, TcpStream::connect(address))
        .await
        .unwrap_or(Err(io::ErrorKind::TimedOut.into()))?;
    stream.set_nodelay(true)?;
    platform::keep_alive(&stream, KEEPALIVE_EVERY, KEEPALIVE_TRIES)?;
    Ok(stream)
}

pub fn control_line_fault(line: &'static str, outcome: io::Result<()>) -> Option<Remark> {
    let cause = outcome.err()?.to_string();
    Some(Remark::ControlLineFails { line, cause })
}

/// Returns what could not be set. The gauge is listened to all the same, as it may need no power.
pub fn power(wire: &mut dyn Wire, line: &LineSettings) -> Option<Remark> {
    let dtr = line.dtr.map_or(Ok(()), |on| wire.set_dtr(on));
    let rts = line.rts.map_or(Ok(()), |on| wire.set_rts(on));
    control_line_fault("DTR", dtr).or(control_line_fault("RTS", rts))
}
