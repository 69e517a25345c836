//! Gives the planner edges for the forms that are left to local joins.
//!
//! A step takes in such a form if one of its items names it. So an atom with `as` needs no more than
//! the keys that it binds, and any other form gets an item that stands for it.

use super::{Preparation, listing};
use crate::check::{Argument, Atom, Computed, Form, Item, Term};
use crate::cluster::part::value_name;
use ajar_plan::Attribute;
use proc_macro2::TokenStream;
use quote::quote;
use syn::Expr;

/// The first column that holds just `attribute`.
fn column_of(atom: &Atom<Argument>, attribute: Attribute) -> Option<usize> {
    let holds =
        |term: &_| matches!(term, Argument::Plain(Term::Attribute(it, _)) if *it == attribute);
    atom.terms.iter().position(holds)
}

impl Preparation<'_> {
    /// Adds an atom for the keys that each union or lookup binds.
    pub(super) fn list_keys_of_lookups(&mut self) {
        let runtime = self.tables.runtime;
        for (_, form) in self.open_forms() {
            let Form::Atoms(atoms) = &form else { continue };
            let (first, span, mut bound) = (&atoms.members[0], form.span(), form.attributes());
            bound.retain(|&it| atoms.members.iter().all(|atom| column_of(atom, it).is_some()));
            if bound.is_empty() || first.negated || atoms.default.is_some() {
                continue;
            }
            let mut tables = Vec::from_iter(atoms.members.iter().filter_map(Atom::table));
            if tables.len() > 1 || bound.len() < first.terms.len() {
                for (table, atom) in tables.iter_mut().zip(&atoms.members) {
                    let kept = bound.iter().filter_map(|&it| column_of(atom, it));
                    *table = self.tables.project(table, atom.terms.len(), kept);
                }
            }
            let unite =
                |left, right| self.tables.bind(&quote!(#runtime::union(&#left, &#right)), span);
            let table = tables.into_iter().reduce(unite);
            let name = Vec::from_iter(atoms.members.iter().map(|atom| &atom.name[..])).join(" + ");
            self.part.query.items.push(Item::Atom(listing(table.as_ref(), &name, &bound, span)));
            self.part.unweighted.extend(table);
        }
    }

    pub(super) fn place_forms(&mut self) {
        for (index, form) in self.open_forms() {
            let query = &self.part.query;
            let atoms = form.atoms();
            if atoms.is_some_and(|atoms| atoms.name.is_some()) {
                continue;
            }
            let (value, attributes) = (value_name(index), form.attributes());
            let is_factor =
                atoms.is_some_and(|it| !it.members[0].negated) && !query.quantifies(&attributes);
            let expression = if is_factor { quote!(#value.0) } else { TokenStream::new() };
            let named = attributes.iter().map(|&it| (it, query.attributes[it].clone()));
            let mut computed = Computed::new(Expr::Verbatim(expression), named.collect());
            (computed.names, computed.label) = (vec![(index, value)], Some(form.text(query)));
            let items = &mut self.part.query.items;
            items.push(if is_factor { Item::Weight(computed) } else { Item::Filter(computed) });

            // The planner wants every attribute in an atom, also one that only a `let` gives.
            let Form::Let { attribute, .. } = form else { continue };
            let lists = |item: &Item| {
                matches!(item, Item::Atom(Atom { negated: false, .. }) | Item::Domain { .. })
                    && item.attributes().contains(&attribute)
            };
            if !items.iter().any(lists) {
                items.push(Item::Atom(listing(None, "", &[attribute], form.span())));
                self.part.is_never_shortened = true;
            }
        }
    }
}
