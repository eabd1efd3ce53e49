//! Requests and replies on a thread of their own, since a named pipe cannot be polled.

use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};

use anyhow::{Context, Result};

use super::waiting::PATIENCE;

const DEAD: &str = "the station has died, or does not answer";

pub struct Socket {
    requests: Sender<String>,
    replies: Receiver<String>,
    /// A reply that has been seen, but not taken.
    waiting: Option<String>,
}

impl Socket {
    pub fn new(stream: impl Read + Write + Send + 'static) -> Socket {
        let (requests, to_send) = mpsc::channel::<String>();
        let (received, replies) = mpsc::channel();
        std::thread::spawn(move || -> Result<()> {
            let mut stream = BufReader::new(stream);
            for request in to_send {
                stream.get_mut().write_all(request.as_bytes())?;
                let mut line = String::new();
                if stream.read_line(&mut line)? == 0 {
                    break;
                }
                received.send(line)?;
            }
            Ok(())
        });
        Socket {
            requests,
            replies,
            waiting: None,
        }
    }

    pub fn send(&self, line: String) -> Result<()> {
        self.requests.send(line).context(DEAD)
    }

    /// Whether [`Socket::reply`] would return at once.
    pub fn has_replied(&mut self) -> bool {
        if self.waiting.is_none() {
            match self.replies.try_recv() {
                Ok(line) => self.waiting = Some(line),
                Err(TryRecvError::Empty) => return false,
                Err(TryRecvError::Disconnected) => {}
            }
        }
        true
    }

    pub fn reply(&mut self) -> Result<String> {
        match self.waiting.take() {
            Some(line) => Ok(line),
            None => self.replies.recv_timeout(PATIENCE).context(DEAD),
        }
    }
}
