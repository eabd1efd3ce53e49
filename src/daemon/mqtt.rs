//! Publishes the event log to a plant's MQTT broker: at least once, in order, from a stored cursor.
//! It has its own thread and reads the database by itself, so a slow broker never holds up kitting.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use rumqttc::{
    AsyncClient, Broker, EventLoop, LastWill, MqttOptions, Packet, PublishOptions, QoS,
    TlsConfiguration, Transport,
};
use serde::Deserialize;
use tokio::sync::mpsc;

use super::Config;
use super::job::Job;
use crate::formats::LogEntry;
use crate::store::{Events, Filter, LoggedEvent, Page, Reader};

const COLLECTOR: &str = "mqtt";
const RETRY_EVERY: Duration = Duration::from_secs(1);
const LOOK_EVERY: Duration = Duration::from_millis(250);
const KEEP_ALIVE_SECONDS: u16 = 20;
const ACK_TIMEOUT: Duration = Duration::from_secs(30);
/// A broker that dies may forget what it has just acknowledged. So the cursor moves only once the
/// connection has outlived a message by this long, and the rest is sent again.
const TRUSTED_AFTER: Duration = Duration::from_secs(5);
const EVENTS_PER_LOOK: usize = 100;
const MAX_PACKET_BYTES: usize = 1 << 20;

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MqttEntry {
    host: String,
    port: Option<u16>,
    #[serde(default)]
    tls: bool,
    ca_file: Option<PathBuf>,
    username: Option<String>,
    password_file: Option<PathBuf>,
    prefix: Option<String>,
}

pub struct Publisher {
    options: MqttOptions,
    station: String,
    /// The start of every topic.
    root: String,
    database: PathBuf,
}

/// The topic's last level, for the events that are published.
fn topic(event: &LogEntry) -> Option<&'static str> {
    match event {
        LogEntry::Confirmed { .. } => Some("kit"),
        LogEntry::Rejected { .. } => Some("reject"),
        LogEntry::ConfirmationUndone { .. } | LogEntry::ReadingUndone { .. } => Some("undo"),
        LogEntry::Warning { .. } | LogEntry::GaugeFault { .. } | LogEntry::GaugeLost { .. } => {
            Some("warning")
        }
        _ => None,
    }
}

impl Publisher {
    /// Reads the password and the certificate, but connects to nothing.
    pub fn new(entry: &MqttEntry, config: &Config) -> Result<Publisher> {
        let is_secure = entry.tls || entry.ca_file.is_some();
        let broker = Broker::tcp(
            &entry.host,
            entry.port.unwrap_or(if is_secure { 8883 } else { 1883 }),
        );
        let prefix = entry.prefix.as_deref().unwrap_or("kitstation");
        if prefix.is_empty() || prefix.contains(['+', '#', '\0']) || prefix.starts_with('$') {
            bail!(
                "[mqtt] `prefix` cannot be empty, start with $, or hold + or #; use one such as \"plant/kitting\""
            );
        }
        let root = format!("{prefix}/{}", config.name.replace(['+', '#', '/'], "_"));
        let mut options = MqttOptions::new(&root, broker);
        options
            .set_keep_alive(KEEP_ALIVE_SECONDS)
            .set_max_packet_size(MAX_PACKET_BYTES, MAX_PACKET_BYTES);
        options.set_last_will(LastWill::new(
            format!("{root}/online"),
            "false",
            QoS::AtLeastOnce,
            true,
        ));
        match (&entry.username, &entry.password_file) {
            (Some(name), file) => drop(
                options.set_credentials(
                    name,
                    file.as_ref()
                        .map(|file| config.read_password(file))
                        .transpose()?
                        .unwrap_or_default(),
                ),
            ),
            (None, Some(_)) => bail!("[mqtt] has a `password_file` but no `username`; add it"),
            (None, None) => {}
        }
        if let Some(file) = entry.ca_file.as_ref().map(|file| config.beside(file)) {
            let ca = crate::import::read_settings(
                &file,
                "`ca_file` is the broker's CA certificate, in PEM form",
            )?
            .into_bytes();
            options.set_transport(Transport::Tls(TlsConfiguration::Simple {
                ca,
                alpn: None,
                client_auth: None,
            }));
        } else if is_secure {
            options.set_transport(
                Transport::try_tls_with_default_config()
                    .context("this computer has no CA certificates; set `ca_file` in [mqtt]")?,
            );
        }
        Ok(Publisher {
            options,
            station: config.name.clone(),
            root,
            database: config.database(),
        })
    }

