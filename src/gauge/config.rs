//! The station file's `[[gauge]]` sections.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::line::{Flow, Framing, LineSettings};
use super::protocols::{Format, Modbus, ModbusEntry, Pattern, Protocol};
use crate::recipe::{LineError, Size, Source, Unit};

const MAX_WAIT_MS: u64 = 60_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ReadMode {
    /// The gauge's own button or pedal sends a reading.
    Push,
    /// The station asks, on the operator's key.
    Poll,
    /// The gauge sends all the time, and the operator's key takes a stable value.
    Stream,
}

#[derive(Clone, Debug)]
pub enum Poll {
    Command(String),
    /// DTR is turned over for this long.
    DtrPulse(Duration),
}

#[derive(Clone, Debug)]
pub struct GaugeConfig {
    pub name: String,
    pub port: PathBuf,
    pub protocol: Protocol,
    pub format: Format,
    pub line: LineSettings,
    pub terminator: Option<u8>,
    /// The dimension on each channel.
    pub channels: BTreeMap<u32, String>,
    /// By dimension, in its unit.
    pub offsets: BTreeMap<String, Size>,
    /// For frames that name none.
    pub unit: Option<Unit>,
    pub decimals: Option<usize>,
    pub read: ReadMode,
    pub poll: Option<Poll>,
    pub on_open: Option<String>,
    pub debounce: Duration,
    /// Its file sets `debounce_ms`, so its readings are believed like a script's.
    pub is_automatic: bool,
    pub settle: Duration,
    pub timeout: Duration,
    pub stable_count: usize,
    pub stable_within: Option<Size>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GaugeEntry {
    pub name: Spanned<String>,
    pub port: Spanned<PathBuf>,
    protocol: Spanned<Protocol>,
    dimension: Option<Spanned<String>>,
    channels: Option<BTreeMap<String, Spanned<String>>>,
    #[serde(default)]
    offset: Size,
    #[serde(default)]
    offsets: BTreeMap<String, Spanned<Size>>,
    pub unit: Option<Spanned<Unit>>,
    decimals: Option<Spanned<usize>>,
    baud: Option<Spanned<u32>>,
    framing: Option<Framing>,
    flow: Option<Flow>,
    dtr: Option<bool>,
    rts: Option<bool>,
    terminator: Option<Spanned<String>>,
    read: Option<Spanned<ReadMode>>,
    poll_command: Option<Spanned<String>>,
    dtr_pulse_ms: Option<Spanned<u64>>,
    on_open: Option<String>,
    debounce_ms: Option<Spanned<u64>>,
    settle_ms: Option<Spanned<u64>>,
    timeout_ms: Option<Spanned<u64>>,
    stable_count: Option<Spanned<usize>>,
    stable_within: Option<Spanned<Size>>,
    pattern: Option<Spanned<String>>,
    modbus: Option<Spanned<ModbusEntry>>,
}

impl GaugeEntry {
    pub fn dimensions(&self) -> impl Iterator<Item = &Spanned<String>> {
        self.dimension
            .iter()
            .chain(self.channels.iter().flat_map(BTreeMap::values))
    }

    /// `folder` holds the station file.
    pub fn build(&self, source: Source, folder: &Path) -> Result<GaugeConfig, LineError> {
        let protocol = *self.protocol.get_ref();
        let format = self.format(source)?;
        let channels = self.channels(source, &format)?;
        let (read, poll) = self.reading(source)?;
        for (dimension, offset) in &self.offsets {
            source.require(
                channels.values().any(|own| own == dimension),
                offset,
                "`offsets` are named by this gauge's dimensions",
            )?;
        }
        let offset_of = |dimension: &String| {
            self.offsets
                .get(dimension)
                .map_or(self.offset, |offset| *offset.get_ref())
        };
        if let Some(terminator) = &self.terminator {
            source.require(
                terminator.get_ref().len() == 1,
                terminator,
                "`terminator` is one character; CR and LF need no setting",
            )?;
        }
        let millis = |value, least, default| {
            Ok(Duration::from_millis(
                source
                    .within(value, least..=MAX_WAIT_MS)?
                    .unwrap_or(default),
            ))
        };
        let usual = protocol.line();
        let is_simplex = matches!(poll, Some(Poll::DtrPulse(_)));
        Ok(GaugeConfig {
            name: source.name(&self.name)?,
            port: folder.join(self.port.get_ref()),
            protocol,
            format,
            line: LineSettings {
                baud: source
                    .within(&self.baud, 50..=4_000_000)?
                    .unwrap_or(usual.baud),
                framing: self.framing.unwrap_or(usual.framing),
                flow: self.flow.unwrap_or(usual.flow),
                // A cable that is polled by DTR is powered by RTS.
                dtr: self.dtr.or(is_simplex.then_some(true)).or(usual.dtr),
                rts: self.rts.or(is_simplex.then_some(true)).or(usual.rts),
            },
            terminator: self
                .terminator
                .as_ref()
                .and_then(|text| text.get_ref().bytes().next()),
            offsets: channels
                .values()
                .map(|dimension| (dimension.clone(), offset_of(dimension)))
                .collect(),
            channels,
            unit: self.unit.as_ref().map(|unit| *unit.get_ref()),
            decimals: source.within(&self.decimals, 0..=9)?,
            read,
            poll,
            on_open: self.on_open.clone(),
            is_automatic: self.debounce_ms.is_some(),
            debounce: millis(&self.debounce_ms, 0, 300)?,
            settle: millis(&self.settle_ms, 0, 200)?,
            timeout: millis(
                &self.timeout_ms,
                10,
                if read == ReadMode::Stream || protocol == Protocol::MtSics {
                    5000
                } else {
                    1000
                },
            )?,
            stable_count: source.within(&self.stable_count, 1..=1000)?.unwrap_or(3),
            stable_within: source.within(&self.stable_within, Size::ZERO..=Size::nearest(1e6))?,
        })
    }

