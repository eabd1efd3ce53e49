//! Listens only: a request in the wrong protocol can zero a gauge or start its calibration.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use clap::ValueEnum;
use indexmap::IndexMap;
use serde::Serialize;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{Instant, timeout_at};

use super::Output;
use crate::gauge::{Chunk, Datum, Format, Framer, Framing, LineSettings, Meaning, Protocol};
use crate::gauge::{escaped, line_trouble, serial};
use crate::words::say;

const FRAME_GAP: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub struct Args {
    /// As `kitstation ports` lists it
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
    /// Send this once, with \r and \n for CR and LF. Check the gauge's manual first
    #[arg(long, value_name = "TEXT")]
    send: Option<String>,
    /// Stop after this long
    #[arg(long, default_value_t = 20)]
    seconds: u32,
    /// Stop after this many frames
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    frames: u16,
}

#[derive(Serialize)]
struct HeardFrame {
    text: String,
    hex: String,
    trouble: Option<String>,
    /// By the name of each protocol that understands it.
    readings: IndexMap<String, String>,
    #[serde(skip)]
    parsed: Vec<(Protocol, Vec<Datum>)>,
}

/// What one protocol makes of all the frames.
struct Candidate {
    protocol: Protocol,
    frames: usize,
    channels: BTreeSet<u32>,
    /// Of its sizes; empty if it found none.
    decimals: BTreeSet<usize>,
    has_units: bool,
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

    fn request(&self) -> Option<String> {
        Some(
            self.send
                .as_ref()?
                .replace("\\r", "\r")
                .replace("\\n", "\n"),
        )
    }
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let heard = runtime.block_on(listen(args, out))?;
    let block = best_candidate(args, &heard).and_then(|candidate| section(args, &candidate));
    out.json(&serde_json::json!({"ok": block.is_some(), "frames": heard, "station_file": block}))?;
    if let Some(block) = block {
        return out.say(format!(
            "\nCheck the values against the gauge's display. \
             Then paste this into the station file:\n\n{block}"
        ));
    }
    if let Some(trouble) = heard.iter().find_map(|frame| frame.trouble.as_ref()) {
        bail!("{trouble} (here: --baud and --framing)");
    }
    if heard.is_empty() {
        bail!(
            "nothing arrived; press the gauge's data button, \
             or try --protocol for a cable that needs power"
        );
    }
    bail!(
        "no built-in protocol reads a size from these frames; mend any error shown above. \
         If they do hold a size, describe them with protocol = \"pattern\""
    )
}

async fn listen(args: &Args, out: &mut Output) -> Result<Vec<HeardFrame>> {
    let line = args.line();
    let mut wire = serial::open(&args.port, &line).map_err(|remark| anyhow!(say(&remark)))?;
    serial::power(&mut wire, &line);
    out.say(format!(
        "Listening on {} at {} {}. Press the gauge's data button.",
        args.port.display(),
        line.baud,
        line.framing
    ))?;
    out.flush()?;
    if let Some(request) = args.request() {
        wire.write_all(request.as_bytes()).await?;
    }
    let end = Instant::now() + Duration::from_secs(args.seconds.into());
    let mut framer = Framer::new(None);
    let mut heard = Vec::new();
    let mut buffer = [0; 256];
    while heard.len() < args.frames.into() && Instant::now() < end {
        let mut frames = Vec::new();
        match timeout_at(end.min(Instant::now() + FRAME_GAP), wire.read(&mut buffer)).await {
            Ok(Ok(0) | Err(_)) => bail!("the gauge was unplugged; plug it in and try again"),
            Ok(Ok(count)) => {
                for Chunk::Frame { bytes, .. } | Chunk::TooLong(bytes) in
                    framer.push(&buffer[..count])
                {
                    frames.push(bytes);
                }
            }
            Err(_) => frames.push(framer.abandon()),
        }
        for bytes in frames.iter().filter(|bytes| !bytes.is_empty()) {
            let frame = examine(bytes, &line);
            show(&frame, out)?;
            heard.push(frame);
        }
    }
    Ok(heard)
}

fn show(frame: &HeardFrame, out: &mut Output) -> Result<()> {
    out.say(format!("\n\"{}\"\n  bytes: {}", frame.text, frame.hex))?;
    for (protocol, meaning) in &frame.readings {
        out.say(format!("  {protocol}: {meaning}"))?;
    }
    if frame.readings.is_empty() {
        let trouble = frame.trouble.as_deref();
        out.say(format!(
            "  {}",
            trouble.unwrap_or("no protocol understands this")
        ))?;
    }
    out.flush()?;
    Ok(())
}

