//! Runs each service on a thread of its own, starts it again when it fails, and says how it is.
//! Kitting never waits for any of them.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use tokio::sync::mpsc::error::TrySendError;

use super::job::Job;
use super::server::Handle;
use crate::socket::ServiceState;

const RETRY_EVERY: Duration = Duration::from_secs(1);
/// Each change is logged, and a fault may be worded differently at every try.
const REWORD_AFTER: Duration = Duration::from_secs(30);

/// It returns `Ok` only once the station is stopping.
pub type Run = fn(&Service) -> Result<()>;

pub struct Service {
    name: &'static str,
    pub handle: Handle,
    told: RefCell<Told>,
}

/// What the station last heard of a service.
struct Told {
    state: ServiceState,
    message: Option<String>,
    at: Instant,
    was_reworded: bool,
}

pub fn supervise(name: &'static str, run: Run, handle: Handle) {
    let told = RefCell::new(Told {
        state: ServiceState::Starting,
        message: None,
        at: Instant::now(),
        was_reworded: false,
    });
    let service = Service { name, handle, told };
    std::thread::spawn(move || {
        while !service.is_stopping() {
            let outcome = catch_unwind(AssertUnwindSafe(|| run(&service)));
            let panicked = |_| {
                Err(anyhow!(
                    "the {name} service failed; see the station's error output"
                ))
            };
            if let Err(error) = outcome.unwrap_or_else(panicked) {
                service.has_failed(format!("{error:#}"));
                std::thread::sleep(RETRY_EVERY);
            }
        }
    });
}

impl Service {
    pub fn is_stopping(&self) -> bool {
        self.handle.jobs.is_closed()
    }

    pub fn was_failing(&self) -> bool {
        self.told.borrow().state == ServiceState::Failed
    }

    pub fn is_well(&self) {
        self.tell(ServiceState::Running, None);
    }

    pub fn has_failed(&self, message: String) {
        self.tell(ServiceState::Failed, Some(message));
    }

    /// The collector has the log up to this event.
    pub fn has_reached(&self, event: u64) {
        self.send(Job::Published(self.name, event));
    }

    fn tell(&self, state: ServiceState, message: Option<String>) {
        let mut told = self.told.borrow_mut();
        let may_reword = !told.was_reworded || told.at.elapsed() > REWORD_AFTER;
        let is_reworded = told.state == state && told.message != message && may_reword;
        if told.state != state || is_reworded {
            self.send(Job::Service(self.name, state, message.clone()));
            let at = Instant::now();
            *told = Told {
                state,
                message,
                at,
                was_reworded: is_reworded,
            };
        }
    }

    /// It may be called within a runtime, where a channel's own blocking send is not allowed.
    fn send(&self, mut job: Job) {
        while let Err(TrySendError::Full(back)) = self.handle.jobs.try_send(job) {
            job = back;
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// For a service that waits on sockets.
    pub fn block_on<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        runtime.block_on(work)
    }
}
