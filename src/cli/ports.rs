//! `ports`: lists this computer's serial ports.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;
use tokio_serial::{SerialPortInfo, SerialPortType};

use super::Output;
use crate::platform;

const BY_ID: &str = "by-id";
const BY_PATH: &str = "by-path";

#[derive(Serialize)]
struct Port {
    port: PathBuf,
    /// The name that survives a re-plug, which is the one for the station file.
    stable_name: Option<PathBuf>,
    device: String,
}

pub fn run(out: &mut Output) -> Result<()> {
    let found = platform::serial_ports().context("cannot list the serial ports")?;
    let mut ports = describe(&found, Path::new("/dev/serial"));
    ports.sort_by(|a, b| a.port.cmp(&b.port));
    out.json(&ports)?;
    if ports.is_empty() {
        return out.say(
            "No serial port was found. Plug the gauge in; \
             one that types like a keyboard needs no port.",
        );
    }
    let is_by_path = |name: &PathBuf| name.parent().is_some_and(|own| own.ends_with(BY_PATH));
    let has_twins = ports
        .iter()
        .flat_map(|port| &port.stable_name)
        .any(is_by_path);
    let mut rows = Vec::new();
    for port in ports {
        let name = port.stable_name.unwrap_or(port.port);
        rows.push(vec![name.display().to_string(), port.device]);
    }
    out.table(rows.into_iter())?;
    if has_twins {
        out.say(
            "An adapter that has no serial number is named by its socket (by-path), \
             so keep it plugged into that one.",
        )?;
    }
    out.say("To see what a gauge sends: kitstation probe PORT")
}

/// All that a `by-id` name is made from.
fn identity(info: &SerialPortInfo) -> Option<(u16, u16, Option<&str>)> {
    match &info.port_type {
        SerialPortType::UsbPort(usb) => Some((usb.vid, usb.pid, usb.serial_number.as_deref())),
        _ => None,
    }
}

/// `links` holds the folders `by-id` and `by-path`.
fn describe(all: &[SerialPortInfo], links: &Path) -> Vec<Port> {
    let link_to = |folder, info: &SerialPortInfo| link_in(&links.join(folder), &info.port_name);
    let mut ports = Vec::new();
    for info in all {
        // Twins share one `by-id` name, which goes to whichever was plugged in last.
        let mut alike = all.iter().filter(|other| identity(other) == identity(info));
        let has_own_id = alike.all(|other| link_to(BY_ID, other).is_some());
        let by_id = link_to(BY_ID, info).filter(|_| has_own_id);
        let device = match &info.port_type {
            SerialPortType::UsbPort(usb) => {
                let product = usb.product.clone().unwrap_or_default();
                format!("USB {:04x}:{:04x} {product}", usb.vid, usb.pid)
            }
            _ => String::new(),
        };
        ports.push(Port {
            port: PathBuf::from(&info.port_name),
            stable_name: by_id.or_else(|| link_to(BY_PATH, info)),
            device,
        });
    }
    ports
}

fn link_in(folder: &Path, port: &str) -> Option<PathBuf> {
    let links = std::fs::read_dir(folder)
        .ok()?
        .flatten()
        .map(|entry| entry.path());
    links
        .filter(|link| {
            link.canonicalize()
                .is_ok_and(|real| real == Path::new(port))
        })
        .min()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use tokio_serial::UsbPortInfo;

    use super::*;

    #[test]
    fn adapters_that_share_a_name_are_both_named_by_their_sockets() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        let mut all = Vec::new();
        for (name, pid, has_id) in [
            ("ch340-a", 1, false),
            ("ch340-b", 1, true),
            ("ftdi", 2, true),
        ] {
            fs::write(root.join(name), "").unwrap();
            for kind in [BY_PATH, BY_ID].into_iter().take(1 + usize::from(has_id)) {
                fs::create_dir_all(root.join(kind)).unwrap();
                std::os::unix::fs::symlink(root.join(name), root.join(kind).join(name)).unwrap();
            }
            all.push(SerialPortInfo {
                port_name: root.join(name).display().to_string(),
                port_type: SerialPortType::UsbPort(UsbPortInfo {
                    vid: 1,
                    pid,
                    serial_number: None,
                    manufacturer: None,
                    product: None,
                }),
            });
        }
        let names: Vec<_> = describe(&all, &root)
            .into_iter()
            .map(|port| port.stable_name)
            .collect();
        let expected = ["by-path/ch340-a", "by-path/ch340-b", "by-id/ftdi"];
        assert_eq!(names, expected.map(|name| Some(root.join(name))));
    }
}