    fn format(&self, source: Source) -> Result<Format, LineError> {
        let fail = |cause: &str| Err(source.error(self.protocol.span(), cause));
        match (*self.protocol.get_ref(), &self.pattern, &self.modbus) {
            (Protocol::Pattern, Some(text), None) => Pattern::new(text.get_ref())
                .map(Format::Pattern)
                .map_err(|cause| source.error(text.span(), cause)),
            (Protocol::ModbusRtu, None, Some(entry)) => Modbus::new(*entry.get_ref())
                .map(Format::Modbus)
                .map_err(|cause| source.error(entry.span(), cause)),
            (Protocol::Pattern, None, _) => {
                fail("add the frame's expression, such as pattern = 'X=(?<value>[+-]\\d+\\.\\d+)'")
            }
            (Protocol::ModbusRtu, _, None) => fail(
                "add the register and scale, such as modbus = { register = 0x37, scale = 0.001 }",
            ),
            (protocol, None, None) => Ok(Format::Fixed(protocol)),
            _ => fail(
                "`pattern` belongs to protocol \"pattern\" and `modbus` to \"modbus-rtu\"; take it out",
            ),
        }
    }

    fn channels(
        &self,
        source: Source,
        format: &Format,
    ) -> Result<BTreeMap<u32, String>, LineError> {
        let protocol = *self.protocol.get_ref();
        let has_channels =
            !matches!(format, Format::Pattern(pattern) if !pattern.has_group("channel"));
        let range = protocol.channels().filter(|_| has_channels);
        let address = self
            .modbus
            .as_ref()
            .and_then(|entry| entry.get_ref().address);
        let mut channels = BTreeMap::new();
        let written: Vec<(Option<u32>, &Spanned<String>)> = match (&self.dimension, &self.channels)
        {
            (Some(dimension), None) => {
                vec![(Some(address.unwrap_or(protocol.first_channel())), dimension)]
            }
            (None, Some(map)) if !map.is_empty() && range.is_some() => map
                .iter()
                .map(|(key, name)| (key.parse().ok(), name))
                .collect(),
            (None, Some(_)) if range.is_none() => {
                return Err(source.error(
                    self.protocol.span(),
                    "these frames name no channel; use `dimension`",
                ));
            }
            _ => {
                return Err(source.error(
                    self.name.span(),
                    "say what this gauge measures, with either `dimension` or `channels`",
                ));
            }
        };
        let range = range.unwrap_or(1..=1);
        for (channel, dimension) in written {
            let cause = format!(
                "give each channel once, as a number from {} to {}",
                range.start(),
                range.end()
            );
            let channel = channel
                .filter(|channel| range.contains(channel) && !channels.contains_key(channel));
            channels.insert(
                channel.ok_or_else(|| source.error(dimension.span(), cause))?,
                dimension.get_ref().clone(),
            );
        }
        Ok(channels)
    }

    fn reading(&self, source: Source) -> Result<(ReadMode, Option<Poll>), LineError> {
        let protocol = *self.protocol.get_ref();
        let fail = |cause: &str| {
            Err(source.error(
                self.read
                    .as_ref()
                    .map_or(self.protocol.span(), Spanned::span),
                cause,
            ))
        };
        let pulse = source
            .within(&self.dtr_pulse_ms, 10..=5000)?
            .map(|ms| Poll::DtrPulse(Duration::from_millis(ms)));
        let command = self
            .poll_command
            .as_ref()
            .map(|command| Poll::Command(command.get_ref().clone()));
        let is_modbus = protocol == Protocol::ModbusRtu;
        let implied = if is_modbus || pulse.is_some() || command.is_some() {
            ReadMode::Poll
        } else {
            ReadMode::Push
        };
        match self.read.as_ref().map_or(implied, |read| *read.get_ref()) {
            ReadMode::Poll if is_modbus => Ok((ReadMode::Poll, None)),
            ReadMode::Poll if pulse.is_some() && command.is_some() => {
                fail("poll by either `poll_command` or `dtr_pulse_ms`, not both")
            }
            ReadMode::Poll => {
                match pulse.or(command).or(protocol
                    .poll_command()
                    .map(|usual| Poll::Command(usual.into())))
                {
                    None => fail(
                        "this protocol has no known request; add `poll_command` or `dtr_pulse_ms`",
                    ),
                    poll => Ok((ReadMode::Poll, poll)),
                }
            }
            _ if implied == ReadMode::Poll => {
                fail("this gauge is set up to be polled; write read = \"poll\"")
            }
            read => Ok((read, None)),
        }
    }
}

#[cfg(test)]
pub fn gauge(settings: &str) -> GaugeConfig {
    let text = format!("name = 'gauge'\nport = 'port'\n{settings}");
    Source(&text)
        .parse::<GaugeEntry>()
        .unwrap()
        .build(Source(&text), Path::new(""))
        .unwrap()
}
