//! The station file's `[[gauge]]` sections, and their checks.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;
use toml::Spanned;

use super::config::{GaugeConfig, Poll, ReadMode};
use super::line::{Flow, Framing, LineSettings};
use super::protocols::{Format, Modbus, ModbusEntry, Pattern, Protocol};
use crate::recipe::{LineError, Size, Source, Unit};

const MAX_WAIT_MS: u64 = 60_000;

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
    pub fn dimensions(&self) -> Vec<&Spanned<String>> {
        let mut dimensions = Vec::from_iter(&self.dimension);
        if let Some(channels) = &self.channels {
            dimensions.extend(channels.values());
        }
        dimensions
    }

    fn protocol(&self) -> Protocol {
        *self.protocol.get_ref()
    }

    /// `folder` holds the station file.
    pub fn build(&self, source: Source, folder: &Path) -> Result<GaugeConfig, LineError> {
        let protocol = self.protocol();
        let format = self.format(source)?;
        let channels = self.channels(source, &format)?;
        let (read, poll) = self.way_of_reading(source)?;
        let offsets = self.offsets(source, &channels)?;
        let terminator = self.terminator(source)?;
        let millis = |value, least, default| {
            let millis = source.within(value, least..=MAX_WAIT_MS)?;
            Ok(Duration::from_millis(millis.unwrap_or(default)))
        };
        let has_to_settle = read == ReadMode::Stream || protocol == Protocol::MtSics;
        let usual_timeout = if has_to_settle { 5000 } else { 1000 };
        Ok(GaugeConfig {
            name: source.name(&self.name)?,
            port: folder.join(self.port.get_ref()),
            protocol,
            format,
            line: self.line(source, poll.as_ref())?,
            terminator,
            offsets,
            channels,
            unit: self.unit.as_ref().map(|unit| *unit.get_ref()),
            decimals: source.within(&self.decimals, 0..=9)?,
            read,
            poll,
            on_open: self.on_open.clone(),
            is_automatic: self.debounce_ms.is_some(),
            debounce: millis(&self.debounce_ms, 0, 300)?,
            settle: millis(&self.settle_ms, 0, 200)?,
            timeout: millis(&self.timeout_ms, 10, usual_timeout)?,
            stable_count: source.within(&self.stable_count, 1..=1000)?.unwrap_or(3),
            stable_within: source.within(&self.stable_within, Size::ZERO..=Size::nearest(1e6))?,
        })
    }

    fn line(&self, source: Source, poll: Option<&Poll>) -> Result<LineSettings, LineError> {
        let mut usual = self.protocol().line();
        // A cable that is polled by DTR is powered by RTS.
        if let Some(Poll::DtrPulse(_)) = poll {
            usual.dtr = Some(true);
            usual.rts = Some(true);
        }
        Ok(LineSettings {
            baud: source
                .within(&self.baud, 50..=4_000_000)?
                .unwrap_or(usual.baud),
            framing: self.framing.unwrap_or(usual.framing),
            flow: self.flow.unwrap_or(usual.flow),
            dtr: self.dtr.or(usual.dtr),
            rts: self.rts.or(usual.rts),
        })
    }

    fn terminator(&self, source: Source) -> Result<Option<u8>, LineError> {
        let Some(written) = &self.terminator else {
            return Ok(None);
        };
        let [byte] = *written.get_ref().as_bytes() else {
            let cause = "`terminator` is one character; CR and LF need no setting";
            return Err(source.error(written.span(), cause));
        };
        Ok(Some(byte))
    }

    fn offsets(
        &self,
        source: Source,
        channels: &BTreeMap<u32, String>,
    ) -> Result<BTreeMap<String, Size>, LineError> {
        let mut offsets = BTreeMap::new();
        for dimension in channels.values() {
            offsets.insert(dimension.clone(), self.offset);
        }
        for (dimension, offset) in &self.offsets {
            let cause = "`offsets` are named by this gauge's dimensions";
            source.require(offsets.contains_key(dimension), offset, cause)?;
            offsets.insert(dimension.clone(), *offset.get_ref());
        }
        Ok(offsets)
    }

    fn format(&self, source: Source) -> Result<Format, LineError> {
        let cause = match (self.protocol(), &self.pattern, &self.modbus) {
            (Protocol::Pattern, Some(text), None) => {
                return match Pattern::new(text.get_ref()) {
                    Ok(pattern) => Ok(Format::Pattern(pattern)),
                    Err(cause) => Err(source.error(text.span(), cause.to_string())),
                };
            }
            (Protocol::ModbusRtu, None, Some(entry)) => {
                let cause = "`scale` is the size of one count, such as 0.001";
                let modbus = Modbus::new(*entry.get_ref())
                    .ok_or_else(|| source.error(entry.span(), cause))?;
                return Ok(Format::Modbus(modbus));
            }
            (Protocol::Pattern, None, _) => {
                "add the frame's expression, such as pattern = 'X=(?<value>[+-]\\d+\\.\\d+)'"
            }
            (Protocol::ModbusRtu, _, None) => {
                "add the register and scale, such as modbus = { register = 0x37, scale = 0.001 }"
            }
            (protocol, None, None) => return Ok(Format::Fixed(protocol)),
            _ => {
                "`pattern` belongs to protocol \"pattern\" and `modbus` to \"modbus-rtu\"; \
                  take it out"
            }
        };
        Err(source.error(self.protocol.span(), cause))
    }

    /// `None` if this gauge's frames name no channel.
    fn channel_range(&self, format: &Format) -> Option<RangeInclusive<u32>> {
        match format {
            Format::Pattern(pattern) if !pattern.has_group("channel") => None,
            _ => self.protocol().channels(),
        }
    }

    fn channels(
        &self,
        source: Source,
        format: &Format,
    ) -> Result<BTreeMap<u32, String>, LineError> {
        let range = self.channel_range(format);
        let mut written = Vec::new();
        match (&self.dimension, &self.channels) {
            (Some(dimension), None) => {
                let address = self
                    .modbus
                    .as_ref()
                    .and_then(|entry| entry.get_ref().address);
                written.push((address.or(Some(self.protocol().first_channel())), dimension));
            }
            (None, Some(_)) if range.is_none() => {
                let cause = "these frames name no channel; use `dimension`";
                return Err(source.error(self.protocol.span(), cause));
            }
            (None, Some(channels)) if !channels.is_empty() => {
                for (number, dimension) in channels {
                    written.push((number.parse().ok(), dimension));
                }
            }
            _ => {
                let cause = "say what this gauge measures, with either `dimension` or `channels`";
                return Err(source.error(self.name.span(), cause));
            }
        }
        let range = range.unwrap_or(1..=1);
        let mut channels = BTreeMap::new();
        for (number, dimension) in written {
            let is_usable = |number: &u32| range.contains(number) && !channels.contains_key(number);
            let Some(number) = number.filter(is_usable) else {
                let cause = format!(
                    "give each channel once, as a number from {} to {}",
                    range.start(),
                    range.end()
                );
                return Err(source.error(dimension.span(), cause));
            };
            channels.insert(number, dimension.get_ref().clone());
        }
        Ok(channels)
    }

    fn way_of_reading(&self, source: Source) -> Result<(ReadMode, Option<Poll>), LineError> {
        let place = self
            .read
            .as_ref()
            .map_or(self.protocol.span(), Spanned::span);
        let fail = |cause: &str| Err(source.error(place.clone(), cause));
        let mut polls = Vec::new();
        if let Some(millis) = source.within(&self.dtr_pulse_ms, 10..=5000)? {
            polls.push(Poll::DtrPulse(Duration::from_millis(millis)));
        }
        if let Some(command) = &self.poll_command {
            polls.push(Poll::Command(command.get_ref().clone()));
        }
        let is_modbus = self.protocol() == Protocol::ModbusRtu;
        let must_be_polled = is_modbus || !polls.is_empty();
        let read = match &self.read {
            Some(read) => *read.get_ref(),
            None if must_be_polled => ReadMode::Poll,
            None => ReadMode::Push,
        };
        if read != ReadMode::Poll && must_be_polled {
            return fail("this gauge is set up to be polled; write read = \"poll\"");
        }
        if read != ReadMode::Poll || is_modbus {
            return Ok((read, None));
        }
        match (&polls[..], self.protocol().poll_command()) {
            ([poll], _) => Ok((read, Some(poll.clone()))),
            ([], Some(usual)) => Ok((read, Some(Poll::Command(usual.into())))),
            ([], None) => {
                fail("this protocol has no known request; add `poll_command` or `dtr_pulse_ms`")
            }
            _ => fail("poll by either `poll_command` or `dtr_pulse_ms`, not both"),
        }
    }
}

#[cfg(test)]
pub fn gauge(settings: &str) -> GaugeConfig {
    let text = format!("name = 'gauge'\nport = 'port'\n{settings}");
    let entry: GaugeEntry = Source(&text).parse().unwrap();
    entry.build(Source(&text), Path::new("")).unwrap()
}
