//! Opens the caller's relations, ranges and lists as tables.

use super::{Preparation, listing};
use crate::check::{Argument, Computed, Form, Item, Query, Term, is_quantifier};
use crate::cluster::local;
use crate::derive::{as_range, names};
use ajar_plan::{Attribute, MAX_EDGES};
use quote::quote;
use std::collections::BTreeSet;

impl Query {
    pub(in crate::cluster) fn quantifies(&self, attributes: &[Attribute]) -> bool {
        let mut quantified = self.ordering.iter().filter(|step| is_quantifier(step.operator));
        quantified.any(|step| attributes.contains(&step.attribute))
    }
}

impl Preparation<'_> {
    /// Opens the relations of all atoms. A negated one shares the table of a positive one.
    pub(super) fn open_atoms(&mut self) {
        let (written, tables) = (self.part.query.clone(), &mut self.tables);
        let positive = written.items.iter().filter_map(|item| match item {
            Item::Atom(atom) if !atom.negated => Some(atom.source),
            _ => None,
        });
        let positive: BTreeSet<_> = positive.collect();
        for item in &mut self.part.query.items {
            let is_quantified = written.quantifies(&item.attributes());
            let Item::Atom(atom) = item else { continue };
            let table = match positive.contains(&atom.source) {
                true => tables.open_factor(atom, is_quantified && !atom.negated),
                false => tables.open(atom, "keys"),
            };
            if !atom.negated {
                tables.inspect(&table, &atom.name);
            }
            tables.select(atom, table);
        }
        for form in &mut self.part.query.forms {
            let is_quantified = written.quantifies(&form.attributes());
            let Form::Atoms(atoms) = form else { continue };
            for atom in &mut atoms.members {
                let table = match (&atoms.name, atom.negated) {
                    (Some(_), _) => tables.open(atom, "values"),
                    (None, true) => tables.open(atom, "keys"),
                    (None, false) => tables.open_factor(atom, is_quantified),
                };
                atom.relation = quote!(#table);
                for (at, term) in atom.terms.iter().enumerate() {
                    let Argument::Plain(Term::Value(value)) = term else { continue };
                    tables.constant(&table, atom.terms.len(), at, value);
                }
            }
        }
    }

    /// Each worker lists a share of the values after `in`. A range is only a test where an atom
    /// lists its attribute.
    pub(super) fn list_values(&mut self) {
        let (runtime, run) = (self.tables.runtime, local("run"));
        for (index, form) in self.open_forms() {
            let Form::Values { attribute, values } = &form else { continue };
            let (query, given, span) = (&self.part.query, names::given(index), form.span());
            let is_listed = query.rows_of(*attribute).is_none()
                && query.items.iter().any(|item| {
                    matches!(item, Item::Atom(it) if !it.negated && it.source < MAX_EDGES)
                        && item.attributes().contains(attribute)
                });
            let (label, name) = (form.text(query), query.attributes[*attribute].clone());
            let is_range = as_range(values).is_some();
            if is_range {
                self.tables.code.extend(quote!(#run.same_value(&#given);));
            }
            self.is_open[index] = false;
            self.part.query.items.push(if is_range && is_listed {
                let test = syn::Expr::Verbatim(quote!(#runtime::within(&#given, &#name)));
                let mut filter = Computed::new(test, vec![(*attribute, name)]);
                filter.label = Some(label);
                Item::Filter(filter)
            } else {
                let share = match is_range {
                    true => quote!(#run.spread(#runtime::singles(&#given))?),
                    false => quote!(#run.domain(#given)?),
                };
                let table = self.tables.bind_sent(&share, span);
                Item::Atom(listing(Some(&table), &format!("{{{label}}}"), &[*attribute], span))
            });
        }
    }
}
