//! Finds the recipe's dimensions by the names that files and --column give them.

use encoding_rs::{Encoding, WINDOWS_1251};

use super::error::ImportError;
use super::options::Options;
use super::units::{split_unit, unit_in_title, without_label};
use crate::recipe::{DimensionId, Recipe, Unit};
use crate::text::Choices;

/// What a column may hold, other than the sizes of a dimension that its title names.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Serial,
    Value,
    Dimension,
    Unit,
}

impl Role {
    const ALL: [Role; 4] = [Role::Serial, Role::Value, Role::Dimension, Role::Unit];

    /// As --column spells it.
    pub fn name(self) -> &'static str {
        match self {
            Role::Serial => "serial",
            Role::Value => "value",
            Role::Dimension => "dimension",
            Role::Unit => "unit",
        }
    }
}

/// A dimension that some text names, and any unit that the text gives with it.
#[derive(Clone, Copy)]
pub struct Named {
    /// An index into the recipe's dimensions.
    pub dimension: DimensionId,
    pub unit: Option<Unit>,
}

impl Named {
    pub fn without_unit(dimension: DimensionId) -> Named {
        Named {
            dimension,
            unit: None,
        }
    }
}

/// A measured dimension.
struct Known<'a> {
    dimension: DimensionId,
    part: usize,
    name: &'a str,
    /// Its title from --column, or else its name.
    title: &'a str,
    folded_title: String,
}

pub struct Names<'a> {
    pub recipe: &'a Recipe,
    pub options: &'a Options,
    known: Vec<Known<'a>>,
}

/// Without case, and with one space for any run of spaces and joining marks.
pub fn fold(text: &str) -> String {
    let words: Vec<&str> = text
        .split(is_between_words)
        .filter(|word| !word.is_empty())
        .collect();
    words.join(" ").to_lowercase()
}

fn is_between_words(c: char) -> bool {
    c.is_whitespace() || matches!(c, '_' | '-' | '.' | ':' | '#' | 'Ø' | '⌀')
}

impl<'a> Names<'a> {
    pub fn new(recipe: &'a Recipe, options: &'a Options) -> Result<Names<'a>, ImportError> {
        let mut known = Vec::new();
        for (part, own) in recipe.parts.iter().enumerate() {
            for &dimension in &own.dimensions {
                let name = recipe.dimensions[dimension].name.as_str();
                let title = options.title_of(name).unwrap_or(name);
                known.push(Known {
                    dimension,
                    part,
                    name,
                    title,
                    folded_title: fold(title),
                });
            }
        }
        let names = Names {
            recipe,
            options,
            known,
        };
        names.check_column_option()?;
        Ok(names)
    }

    fn check_column_option(&self) -> Result<(), ImportError> {
        let mut allowed = self.measured();
        allowed.extend(Role::ALL.map(Role::name));
        for (name, _) in &self.options.columns {
            if !allowed.contains(&name.as_str()) {
                return Err(ImportError::UnknownColumnName {
                    name: name.clone(),
                    choices: Choices::for_name(name, allowed),
                });
            }
        }
        Ok(())
    }

    /// The names of the measured dimensions.
    pub fn measured(&self) -> Vec<&'a str> {
        self.known.iter().map(|known| known.name).collect()
    }

    /// What to offer in place of a dimension that the recipe does not have.
    pub fn choices_for(&self, wrong: &str) -> Choices {
        Choices::for_name(wrong, self.measured())
    }

    pub fn part_of(&self, dimension: DimensionId) -> Option<usize> {
        let mut all = self.known.iter();
        let known = all.find(|known| known.dimension == dimension)?;
        Some(known.part)
    }

    /// A plant that writes its recipe in Cyrillic is likely to save its sizes so too.
    pub fn usual_encoding(&self) -> Option<&'static Encoding> {
        let is_cyrillic = |c| ('А'..='я').contains(&c);
        if self.recipe.source.contains(is_cyrillic) {
            Some(WINDOWS_1251)
        } else {
            None
        }
    }

    /// The dimension that a title or a cell names.
    pub fn dimension(&self, text: &str) -> Option<Named> {
        let Some(known) = self.with_title(text) else {
            if let Some(named) = self.with_title_and_label(text) {
                return Some(named);
            }
            let (title, unit) = split_unit(text)?;
            return Some(Named {
                dimension: self.with_title(title)?.dimension,
                unit: Some(unit),
            });
        };
        let mut named = Named::without_unit(known.dimension);
        // A title from --column keeps its unit: --column bore=diameter_in.
        if self.options.title_of(known.name).is_some() {
            named.unit = unit_in_title(text);
        }
        Some(named)
    }

    fn with_title_and_label(&self, text: &str) -> Option<Named> {
        for known in &self.known {
            let unit = self.recipe.dimensions[known.dimension].unit;
            if without_label(text, unit).is_some_and(|title| fold(title) == known.folded_title) {
                return Some(Named {
                    dimension: known.dimension,
                    unit: Some(unit),
                });
            }
        }
        None
    }

    pub fn is_dimension(&self, text: &str) -> bool {
        self.dimension(text).is_some()
    }

    /// Case counts only where two titles differ by it alone.
    fn with_title(&self, text: &str) -> Option<&Known<'a>> {
        for known in &self.known {
            if known.title == text {
                return Some(known);
            }
        }
        let folded = fold(text);
        let mut alike = None;
        for known in &self.known {
            if known.folded_title == folded {
                if alike.is_some() {
                    return None;
                }
                alike = Some(known);
            }
        }
        alike
    }

    /// The dimension that --column puts in this column by its number.
    pub fn dimension_numbered(&self, at: usize) -> Option<DimensionId> {
        for known in &self.known {
            if self.options.puts_at(known.name, at) {
                return Some(known.dimension);
            }
        }
        None
    }

    /// The dimension that a whole file or sheet is of: "bore", "Bores", or "housing" if that has
    /// no other.
    pub fn subject(&self, name: &str) -> Option<Named> {
        for known in &self.known {
            if known.name == name {
                return Some(Named::without_unit(known.dimension));
            }
        }
        let singular = name.trim_end_matches(['s', 'S']);
        for spelling in [name, singular] {
            if let Some(named) = self.dimension(spelling) {
                return Some(named);
            }
            if let Some(dimension) = self.only_dimension_of(spelling) {
                return Some(Named::without_unit(dimension));
            }
        }
        match &self.known[..] {
            [only] => Some(Named::without_unit(only.dimension)),
            _ => None,
        }
    }

    fn only_dimension_of(&self, part_name: &str) -> Option<DimensionId> {
        for part in &self.recipe.parts {
            if part.dimensions.len() == 1 && fold(&part.name) == fold(part_name) {
                return Some(part.dimensions[0]);
            }
        }
        None
    }
}
