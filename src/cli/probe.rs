//! Listens only: a request in the wrong protocol can zero a gauge or start its calibration.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use serde::Serialize;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{Instant, timeout_at};

use super::Output;
use crate::gauge::{
    Chunk, Format, Framer, Framing, LineSettings, Meaning, Message, Protocol, escaped,
    line_trouble, port,
};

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
struct Heard {
    text: String,
    hex: String,
    trouble: Option<String>,
    readings: indexmap::IndexMap<String, String>,
    #[serde(skip)]
    parsed: Vec<(Protocol, Vec<Message>)>,
}

pub fn run(args: &Args, out: &mut Output) -> Result<()> {
    let usual = args.protocol.line();
    let (baud, framing) = (
        args.baud.unwrap_or(usual.baud),
        args.framing.unwrap_or(usual.framing),
    );
    let line = LineSettings {
        baud,
        framing,
        dtr: args.dtr.or(usual.dtr),
        rts: args.rts.or(usual.rts),
        ..usual
    };
    let heard = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?
        .block_on(listen(args, &line, out))?;
    let block = suggest(args, &line, &heard);
    out.json(&serde_json::json!({"ok": block.is_some(), "frames": heard, "station_file": block}))?;
    match (block, heard.iter().find_map(|frame| frame.trouble.as_ref())) {
        (Some(block), _) => out.say(format!(
            "\nCheck the values against the gauge's display. Then paste this into the station file:\n\n{block}"
        )),
        (None, Some(trouble)) => bail!("{trouble} (here: --baud and --framing)"),
        (None, None) if heard.is_empty() => {
            bail!("nothing arrived; press the gauge's data button, or try --protocol for a cable that needs power")
        }
        (None, None) => bail!(
            "no built-in protocol reads a size from these frames; mend any error shown above. If they do hold a size, describe them with protocol = \"pattern\""
        ),
    }
}

async fn listen(args: &Args, line: &LineSettings, out: &mut Output) -> Result<Vec<Heard>> {
    let mut wire = port::open(&args.port, line).map_err(anyhow::Error::msg)?;
    port::power(&mut wire, line);
    out.say(format!(
        "Listening on {} at {} {}. Press the gauge's data button.",
        args.port.display(),
        line.baud,
        line.framing
    ))?;
    out.flush()?;
    if let Some(text) = &args.send {
        wire.write_all(text.replace("\\r", "\r").replace("\\n", "\n").as_bytes())
            .await?;
    }
    let end = Instant::now() + Duration::from_secs(args.seconds.into());
    let (mut framer, mut heard, mut buffer) = (Framer::new(None), Vec::new(), [0; 256]);
    while heard.len() < args.frames.into() && Instant::now() < end {
        let frames: Vec<Vec<u8>> =
            match timeout_at(end.min(Instant::now() + FRAME_GAP), wire.read(&mut buffer)).await {
                Ok(read) => {
                    let count = read
                        .ok()
                        .filter(|&count| count > 0)
                        .context("the gauge was unplugged; plug it in and try again")?;
                    framer
                        .push(&buffer[..count])
                        .into_iter()
                        .map(|(Chunk::Frame { bytes, .. } | Chunk::TooLong(bytes))| bytes)
                        .collect()
                }
                Err(_) => Some(framer.abandon())
                    .into_iter()
                    .filter(|bytes| !bytes.is_empty())
                    .collect(),
            };
        for frame in frames.iter().map(|bytes| examine(bytes, line)) {
            out.say(format!("\n\"{}\"\n  bytes: {}", frame.text, frame.hex))?;
            frame
                .readings
                .iter()
                .try_for_each(|(protocol, meaning)| out.say(format!("  {protocol}: {meaning}")))?;
            if frame.readings.is_empty() {
                out.say(format!(
                    "  {}",
                    frame
                        .trouble
                        .as_deref()
                        .unwrap_or("no protocol understands this")
                ))?;
            }
            out.flush()?;
            heard.push(frame);
        }
    }
    Ok(heard)
}

