//! Looks at everything that a station needs, and changes nothing. It opens no port, since that can reset a gauge.

use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, ensure};
use rustix::fs::Access;
use serde::Serialize;

use super::{Output, StationFile};
use crate::daemon::Config;
use crate::gauge::GaugeConfig;
use crate::socket::{Client, Snapshot};
use crate::station::Input;
use crate::store::Reader;
use crate::text::counted;

/// Some weeks of work, and room for a backup of it.
const MIN_FREE_BYTES: u64 = 200_000_000;

#[derive(Serialize)]
struct Finding {
    check: String,
    ok: bool,
    message: String,
}

pub fn run(station: &StationFile, out: &mut Output) -> Result<()> {
    let mut findings = Vec::new();
    let mut note = |check: &str, found: Result<String>| {
        findings.push(Finding {
            check: check.into(),
            ok: found.is_ok(),
            message: found.unwrap_or_else(|error| format!("{error:#}")),
        });
    };
    match station.load() {
        Err(error) => note("station file", Err(error)),
        Ok(config) => {
            let running = Client::connect(&config.data_dir)
                .and_then(|mut client| client.status())
                .ok();
            note(
                "station file",
                config.check_services().map(|()| config.name.clone()),
            );
            note("recipe", recipe(&config));
            note(
                "daemon",
                running
                    .as_ref()
                    .and_then(|status| status.alarm.clone())
                    .map_or(
                        Ok(if running.is_some() {
                            "running"
                        } else {
                            "not running"
                        }
                        .into()),
                        |alarm| Err(anyhow!(alarm)),
                    ),
            );
            config
                .gauges
                .iter()
                .for_each(|gauge| note(&gauge.name, port(gauge, running.as_deref())));
            note("permissions", permissions(&config));
            note("disk", disk(&config.data_dir));
            note("database", database(&config));
        }
    }
    let failed = findings.iter().filter(|finding| !finding.ok).count();
    out.json(&serde_json::json!({"ok": failed == 0, "checks": findings}))?;
    findings
        .iter()
        .try_for_each(|Finding { check, ok, message }| {
            out.say(format!(
                "{} {check}: {message}",
                if *ok { "ok  " } else { "FAIL" }
            ))
        })?;
    ensure!(failed == 0, "{} failed", counted(failed, "check"));
    Ok(())
}

/// The file that the next start would read, and whether the rack allows it.
fn recipe(config: &Config) -> Result<String> {
    let stored = config.stored_station();
    let (recipe, changeover) = config.recipe_for_start(stored.as_ref())?;
    let is_idle = |gauge: &&GaugeConfig| {
        gauge
            .channels
            .values()
            .all(|dimension| recipe.locate(dimension).is_err())
    };
    let name = config
        .gauges
        .iter()
        .filter(is_idle)
        .fold(recipe.name.clone(), |text, gauge| {
            format!("{text}; {} measures nothing in it", gauge.name)
        });
    if let Some(station) = stored {
        station
            .handle(
                Input::Recipe {
                    recipe: Arc::new(recipe),
                    changeover,
                },
                jiff::Timestamp::now(),
                &crate::station::NoPast,
            )
            .map_err(|refusal| anyhow!(crate::words::say(&refusal)))?;
    }
    Ok(name)
}

fn port(gauge: &GaugeConfig, running: Option<&Snapshot>) -> Result<String> {
    let path = gauge.port.display();
    if let Some(view) =
        running.and_then(|status| status.gauges.iter().find(|view| view.name == gauge.name))
    {
        ensure!(
            view.connected,
            "{}",
            view.message
                .as_deref()
                .unwrap_or("not connected; plug it in")
        );
        return Ok(format!("connected on {path}"));
    }
    let device = gauge.port.metadata().map_err(|_| {
        anyhow!("{path} is not there; plug the gauge in, or see `kitstation ports`")
    })?;
    ensure!(
        device.file_type().is_char_device(),
        "{path} is not a serial port; see `kitstation ports`"
    );
    ensure!(
        rustix::fs::access(&gauge.port, Access::READ_OK | Access::WRITE_OK).is_ok(),
        "no permission to open {path}; add this user to the dialout group"
    );
    let is_fickle = ["/dev/ttyUSB", "/dev/ttyACM"]
        .iter()
        .any(|start| path.to_string().starts_with(start));
    Ok(format!(
        "{path} is there{}",
        if is_fickle {
            ", but another gauge may take this name after a re-plug; use /dev/serial/by-id"
        } else {
            ""
        }
    ))
}

/// The folder, or where it will be made.
fn nearest_existing(folder: &Path) -> &Path {
    folder
        .ancestors()
        .find(|path| path.exists())
        .unwrap_or(Path::new("."))
}

fn permissions(config: &Config) -> Result<String> {
    let (folder, database) = (&config.data_dir, config.database());
    for path in [nearest_existing(folder), &database]
        .into_iter()
        .filter(|path| path.exists())
    {
        rustix::fs::access(path, Access::WRITE_OK).with_context(|| {
            format!(
                "{} cannot be written; check its owner, and that the disk is not read-only",
                path.display()
            )
        })?;
    }
    let is_open = |path: &&Path| path.metadata().is_ok_and(|file| file.mode() & 0o007 != 0);
    ensure!(
        ![folder.as_path(), &database].iter().all(is_open),
        "other users can read {}; close it with chmod o-rwx",
        folder.display()
    );
    Ok(format!(
        "{} is writable, and closed to other users",
        folder.display()
    ))
}

fn disk(folder: &Path) -> Result<String> {
    let disk = rustix::fs::statvfs(nearest_existing(folder))?;
    let free = disk.f_bavail.saturating_mul(disk.f_frsize);
    ensure!(
        free >= MIN_FREE_BYTES,
        "only {} MB are free; make room before the station has to stop",
        free / 1_000_000
    );
    Ok(format!("{:.1} GB free", free as f64 / 1e9))
}

fn database(config: &Config) -> Result<String> {
    let Some(reader) = Reader::open_or_explain(&config.database())? else {
        return Ok("none yet; the first `run` makes it".into());
    };
    reader.verify()?;
    Ok(format!(
        "sound; {} in the rack",
        counted(reader.station()?.pieces.len(), "part")
    ))
}
