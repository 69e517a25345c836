//! Emits the call of the index loops, in the caller's scope.
//!
//! It must add no error to those of a query that does not compile. So where it checks a type, it
//! does so by the same function and at the same place as the code for tries, and the two are one.

use super::function::{self, operators};
use super::name;
use super::operands::{self, Operands};
use crate::check::Query;
use crate::emit::inputs::{function_at, operator_marker_at};
use crate::emit::names::{at, blamed, local};
use crate::loops::indexed::{Affine, Index, IndexPlan};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Lifetime;
use syn::spanned::Spanned;

pub struct Attempt<'a> {
    query: &'a Query,
    plan: &'a IndexPlan<'a>,
    operands: &'a Operands,
}

/// The column by which a constant becomes an index.
fn column(edge: usize, column: usize) -> Ident {
    name(format_args!("column{edge}_{column}"))
}

impl<'a> Attempt<'a> {
    pub fn new(query: &'a Query, plan: &'a IndexPlan<'a>, operands: &'a Operands) -> Self {
        Self { query, plan, operands }
    }

    /// An expression for the outcome of the index loops or, if they give none, for `fallback`. `path`
    /// is that of the runtime.
    pub fn or_else(&self, path: &TokenStream, fallback: &TokenStream) -> TokenStream {
        let (runtime, module) = (local("runtime"), name("loops"));
        let [semiring, output, place] = ["semiring", "output", "place"].map(name);
        let (mut statements, mut arguments) =
            (quote!(let #semiring = #runtime::PhantomData;), Vec::new());
        for step in operators(self.query) {
            arguments.extend(operator_marker_at(self.query, step, &semiring));
        }
        for input in &self.plan.inputs {
            let relation =
                &self.operands.relations[self.operands.numbers[&(input.edge, input.member)]];
            let atom = operands::atom(relation.source, relation.arity);
            arguments.push(quote!(#atom));
            for (place, index) in input.indices.iter().enumerate() {
                arguments.push(match index {
                    Index::Attribute(_) => continue,
                    Index::Computed(index) => affine(index),
                    Index::Constant(value) => {
                        let (span, column) = (value.span(), column(input.edge, place));
                        statements.extend(quote!(let #column = #runtime::arrays::any_column();));
                        let term = blamed(operands::constant(input.edge, 0, place), span);
                        let constant = function_at("constant", span);
                        let code = quote_spanned!(at(span)=> #constant(#column, #term));
                        quote!(#runtime::arrays::index(#term, #code))
                    }
                });
            }
        }
        let ranges = self.plan.ranges.iter().flatten().map(|range| operands::values(range.0));
        arguments.extend(ranges.map(|range| quote!(#runtime::arrays::Span::of_range(&#range))));
        let (target, result) = if self.query.options.into.is_some() {
            (quote!(#place), quote!(()))
        } else {
            let kind = match self.query.columns.as_ref().map(Vec::len) {
                None => quote!(Scalar),
                Some(columns) => quote!(Fresh::<_, #columns>),
            };
            statements.extend(quote!(let mut #output = #runtime::arrays::#kind::new(#semiring);));
            (quote!(&mut #output), quote!(#output.finish()))
        };
        // The arms of a `match` would be blamed for a result of the wrong type.
        let label = Lifetime::new("'__ajar_front", Span::mixed_site());
        let has_loops = name("has_loops");
        let definition = function::define(self.query, self.plan);
        quote! {
            #[allow(clippy::too_many_arguments)]
            mod #module {
                use #path::arrays::*;
                #definition
            }
            #statements
            let mut #has_loops = false;
            #label: {
                if #module::run(#semiring, #(#arguments,)* #target, &mut #has_loops).is_some() {
                    break #label #runtime::Ok(#result);
                }
                #fallback
            }
        }
    }

    /// Statements that never run, and give each `column` the type that it has in its relation.
    pub fn ties(&self) -> TokenStream {
        let (runtime, mut code) = (local("runtime"), TokenStream::new());
        for input in &self.plan.inputs {
            let places = 0..input.indices.len();
            let constants =
                places.clone().filter(|&at| matches!(input.indices[at], Index::Constant(_)));
            let own = |place| name(format_args!("own{place}"));
            let ties = TokenStream::from_iter(constants.map(|place| {
                let (column, own) = (column(input.edge, place), own(place));
                quote!(#runtime::arrays::same_column(#column, #own);)
            }));
            if !ties.is_empty() {
                let number = self.operands.numbers[&(input.edge, 0)];
                let (span, arity) = (self.operands.relations[number].span, places.len());
                let (open, source) =
                    (function_at("open", span), blamed(operands::source(number), span));
                let columns = places.map(own);
                code.extend(quote_spanned! {at(span)=>
                    if false { let (_, (#(#columns,)*)) = #open::<#arity, _, _>(&#source); #ties }
                });
            }
        }
        code
    }

    /// A closure that owns the operands is only built once it is needed. But it must not take the
    /// variables that a computed term reads.
    pub fn capture(&self) -> Option<TokenStream> {
        let mut indices = self.plan.inputs.iter().flat_map(|input| &input.indices);
        indices.all(|index| !matches!(index, Index::Computed(_))).then(|| quote!(move))
    }
}

fn affine(index: &Affine<'_>) -> TokenStream {
    let runtime = local("runtime");
    let (function, parts) = match index {
        Affine::Attribute(axis) => return quote!(#runtime::arrays::Affine::axis(#axis)),
        Affine::Literal(number) => return quote!(#runtime::arrays::Affine::number(&#number)),
        Affine::Name(place) => return quote!(#runtime::arrays::Affine::number(&#place)),
        Affine::Plus(parts) => (quote!(plus), parts),
        Affine::Minus(parts) => (quote!(minus), parts),
        Affine::Times(parts) => (quote!(times), parts),
    };
    let parts = parts.iter().map(affine);
    quote!(#runtime::arrays::Affine::#function(#(#parts),*))
}
