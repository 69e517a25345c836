//! Evaluates the caller's expressions, once and in order, and checks their types and data.

use super::names::{self, at, blamed, local};
use crate::check::{Atom, Comparator, Computed, Item, Query, Term, operator_name};
use crate::syntax::tokens::name;
use ajar_plan::{Attribute, Operator};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

struct Binder<'a> {
    runtime: &'a TokenStream,
    query: &'a Query,
    /// The caller's expressions with their names. One `match` holds all their temporaries.
    operands: Vec<(Ident, TokenStream)>,
    statements: TokenStream,
    /// Whether each attribute has met a column yet.
    seen: Vec<bool>,
}

/// Wraps `body`, which may use `?` and everything in `names`, into the whole expansion.
pub fn bind(
    runtime: &TokenStream,
    query: &Query,
    functions: &TokenStream,
    body: &TokenStream,
) -> TokenStream {
    let seen = vec![false; query.attributes.len()];
    let mut binder =
        Binder { runtime, query, operands: Vec::new(), statements: TokenStream::new(), seen };
    binder.semiring();
    query.items.iter().enumerate().for_each(|(index, item)| binder.open(index, item));
    query.items.iter().enumerate().for_each(|(index, item)| binder.link(index, item));
    let checks = binder.checks();
    let (names, expressions): (Vec<_>, Vec<_>) = binder.operands.into_iter().unzip();
    let (statements, bags) = (binder.statements, local("bags"));
    quote! {
        match (#(#expressions,)*) {
            (#(#names,)*) => {
                mod #bags {
                    use #runtime::*;
                    #functions
                }
                #statements
                #runtime::attempt(#[inline(always)] || { #checks #body })
            }
        }
    }
}

fn column(item: usize, column: usize) -> Ident {
    local(format_args!("column{item}_{column}"))
}

/// What stands in each column of an item that has a relation.
fn columns(item: &Item) -> Vec<Option<(Attribute, Span)>> {
    let term = |term: &Term| match term {
        Term::Attribute(attribute, span) => Some((*attribute, *span)),
        Term::Value(_) => None,
    };
    match item {
        Item::Atom(atom) => atom.terms.iter().map(term).collect(),
        Item::Domain { attribute, values } => vec![Some((*attribute, values.span()))],
        _ => Vec::new(),
    }
}