fn examine(bytes: &[u8], line: &LineSettings) -> HeardFrame {
    let hex: Vec<String> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    let mut frame = HeardFrame {
        text: escaped(bytes),
        hex: hex.join(" "),
        trouble: line_trouble(bytes, line).as_ref().map(say),
        readings: IndexMap::new(),
        parsed: Vec::new(),
    };
    for &protocol in Protocol::value_variants() {
        if let Some(data) = Format::Fixed(protocol).parse(bytes) {
            let meanings: Vec<String> = data.iter().map(describe).collect();
            frame.readings.insert(protocol.name(), meanings.join("; "));
            frame.parsed.push((protocol, data));
        }
    }
    frame
}

fn describe(datum: &Datum) -> String {
    let meaning = match &datum.meaning {
        Meaning::Value {
            size,
            unit: Some(unit),
            decimals,
        } => format!("{} {unit}", size.padded(*decimals)),
        Meaning::Value { size, decimals, .. } => format!("{} (no unit)", size.padded(*decimals)),
        Meaning::Unstable => "not stable".into(),
        Meaning::Cancel => "cancel".into(),
        Meaning::Fault(remark) | Meaning::Info(remark) => say(remark),
    };
    match datum.channel {
        Some(channel) => format!("channel {channel}, {meaning}"),
        None => meaning,
    }
}

impl Candidate {
    fn new(protocol: Protocol, heard: &[HeardFrame]) -> Candidate {
        let mut candidate = Candidate {
            protocol,
            frames: 0,
            channels: BTreeSet::new(),
            decimals: BTreeSet::new(),
            has_units: false,
        };
        for (own, data) in heard.iter().flat_map(|frame| &frame.parsed) {
            if *own != protocol {
                continue;
            }
            candidate.frames += 1;
            for datum in data {
                if let Meaning::Value { decimals, unit, .. } = datum.meaning {
                    candidate.channels.extend(datum.channel);
                    candidate.decimals.insert(decimals);
                    candidate.has_units |= unit.is_some();
                }
            }
        }
        candidate
    }
}

/// The protocol that understands the most frames, if it finds a size in one.
fn best_candidate(args: &Args, heard: &[HeardFrame]) -> Option<Candidate> {
    let has_rivals = heard.iter().any(|frame| frame.parsed.len() > 1);
    let mut candidates = Vec::new();
    // Of equals the last wins, and that is to be the first in the list.
    for &protocol in Protocol::value_variants().iter().rev() {
        let candidate = Candidate::new(protocol, heard);
        // A whole number that another protocol knows, such as 911, is that protocol's error code.
        let is_error_code =
            protocol == Protocol::Plain && has_rivals && candidate.decimals.last() == Some(&0);
        if !candidate.decimals.is_empty() && !is_error_code {
            candidates.push(candidate);
        }
    }
    candidates
        .into_iter()
        .max_by_key(|own| (own.frames, own.protocol == args.protocol))
}

/// The `[[gauge]]` section for the station file.
fn section(args: &Args, candidate: &Candidate) -> Option<String> {
    let line = args.line();
    let port = std::path::absolute(&args.port).ok()?.display().to_string();
    let mut block = "[[gauge]]\nname = \"gauge\"\n".to_string();
    block += &format!("port = {}\n", toml::Value::from(port));
    block += &format!("protocol = \"{}\"\n", candidate.protocol.name());
    block += &format!("baud = {}\nframing = \"{}\"\n", line.baud, line.framing);
    // The protocol would set these lines, but the frames were heard with the driver's own levels.
    let has_own_levels = candidate.protocol.line().dtr.is_some();
    for (key, level) in [("dtr", line.dtr), ("rts", line.rts)] {
        if level.is_some() || has_own_levels {
            block += &format!("{key} = {}\n", level.unwrap_or(true));
        }
    }
    if candidate.channels.is_empty() {
        block += "dimension = \"DIMENSION\"\n";
    } else {
        let channels = candidate
            .channels
            .iter()
            .map(|channel| format!("{channel} = \"DIMENSION\""));
        block += &format!("channels = {{ {} }}\n", Vec::from_iter(channels).join(", "));
    }
    if candidate.decimals.len() == 1 && !candidate.has_units {
        block += &format!("decimals = {}\n", candidate.decimals.first()?);
    }
    if let Some(request) = args.request() {
        block += &format!("poll_command = {request:?}\n");
    }
    Some(block)
}
