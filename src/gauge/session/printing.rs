//! Of the weights that a scale prints for one press, one counts: the net, if there is any.

use std::time::{Duration, Instant};

use crate::gauge::protocols::Weighing;
use crate::gauge::{Frame, Meaning, Remark};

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
    /// When a line last showed that a gross weight may not be the piece's.
    doubted_at: Option<Instant>,
}

impl Printout {
    /// For a tare, and for a damaged line, which may have been the net weight.
    pub fn doubt_the_gross(&mut self, now: Instant) {
        self.doubted_at = Some(now);
    }

    /// A gross weight that has come with no net one.
    fn lone(&self, (mut heard, since): (Heard, Instant)) -> Heard {
        if self
            .doubted_at
            .is_some_and(|at| since < at + LONGEST_PRINTOUT)
        {
            for datum in &mut heard.0.data {
                datum.meaning = Meaning::Fault(Remark::NoNetWeight);
            }
        }
        heard
    }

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
            let earlier = self.gross.replace((heard, now))?;
            return Some(self.lone(earlier));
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
        let gross = self.gross.take()?;
        Some(self.lone(gross))
    }
}