impl Binder<'_> {
    /// The runtime's path, placed so that errors in a call through it point at `span`.
    fn runtime_at(&self, span: Span) -> TokenStream {
        let place = |mut token: proc_macro2::TokenTree| {
            token.set_span(token.span().located_at(span));
            token
        };
        self.runtime.clone().into_iter().map(place).collect()
    }

    fn operand(&mut self, expression: TokenStream, span: Span) -> Ident {
        let name = local(format_args!("operand{}", self.operands.len()));
        self.operands.push((name.clone(), expression));
        blamed(name, span)
    }

    fn semiring(&mut self) {
        let (runtime, options) = (self.runtime, &self.query.options);
        let (semiring, budget) = (local("semiring"), local("budget"));
        let over = options.over.as_ref().map_or(quote!(_), |over| quote!(#over));
        let limit = match &options.max_memory {
            None => quote!(#runtime::Budget::UNLIMITED),
            Some(bytes) => {
                let bytes = self.operand(quote!(#bytes), bytes.span());
                quote!(#runtime::Budget::capped(#bytes))
            }
        };
        self.statements.extend(quote! {
            let #semiring = #runtime::PhantomData::<#over>;
            let #budget = &#limit;
        });
        let mut declared = Vec::new();
        for step in &self.query.ordering {
            let (name, span, runtime) =
                (names::operator(step.operator), at(step.span), self.runtime_at(step.span));
            let operator = match step.operator {
                Operator::Max | Operator::ArgMax => quote_spanned!(span=> #runtime::Max),
                Operator::Min | Operator::ArgMin => quote_spanned!(span=> #runtime::Min),
                Operator::Custom(index) => {
                    let path = &self.query.custom_operators[index];
                    quote!(#path)
                }
                _ => continue,
            };
            if !declared.contains(&name) {
                let semiring = blamed(semiring.clone(), step.span);
                self.statements.extend(quote_spanned!(span=> let #name = #runtime::operator::<#operator, _>(#semiring);));
                declared.push(name);
            }
        }
    }

    fn open(&mut self, index: usize, item: &Item) {
        let (span, runtime) = (at(item.span()), self.runtime_at(item.span()));
        let source = match item {
            Item::Atom(Atom { relation, .. }) => {
                let operand = self.operand(quote_spanned!(span=> &(#relation)), item.span());
                quote!(#operand)
            }
            Item::Domain { values, .. } => {
                let operand =
                    self.operand(quote_spanned!(span=> &#runtime::domain(#values)), item.span());
                quote!(#operand)
            }
            _ => return,
        };
        let slots = columns(item);
        let (stored, arity) = (names::stored(index), slots.len());
        let own: Vec<_> = (0..arity).map(|place| column(index, place)).collect();
        self.statements.extend(quote_spanned!(span=> let (#stored, (#(#own,)*)) = #runtime::open::<#arity, _>(#source);));
        if let Item::Atom(atom) = item {
            self.constants(index, atom);
        }
        // A negated atom says nothing about the keys that can join.
        if !matches!(item, Item::Atom(Atom { negated: true, .. })) {
            for (own, (attribute, span)) in
                own.iter().zip(slots).filter_map(|(own, slot)| Some((own, slot?)))
            {
                let name = names::attribute(attribute);
                if std::mem::replace(&mut self.seen[attribute], true) {
                    self.same_type(attribute, own, span);
                    self.statements.extend(quote!(let #name = #runtime::larger(#name, #own);));
                } else {
                    self.statements.extend(quote!(let #name = #own;));
                }
            }
        }
    }

    fn constants(&mut self, index: usize, atom: &Atom) {
        for (place, term) in atom.terms.iter().enumerate() {
            if let Term::Value(value) = term {
                let (span, runtime) = (at(value.span()), self.runtime_at(value.span()));
                let operand = self.operand(quote_spanned!(span=> &(#value)), value.span());
                let (code, column) = (names::constant(index, place), column(index, place));
                self.statements.extend(
                    quote_spanned!(span=> let #code = #runtime::constant(#column, #operand);),
                );
            }
        }
    }

    /// Gives `column` the type of `attribute`, so that a mismatch is reported here and only here.
    fn same_type(&mut self, attribute: Attribute, column: &Ident, span: Span) {
        let (runtime, name, blamed) =
            (self.runtime_at(span), names::attribute(attribute), blamed(column.clone(), span));
        self.statements
            .extend(quote_spanned!(at(span)=> let #column = #runtime::same_type(#name, #blamed);));
    }

    fn link(&mut self, index: usize, item: &Item) {
        let (span, runtime) = (at(item.span()), self.runtime_at(item.span()));
        let (input, codes) = (names::input(index), local("codes"));
        let statements = match item {
            Item::Atom(_) | Item::Domain { .. } => self.input(index, item),
            Item::Filter(computed) => {
                let closure =
                    self.closure(computed, |value| quote_spanned!(span=> #runtime::holds(#value)));
                quote!(let #input = #closure;)
            }
            Item::Weight(computed) => {
                let (semiring, needs) = (local("semiring"), local("needs"));
                let admit =
                    |value| quote_spanned!(span=> #runtime::admit(#semiring, #value, #needs));
                let closure = self.closure(computed, admit);
                quote!(let #input = #closure;)
            }
            Item::Comparison(comparison) => {
                let [left, right] = [comparison.left, comparison.right]
                    .map(|at| blamed(names::attribute(at), item.span()));
                if comparison.relation == Comparator::NotEqual {
                    quote_spanned!(span=> let #input = |#codes| #runtime::differ(#left, #right, #codes);)
                } else {
                    quote_spanned!(span=> let #input = [#left, #runtime::same_type(#left, #right)];)
                }
            }
        };
        if matches!(item, Item::Weight(_)) {
            self.statements.extend(self.needs());
        }
        self.statements.extend(statements);
    }

    fn input(&mut self, index: usize, item: &Item) -> TokenStream {
        let (span, runtime) = (at(item.span()), self.runtime_at(item.span()));
        let negated = matches!(item, Item::Atom(Atom { negated: true, .. }));
        let mut links = Vec::new();
        for (place, slot) in columns(item).into_iter().enumerate() {
            let own = column(index, place);
            links.push(slot.map_or(quote!(&#runtime::Unchanged), |(attribute, span)| {
                if negated {
                    self.same_type(attribute, &own, span);
                }
                let attribute = names::attribute(attribute);
                quote!(&#runtime::Link(#own, #attribute))
            }));
        }
        let (stored, input) = (blamed(names::stored(index), item.span()), names::input(index));
        let (semiring, list, arity) =
            (local("semiring"), local(format_args!("links{index}")), links.len());
        let typed = match item {
            Item::Atom(_) if self.is_quantified(item) => {
                quote_spanned!(span=> let #stored = #runtime::require_set(#stored);)
            }
            Item::Atom(_) if !negated => {
                quote_spanned!(span=> let #stored = #runtime::require_semiring(#semiring, #stored);)
            }
            _ => quote!(),
        };
        quote! {
            #typed
            let #list: [&dyn #runtime::Recoding; #arity] = [#(#links),*];
            let #input = #runtime::Input::new(#stored, &#list);
        }
    }

    fn is_quantified(&self, item: &Item) -> bool {
        let attributes = item.attributes();
        self.query.ordering.iter().any(|step| {
            matches!(step.operator, Operator::Exists | Operator::Forall)
                && attributes.contains(&step.attribute)
        })
    }

    /// A closure from the codes of the attributes that `computed` mentions.
    fn closure(
        &self,
        computed: &Computed,
        wrap: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (runtime, codes, count) = (self.runtime, local("codes"), computed.attributes.len());
        let bindings = computed.attributes.iter().enumerate().map(|(place, (attribute, name))| {
            let column = names::attribute(*attribute);
            // The function hides any constant of this name, which `let` would take for a pattern.
            quote! {
                #[allow(non_snake_case, dead_code)]
                fn #name() {}
                #[allow(non_snake_case, unused_variables)]
                let #name = #runtime::value(#column, #codes[#place]);
            }
        });
        let (expression, value) = (&computed.expression, local("value"));
        let result = wrap(
            quote_spanned!(at(expression.span())=> #runtime::attempt(|| { #(#bindings)* #expression })),
        );
        quote!(|#codes: [#runtime::Code; #count]| { let #value = #result; #value })
    }

    /// Declares which values the annotations may take, as `inspect` reads it.
    fn needs(&self) -> TokenStream {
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

    fn checks(&self) -> TokenStream {
        let (runtime, semiring, needs) = (self.runtime, local("semiring"), local("needs"));
        let mut checks = self.needs();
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
