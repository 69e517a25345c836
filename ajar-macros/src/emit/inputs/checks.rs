//! Emits the checks of the data that come before any loop.

use super::Binder;
use crate::check::{Atom, Item, Query, operator_name};
use crate::emit::names::{self, local};
use crate::syntax::tokens::name;
use ajar_plan::Operator;
use proc_macro2::TokenStream;
use quote::quote;

impl Binder<'_> {
    /// Declares which values the annotations may take, as `inspect` reads it.
    pub(super) fn needs(&self) -> TokenStream {
        let Query { ordering, items, attributes, .. } = self.query;
        let has = |wanted: fn(Operator) -> bool| ordering.iter().any(|step| wanted(step.operator));
        let compares = has(|op| {
            matches!(op, Operator::Max | Operator::Min | Operator::ArgMax | Operator::ArgMin)
        });
        let sums = has(|op| op == Operator::Sum);
        let combines =
            has(|op| matches!(op, Operator::Sum | Operator::Product | Operator::Custom(_)));
        let weights = items.iter().filter(|item| matches!(item, Item::Weight(_))).count();
        let atoms: Vec<_> = self.positive_atoms().map(|(index, _)| index).collect();
        // One atom with every attribute is aggregated in the order written, and nothing is factored out.
        let lone = matches!(atoms[..], [only] if weights == 0 && items[only].attributes().len() == attributes.len());
        let (runtime, needs, stored) =
            (self.runtime, local("needs"), atoms.into_iter().map(names::stored));
        let distributes = match (compares && !lone, combines) {
            (false, _) => quote!(false),
            (true, true) => quote!(true),
            (true, false) => {
                quote!(#runtime::several(&[#weights, #(#runtime::annotated(#stored)),*]))
            }
        };
        quote!(let #needs = [#compares, #distributes, #sums];)
    }

    fn positive_atoms(&self) -> impl Iterator<Item = (usize, &Atom)> {
        self.query.items.iter().enumerate().filter_map(|(index, item)| match item {
            Item::Atom(atom) if !atom.negated => Some((index, atom)),
            _ => None,
        })
    }

    /// Statements that leave with the error, where the data has one.
    pub(super) fn checks(&self) -> TokenStream {
        let (runtime, semiring, needs) = (self.runtime, local("semiring"), local("needs"));
        let mut checks = TokenStream::new();
        for (index, atom) in self.positive_atoms() {
            let (stored, place) = (names::stored(index), format!("relation `{}`", atom.name));
            checks.extend(quote!(#runtime::inspect(#semiring, #stored, #needs, #place)?;));
        }
        for (index, item) in self.query.items.iter().enumerate() {
            let Item::Domain { attribute, .. } = item else { continue };
            let step = self.query.ordering.iter().find(|step| step.attribute == *attribute);
            if let Some(step) =
                step.filter(|step| matches!(step.operator, Operator::Product | Operator::Forall))
            {
                let (size, stored) = (names::domain_size(*attribute), names::stored(index));
                let step = format!(
                    "{} {}",
                    operator_name(step.operator, &[]),
                    name(&self.query.attributes[*attribute])
                );
                checks.extend(quote!(let #size = #runtime::domain_size(#stored, #step)?;));
            }
        }
        checks
    }
}
