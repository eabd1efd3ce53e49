//! Questions about a whole period: its sizes, and the recipes that were in use.

use std::collections::HashSet;
use std::sync::Arc;

use indexmap::IndexMap;
use rusqlite::Row;

use super::query::{KITS, READINGS};
use super::{Events, Filter, Reader, Result, first_column, values};
use crate::formats::{LogEntry, REASONS_TO_MEASURE_AGAIN};
use crate::recipe::{Dimension, Recipe, Size};
use crate::station::KitNumber;

/// As much of a reading as statistics need.
struct StoredSize {
    dimension: String,
    value: Size,
    recipe_version: i64,
}

impl StoredSize {
    fn read(row: &Row) -> Result<StoredSize> {
        Ok(StoredSize {
            dimension: row.get("dimension")?,
            value: Size::from_steps(row.get("value")?),
            recipe_version: row.get("recipe")?,
        })
    }

    /// In the unit of `wanted`, if it is a size of that. It was read under the recipe `then`.
    fn as_size_of(&self, wanted: &Dimension, then: &Recipe) -> Option<Size> {
        if wanted.name != self.dimension {
            return None;
        }
        let (_, measured) = then.locate(&self.dimension).ok()?;
        let size = measured.unit.convert(self.value, wanted.unit)?;
        // Another nominal under the same names is another part.
        if !wanted.plausible.contains(size) {
            return None;
        }
        Some(size)
    }
}

impl Reader {
    /// For each of the recipe's dimensions, the readings of parts under that recipe's name,
    /// rejects included. A piece that was measured again counts with its last readings only.
    pub fn sizes(&self, recipe: &Recipe, filter: &Filter) -> anyhow::Result<Vec<Vec<f64>>> {
        let filter = Filter {
            recipe: Some(recipe.name.clone()),
            ..filter.clone()
        };
        let mut query = self.query(READINGS, &filter)?;
        query.and("outcome IN ('accepted', 'rejected')", []);
        query.and(
            "NOT EXISTS (SELECT 1 FROM pieces WHERE pieces.id = piece AND taken_out IN (?, ?, ?))",
            REASONS_TO_MEASURE_AGAIN.map(|reason| reason.to_string().into()),
        );
        let mut columns = vec![Vec::new(); recipe.dimensions.len()];
        query.scan(StoredSize::read, |stored| {
            let then = self.recipe(stored.recipe_version)?;
            for (dimension, column) in recipe.dimensions.iter().zip(&mut columns) {
                if let Some(size) = stored.as_size_of(dimension, &then) {
                    column.push(size.to_f64());
                    break;
                }
            }
            Ok(())
        })?;
        Ok(columns)
    }

    pub fn kits_with_struck_readings(&self) -> anyhow::Result<HashSet<KitNumber>> {
        let mut kits = HashSet::new();
        let strikes = Events::OfKind("reading_struck");
        self.each_event(&Filter::default(), strikes, |logged| {
            if let LogEntry::ReadingStruck { kit: Some(kit), .. } = logged.event {
                kits.insert(kit);
            }
            Ok(())
        })?;
        Ok(kits)
    }

    pub fn recipe_names(&self) -> Result<Vec<String>> {
        let sql = "SELECT DISTINCT name FROM recipes ORDER BY name";
        values(&self.connection, sql, [])
    }

    /// The same filter, closed to kits that are confirmed from now on.
    pub fn pinned(&self, filter: &Filter) -> Result<Filter> {
        let sql = "SELECT coalesce(max(number), 0) FROM kits";
        let last_kit = self.connection.query_one(sql, [], first_column)?;
        Ok(Filter {
            last_kit: Some(last_kit),
            ..filter.clone()
        })
    }

    /// The versions of recipes that the filter's kits were made with, the last used last.
    /// With no such kits, the one in use.
    pub fn versions_with_kits(&self, filter: &Filter) -> Result<Vec<(i64, Arc<Recipe>)>> {
        let mut versions = Vec::new();
        for version in self.query(KITS, filter)?.recipe_versions()? {
            versions.push((version, self.recipe(version)?));
        }
        if versions.is_empty() {
            versions.push((0, self.station()?.recipe));
        }
        Ok(versions)
    }

    /// The version last used of each recipe that has readings or kits in the filter.
    pub fn recipes_in_use(&self, filter: &Filter) -> Result<Vec<Arc<Recipe>>> {
        let mut by_name = IndexMap::new();
        for table in [KITS, READINGS] {
            for version in self.query(table, filter)?.recipe_versions()? {
                let recipe = self.recipe(version)?;
                by_name.insert(recipe.name.clone(), recipe);
            }
        }
        Ok(by_name.into_values().collect())
    }
}
