//! Declares the query's annotation type, memory budget and operators.

use super::{Binder, function_at};
use crate::check::{Query, Step};
use crate::emit::names::{self, at, blamed, local};
use ajar_plan::Operator;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Type;
use syn::spanned::Spanned;

impl Binder<'_> {
    pub(super) fn options(&mut self) {
        let (runtime, options) = (self.runtime, &self.query.options);
        let (semiring, budget) = (local("semiring"), local("budget"));
        let annotation = match &options.over {
            None | Some(Type::Infer(_)) => quote!(#runtime::PhantomData),
            Some(over) => {
                let check = function_at("over", over.span());
                quote_spanned!(at(over.span())=> #check::<#over, _>())
            }
        };
        let limit = match &options.max_memory {
            None => quote!(#runtime::Budget::UNLIMITED),
            Some(bytes) => {
                let bytes = self.operand(quote!(#runtime::Budget::capped(#bytes)), bytes.span());
                quote!(#bytes)
            }
        };
        if !self.query.is_part || options.over.is_some() {
            self.statements.extend(quote!(let #semiring = #annotation;));
        }
        if !self.query.is_part {
            self.statements.extend(quote!(let #budget = &#limit;));
        }
    }

    pub(super) fn operators(&mut self) {
        let mut declared = Vec::new();
        for step in &self.query.ordering {
            let name = names::operator(step.operator);
            if let Some(marker) = operator_marker_at(self.query, step, &local("semiring"))
                && !declared.contains(&name)
            {
                self.statements.extend(quote_spanned!(at(step.span)=> let #name = #marker;));
                declared.push(name);
            }
        }
    }
}

/// A `PhantomData` of the step's operator, which `semiring` must have. `sum` and the like need none.
pub fn operator_marker_at(query: &Query, step: &Step, semiring: &Ident) -> Option<TokenStream> {
    let operator = match step.operator {
        Operator::Max | Operator::ArgMax => function_at("Max", step.span),
        Operator::Min | Operator::ArgMin => function_at("Min", step.span),
        Operator::Custom(index) => query.custom_operators[index].to_token_stream(),
        _ => return None,
    };
    let (check, semiring) =
        (function_at("operator", step.span), blamed(semiring.clone(), step.span));
    Some(quote_spanned!(at(step.span)=> #check::<#operator, _, _>(#semiring)))
}
