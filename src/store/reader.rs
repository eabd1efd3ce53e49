//! Reading the log, beside a running daemon or without one. A reader never blocks the writer.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use jiff::Timestamp;
use rusqlite::types::Value;
use rusqlite::{Connection, OpenFlags, Row, params_from_iter};
use serde::{Deserialize, Serialize};

use super::open::{connect, load_station, parse_stored_recipe};
use super::{Result, collect, json_column, time_column};
use crate::formats::LogEntry;
use crate::recipe::{Recipe, Verdict};
use crate::station::{Kit, Station};

/// Long scans go by pages of this size, since an open read would keep the daemon's log from being recycled.
const PAGE_ROWS: usize = 2000;

pub struct Reader {
    pub(super) connection: Connection,
    recipes: RefCell<HashMap<i64, Arc<Recipe>>>,
}

#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub from: Option<Timestamp>,
    /// Exclusive.
    pub until: Option<Timestamp>,
    pub recipe: Option<String>,
    pub operator: Option<String>,
    /// Kits only.
    pub verdict: Option<Verdict>,
    pub last_kit: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub enum Page {
    /// Oldest first.
    After(u64),
    /// Newest first.
    Before(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Events {
    All,
    /// All but the routine of measuring, placing, offering and confirming.
    Notable,
    OfKind(&'static str),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LoggedKit {
    #[serde(flatten)]
    pub kit: Kit,
    pub confirmed_at: Timestamp,
    pub operator: Option<String>,
    pub recipe: String,
    /// Counts the distinct recipe texts that this station has used.
    pub recipe_version: i64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LoggedEvent {
    pub id: u64,
    pub at: Timestamp,
    pub operator: Option<String>,
    pub recipe: String,
    pub text: String,
    #[serde(flatten)]
    pub event: LogEntry,
}

/// The `WHERE` part of a query, with its parameters.
pub(super) struct Conditions {
    pub sql: String,
    pub params: Vec<Value>,
}

impl Conditions {
    pub fn and(&mut self, condition: &str, params: impl IntoIterator<Item = Value>) {
        self.sql += " AND ";
        self.sql += condition;
        self.params.extend(params);
    }
}

/// Must stay the very condition of the index `notable_events`.
pub(super) const NOTABLE: &str = "kind NOT IN ('measured', 'placed', 'offered', 'confirmed')";

impl Page {
    pub const NEWEST: Page = Page::Before(i64::MAX as u64);
}

impl Reader {
    /// `None` if the station has never run.
    pub fn open(path: &Path) -> Result<Option<Reader>> {
        if !path.try_exists()? {
            return Ok(None);
        }
        let (connection, _) = connect(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        Ok(Some(Reader {
            connection,
            recipes: RefCell::default(),
        }))
    }

    /// As [`Reader::open`], with the file's name in the error.
    pub fn open_or_explain(path: &Path) -> anyhow::Result<Option<Reader>> {
        anyhow::Context::with_context(Reader::open(path), || path.display().to_string())
    }

    pub fn station(&self) -> Result<Station> {
        let _snapshot = self.connection.unchecked_transaction()?;
        load_station(&self.connection)
    }

    pub fn recipe(&self, version: i64) -> Result<Arc<Recipe>> {
        if let Some(known) = self.recipes.borrow().get(&version) {
            return Ok(Arc::clone(known));
        }
        let source: String = self.connection.query_row(
            "SELECT source FROM recipes WHERE id = ?",
            [version],
            |row| row.get(0),
        )?;
        let recipe = parse_stored_recipe(&source)?;
        self.recipes
            .borrow_mut()
            .insert(version, Arc::clone(&recipe));
        Ok(recipe)
    }

    /// Rows go by `key`, not by time, since the clock may have jumped. A time range is first
    /// turned into a range of keys, so that a page costs the same in a log of any length.
    pub(super) fn conditions(&self, table: &str, key: &str, filter: &Filter) -> Result<Conditions> {
        let mut conditions = Conditions {
            sql: "TRUE".into(),
            params: Vec::new(),
        };
        if filter.from.is_some() || filter.until.is_some() {
            let span = [
                filter.from.unwrap_or(Timestamp::MIN),
                filter.until.unwrap_or(Timestamp::MAX),
            ]
            .map(Timestamp::as_millisecond);
            let sql = format!(
                "SELECT min({key}), max({key}) FROM {table} INDEXED BY {table}_by_time WHERE at >= ? AND at < ?"
            );
            let keys: [Value; 2] = self
                .connection
                .query_row(&sql, span, |row| Ok([row.get(0)?, row.get(1)?]))?;
            conditions.and(
                &format!("{key} BETWEEN ? AND ? AND +at >= ? AND +at < ?"),
                keys.into_iter().chain(span.map(Value::from)),
            );
        }
        if let Some(name) = &filter.recipe {
            conditions.and(
                "+recipe IN (SELECT id FROM recipes WHERE name = ?)",
                [name.clone().into()],
            );
        }
        if let Some(name) = &filter.operator {
            conditions.and("operator = ? COLLATE NOCASE", [name.clone().into()]);
        }
        if let Some(last) = filter.last_kit.filter(|_| table == "kits") {
            conditions.and("+number <= ?", [(last as i64).into()]);
        }
        if let Some(verdict) = filter.verdict.filter(|_| table == "kits") {
            conditions.and(
                if verdict == Verdict::Good {
                    "good = 1"
                } else {
                    "good = 0"
                },
                [],
            );
        }
        Ok(conditions)
    }

    pub(super) fn page<T>(
        &self,
        (table, key): (&str, &str),
        conditions: &Conditions,
        page: Page,
        rows: usize,
        read: impl FnMut(&Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        let (edge, beyond, order) = match page {
            Page::After(edge) => (edge, ">", "ASC"),
            Page::Before(edge) => (edge, "<", "DESC"),
        };
        // The edge comes first, since SQLite seeks by the first bound that it finds.
        let sql = format!(
            "SELECT * FROM {table} WHERE {key} {beyond} ? AND {} ORDER BY {key} {order} LIMIT {rows}",
            conditions.sql
        );
        let edge = Value::from(i64::try_from(edge).unwrap_or(i64::MAX));
        collect(
            &self.connection,
            &sql,
            params_from_iter([&edge].into_iter().chain(&conditions.params)),
            read,
        )
    }

    /// Every matching row, oldest first, in bounded memory.
    pub(super) fn scan<T>(
        &self,
        (table, key): (&str, &str),
        conditions: &Conditions,
        read: impl Fn(&Row) -> Result<T>,
        mut visit: impl FnMut(T) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let mut last = 0;
        loop {
            let rows = self.page(
                (table, key),
                conditions,
                Page::After(last),
                PAGE_ROWS,
                |row| {
                    last = row.get(key)?;
                    read(row)
                },
            )?;
            let is_last = rows.len() < PAGE_ROWS;
            rows.into_iter().try_for_each(&mut visit)?;
            if is_last {
                return Ok(());
            }
        }
    }

    pub(super) fn read_kit(&self, row: &Row) -> Result<LoggedKit> {
        let recipe_version = row.get("recipe")?;
        let (kit, confirmed_at, operator) = (
            json_column(row, "data")?,
            time_column(row, "at")?,
            row.get("operator")?,
        );
        Ok(LoggedKit {
            kit,
            confirmed_at,
            operator,
            recipe: self.recipe(recipe_version)?.name.clone(),
            recipe_version,
        })
    }

    pub(super) fn read_event(&self, row: &Row) -> Result<LoggedEvent> {
        let event: LogEntry = json_column(row, "data")?;
        let recipe = self.recipe(row.get("recipe")?)?.name.clone();
        Ok(LoggedEvent {
            id: row.get("id")?,
            at: time_column(row, "at")?,
            operator: row.get("operator")?,
            recipe,
            text: event.describe(),
            event,
        })
    }

    pub fn kits(&self, filter: &Filter, page: Page, rows: usize) -> Result<Vec<LoggedKit>> {
        self.page(
            ("kits", "number"),
            &self.conditions("kits", "number", filter)?,
            page,
            rows,
            |row| self.read_kit(row),
        )
    }

    pub fn each_kit(
        &self,
        filter: &Filter,
        visit: impl FnMut(LoggedKit) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let conditions = self.conditions("kits", "number", filter)?;
        self.scan(
            ("kits", "number"),
            &conditions,
            |row| self.read_kit(row),
            visit,
        )
    }

    fn event_conditions(&self, filter: &Filter, which: Events) -> Result<Conditions> {
        let mut conditions = self.conditions("events", "id", filter)?;
        if which != Events::All {
            conditions.and(NOTABLE, []);
        }
        if let Events::OfKind(kind) = which {
            conditions.and("kind = ?", [kind.to_string().into()]);
        }
        Ok(conditions)
    }

    pub fn events(
        &self,
        filter: &Filter,
        which: Events,
        page: Page,
        rows: usize,
    ) -> Result<Vec<LoggedEvent>> {
        self.page(
            ("events", "id"),
            &self.event_conditions(filter, which)?,
            page,
            rows,
            |row| self.read_event(row),
        )
    }

    pub fn each_event(
        &self,
        filter: &Filter,
        which: Events,
        visit: impl FnMut(LoggedEvent) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let conditions = self.event_conditions(filter, which)?;
        self.scan(
            ("events", "id"),
            &conditions,
            |row| self.read_event(row),
            visit,
        )
    }
}
