//! The wall clock, and noticing when it jumps. Order in the log never depends on it.

use std::path::PathBuf;
use std::time::Instant;

use jiff::{SignedDuration, Timestamp};

/// Names a file with a number of seconds to add, so that a scenario can make the clock jump.
const SHIFT_FILE_VARIABLE: &str = "KITSTATION_CLOCK_SHIFT_FILE";
const NOTICEABLE_JUMP: SignedDuration = SignedDuration::from_secs(30);

pub struct Clock {
    shift_file: Option<PathBuf>,
    last_seen: (Timestamp, Instant),
}

impl Clock {
    pub fn new() -> Clock {
        let shift_file = std::env::var_os(SHIFT_FILE_VARIABLE).map(PathBuf::from);
        let mut clock = Clock {
            shift_file,
            last_seen: (Timestamp::UNIX_EPOCH, Instant::now()),
        };
        clock.last_seen.0 = clock.now();
        clock
    }

    /// In whole milliseconds, as the database keeps it.
    pub fn now(&self) -> Timestamp {
        let shift = self.shift_file.as_ref().and_then(|path| {
            std::fs::read_to_string(path)
                .ok()?
                .trim()
                .parse::<i32>()
                .ok()
        });
        let millis = Timestamp::now().as_millisecond() + i64::from(shift.unwrap_or(0)) * 1000;
        Timestamp::from_millisecond(millis).unwrap_or(Timestamp::UNIX_EPOCH)
    }

    /// A sentence for the log, if the clock has jumped since the last call.
    pub fn jump(&mut self) -> Option<String> {
        let now = self.now();
        let (wall, steady) = std::mem::replace(&mut self.last_seen, (now, Instant::now()));
        let jump = now.duration_since(wall) - SignedDuration::try_from(steady.elapsed()).ok()?;
        let direction = if jump.is_negative() {
            "back"
        } else {
            "forward"
        };
        let amount = SignedDuration::from_secs(jump.abs().as_secs_f64().round() as i64);
        (amount > NOTICEABLE_JUMP).then(|| {
            format!(
                "the clock jumped {direction} by {amount:#}; the log keeps its order, but check the computer's time"
            )
        })
    }
}