    pub fn run(&self, jobs: &mpsc::Sender<Job>) -> Result<()> {
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            let mut last_trouble = String::new();
            while !jobs.is_closed() {
                let Err(error) = self.publish(jobs, &mut last_trouble).await;
                if std::mem::replace(&mut last_trouble, error.to_string()) != last_trouble {
                    tracing::warn!("MQTT: {error}; kitting goes on, and the backlog follows once the broker takes it");
                }
                tokio::time::sleep(RETRY_EVERY).await;
            }
            Ok(())
        })
    }

    /// One connection, until it fails.
    async fn publish(
        &self,
        jobs: &mpsc::Sender<Job>,
        last_trouble: &mut String,
    ) -> Result<std::convert::Infallible> {
        let reader = Reader::open(&self.database)?.context("the database is gone")?;
        let (log_name, mut sent) = (reader.log_name()?, reader.cursor(COLLECTOR)?);
        let mut options = self.options.clone();
        options.set_client_id(format!("kitstation-{log_name}"));
        let (client, mut connection) = AsyncClient::builder(options)
            .capacity(EVENTS_PER_LOOK)
            .try_build()?;
        client.try_publish(
            format!("{}/online", self.root),
            "true",
            PublishOptions::at_least_once().retained(),
        )?;
        acknowledgements(&mut connection, 1).await?;
        tracing::info!("MQTT: publishing under {}", self.root);
        last_trouble.clear();
        let mut unproven: VecDeque<(Instant, u64)> = VecDeque::new();
        loop {
            let events = reader.events(
                &Filter::default(),
                Events::All,
                Page::After(sent),
                EVENTS_PER_LOOK,
            )?;
            let messages: Vec<_> = events
                .iter()
                .filter_map(|logged| Some((topic(&logged.event)?, logged)))
                .collect();
            for (topic, logged) in &messages {
                client.try_publish(
                    format!("{}/{topic}", self.root),
                    self.payload(&log_name, logged)?,
                    PublishOptions::at_least_once(),
                )?;
            }
            acknowledgements(&mut connection, messages.len()).await?;
            if let Some(last) = events.last() {
                sent = last.id;
                unproven.push_back((Instant::now(), sent));
            }
            if unproven
                .front()
                .is_some_and(|(at, _)| at.elapsed() > 2 * TRUSTED_AFTER)
            {
                // A fresh acknowledgement shows that the broker is still alive, which silence does not.
                let proven = unproven.partition_point(|(at, _)| at.elapsed() > TRUSTED_AFTER);
                if messages.is_empty() {
                    client.try_publish(
                        format!("{}/online", self.root),
                        "true",
                        PublishOptions::at_least_once().retained(),
                    )?;
                    acknowledgements(&mut connection, 1).await?;
                }
                jobs.send(Job::Published(COLLECTOR, unproven[proven - 1].1))
                    .await
                    .ok();
                unproven.drain(..proven);
            }
            if events.len() < EVENTS_PER_LOOK {
                tokio::time::timeout(LOOK_EVERY, next_acknowledgement(&mut connection))
                    .await
                    .unwrap_or(Ok(()))?;
            }
        }
    }

    fn payload(&self, log_name: &str, logged: &LoggedEvent) -> Result<Vec<u8>> {
        let mut payload = serde_json::to_value(logged)?;
        // The time is in it because a restored database uses its later event numbers again.
        payload["id"] = format!("{log_name}-{}-{}", logged.id, logged.at.as_millisecond()).into();
        (payload["sequence"], payload["station"]) =
            (logged.id.into(), self.station.as_str().into());
        Ok(serde_json::to_vec(&payload)?)
    }
}

async fn next_acknowledgement(connection: &mut EventLoop) -> Result<()> {
    while !matches!(
        connection.poll().await?,
        rumqttc::Event::Incoming(Packet::PubAck(_))
    ) {}
    Ok(())
}

async fn acknowledgements(connection: &mut EventLoop, count: usize) -> Result<()> {
    for _ in 0..count {
        tokio::time::timeout(ACK_TIMEOUT, next_acknowledgement(connection))
            .await
            .context("the broker does not answer")??;
    }
    Ok(())
}
