//! `ports`: lists this computer's serial ports.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;
use tokio_serial::{SerialPortInfo, SerialPortType};

use super::Output;

#[derive(Serialize)]
struct Port {
    port: PathBuf,
    /// The name that survives a re-plug, which is the one for the station file.
    stable_name: Option<PathBuf>,
    device: String,
}

pub fn run(out: &mut Output) -> Result<()> {
    let mut ports = Vec::new();
    for info in available_ports()? {
        ports.push(describe(info));
    }
    ports.sort_by(|a, b| a.port.cmp(&b.port));
    out.json(&ports)?;
    if ports.is_empty() {
        return out.say(
            "No serial port was found. Plug the gauge in; \
             one that types like a keyboard needs no port.",
        );
    }
    let mut rows = Vec::new();
    for port in ports {
        let name = port.stable_name.unwrap_or(port.port);
        rows.push(vec![name.display().to_string(), port.device]);
    }
    out.table(rows.into_iter())?;
    out.say("To see what a gauge sends: kitstation probe PORT")
}

fn available_ports() -> Result<Vec<SerialPortInfo>> {
    // The library panics where there is no such folder, as in some containers.
    if !Path::new("/sys/class/tty").is_dir() {
        return Ok(Vec::new());
    }
    tokio_serial::available_ports().context("cannot list the serial ports")
}

fn describe(info: SerialPortInfo) -> Port {
    let port = PathBuf::from(info.port_name);
    let device = match info.port_type {
        SerialPortType::UsbPort(usb) => {
            let product = usb.product.unwrap_or_default();
            format!("USB {:04x}:{:04x} {product}", usb.vid, usb.pid)
        }
        _ => String::new(),
    };
    Port {
        stable_name: stable_name(&port),
        port,
        device,
    }
}

fn stable_name(port: &Path) -> Option<PathBuf> {
    let links = std::fs::read_dir("/dev/serial/by-id").ok()?;
    for entry in links.flatten() {
        let link = entry.path();
        if link.canonicalize().is_ok_and(|real| real == port) {
            return Some(link);
        }
    }
    None
}
