//! Emits the checks of the data that come before any loop.

use super::Binder;
use crate::algebra::{Contraction, Demands};
use crate::check::{Atom, Item, operator_name};
use crate::emit::names::{self, local};
use crate::syntax::tokens::name;
use ajar_plan::Operator;
use proc_macro2::TokenStream;
use quote::quote;

impl Binder<'_> {
    /// Declares which values the annotations may take, as `inspect` reads it.
    pub(super) fn needs(&self) -> TokenStream {
        let Demands { compares, sums, distributes_from } =
            Demands::of(&Contraction::of(self.query));
        let (runtime, needs) = (self.runtime, local("needs"));
        let stored = self.positive_atoms().map(|(index, _)| names::stored(index));
        let distributes = match distributes_from {
            0 => quote!(true),
            least if least > self.query.items.len() => quote!(false),
            least => quote!(#runtime::at_least(#least, &[#(#runtime::annotated(#stored)),*])),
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
