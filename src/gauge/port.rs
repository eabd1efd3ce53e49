//! The task that owns one port: opens it, feeds its session, and opens it again.

use std::io;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::wire::{Wire, control_line_fault, power};
use super::{GaugeConfig, Output, Port, Remark, Report, Session};

const REOPEN_EVERY: Duration = Duration::from_millis(400);
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

/// The operator's key. `caller` comes back with the answer.
pub struct Trigger<C> {
    pub dimension: String,
    pub caller: C,
}

pub enum PortEvent<C> {
    Connected,
    Lost(Remark),
    Report(Report, Option<C>),
    /// The trigger was not acted on.
    Declined(Remark, C),
}

/// Runs until `triggers` closes.
pub async fn run<'w, C>(
    config: &GaugeConfig,
    open: impl AsyncFn() -> Result<Box<dyn Wire + 'w>, Remark>,
    mut triggers: mpsc::Receiver<Trigger<C>>,
    tell: impl AsyncFn(PortEvent<C>),
) {
    let mut last_told = None;
    let mut session = Session::new(config, now());
    loop {
        // The wire is closed before the wait: while it is held, a re-plugged adapter gets a new name.
        let trouble = match open().await {
            Ok(mut wire) => {
                let mut caller = None;
                session.begin_again(now());
                let served = serve(&mut session, &mut *wire, &mut triggers, &mut caller, &tell);
                let Err(error) = served.await else {
                    return;
                };
                if let Some(caller) = caller {
                    tell(PortEvent::Declined(Remark::UnpluggedMeanwhile, caller)).await;
                }
                // A box that is busy hangs up at once, again and again, which is one trouble.
                if session.is_settled() {
                    last_told = None;
                }
                tracing::debug!("{}: {error}", config.name);
                match config.port {
                    Port::Tcp(_) => Remark::ConnectionLost,
                    _ => Remark::Unplugged,
                }
            }
            Err(trouble) => trouble,
        };
        if last_told.as_ref() != Some(&trouble) {
            last_told = Some(trouble.clone());
            tell(PortEvent::Lost(trouble.clone())).await;
        }
        match timeout(REOPEN_EVERY, triggers.recv()).await {
            Ok(Some(trigger)) => tell(PortEvent::Declined(trouble, trigger.caller)).await,
            Ok(None) => return,
            Err(_) => {}
        }
    }
}

fn now() -> std::time::Instant {
    Instant::now().into_std()
}

