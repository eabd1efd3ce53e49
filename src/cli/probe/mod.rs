//! Listens only: a request in the wrong protocol can zero a gauge or start its calibration.

mod candidates;
mod frames;
mod guess;
mod keyboard;
mod listening;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use self::frames::HeardFrame;
use super::Output;
use crate::gauge::{Framing, LineSettings, Port, Protocol};

/// What the user replaces in a section.
const PLACEHOLDER: &str = "DIMENSION";

#[derive(clap::Args)]
pub struct Args {
    /// As `kitstation ports` lists it; or tcp://HOST:PORT; or "keyboard", for a gauge that types
    port: PathBuf,
    /// Start from this protocol's line settings
    #[arg(long, default_value = "plain")]
    protocol: Protocol,
    /// The line's speed
    #[arg(long, value_parser = clap::value_parser!(u32).range(50..=4_000_000))]
    baud: Option<u32>,
    /// Such as 8N1 or 7E2
    #[arg(long)]
    framing: Option<Framing>,
    /// The level of DTR, which powers some cables
    #[arg(long)]
    dtr: Option<bool>,
    /// The level of RTS, which powers some cables
    #[arg(long)]
    rts: Option<bool>,
    /// Send this once, with \r, \n and \x1B for CR, LF and any byte. Check the gauge's manual first
    #[arg(long, value_name = "TEXT")]
    send: Option<String>,
    /// Read a Modbus register, given as in the station file: 'register = 0x37, scale = 0.001'
    #[arg(long, value_name = "KEYS", conflicts_with = "send")]
    modbus: Option<String>,
    /// Stop after this long
    #[arg(long, default_value_t = 20)]
    seconds: u32,
    /// Stop after this many frames
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    frames: u16,
}

impl Args {
    fn line(&self) -> LineSettings {
        let usual = self.protocol.line();
        LineSettings {
            baud: self.baud.unwrap_or(usual.baud),
            framing: self.framing.unwrap_or(usual.framing),
            dtr: self.dtr.or(usual.dtr),
            rts: self.rts.or(usual.rts),
            flow: usual.flow,
        }
    }

    fn request(&self) -> Result<Option<String>> {
        self.send.as_deref().map(unescaped).transpose()
    }
}

fn unescaped(text: &str) -> Result<String> {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, escape)) = rest.split_once('\\') {
        plain += before;
        let hex = escape.strip_prefix('x').and_then(|digits| digits.get(..2));
        let (byte, length) = match (
            hex.map(|hex| u8::from_str_radix(hex, 16)),
            escape.chars().next(),
        ) {
            (Some(Ok(byte)), _) => (byte, 3),
            (_, Some('r')) => (b'\r', 1),
            (_, Some('n')) => (b'\n', 1),
            (_, Some('t')) => (b'\t', 1),
            (_, Some('\\')) => (b'\\', 1),
            _ => bail!(r"--send knows \r, \n, \t, \\ and \x with two hex digits; nothing was sent"),
        };
        plain.push(byte.into());
        rest = &escape[length..];
    }
    Ok(plain + rest)
}

/// In escapes that every reader of TOML knows.
fn toml_text(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '\r' | '\n' | '\t' => quoted.extend(c.escape_default()),
            '\0'..' ' | '\x7f'..='\u{ff}' => quoted += &format!("\\u{:04X}", u32::from(c)),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// The frames that were heard, and the station file's section for them if they hold a size.
struct Finding {
    frames: Vec<HeardFrame>,
    section: Option<String>,
}

fn probe_port(args: &Args, out: &mut Output) -> Result<Finding> {
    let port = Port::parse(&args.port, &std::env::current_dir()?)?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let recording = runtime.block_on(listening::listen(args, &port, out))?;
    Ok(Finding {
        section: candidates::best_section(args, &port, &recording)?,
        frames: recording.shown,
    })
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let is_keyboard = args.port == Path::new("keyboard") || args.protocol == Protocol::Keyboard;
    let Finding { frames, section } = if is_keyboard {
        keyboard::probe(args, out)?
    } else {
        probe_port(args, out)?
    };
    let report =
        serde_json::json!({"ok": section.is_some(), "frames": frames, "station_file": section});
    out.json(&report)?;
    if let Some(section) = section {
        return out.say(format!(
            "\nCheck the values against the gauge's display. Then paste this into the station \
             file, with the recipe's name for the size in place of {PLACEHOLDER}:\n\n{section}"
        ));
    }
    if args.modbus.is_some() {
        bail!("no value came from that register; check `address`, `table`, --baud and --framing");
    }
    if let Some(trouble) = frames.iter().find_map(|frame| frame.trouble.as_ref()) {
        bail!("{trouble} (here: --baud and --framing)");
    }
    if frames.is_empty() {
        bail!(
            "nothing arrived; press the gauge's data button, or try --send for one that must be \
             asked, or --protocol for a cable that needs power"
        );
    }
    bail!(
        "these frames hold no size that can be read safely. Let a weight settle, mend any error \
         shown above, and try again; or describe the frames with protocol = \"pattern\""
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gauge::wire_bytes;

    #[test]
    fn any_byte_of_a_request_comes_back_from_its_section() {
        for byte in 0..=u8::MAX {
            let request = unescaped(&format!(r"\x{byte:02x}P\r")).unwrap();
            let table: toml::Table = format!("key = {}", toml_text(&request)).parse().unwrap();
            assert_eq!(
                wire_bytes(table["key"].as_str().unwrap()),
                [byte, b'P', b'\r']
            );
        }
        assert!(unescaped(r"\x1").is_err());
    }
}
