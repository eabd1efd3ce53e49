//! The task that owns one serial port: opens it, feeds its session, and opens it again.

use std::io;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep, sleep_until, timeout};
use tokio_serial::{
    ClearBuffer, DataBits, FlowControl, Parity, SerialPort, SerialPortBuilderExt, SerialStream,
    StopBits,
};

use super::line::Flow;
use super::session::{Output, Session};
use super::{GaugeConfig, LineSettings, Report};

const REOPEN_EVERY: Duration = Duration::from_millis(400);
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

/// The operator's key. `asker` comes back with the answer.
pub struct Trigger<A> {
    pub dimension: String,
    pub asker: A,
}

pub enum News<A> {
    Connected,
    Lost(String),
    Report(Report, Option<A>),
    /// The trigger was not acted on.
    Declined(String, A),
}

/// A pseudo-terminal has no control lines, so tests put a fake here.
pub trait Wire: AsyncRead + AsyncWrite + Unpin {
    fn set_dtr(&mut self, on: bool) -> io::Result<()>;
    fn set_rts(&mut self, on: bool) -> io::Result<()>;
}

impl Wire for SerialStream {
    fn set_dtr(&mut self, on: bool) -> io::Result<()> {
        Ok(self.write_data_terminal_ready(on)?)
    }

    fn set_rts(&mut self, on: bool) -> io::Result<()> {
        Ok(self.write_request_to_send(on)?)
    }
}

/// The error names the cause and the next step.
pub fn open(path: &Path, line: &LineSettings) -> Result<SerialStream, String> {
    // Opening and closing one of the database's files would drop the daemon's locks on it.
    if let Ok(file) = path.metadata()
        && !file.file_type().is_char_device()
    {
        return Err(format!(
            "{} is not a serial port; see `kitstation ports`",
            path.display()
        ));
    }
    let builder = tokio_serial::new(path.to_string_lossy(), line.baud)
        .data_bits(if line.framing.data_bits == 7 {
            DataBits::Seven
        } else {
            DataBits::Eight
        })
        .parity(match line.framing.parity {
            'E' => Parity::Even,
            'O' => Parity::Odd,
            _ => Parity::None,
        })
        .stop_bits(if line.framing.stop_bits == 2 {
            StopBits::Two
        } else {
            StopBits::One
        })
        .flow_control(match line.flow {
            Flow::None => FlowControl::None,
            Flow::XonXoff => FlowControl::Software,
            Flow::RtsCts => FlowControl::Hardware,
        });
    let explain = |error: tokio_serial::Error| match error.kind() {
        _ if !path.exists() => format!("{} is not there; plug the gauge in", path.display()),
        tokio_serial::ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
            format!(
                "no permission to open {}; add this user to the dialout group",
                path.display()
            )
        }
        _ => format!(
            "cannot open {}: {error}; check that it is a serial port that no other program holds",
            path.display()
        ),
    };
    let mut port = builder.open_native_async().map_err(explain)?;
    // A killed process would leave a pseudo-terminal exclusive for good.
    if path
        .canonicalize()
        .is_ok_and(|real| real.starts_with("/dev/pts"))
    {
        port.set_exclusive(false).map_err(explain)?;
    }
    port.clear(ClearBuffer::Input).map_err(explain)?;
    Ok(port)
}

/// Ports without control lines refuse this, and need none.
pub fn power(wire: &mut impl Wire, line: &LineSettings) {
    line.dtr.map(|on| wire.set_dtr(on));
    line.rts.map(|on| wire.set_rts(on));
}