/// `caller` waits for the request that is under way.
async fn serve<C>(
    session: &mut Session<'_>,
    wire: &mut dyn Wire,
    triggers: &mut mpsc::Receiver<Trigger<C>>,
    caller: &mut Option<C>,
    tell: &impl AsyncFn(PortEvent<C>),
) -> io::Result<()> {
    let line = session.config.line;
    let mut unpowered = power(wire, &line);
    let mut buffer = [0; 512];
    let mut is_announced = false;
    loop {
        let deadline = session.deadline().map(Instant::from_std);
        let wake_at = deadline.unwrap_or_else(Instant::now);
        tokio::select! {
            biased;
            trigger = triggers.recv() => {
                let Some(trigger) = trigger else {
                    return Ok(());
                };
                match session.request(&trigger.dimension, now()) {
                    Ok(()) => *caller = Some(trigger.caller),
                    Err(reason) => tell(PortEvent::Declined(reason, trigger.caller)).await,
                }
            }
            count = wire.read(&mut buffer) => match count? {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                count => session.receive(&buffer[..count], now()),
            },
            () = sleep_until(wake_at), if deadline.is_some() => session.tick(now()),
        }
        // Only now, so that whoever waits for "connected" has no reading dropped as stale.
        if session.is_settled() && !is_announced {
            is_announced = true;
            tell(PortEvent::Connected).await;
            session.control_line_failed(unpowered.take());
        }
        for output in session.take_outputs() {
            match output {
                Output::Send(bytes) => timeout(WRITE_TIMEOUT, wire.write_all(&bytes)).await??,
                Output::PulseDtr(length) => {
                    let idle = line.dtr.unwrap_or(true);
                    let dropped = wire.set_dtr(!idle);
                    sleep(length).await;
                    let pulsed = dropped.and(wire.set_dtr(idle));
                    session.control_line_failed(control_line_fault("DTR", pulsed));
                }
                Output::Report(report) => tell(PortEvent::Report(report, None)).await,
                Output::Answer(report) => tell(PortEvent::Report(report, caller.take())).await,
            }
        }
        // A port that never runs dry must not starve the others.
        tokio::task::yield_now().await;
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::pin::Pin;
    use std::task::{Context, Poll};

    use tokio::io::{AsyncRead, AsyncWrite, DuplexStream, ReadBuf};

    use super::*;
    use crate::gauge::entry::gauge;

    struct Fake<'a>(
        DuplexStream,
        &'a RefCell<Vec<(&'static str, bool, Instant)>>,
    );

    impl AsyncRead for Fake<'_> {
        fn poll_read(
            mut self: Pin<&mut Self>,
            cx: &mut Context,
            buffer: &mut ReadBuf,
        ) -> Poll<io::Result<()>> {
            Pin::new(&mut self.0).poll_read(cx, buffer)
        }
    }

    impl AsyncWrite for Fake<'_> {
        fn poll_write(
            mut self: Pin<&mut Self>,
            cx: &mut Context,
            bytes: &[u8],
        ) -> Poll<io::Result<usize>> {
            Pin::new(&mut self.0).poll_write(cx, bytes)
        }

        fn poll_flush(self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
            Poll::Ready(Ok(()))
        }

        fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
            Poll::Ready(Ok(()))
        }
    }

    impl Wire for Fake<'_> {
        fn set_dtr(&mut self, on: bool) -> io::Result<()> {
            self.1.borrow_mut().push(("dtr", on, Instant::now()));
            Ok(())
        }

        fn set_rts(&mut self, on: bool) -> io::Result<()> {
            self.1.borrow_mut().push(("rts", on, Instant::now()));
            Ok(())
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_simplex_cable_is_powered_by_rts_and_polled_by_a_dtr_pulse() {
        let config = gauge("protocol = 'opto-rs'\ndimension = 'bore'\ndtr_pulse_ms = 120");
        let (near, mut far) = tokio::io::duplex(64);
        let levels = RefCell::new(Vec::new());
        let near = RefCell::new(Some(near));
        let (trigger, triggers) = mpsc::channel(1);
        let (events_in, mut events) = mpsc::unbounded_channel();
        let open = async || {
            let near = near.take().ok_or(Remark::Unplugged)?;
            Ok(Box::new(Fake(near, &levels)) as Box<dyn Wire>)
        };
        let operator = async {
            assert!(matches!(events.recv().await, Some(PortEvent::Connected)));
            trigger
                .send(Trigger {
                    dimension: "bore".into(),
                    caller: 7,
                })
                .await
                .unwrap();
            sleep(Duration::from_millis(200)).await;
            far.write_all(b"+150.012\r").await.unwrap();
            assert!(matches!(
                events.recv().await,
                Some(PortEvent::Report(Report::Values(_), Some(7)))
            ));
            drop(far);
            assert!(matches!(events.recv().await, Some(PortEvent::Lost(_))));
            drop(trigger);
        };
        tokio::join!(
            run(&config, open, triggers, async |event| events_in
                .send(event)
                .unwrap()),
            operator
        );
        let levels = levels.take();
        assert_eq!(
            levels
                .iter()
                .map(|&(line, on, _)| (line, on))
                .collect::<Vec<_>>(),
            [("dtr", true), ("rts", true), ("dtr", false), ("dtr", true)]
        );
        assert_eq!(levels[3].2 - levels[2].2, Duration::from_millis(120));
    }
}
