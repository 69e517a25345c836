//! Turns a query's inputs into **tables**, and its items into atoms over those and expressions.
//!
//! A table is one worker's rows of something that the workers hold in shares. Whatever depends on
//! one input alone becomes a table, which each worker derives from its own share before anything is
//! sent. The other forms stay as they are written, for the local join of the step that needs them.
//!
//! ```text
//! sum O, L : for O in orders, for L in lines, if L.order == O.key, let Day = O.day, weight L.price
//!
//! on each worker:  orders(Day, Key)   with O summed
//!                  lines(Key)         with L summed, and its weights
//! on the cluster:  sum Key : orders(Day, Key), lines(Key)
//! ```

mod inputs;
mod keys;
mod lets;
mod lookups;
mod renumber;
mod rows;
mod tables;

pub use tables::{Tables, has_constants, listing, projection, table_of};

use super::part::Part;
use crate::check::{Argument, Computed, Form, Item, Query};
use proc_macro2::TokenStream;

struct Preparation<'a> {
    part: Part,
    tables: Tables<'a>,
    /// For each form, whether it is still to be dealt with. Forms keep their numbers.
    is_open: Vec<bool>,
}

/// The query over tables, and the code that makes those.
pub fn prepare<'a>(runtime: &'a TokenStream, query: &Query) -> (Part, Tables<'a>) {
    let (part, is_open) = (Part::new(query.clone()), vec![true; query.forms.len()]);
    let mut it = Preparation { part, tables: Tables::new(runtime), is_open };
    it.open_atoms();
    if !query.forms.is_empty() {
        it.list_values();
        it.join_on_equalities();
        it.join_on_terms();
        it.list_keys_of_lookups();
        let summed = it.fold_rows();
        it.derive_lets();
        it.place_forms();
        let Part { query, is_never_shortened, .. } = &mut it.part;
        // They speak of the query as written, and have been checked against that.
        let limits = (query.options.order.take(), query.options.max_width.take());
        *is_never_shortened |= !matches!(limits, (None, None));
        renumber::without(query, &summed);
    }
    (it.part, it.tables)
}

impl Preparation<'_> {
    fn open_forms(&self) -> Vec<(usize, Form)> {
        let forms = self.part.query.forms.iter().cloned().enumerate();
        forms.filter(|(index, _)| self.is_open[*index]).collect()
    }

    fn add_form(&mut self, form: Form) -> usize {
        self.part.query.forms.push(form);
        self.is_open.push(true);
        self.is_open.len() - 1
    }

    /// The expressions of all items and open forms.
    fn expressions(&mut self) -> Vec<&mut Computed> {
        let Query { items, forms, .. } = &mut self.part.query;
        let mut all = Vec::new();
        for item in items {
            if let Item::Filter(computed) | Item::Weight(computed) = item {
                all.push(computed);
            }
        }
        for (form, _) in forms.iter_mut().zip(&self.is_open).filter(|it| *it.1) {
            match form {
                Form::Let { value, .. } => all.push(value),
                Form::Atoms(atoms) => {
                    let terms = atoms.members.iter_mut().flat_map(|atom| &mut atom.terms);
                    all.extend(terms.filter_map(|term| match term {
                        Argument::Computed(computed) => Some(computed),
                        _ => None,
                    }));
                }
                Form::Rows { .. } | Form::Values { .. } => {}
            }
        }
        all
    }

    /// Whether a worker can evaluate an expression, and the conditions that guard it, from its
    /// attributes alone. A name from `as` stands for a row that another worker may hold.
    fn is_self_contained(&self, computed: &Computed) -> bool {
        let query = &self.part.query;
        let looks_up =
            |guard| matches!(&query.items[guard], Item::Filter(it) if !it.names.is_empty());
        computed.names.is_empty() && !self.part.guards(&computed.mentioned()).any(looks_up)
    }
}
