//! Questions about a whole period: its sizes, and the recipes that were in use.

use std::collections::HashSet;
use std::sync::Arc;

use rusqlite::params_from_iter;

use super::{Events, Filter, Reader, Result, collect};
use crate::formats::{LogEntry, REASONS_TO_MEASURE_AGAIN};
use crate::recipe::{Recipe, Size};
use crate::station::KitNumber;

impl Reader {
    /// For each of the recipe's dimensions, the readings of parts under that recipe's name, rejects included.
    /// A piece that was measured again counts with its last readings only.
    pub fn sizes(&self, recipe: &Recipe, filter: &Filter) -> anyhow::Result<Vec<Vec<f64>>> {
        let mut conditions = self.conditions(
            "readings",
            "id",
            &Filter {
                recipe: Some(recipe.name.clone()),
                ..filter.clone()
            },
        )?;
        conditions.and("outcome IN ('accepted', 'rejected')", []);
        conditions.and(
            "NOT EXISTS (SELECT 1 FROM pieces WHERE pieces.id = piece AND taken_out IN (?, ?, ?))",
            REASONS_TO_MEASURE_AGAIN.map(|reason| reason.to_string().into()),
        );
        let mut columns = vec![Vec::new(); recipe.dimensions.len()];
        let read = |row: &rusqlite::Row| {
            Ok((
                row.get::<_, String>("dimension")?,
                Size::from_steps(row.get("value")?),
                row.get("recipe")?,
            ))
        };
        self.scan(
            ("readings", "id"),
            &conditions,
            read,
            |(name, value, version)| {
                let then = self.recipe(version)?;
                if let (Some(index), Ok((_, measured))) = (
                    recipe
                        .dimensions
                        .iter()
                        .position(|dimension| dimension.name == name),
                    then.locate(&name),
                ) {
                    // Another nominal under the same names is another part.
                    let wanted = &recipe.dimensions[index];
                    columns[index].extend(
                        measured
                            .unit
                            .convert(value, wanted.unit)
                            .filter(|&size| wanted.plausible.contains(size))
                            .map(Size::to_f64),
                    );
                }
                Ok(())
            },
        )?;
        Ok(columns)
    }

    pub fn kits_with_struck_readings(&self) -> anyhow::Result<HashSet<KitNumber>> {
        let mut kits = HashSet::new();
        self.each_event(
            &Filter::default(),
            Events::OfKind("reading_struck"),
            |logged| {
                if let LogEntry::ReadingStruck { kit, .. } = logged.event {
                    kits.extend(kit);
                }
                Ok(())
            },
        )?;
        Ok(kits)
    }

    pub fn recipe_names(&self) -> Result<Vec<String>> {
        collect(
            &self.connection,
            "SELECT DISTINCT name FROM recipes ORDER BY name",
            [],
            |row| Ok(row.get(0)?),
        )
    }

    /// The same filter, closed to kits that are confirmed from now on.
    pub fn pinned(&self, filter: &Filter) -> Result<Filter> {
        let last_kit =
            self.connection
                .query_one("SELECT coalesce(max(number), 0) FROM kits", [], |row| {
                    row.get(0)
                })?;
        Ok(Filter {
            last_kit: Some(last_kit),
            ..filter.clone()
        })
    }

    /// Those that have rows in `table`, the last used last.
    fn versions(
        &self,
        (table, key): (&str, &str),
        filter: &Filter,
    ) -> Result<Vec<(i64, Arc<Recipe>)>> {
        let conditions = self.conditions(table, key, filter)?;
        let sql = format!(
            "SELECT recipe, {key} FROM {table} WHERE {} ORDER BY {key}",
            conditions.sql
        );
        let mut last_used = indexmap::IndexMap::new();
        // Not GROUP BY, which would sort every row.
        for row in self
            .connection
            .prepare(&sql)?
            .query_map(params_from_iter(&conditions.params), |row| {
                <(i64, i64)>::try_from(row)
            })?
        {
            let (version, key) = row?;
            last_used.insert(version, key);
        }
        last_used
            .sorted_by(|_, a, _, b| a.cmp(b))
            .map(|(version, _)| Ok((version, self.recipe(version)?)))
            .collect()
    }

    /// The versions of recipes that the filter's kits were made with; with no such kits, the one in use.
    pub fn versions_with_kits(&self, filter: &Filter) -> Result<Vec<(i64, Arc<Recipe>)>> {
        let versions = self.versions(("kits", "number"), filter)?;
        Ok(if versions.is_empty() {
            vec![(0, self.station()?.recipe)]
        } else {
            versions
        })
    }

    /// The version last used of each recipe that has readings or kits in the filter.
    pub fn recipes_in_use(&self, filter: &Filter) -> Result<Vec<Arc<Recipe>>> {
        let all = [
            self.versions(("kits", "number"), filter)?,
            self.versions(("readings", "id"), filter)?,
        ]
        .concat();
        let by_name: indexmap::IndexMap<String, Arc<Recipe>> = all
            .into_iter()
            .map(|(_, recipe)| (recipe.name.clone(), recipe))
            .collect();
        Ok(by_name.into_values().collect())
    }
}
