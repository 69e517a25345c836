//! A `let` whose attributes one table lists becomes a `Set` of those and its value.

use super::{Preparation, listing, table_of};
use crate::check::{Atom, Form, Item};
use crate::cluster::{in_cell, local};
use ajar_plan::Attribute;
use proc_macro2::Ident;
use quote::quote;

impl Preparation<'_> {
    pub(super) fn derive_lets(&mut self) {
        // One may read another.
        while self.open_forms().into_iter().any(|(index, form)| self.derive_let(index, &form)) {}
    }

    /// This worker's values of `attributes`, from one table. A domain or a derived table is likelier
    /// than a relation to have only the values for which an expression is meant.
    fn values_of(&mut self, attributes: &[Attribute]) -> Option<Ident> {
        let (runtime, run) = (self.tables.runtime, local("run"));
        let lists = |item: &&Item| {
            matches!(item, Item::Atom(Atom { negated: false, .. }) | Item::Domain { .. })
                && attributes.iter().all(|it| item.attributes().contains(it))
        };
        let items = self.part.query.items.iter().filter(lists);
        let item = items.max_by_key(|item| matches!(item, Item::Domain { .. }))?;
        let table = match item {
            Item::Domain { values, .. } => {
                self.tables.bind(&quote!(#run.spread((#values).iter())?), item.span())
            }
            _ => table_of(item)?,
        };
        let own = item.attributes();
        let kept = attributes.iter().filter_map(|it| own.iter().position(|column| column == it));
        let values = self.tables.project(&table, own.len(), kept);
        Some(self.tables.bind(&quote!(#runtime::Table::keys(&#values)), item.span()))
    }

    fn derive_let(&mut self, index: usize, form: &Form) -> bool {
        let Form::Let { attribute, value } = form else { return false };
        let mut columns = value.mentioned();
        if !self.is_self_contained(value) {
            return false;
        }
        let mut items = Vec::new();
        if !columns.is_empty() {
            let Some(values) = self.values_of(&columns) else { return false };
            let terms = self.part.names(&columns);
            items.push(quote!(#values(#terms)));
        }
        let (runtime, part) = (self.tables.runtime, &self.part);
        items.extend(part.guards(&columns).map(|guard| part.condition(guard)));
        items.push(part.definition(*attribute, value));
        columns.push(*attribute);
        let (head, text) = (part.names(&columns), format!("{{{}}}", form.text(&part.query)));
        let rows = in_cell(runtime, &part.query, &local("cap"), &quote!((#head) = #(#items),*));
        let table = self.tables.bind_sent(&quote!(#runtime::present(#rows)?), form.span());
        self.part.query.items.push(Item::Atom(listing(Some(&table), &text, &columns, form.span())));
        self.is_open[index] = false;
        true
    }
}
