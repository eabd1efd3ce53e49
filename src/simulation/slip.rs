//! The kinds of slip, and how often each is made.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slip {
    DoublePress,
    LateSecondPress,
    WrongGauge,
    Typo,
    EmptyGauge,
    GarbledFrame,
    SizeOutOfTurn,
    BeginsAnotherPiece,
    TurnsToAnotherPart,
    TypesTwoSizesAtOnce,
    DoubleEnter,
    EnterOnBothTerminals,
    StrayKey,
    NumericScan,
    DoubleScan,
    ForgetsToScan,
    WalksAway,
    Undos,
    Remeasures,
    DropsAPiece,
    ImportsTwice,
    Drains,
    ChecksTheRack,
    Restart,
    Restore,
    MeasuresAhead,
    WantsAKitNow,
    ChangesOrderOrLot,
    ReturnsAKit,
    ChangesProduct,
    EnterAtDoubtedCell,
    /// Only where the recipe scans or rechecks every kit.
    WrongCell,
    WrongCellUnchecked,
    TypoWithinLimits,
    SwapsThePieceInHand,
}

impl Slip {
    pub const CAUGHT: [Slip; 32] = [
        Slip::DoublePress,
        Slip::LateSecondPress,
        Slip::WrongGauge,
        Slip::Typo,
        Slip::EmptyGauge,
        Slip::GarbledFrame,
        Slip::SizeOutOfTurn,
        Slip::BeginsAnotherPiece,
        Slip::TurnsToAnotherPart,
        Slip::TypesTwoSizesAtOnce,
        Slip::DoubleEnter,
        Slip::EnterOnBothTerminals,
        Slip::StrayKey,
        Slip::NumericScan,
        Slip::DoubleScan,
        Slip::ForgetsToScan,
        Slip::WalksAway,
        Slip::Undos,
        Slip::Remeasures,
        Slip::DropsAPiece,
        Slip::ImportsTwice,
        Slip::Drains,
        Slip::ChecksTheRack,
        Slip::Restart,
        Slip::Restore,
        Slip::MeasuresAhead,
        Slip::WantsAKitNow,
        Slip::ChangesOrderOrLot,
        Slip::ReturnsAKit,
        Slip::ChangesProduct,
        Slip::EnterAtDoubtedCell,
        Slip::WrongCell,
    ];

    /// These give the station exactly the inputs of honest work.
    pub const UNSEEN: [Slip; 3] = [
        Slip::WrongCellUnchecked,
        Slip::TypoWithinLimits,
        Slip::SwapsThePieceInHand,
    ];

    /// At each step where it can happen.
    pub fn chance(self) -> f64 {
        match self {
            Slip::EnterAtDoubtedCell => 0.4,
            Slip::WrongCellUnchecked | Slip::TypoWithinLimits | Slip::SwapsThePieceInHand => 0.2,
            Slip::DoublePress
            | Slip::DoubleEnter
            | Slip::EnterOnBothTerminals
            | Slip::MeasuresAhead
            | Slip::TypesTwoSizesAtOnce => 0.06,
            Slip::Restore
            | Slip::Drains
            | Slip::ChecksTheRack
            | Slip::Restart
            | Slip::ChangesProduct => 0.003,
            Slip::Undos
            | Slip::Remeasures
            | Slip::DropsAPiece
            | Slip::WalksAway
            | Slip::WrongCell => 0.01,
            _ => 0.02,
        }
    }
}
