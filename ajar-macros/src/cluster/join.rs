//! Writes what a step does in one cell, as a query over the rows that the cell received.

use super::inputs::{blamed, size};
use super::local;
use super::step::{Input, Role, Source, Step, Work};
use crate::check::{Item, Query, operator_name};
use ajar_plan::{Attribute, Factor, Operator};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

struct Join<'a> {
    runtime: &'a TokenStream,
    query: &'a Query,
    step: &'a Step,
}

/// How the step's partial results are merged, and its closure. `tables` are those of its inputs.
pub fn arguments(
    runtime: &TokenStream,
    query: &Query,
    step: &Step,
    tables: &[Ident],
) -> TokenStream {
    let join = Join { runtime, query, step };
    let (cell, semiring) = (local("cell"), local("semiring"));
    let merge = match step.work {
        Work::Add(Operator::Max, _) => Some(quote!(#runtime::Max)),
        Work::Add(Operator::Min, _) => Some(quote!(#runtime::Min)),
        Work::Add(operator @ Operator::Custom(_), _) => Some(join.operator(operator)),
        _ => None,
    };
    let merge = merge.map_or(
        quote!(#runtime::adding()),
        |operator| quote!(#runtime::merging::<#operator, _>(#semiring)),
    );
    let table = &tables[0];
    let mut rows = match step.work {
        Work::Complete(_, attribute) => {
            let size = size(attribute);
            quote!(#cell.complete(&#table, #size))
        }
        _ if step.sole_input().is_some() => quote!(#cell.merged(#semiring, &#table)),
        _ => join.local_query(tables),
    };
    if step.is_quantifier() && !matches!(step.work, Work::Tally(..)) {
        rows = quote!(#cell.present(#rows));
    }
    quote!(#merge, &|#cell| #rows)
}

fn powers(attributes: &[Attribute]) -> TokenStream {
    let sizes = attributes.iter().map(|&attribute| size(attribute));
    quote!(&[#(#sizes),*])
}

impl Join<'_> {
    fn attributes(&self, attributes: &[Attribute]) -> TokenStream {
        let names = attributes.iter().map(|&attribute| &self.query.attributes[attribute]);
        quote!(#(#names),*)
    }

    fn operator(&self, operator: Operator) -> TokenStream {
        let runtime = self.runtime;
        if let Operator::Custom(number) = operator {
            let path = &self.query.custom_operators[number];
            return quote!(#runtime::Lifted::<#path>);
        }
        let written = self.query.ordering.iter().find(|step| step.operator == operator);
        let span = written.map_or_else(Span::call_site, |step| step.span);
        let word = Ident::new(&operator_name(operator, &[]), span);
        quote!(#word)
    }

    fn local_query(&self, tables: &[Ident]) -> TokenStream {
        let Self { runtime, query, step } = self;
        let (mut statements, mut items) = (Vec::new(), Vec::new());
        for (index, (input, table)) in step.inputs.iter().zip(tables).enumerate() {
            let (statement, item) = self.atom(index, input, table);
            statements.push(statement);
            items.push(item);
        }
        items.extend(step.computed.iter().map(|factor| self.computed(factor)));
        let (ordering, collect) = match &step.work {
            Work::Add(operator, own) => {
                let (operator, own) = (self.operator(*operator), self.attributes(own));
                (quote!(#operator #own :), quote!(rows))
            }
            Work::Tally(_, own) => {
                let own = self.attributes(&[*own]);
                (quote!(sum #own :), quote!(tallies))
            }
            Work::Join | Work::Complete(..) => (quote!(), quote!(rows)),
        };
        let (cell, semiring, memory) = (local("cell"), local("semiring"), local("memory"));
        let semiring =
            if step.is_quantifier() { quote!(#runtime::TRUTH) } else { quote!(#semiring) };
        let parallel = query.options.parallel.map(|span| quote_spanned!(span=> #[parallel]));
        let memory = query.options.max_memory.as_ref().map(|_| quote!(#[max_memory(#memory)]));
        let head = self.attributes(&step.columns);
        quote!({
            #(#statements)*
            #cell.#collect(#semiring, #runtime::try_ajar! {
                #parallel #memory (#head) = #ordering #(#items),*
            })
        })
    }

    /// A statement that builds an input, and the items that read it.
    fn atom(&self, index: usize, input: &Input, table: &Ident) -> (TokenStream, TokenStream) {
        let (cell, semiring) = (local("cell"), local("semiring"));
        let span = match input.source {
            Source::Item(item) => self.query.items[item].span(),
            _ => Span::call_site(),
        };
        let name = blamed(local(format_args!("input{index}")), span);
        let terms = self.attributes(&input.columns);
        let atom = quote!(#name(#terms));
        let plain = quote!(let #name = #cell.relation(#index, &#table)?;);
        match (&input.role, &self.step.work) {
            (Role::Negated, _) => (plain, quote!(!#atom)),
            (Role::Factor(_), _) if self.step.is_quantifier() => (plain, atom),
            (Role::Factor(raised), Work::Tally(..)) => {
                let powers = powers(raised);
                (quote!(let #name = #cell.tallied(#semiring, #index, &#table, #powers)?;), atom)
            }
            (Role::Factor(raised), _) if !raised.is_empty() => {
                let (values, powers) = (local(format_args!("values{index}")), powers(raised));
                let row = input.columns.iter().map(|&column| &self.query.attributes[column]);
                let statements = quote! {
                    let #values = #cell.annotated(#semiring, #index, &#table)?;
                    let #name = #values.keys();
                };
                (statements, quote!(#atom, weight #cell.raised(&#values, &(#(#row,)*), #powers)))
            }
            _ => (plain, atom),
        }
    }

    fn computed(&self, factor: &Factor) -> TokenStream {
        let (runtime, cell, semiring) = (self.runtime, local("cell"), local("semiring"));
        match &self.query.items[factor.index] {
            Item::Comparison(comparison) => {
                let symbol: TokenStream =
                    comparison.relation.symbol().parse().expect("an operator");
                let symbol = symbol.into_iter().map(|mut token| {
                    token.set_span(comparison.span);
                    token
                });
                let [left, right] =
                    [comparison.left, comparison.right].map(|at| &self.query.attributes[at]);
                quote!(if #left #(#symbol)* #right)
            }
            Item::Filter(computed) => {
                let condition = &computed.expression;
                quote!(if { #condition })
            }
            Item::Weight(computed) => {
                let (value, powers) = (&computed.expression, powers(&factor.powers));
                let method = match self.step.work {
                    Work::Tally(..) => quote!(tallied_weight),
                    _ => quote!(weight),
                };
                quote!(weight #cell.#method(#semiring, #runtime::attempt(|| #value), #powers))
            }
            Item::Atom(_) | Item::Domain { .. } => unreachable!("relations are inputs"),
        }
    }
}
