//! Turns a query with `let`, `for`, `in`, unions, lookups or conditions that join into plain ones.
//!
//! Each of those items means a relation. Where nothing has to walk that relation, it becomes a
//! filter or a weight that looks rows up. The others are derived, by the nodes of a [`Recipe`], and
//! the rest of the query is an ordinary contraction over the results. So planning, rewriting and
//! loops see only plain items.
//!
//! ```text
//! sum O, L : for O in orders, for L in lines, if L.order == O.key, let Day = O.day, weight L.price
//!
//! joined:    d0(Day)      = scan of orders and lines, with O and L summed
//! separate:  d0(Key, Day) = scan of orders, with O summed
//!            d1(Key)      = scan of lines, with L summed
//!            result(Day)  = sum Key : d0(Key, Day), d1(Key)
//! ```
//!
//! The joined recipe lists every match, so it gives up if keys repeat often. The separate one then
//! runs, and has the plan's width.

mod equalities;
mod formula;
mod hoist;
mod items;
mod lets;
mod limits;
mod lowering;
pub mod names;
mod recipe;
mod residual;
mod scans;
mod signed;
#[cfg(test)]
mod tests;

pub use formula::{Function, Reading, Side, conditions, slices};
pub use hoist::{as_range, hoist};
pub use recipe::*;
pub use residual::with_guards;
pub use signed::{Retry, retry};

use crate::check::{Item, Mode, Query};
use crate::planning;
use lowering::Lowering;
use std::collections::BTreeSet;
use syn::Result;

pub struct Derived {
    /// The closures that the recipes call.
    pub functions: BTreeSet<Function>,
    /// What is tried first, where conditions join tables.
    pub joined: Option<Recipe>,
    /// What runs otherwise. Its width is the query's.
    pub recipe: Recipe,
}

/// `None` for a query that is plain as it stands.
pub fn derive(query: &Query, mode: Mode) -> Result<Option<Derived>> {
    let is_condition = |item: &Item| matches!(item, Item::Filter(_) | Item::Comparison(_));
    if query.forms.is_empty() && !query.items.iter().any(is_condition) {
        return Ok(None);
    }
    let mut start = Lowering::new(query, mode);
    start.equate_attributes();
    let classes = start.equalities();
    let mut functions = BTreeSet::new();
    let mut lower = |joins: bool| -> Result<Recipe> {
        let [narrow, wide] = [true, false].map(|projects| Lowering { projects, ..start.clone() });
        let narrow = narrow.finish(&classes, joins, &mut functions)?;
        if !narrow.has_projected {
            return Ok(narrow);
        }
        let wide = wide.finish(&classes, joins, &mut functions)?;
        Ok(if wide.width()?.0 < narrow.width()?.0 { wide } else { narrow })
    };
    let may_join = !classes.is_empty() && query.options.backward.option().is_none();
    let joined = may_join.then(|| lower(true)).transpose()?;
    let (joined, recipe) = match joined {
        Some(joined) if joined.must_list_matches => (None, joined),
        joined => (joined, lower(false)?),
    };
    let is_limited = |item: &Item| matches!(item, Item::Filter(it) if it.limits.is_some());
    if query.forms.is_empty()
        && recipe.nodes.is_empty()
        && !recipe.rest.items.iter().any(is_limited)
    {
        return Ok(None);
    }
    planning::check_order(query, &planning::as_written(query))?;
    if query.options.max_width.is_some() {
        let (width, lower_bound) = recipe.width()?;
        planning::check_width(query, width, lower_bound)?;
    }
    Ok(Some(Derived { functions, joined, recipe }))
}
