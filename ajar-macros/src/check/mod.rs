//! Resolves a query's names and applies every rule that needs no types.
//!
//! Each part reports its own mistakes and carries on with what is left. A part whose verdict
//! would depend on an earlier mistake is skipped, so that no error follows from another.

mod alike;
mod atoms;
mod attributes;
mod backward;
mod bindings;
mod columns;
pub mod conditions;
mod forms;
mod items;
mod mentions;
mod options;
mod ordering;
mod query;
#[cfg(test)]
mod tests;

use ajar_plan::MAX_EDGES;
use proc_macro2::TokenStream;
use syn::Result;

use crate::errors::Errors;
use crate::syntax::{self, Syntax};
pub use alike::unite;
use attributes::Attributes;
pub use attributes::bare;
pub use backward::{Backward, Gradient};
pub use forms::*;
pub use ordering::{has_witness, is_product, is_quantifier, operator_name};
pub use query::*;

/// The most columns in an input or result.
pub const MAX_COLUMNS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// `ajar!` and `try_ajar!`.
    Evaluate,
    /// `explain!`, to which column limits do not apply.
    Explain,
}

pub fn parse_and_check(tokens: TokenStream, mode: Mode) -> Result<Query> {
    check(syntax::parse(tokens)?, mode)
}

pub fn check(mut syntax: Syntax, mode: Mode) -> Result<Query> {
    let mut errors = Errors::default();
    bindings::settle_tuples(&mut syntax);
    bindings::lend_domains(&mut syntax);
    let attributes = Attributes::collect(&syntax)?;
    let ordering = ordering::check(&syntax, &attributes, &mut errors);
    attributes.check_bound(&syntax, &mut errors);
    let (items, forms) = items::check(&syntax, &attributes, &ordering, mode, &mut errors);
    let spans = items.iter().map(Item::span).chain(forms.iter().map(Form::span));
    if let Some(extra) = spans.clone().nth(MAX_EDGES) {
        errors.push(syn::Error::new(
            extra,
            format!(
                "a query may have {MAX_EDGES} items and domains, and this one has {}: \
                 compute a part of it in a query of its own",
                spans.count()
            ),
        ));
    }
    let options =
        options::check(syntax.options, &attributes, &ordering, (&items, &forms), &mut errors);
    let head = syntax.head.as_ref();
    let columns = match options.backward.option() {
        Some(_) => options.backward.check(head, &attributes, &ordering, &mut errors),
        None => columns::check(head, &attributes, &ordering, mode, &mut errors),
    };
    let has_rows = columns.is_some() && options.backward.option().is_none();
    if let Some(place) = options.into.as_ref().filter(|_| ordering.complete && !has_rows) {
        let message = "this query has no outputs, so it gives a value and not rows: \
                       remove `#[into]`, and assign the value";
        errors.at(place, message);
    }
    let has_threads = cfg!(any(feature = "parallel", test));
    if let Some(span) = options.parallel.filter(|_| mode == Mode::Evaluate && !has_threads) {
        errors.push(syn::Error::new(
            span,
            "`#[parallel]` needs the cargo feature `parallel` of `ajar-query`: \
             turn it on in Cargo.toml, or remove this option",
        ));
    }
    errors.finish()?;
    Ok(Query {
        attributes: attributes.idents,
        items,
        forms,
        evaluated_ranges: Default::default(),
        is_part: false,
        ordering: ordering.steps,
        custom_operators: ordering.custom_operators,
        columns,
        options,
    })
}
