//! Opening a serial port with a gauge's line settings.

use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use rustix::fs::{Mode, OFlags};
use rustix::termios::{InputModes, OptionalActions, tcgetattr, tcsetattr};
use tokio_serial::{ClearBuffer, DataBits, FlowControl, SerialPort, SerialPortBuilder};
use tokio_serial::{SerialPortBuilderExt, SerialStream, StopBits};

use super::line::Flow;
use super::{LineSettings, Parity, Remark};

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
    // Opened first, as the library makes the port exclusive.
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let device = rustix::fs::open(path, flags, Mode::empty()).map_err(io::Error::from)?;
    let mut port = builder(path, line).open_native_async()?;
    mark_damaged_bytes(&device)?;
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

/// Without parity the library has a damaged byte dropped, and 150.012 would become 150.02.
/// This has it arrive as a zero, which no frame may hold.
fn mark_damaged_bytes(device: &OwnedFd) -> io::Result<()> {
    let mut settings = tcgetattr(device)?;
    settings.input_modes |= InputModes::INPCK;
    settings.input_modes -= InputModes::IGNPAR | InputModes::IGNBRK | InputModes::PARMRK;
    Ok(tcsetattr(device, OptionalActions::Now, &settings)?)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gauge::Protocol;

    #[tokio::test]
    async fn a_damaged_byte_is_marked_on_a_line_with_no_parity() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("port");
        let _link = hardware_sim::Link::plug(&path).unwrap();
        let _port = open(&path, &Protocol::Plain.line()).unwrap();
        let device = rustix::fs::open(&path, OFlags::NOCTTY, Mode::empty()).unwrap();
        let modes = tcgetattr(&device).unwrap().input_modes;
        assert!(modes.contains(InputModes::INPCK));
        assert!(!modes.contains(InputModes::IGNPAR));
    }
}
