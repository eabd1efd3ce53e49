//! One simulated serial port, which can be unplugged.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::cable::Cable;

const GAP_BETWEEN_READS: Duration = Duration::from_millis(3);
const BYTES_PER_SPLIT_READ: usize = 2;

/// How a frame reaches the station.
#[derive(Clone, Copy)]
pub enum Delivery {
    Whole,
    /// In many small reads, as on a slow line.
    Split,
}

pub struct Port {
    /// As the station file names it.
    pub path: PathBuf,
    link: Option<Cable>,
    last_press: Option<Instant>,
}

impl Port {
    pub fn new(path: PathBuf) -> Result<Port> {
        let cable = Cable::plug(&path)?;
        let address = cable.address().map(|own| format!("tcp://{own}").into());
        Ok(Port {
            link: Some(cable),
            path: address.unwrap_or(path),
            last_press: None,
        })
    }

    fn link(&self) -> Result<&Cable> {
        self.link
            .as_ref()
            .context("that gauge is unplugged; `plug` it first")
    }

    pub fn is_plugged(&self) -> bool {
        self.link.is_some()
    }

    pub fn unplug(&mut self) {
        self.link = None;
    }

    pub fn plug(&mut self) -> Result<()> {
        ensure!(!self.is_plugged(), "that gauge is plugged in already");
        *self = Port::new(self.path.clone())?;
        Ok(())
    }

    pub fn send(&self, bytes: &[u8], delivery: Delivery) -> Result<()> {
        let link = self.link()?;
        match delivery {
            Delivery::Whole => link.send(bytes)?,
            Delivery::Split => {
                for read in bytes.chunks(BYTES_PER_SPLIT_READ) {
                    std::thread::sleep(GAP_BETWEEN_READS);
                    link.send(read)?;
                }
            }
        }
        Ok(())
    }

    /// All that the station has sent since the last call.
    pub fn receive(&self) -> Result<Vec<u8>> {
        Ok(self.link()?.receive()?)
    }

    pub fn pause_before_press(&self, pause: Duration) {
        if let Some(last) = self.last_press {
            std::thread::sleep(pause.saturating_sub(last.elapsed()));
        }
    }

    pub fn note_press(&mut self) {
        self.last_press = Some(Instant::now());
    }
}