fn examine(bytes: &[u8], line: &LineSettings) -> Heard {
    let parsed: Vec<_> = Protocol::value_variants()
        .iter()
        .filter_map(|&protocol| Some((protocol, Format::Fixed(protocol).parse(bytes)?)))
        .collect();
    let describe = |Message { channel, meaning }: &Message| {
        let meaning = match meaning {
            Meaning::Value {
                size,
                unit,
                decimals,
            } => {
                format!(
                    "{} {}",
                    size.padded(*decimals),
                    unit.map_or("(no unit)".into(), |unit| unit.to_string())
                )
            }
            Meaning::Unstable => "not stable".into(),
            Meaning::Cancel => "cancel".into(),
            Meaning::Fault(text) | Meaning::Info(text) => text.clone(),
        };
        channel.map_or(meaning.clone(), |channel| {
            format!("channel {channel}, {meaning}")
        })
    };
    Heard {
        text: escaped(bytes),
        hex: bytes
            .iter()
            .map(|byte| format!("{byte:02X}"))
            .collect::<Vec<_>>()
            .join(" "),
        trouble: line_trouble(bytes, line),
        readings: parsed
            .iter()
            .map(|(protocol, messages)| {
                (
                    protocol.name(),
                    messages.iter().map(describe).collect::<Vec<_>>().join("; "),
                )
            })
            .collect(),
        parsed,
    }
}

/// The protocol that understands the most frames, if it finds a size in one.
fn suggest(args: &Args, line: &LineSettings, heard: &[Heard]) -> Option<String> {
    let understood = |protocol: Protocol| {
        heard
            .iter()
            .flat_map(|frame| &frame.parsed)
            .filter(move |(own, _)| *own == protocol)
            .map(|(_, messages)| messages)
    };
    let values = |protocol: Protocol| -> Vec<(Option<u32>, usize, bool)> {
        let value = |message: &Message| match message.meaning {
            Meaning::Value { decimals, unit, .. } => {
                Some((message.channel, decimals, unit.is_some()))
            }
            _ => None,
        };
        understood(protocol).flatten().filter_map(value).collect()
    };
    // A whole number that another protocol knows, such as 911, is that protocol's error code.
    let is_error_code = heard.iter().any(|frame| frame.parsed.len() > 1)
        && values(Protocol::Plain)
            .iter()
            .all(|&(_, decimals, _)| decimals == 0);
    let has_sizes = |&protocol: &Protocol| {
        !(values(protocol).is_empty() || protocol == Protocol::Plain && is_error_code)
    };
    let candidates = Protocol::value_variants()
        .iter()
        .copied()
        .rev()
        .filter(has_sizes);
    let protocol = candidates
        .max_by_key(|&protocol| (understood(protocol).count(), protocol == args.protocol))?;
    let values = values(protocol);
    let port = toml::Value::from(std::path::absolute(&args.port).ok()?.display().to_string());
    let mut block = format!(
        "[[gauge]]\nname = \"gauge\"\nport = {port}\nprotocol = \"{}\"\nbaud = {}\nframing = \"{}\"\n",
        protocol.name(),
        line.baud,
        line.framing
    );
    for (key, level) in [("dtr", line.dtr), ("rts", line.rts)] {
        block.extend(
            level
                .or(protocol.line().dtr.map(|_| true))
                .map(|level| format!("{key} = {level}\n")),
        );
    }
    let channels: std::collections::BTreeSet<u32> =
        values.iter().filter_map(|(channel, ..)| *channel).collect();
    let channels: Vec<String> = channels
        .iter()
        .map(|channel| format!("{channel} = \"DIMENSION\""))
        .collect();
    block += &if channels.is_empty() {
        "dimension = \"DIMENSION\"\n".into()
    } else {
        format!("channels = {{ {} }}\n", channels.join(", "))
    };
    if values
        .iter()
        .all(|&(_, decimals, has_unit)| decimals == values[0].1 && !has_unit)
    {
        block += &format!("decimals = {}\n", values[0].1);
    }
    block.extend(args.send.iter().map(|text| {
        format!(
            "poll_command = {:?}\n",
            text.replace("\\r", "\r").replace("\\n", "\n")
        )
    }));
    Some(block)
}
