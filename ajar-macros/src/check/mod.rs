//! Resolves a query's names and applies every rule that needs no types.
//!
//! Each part reports its own mistakes and carries on with what is left. A part whose verdict
//! would depend on an earlier mistake is skipped, so that no error follows from another.

mod alike;
mod attributes;
mod backward;
mod columns;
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
pub use backward::{Backward, Gradient};
pub use ordering::operator_name;
pub use query::*;

/// The most columns in an input or result.
const MAX_COLUMNS: usize = 12;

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

pub fn check(syntax: Syntax, mode: Mode) -> Result<Query> {
    let mut errors = Errors::default();
    let attributes = Attributes::collect(&syntax)?;
    let ordering = ordering::check(&syntax, &attributes, &mut errors);
    attributes.check_bound(&syntax, &mut errors);
    let items = items::check(&syntax, &attributes, &ordering, mode, &mut errors);
    if let Some(extra) = items.get(MAX_EDGES) {
        errors.push(syn::Error::new(
            extra.span(),
            format!(
                "a query may have {MAX_EDGES} items and domains, and this one has {}: \
                 compute a part of it in a query of its own",
                items.len()
            ),
        ));
    }
    let options = options::check(syntax.options, &attributes, &ordering, &items, &mut errors);
    let head = syntax.head.as_ref();
    let columns = match options.backward.option() {
        Some(_) => options.backward.check(head, &attributes, &ordering, &mut errors),
        None => columns::check(head, &attributes, &ordering, mode, &mut errors),
    };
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
        ordering: ordering.steps,
        custom_operators: ordering.custom_operators,
        columns,
        options,
    })
}
