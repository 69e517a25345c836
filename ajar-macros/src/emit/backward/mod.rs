//! Emits a query with `#[marginals]`, `#[gradient]` or `#[assignment]`.
//!
//! Loops and tables each write the statements that find the answers, as a [`Found`]. The check for
//! underflow and the result, a struct with a field for each answer, are the same for both.

mod gradients;
mod loops;
mod signed;

pub use gradients::Gradients;
pub use loops::evaluation;
pub use signed::{from_extremes, watched};

use super::inputs;
use super::names::{self, local};
use crate::check::Query;
use crate::sorting::Arrange;
use ajar_plan::Operator;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

pub struct Found {
    /// Items for the query's private module.
    pub definitions: TokenStream,
    /// For `#[assignment]`, they bind `best` to an `Option` of the total and an array of codes.
    /// Otherwise they bind `total` to an `Option` and `marginals` to a list of rows, and fill in
    /// the [`Gradients`].
    pub statements: TokenStream,
    /// Statements that evaluate the plain query over `Class`es, and end in its `Result`. They run
    /// with the names of the semiring and the operators bound anew.
    pub classes: TokenStream,
}

/// An expression of type `Result<_, Error>`.
pub fn result(runtime: &TokenStream, query: &Query, found: Found) -> TokenStream {
    let Found { definitions, statements, classes } = found;
    let (options, gradients) = (&query.options.backward, Gradients::new(runtime, query));
    let [total, marginals, best, codes] = ["total", "marginals", "best", "codes"].map(local);
    let witnesses = query.columns.iter().flatten().enumerate().map(|(place, &at)| {
        let column = names::attribute(at);
        quote!(#runtime::value(#column, #codes[#place]))
    });
    let vectors = (0..query.marginal_count()).map(|at| {
        let column = names::attribute(at);
        quote!(#runtime::marginal(#column, &mut #marginals[#at]))
    });
    let values: Vec<_> = witnesses.chain(vectors).chain(gradients.values()).collect();
    let answer = |total| answer(query, &total, values.iter().cloned());
    let check = |total, marginals| check_range(runtime, query, &total, &marginals, &classes);
    let end = if options.assignment.is_some() {
        let (check, answer) = (check(quote!(&#total), quote!(&[])), answer(quote!(#total)));
        quote! {
            let #runtime::Some((#total, #codes)) = #best else { return #runtime::Ok(#runtime::None) };
            #check
            #runtime::Ok(#runtime::Some(#answer))
        }
    } else {
        let check = options.marginals.as_ref().map(|_| check(quote!(#total), quote!(&#marginals)));
        let check = check.map(|check| quote!(if let #runtime::Some(#total) = &#total { #check }));
        let answer = answer(quote!(#runtime::or_zero(#total)));
        quote!(#check #runtime::Ok(#answer))
    };
    let start = gradients.start();
    inputs::bind(runtime, query, &definitions, &quote!(#start #statements #end))
}

/// The result's fields after `total`.
fn fields(query: &Query) -> Vec<&Ident> {
    let attributes = query.columns.iter().flatten().copied().chain(0..query.marginal_count());
    let gradients = query.options.backward.gradients.iter().map(|gradient| &gradient.field);
    attributes.map(|at| &query.attributes[at]).chain(gradients).collect()
}

/// Defines the type of a backward pass's result around the query's whole expansion.
pub fn with_result_type(query: &Query, expansion: TokenStream) -> TokenStream {
    if query.options.backward.option().is_none() {
        return expansion;
    }
    let (module, name, fields) = (local("answer"), type_name(query), fields(query));
    let types: Vec<_> = (0..fields.len()).map(|at| format_ident!("F{at}")).collect();
    quote!({
        mod #module {
            #[derive(::core::clone::Clone, ::core::fmt::Debug, ::core::cmp::PartialEq)]
            #[allow(non_snake_case, dead_code, clippy::derive_partial_eq_without_eq)]
            pub struct #name<K, #(#types),*> { pub total: K, #(pub #fields: #types,)* }
        }
        #expansion
    })
}

/// A value of that type.
fn answer(
    query: &Query,
    total: &TokenStream,
    values: impl Iterator<Item = TokenStream>,
) -> TokenStream {
    let (module, name, fields) = (local("answer"), type_name(query), fields(query));
    quote!(#module::#name { total: #total, #(#fields: #values,)* })
}

/// What `explain!` says, if the loops that it shows are not those that run.
pub fn description(query: &Query) -> Option<String> {
    let text = "the backward pass computes this tree's messages one by one and keeps them, and \
                then sends one back down for each";
    query.options.backward.sends_messages().then(|| text.to_owned())
}

/// What `Debug` and the compiler's errors call the result.
fn type_name(query: &Query) -> Ident {
    let name = match &query.options.backward {
        options if options.assignment.is_some() => "Assignment",
        options if options.marginals.is_some() => "Marginals",
        _ => "Derivatives",
    };
    Ident::new(name, Span::call_site())
}

/// A statement that leaves with an error if floats have overflowed or underflowed.
fn check_range(
    runtime: &TokenStream,
    query: &Query,
    total: &TokenStream,
    marginals: &TokenStream,
    classes: &TokenStream,
) -> TokenStream {
    let mut operators: Vec<_> = query.ordering.iter().map(|step| step.operator).collect();
    let outermost = names::operator_marker(runtime, *operators.first().unwrap_or(&Operator::Sum));
    operators.arrange();
    operators.dedup();
    let markers = operators.into_iter().filter_map(|operator| {
        let kind = match operator {
            Operator::Max | Operator::ArgMax => quote!(Max),
            Operator::Min | Operator::ArgMin => quote!(Min),
            Operator::Custom(_) => quote!(Sum),
            _ => return None,
        };
        let name = names::operator(operator);
        Some(quote!(let #name = #runtime::PhantomData::<#runtime::#kind>;))
    });
    let (semiring, annotation) = (local("semiring"), local("annotation"));
    quote! {
        #runtime::check_range(#outermost, #total, #marginals, || {
            let (#annotation, #semiring) = (#semiring, #runtime::CLASSES);
            #(#markers)*
            #classes
        })?;
    }
}
