//! What the station file adds to a recipe: masters, and the order of each gauge's channels.

use std::collections::BTreeMap;

use jiff::SignedDuration;

use crate::recipe::{PartId, Recipe, Size};

#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// By dimension.
    pub masters: BTreeMap<String, Master>,
    /// By gauge: its dimensions, in the order in which a fixture sends them.
    pub channels: BTreeMap<String, Vec<String>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Master {
    pub size: Size,
    /// With two masters, the gauge gets a gain as well as an offset.
    pub second: Option<Size>,
    pub gauge: String,
    pub recheck: Option<SignedDuration>,
    pub max_drift: Option<Size>,
}

impl Setup {
    /// The order in which a person measures a part. It is the recipe's, except that the dimensions
    /// on one multiplexer come together and in the order of their channels.
    pub fn sequence<'a>(&self, recipe: &'a Recipe, shelf: PartId) -> Vec<&'a str> {
        let own: Vec<&str> = recipe
            .dimensions_of(shelf)
            .map(|dimension| dimension.name.as_str())
            .collect();
        let mut sequence = Vec::new();
        for &name in &own {
            for sibling in self.channels_beside(name) {
                if let Some(&sibling) = own.iter().find(|known| **known == sibling)
                    && !sequence.contains(&sibling)
                {
                    sequence.push(sibling);
                }
            }
            if !sequence.contains(&name) {
                sequence.push(name);
            }
        }
        sequence
    }

    /// All the dimensions of the first gauge that measures this one.
    fn channels_beside(&self, dimension: &str) -> &[String] {
        self.channels
            .values()
            .find(|channels| channels.iter().any(|own| own == dimension))
            .map_or(&[], Vec::as_slice)
    }

    /// The dimensions that `gauge` sends after this one.
    pub fn later_channels(&self, gauge: &str, dimension: &str) -> &[String] {
        let Some(channels) = self.channels.get(gauge) else {
            return &[];
        };
        match channels.iter().position(|own| own == dimension) {
            Some(index) => &channels[index + 1..],
            None => &[],
        }
    }
}
