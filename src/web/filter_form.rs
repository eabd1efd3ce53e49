//! The form that chooses a part of the log.

use anyhow::Result;
use maud::{Markup, html};

use super::query::PageQuery;
use crate::store::Reader;

/// One line of a drop-down list.
pub struct Entry<'a> {
    /// What the form sends.
    value: &'a str,
    /// What the visitor reads.
    words: &'a str,
}

impl<'a> Entry<'a> {
    pub const fn new(value: &'a str, words: &'a str) -> Entry<'a> {
        Entry { value, words }
    }
}

pub fn drop_down(label: &str, name: &str, chosen: &str, entries: &[Entry]) -> Markup {
    html! {
        label {
            (label)
            select name=(name) {
                @for entry in entries {
                    option value=(entry.value) selected[entry.value == chosen] { (entry.words) }
                }
            }
        }
    }
}

/// `own_fields` are those that only this page has.
pub fn filter_form(query: &PageQuery, reader: &Reader, own_fields: Markup) -> Result<Markup> {
    let names = reader.recipe_names()?;
    let mut recipes = vec![Entry::new("", "all")];
    for name in &names {
        recipes.push(Entry::new(name, name));
    }
    Ok(html! {
        form {
            label {
                "From"
                input name="from" value=(query.from) placeholder="today, 06:00, 2026-03-16";
            }
            label {
                "To"
                input name="to" value=(query.to) placeholder="now";
            }
            (drop_down("Recipe", "recipe", &query.recipe, &recipes))
            label {
                "Operator"
                input name="operator" value=(query.operator);
            }
            label {
                "Order"
                input name="order" value=(query.order);
            }
            label {
                "Lot"
                input name="lot" value=(query.lot);
            }
            (own_fields)
            button { "Show" }
        }
    })
}
