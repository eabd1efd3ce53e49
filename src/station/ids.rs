//! Numbers that name things. Each counts up from 1, and none is ever given out twice.

use std::fmt;

use serde::{Deserialize, Serialize};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub u64);

        impl $name {
            /// Counts on, and returns the new number.
            pub fn advance(&mut self) -> $name {
                self.0 += 1;
                *self
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

id! {
    /// Given when a kit is offered, so a withdrawn kit leaves a gap in the log.
    KitNumber
}
id! {
    /// Given when a piece gets its cell. A piece that is measured again gets a new one.
    PieceId
}
id! {
    /// Every reading has one, also a reading that was refused.
    ReadingId
}
id! {
    /// An answer names the instruction that it is for.
    InstructionId
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LastIds {
    pub reading: ReadingId,
    pub piece: PieceId,
    pub kit: KitNumber,
    #[serde(default)]
    pub instruction: InstructionId,
}
