use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::Serialize;
use tokio_serial::SerialPortType;

use super::Output;

#[derive(Serialize)]
struct Port {
    port: PathBuf,
    /// The name that survives a re-plug, which is the one for the station file.
    stable_name: Option<PathBuf>,
    device: String,
}

pub fn run(out: &mut Output) -> Result<()> {
    let stable: Vec<PathBuf> = std::fs::read_dir("/dev/serial/by-id")
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    // The library panics where there is no such folder, as in some containers.
    let has_list = std::path::Path::new("/sys/class/tty").is_dir();
    let found = has_list
        .then(tokio_serial::available_ports)
        .transpose()
        .context("cannot list the serial ports")?
        .unwrap_or_default();
    let describe = |info: tokio_serial::SerialPortInfo| {
        let port = PathBuf::from(info.port_name);
        let device = match info.port_type {
            SerialPortType::UsbPort(usb) => {
                format!(
                    "USB {:04x}:{:04x} {}",
                    usb.vid,
                    usb.pid,
                    usb.product.unwrap_or_default()
                )
            }
            _ => String::new(),
        };
        Port {
            stable_name: stable
                .iter()
                .find(|link| link.canonicalize().is_ok_and(|real| real == port))
                .cloned(),
            port,
            device,
        }
    };
    let mut ports: Vec<Port> = found.into_iter().map(describe).collect();
    ports.sort_by(|a, b| a.port.cmp(&b.port));
    out.json(&ports)?;
    if ports.is_empty() {
        return out.say("No serial port was found. Plug the gauge in; one that types like a keyboard needs no port.");
    }
    let name = |port: &Port| {
        port.stable_name
            .as_ref()
            .unwrap_or(&port.port)
            .display()
            .to_string()
    };
    out.table(
        ports
            .iter()
            .map(|port| vec![name(port), port.device.clone()]),
    )?;
    out.say("To see what a gauge sends: kitstation probe PORT")
}
