//! A virtual LED strip: it takes DDP as a WLED controller does, and draws what is lit.

use std::io::{self, IsTerminal, Write};
use std::net::{SocketAddr, UdpSocket};
use std::time::Duration;

use anyhow::{Context, Result};
use crossterm::style::{Color, Stylize};
use crossterm::{cursor, queue, terminal};

/// After this, WLED goes back to its own mode.
const TIMEOUT: Duration = Duration::from_millis(2500);
const HEADER_BYTES: usize = 10;
const PUSH: u8 = 0x01;
const MOST_BYTES: usize = 3 * 200_000;

#[derive(clap::Args)]
pub struct Args {
    /// The address in the station file's [lights]
    #[arg(default_value = "127.0.0.1:4048")]
    listen: SocketAddr,
    /// LEDs in a row of the picture
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..))]
    columns: u16,
}

pub fn run(args: &Args) -> Result<()> {
    let socket = UdpSocket::bind(args.listen)
        .with_context(|| format!("cannot listen on {}", args.listen))?;
    socket.set_read_timeout(Some(TIMEOUT))?;
    writeln!(
        io::stderr(),
        "Waiting for a station on {}.",
        socket.local_addr()?
    )?;
    let mut colours = Vec::new();
    let mut drawn = Vec::new();
    let mut packet = [0; 1500];
    loop {
        match socket.recv(&mut packet) {
            Ok(length) if !take(&packet[..length], &mut colours) => continue,
            Ok(_) => {}
            Err(_) => colours.fill(0),
        }
        if colours != drawn {
            draw(&colours, args.columns.into())?;
            drawn.clone_from(&colours);
        }
    }
}

/// Returns whether the frame is now whole.
fn take(packet: &[u8], colours: &mut Vec<u8>) -> bool {
    let Some((&[flags, _, _, _, a, b, c, d, _, _], data)) =
        packet.split_first_chunk::<HEADER_BYTES>()
    else {
        return false;
    };
    let start = u32::from_be_bytes([a, b, c, d]) as usize;
    let end = start + data.len();
    if end > MOST_BYTES {
        return false;
    }
    colours.resize(colours.len().max(end), 0);
    colours[start..end].copy_from_slice(data);
    flags & PUSH != 0
}

/// A pipe gets a line for each frame, with the number and the colour of each lit LED.
fn draw(colours: &[u8], columns: usize) -> io::Result<()> {
    let mut out = io::stdout().lock();
    let (leds, _) = colours.as_chunks::<3>();
    if !out.is_terminal() {
        let lit = leds
            .iter()
            .enumerate()
            .filter(|(_, colour)| **colour != [0; 3]);
        let words: Vec<String> = lit
            .map(|(led, [r, g, b])| format!("{led}=#{r:02x}{g:02x}{b:02x}"))
            .collect();
        return writeln!(out, "lit: {}", words.join(" "));
    }
    queue!(
        out,
        terminal::Clear(terminal::ClearType::All),
        cursor::MoveTo(0, 0)
    )?;
    for row in leds.chunks(columns) {
        for &[r, g, b] in row {
            match [r, g, b] {
                [0, 0, 0] => write!(out, " · ")?,
                _ => write!(out, "{} ", "██".with(Color::Rgb { r, g, b }))?,
            }
        }
        writeln!(out)?;
    }
    out.flush()
}
