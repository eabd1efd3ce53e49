//! Opening a serial port with a gauge's line settings.

use std::io;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use tokio::io::{AsyncRead, AsyncWrite};
use tokio_serial::{ClearBuffer, DataBits, FlowControl, SerialPort, SerialPortBuilder};
use tokio_serial::{SerialPortBuilderExt, SerialStream, StopBits};

use super::line::Flow;
use super::{LineSettings, Parity, Remark};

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

pub fn open(path: &Path, line: &LineSettings) -> Result<SerialStream, Remark> {
    // Opening and closing one of the database's files would drop the daemon's locks on it.
    if let Ok(file) = path.metadata()
        && !file.file_type().is_char_device()
    {
        return Err(Remark::PortIsNotSerial {
            port: path.display().to_string(),
        });
    }
    try_to_open(path, line).map_err(|error| explain(path, &error))
}

fn try_to_open(path: &Path, line: &LineSettings) -> tokio_serial::Result<SerialStream> {
    let mut port = builder(path, line).open_native_async()?;
    // A killed process would leave a pseudo-terminal exclusive for good.
    if path
        .canonicalize()
        .is_ok_and(|real| real.starts_with("/dev/pts"))
    {
        port.set_exclusive(false)?;
    }
    port.clear(ClearBuffer::Input)?;
    Ok(port)
}

fn builder(path: &Path, line: &LineSettings) -> SerialPortBuilder {
    let data_bits = match line.framing.data_bits {
        7 => DataBits::Seven,
        _ => DataBits::Eight,
    };
    let parity = match line.framing.parity {
        Parity::None => tokio_serial::Parity::None,
        Parity::Even => tokio_serial::Parity::Even,
        Parity::Odd => tokio_serial::Parity::Odd,
    };
    let stop_bits = match line.framing.stop_bits {
        2 => StopBits::Two,
        _ => StopBits::One,
    };
    let flow = match line.flow {
        Flow::None => FlowControl::None,
        Flow::XonXoff => FlowControl::Software,
        Flow::RtsCts => FlowControl::Hardware,
    };
    tokio_serial::new(path.to_string_lossy(), line.baud)
        .data_bits(data_bits)
        .parity(parity)
        .stop_bits(stop_bits)
        .flow_control(flow)
}

fn explain(path: &Path, error: &tokio_serial::Error) -> Remark {
    let port = path.display().to_string();
    if !path.exists() {
        Remark::PortIsMissing { port }
    } else if error.kind() == tokio_serial::ErrorKind::Io(io::ErrorKind::PermissionDenied) {
        Remark::PortIsForbidden { port }
    } else {
        Remark::PortWontOpen {
            port,
            cause: error.to_string(),
        }
    }
}

/// Ports without control lines refuse this, and need none.
pub fn power(wire: &mut impl Wire, line: &LineSettings) {
    if let Some(on) = line.dtr {
        wire.set_dtr(on).ok();
    }
    if let Some(on) = line.rts {
        wire.set_rts(on).ok();
    }
}
