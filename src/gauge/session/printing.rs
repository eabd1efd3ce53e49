//! Of the weights that a scale prints for one press, one counts: the net, if there is any.

use std::time::{Duration, Instant};

use crate::gauge::Frame;
use crate::gauge::protocols::Weighing;

/// The lines of one printout follow each other more closely than this, even at 1200 baud.
const LINE_GAP: Duration = Duration::from_millis(400);
const LONGEST_PRINTOUT: Duration = Duration::from_secs(1);

type Heard = (Frame, Vec<u8>);

#[derive(Default)]
pub struct Printout {
    /// A gross weight, which waits to see whether a net one follows.
    gross: Option<(Heard, Instant)>,
    /// The weight that last counted.
    counted: Option<(Frame, Instant)>,
}

impl Printout {
    /// Returns the frame that counts now, if any.
    pub fn add(&mut self, frame: Frame, bytes: &[u8], now: Instant) -> Option<Heard> {
        let weighing = frame.weighing;
        let heard = (frame, bytes.to_vec());
        if let Some((earlier, at)) = &self.counted
            && earlier.weighing != weighing
            && (weighing == Weighing::Gross || earlier.data == heard.0.data)
            && now < *at + LONGEST_PRINTOUT
        {
            return None;
        }
        if weighing == Weighing::Gross {
            // A second one shows that the first came alone.
            let (earlier, _) = self.gross.replace((heard, now))?;
            return Some(earlier);
        }
        self.gross = None;
        self.counted = Some((heard.0.clone(), now));
        Some(heard)
    }

    pub fn deadline(&self, last_byte: Instant) -> Option<Instant> {
        let (_, since) = self.gross.as_ref()?;
        Some((last_byte + LINE_GAP).min(*since + LONGEST_PRINTOUT))
    }

    pub fn take_overdue(&mut self, last_byte: Instant, now: Instant) -> Option<Heard> {
        if now < self.deadline(last_byte)? {
            return None;
        }
        let (heard, _) = self.gross.take()?;
        Some(heard)
    }
}