/// Runs until `triggers` closes.
pub async fn run<W: Wire, A>(
    config: &GaugeConfig,
    open: impl Fn() -> Result<W, String>,
    mut triggers: mpsc::Receiver<Trigger<A>>,
    tell: impl AsyncFn(News<A>),
) {
    let mut last_told = None;
    loop {
        // The wire is dropped before the wait: while it is held, a re-plugged adapter gets a new name.
        let trouble = match open() {
            Ok(wire) => {
                let mut asker = None;
                let Err(error) = serve(config, wire, &mut triggers, &mut asker, &tell).await else {
                    return;
                };
                if let Some(asker) = asker {
                    tell(News::Declined(
                        "it was unplugged; plug it in and try again".into(),
                        asker,
                    ))
                    .await;
                }
                last_told = None;
                tracing::debug!("{}: {error}", config.name);
                "unplugged; plug it in again".into()
            }
            Err(trouble) => trouble,
        };
        if last_told.replace(trouble.clone()).as_ref() != Some(&trouble) {
            tell(News::Lost(trouble.clone())).await;
        }
        match timeout(REOPEN_EVERY, triggers.recv()).await {
            Ok(Some(trigger)) => tell(News::Declined(trouble, trigger.asker)).await,
            Ok(None) => return,
            Err(_) => {}
        }
    }
}

async fn serve<A>(
    config: &GaugeConfig,
    mut wire: impl Wire,
    triggers: &mut mpsc::Receiver<Trigger<A>>,
    asker: &mut Option<A>,
    tell: &impl AsyncFn(News<A>),
) -> io::Result<()> {
    let now = || Instant::now().into_std();
    power(&mut wire, &config.line);
    let mut session = Session::new(config, now());
    let (mut buffer, mut is_announced) = ([0; 512], false);
    loop {
        let deadline = session.deadline().map(Instant::from_std);
        tokio::select! {
            biased;
            trigger = triggers.recv() => {
                let Some(trigger) = trigger else { return Ok(()) };
                match session.request(&trigger.dimension, now()) {
                    Ok(()) => *asker = Some(trigger.asker),
                    Err(reason) => tell(News::Declined(reason, trigger.asker)).await,
                }
            }
            count = wire.read(&mut buffer) => match count? {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                count => session.receive(&buffer[..count], now()),
            },
            () = sleep_until(deadline.unwrap_or_else(Instant::now)), if deadline.is_some() => session.tick(now()),
        }
        // Only now, so that whoever waits for "connected" has no reading dropped as stale.
        if session.is_settled() && !std::mem::replace(&mut is_announced, true) {
            tell(News::Connected).await;
        }
        for output in session.take_outputs() {
            match output {
                Output::Send(bytes) => timeout(WRITE_TIMEOUT, wire.write_all(&bytes)).await??,
                Output::PulseDtr(length) => {
                    let idle = config.line.dtr.unwrap_or(true);
                    wire.set_dtr(!idle).ok();
                    sleep(length).await;
                    wire.set_dtr(idle).ok();
                }
                Output::Report(report) => tell(News::Report(report, None)).await,
                Output::Answer(report) => tell(News::Report(report, asker.take())).await,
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

    use tokio::io::{DuplexStream, ReadBuf};

    use super::*;
    use crate::gauge::config::gauge;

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
        let (levels, near) = (RefCell::new(Vec::new()), RefCell::new(Some(near)));
        let (trigger, triggers) = mpsc::channel(1);
        let (news_in, mut news) = mpsc::unbounded_channel();
        let open = || {
            near.take()
                .map(|near| Fake(near, &levels))
                .ok_or("gone".to_string())
        };
        let operator = async {
            assert!(matches!(news.recv().await, Some(News::Connected)));
            trigger
                .send(Trigger {
                    dimension: "bore".into(),
                    asker: 7,
                })
                .await
                .unwrap();
            sleep(Duration::from_millis(200)).await;
            far.write_all(b"+150.012\r").await.unwrap();
            assert!(matches!(
                news.recv().await,
                Some(News::Report(Report::Value { .. }, Some(7)))
            ));
            drop(far);
            assert!(matches!(news.recv().await, Some(News::Lost(_))));
            drop(trigger);
        };
        tokio::join!(
            run(&config, open, triggers, async |news| news_in
                .send(news)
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
