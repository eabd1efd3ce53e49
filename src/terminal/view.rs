//! What the terminal shows over its main screen.

use crate::socket::Request;
use crate::text::Phrase;

pub enum View {
    Main,
    /// With the chosen item.
    Menu(usize),
    Languages(usize),
    /// With the lines scrolled past.
    Log(usize),
    Charts,
    Asking(Field),
    /// A request that waits for Enter, and the question to show.
    Confirming(Phrase, Request),
}

/// What the terminal asks to have typed.
#[derive(Clone, Copy)]
pub enum Field {
    Serial,
    CellToRemeasure,
    CellToEmpty,
    CellToBlock,
    Master,
    Temperature,
    Bin,
    Recipe,
    Name,
}
