//! Emits the code around the plain parts of a query: its closures, the nodes that derive relations,
//! and the second run for negative values.

mod describe;
mod functions;
pub mod opening;
mod scans;
mod signed;
mod tally;

pub use describe::Description;

use super::inputs;
use super::names::local;
use crate::check::{Mode, Query};
use crate::derive::{self, Derived, Node, Recipe, Work, names};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Lifetime, Result};

/// How much build time a plain query is worth.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Full,
    /// It seldom runs, so it gets one program and no rewritten forms.
    Least,
}

struct Emitter<'a> {
    query: &'a Query,
    /// Gives an expression of type `Result<_, Error>` for a plain query.
    compile: &'a dyn Fn(&Query, Effort) -> Result<TokenStream>,
}

/// An expression of type `Result<_, Error>`, for any checked query.
pub fn evaluation(
    runtime: &TokenStream,
    written: &Query,
    compile: &dyn Fn(&Query, Effort) -> Result<TokenStream>,
) -> Result<TokenStream> {
    let (query, operands) = derive::hoist(runtime, written);
    let emitter = Emitter { query: &query, compile };
    let (declarations, body) = match derive::derive(&query, Mode::Evaluate)? {
        Some(derived) => (Some(functions::declare(&query, &derived)), emitter.recipes(&derived)?),
        None => {
            let mut part = Query { is_part: true, ..derive::with_guards(&query) };
            (part.options.over, part.options.max_memory) = (None, None);
            if derive::retry(&part, &local("semiring")).is_none() {
                return compile(&derive::with_guards(written), Effort::Full);
            }
            (None, emitter.signed(&part, Effort::Full)?)
        }
    };
    Ok(inputs::enclose(runtime, &query, operands, declarations, &body))
}

impl Emitter<'_> {
    fn recipes(&self, derived: &Derived) -> Result<TokenStream> {
        let (runtime, overflow) = (names::runtime(), names::outer("overflow"));
        let body = match &derived.joined {
            None => self.recipe(&derived.recipe, Effort::Full, None)?,
            Some(joined) => {
                let label = Lifetime::new("'__ajar_joined", Span::mixed_site());
                let first = self.recipe(joined, Effort::Full, Some(&label))?;
                let second = self.recipe(&derived.recipe, Effort::Least, None)?;
                quote!(#label: { return { #first }; } #second)
            }
        };
        Ok(quote!(#overflow.check(#runtime::attempt(|| { #body }))))
    }

    /// Statements that end in the query's `Result`. A scan that gives up breaks to `fallback`.
    fn recipe(
        &self,
        recipe: &Recipe,
        effort: Effort,
        fallback: Option<&Lifetime>,
    ) -> Result<TokenStream> {
        let (runtime, helpers, budget) = (names::runtime(), names::helpers(), local("budget"));
        let give_up = fallback.map(|label| (self.all_have_digests(recipe), label));
        let mut code = TokenStream::new();
        for (id, node) in recipe.nodes.iter().enumerate() {
            let (name, place) = (names::node(id), place(node));
            let relation = self.node(node, effort, give_up.as_ref())?;
            let is_result = recipe.ends_with_node && id + 1 == recipe.nodes.len();
            code.extend(match node.work {
                _ if is_result && self.query.columns.is_some() => {
                    let tally = self.tally(node);
                    return Ok(quote!(#code #tally let #name = #relation; #runtime::Ok(#name)));
                }
                _ if is_result && let Some(total) = self.total(node) => return Ok(quote!(#code #total)),
                _ if is_result => {
                    return Ok(quote!(#code let #name = #relation; #runtime::Ok(#runtime::or_zero(#name.get(&())))));
                }
                Work::Keys(_) => quote!(let #name = #relation;),
                _ => quote!(let #name = #helpers::charge(#budget, #relation, #place)?;),
            });
        }
        let rest = self.signed(&recipe.rest, effort)?;
        Ok(quote!(#code #rest))
    }

    /// An expression for the node's relation. It may use `?`.
    fn node(
        &self,
        node: &Node,
        effort: Effort,
        give_up: Option<&(TokenStream, &Lifetime)>,
    ) -> Result<TokenStream> {
        let (helpers, budget, semiring) = (names::helpers(), local("budget"), local("semiring"));
        let annotated = match &node.work {
            Work::Keys(relation) => return Ok(quote!(#helpers::keys_of(&(#relation)))),
            Work::List(range) => {
                let place = place(node);
                return Ok(quote!(#helpers::list(#budget, #range, #place)?));
            }
            Work::Union([left, right]) if node.is_set => {
                return Ok(quote!(&#helpers::keys_of(&(#left)) | &#helpers::keys_of(&(#right))));
            }
            Work::Union([left, right]) => quote!(#helpers::unite(#semiring, &(#left), &(#right))?),
            Work::Query(query) => {
                let outcome = (self.compile)(query, effort)?;
                quote!((#outcome)?)
            }
            Work::Scan(scan) => self.scan(node, scan, effort, give_up),
        };
        Ok(if node.is_set { quote!(#helpers::keys_of(&#annotated)) } else { annotated })
    }
}

/// How an error names a node.
fn place(node: &Node) -> String {
    match node.work {
        Work::Scan(_) => format!("the scan of `{}`", node.name),
        _ => format!("the rows of `{}`", node.name),
    }
}

/// Binds `name` to what `option` holds, or returns `absent`.
fn or_return(name: &syn::Ident, option: &TokenStream, absent: &TokenStream) -> TokenStream {
    let runtime = names::runtime();
    quote! {
        #[allow(clippy::question_mark)]
        let #runtime::Some(#name) = #option else { return #absent };
    }
}
