//! Declares the closures that formulas call, each after those whose types it needs.

use super::opening::{self, helper_at, type_of};
use super::or_return;
use crate::check::conditions::{is_place, membership};
use crate::check::{Argument, Atom, Atoms, Computed, Form, Item, Query, Term};
use crate::derive::{Derived, Function, Reading, Side, conditions, names, slices};
use crate::emit::inputs::{binding, function_at};
use crate::emit::names::{at, blamed, local};
use crate::sorting::Arrange;
use ajar_plan::Attribute;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use std::collections::BTreeSet;
use syn::ExprMethodCall;
use syn::spanned::Spanned;

struct Declarer<'a> {
    query: &'a Query,
    declared: BTreeSet<Function>,
    code: TokenStream,
}

pub fn declare(query: &Query, derived: &Derived) -> TokenStream {
    let (helpers, overflow, numbering) =
        (names::helpers(), names::outer("overflow"), names::outer("numbering"));
    let mut code = opening::declare(query);
    code.extend(quote!(let #overflow: #helpers::Overflow = #helpers::Default::default();));
    if derived.functions.iter().any(|it| matches!(it, Function::Side(_, Reading::Number))) {
        code.extend(quote!(let #numbering: #helpers::Numbering = #helpers::Default::default();));
    }
    let mut declarer = Declarer { query, declared: BTreeSet::new(), code };
    derived.functions.iter().for_each(|&function| declarer.declare(function));
    declarer.code
}

impl Declarer<'_> {
    fn declare(&mut self, function: Function) {
        if !self.declared.insert(function) {
            return;
        }
        let attributes = function.formula(self.query).attributes;
        self.declare_lets(&attributes);
        let body = match (function, function.expression(self.query)) {
            (Function::Lookup { form }, _) => self.lookup(form, &attributes),
            (_, expression) => self.body(function, &expression.expect("it is no lookup")),
        };
        let (name, helpers) = (function.name(), names::helpers());
        let values = Vec::from_iter(attributes.iter().copied().map(names::value));
        let types = attributes.iter().copied().map(type_of);
        let slices = slices(self.query, &attributes);
        let markers = Vec::from_iter(slices.iter().map(|slice| format_ident!("{slice}_type")));
        self.code.extend(quote! {
            #(let #markers = #helpers::marker(#slices);)*
            let #name = #helpers::closure(#[inline(always)] |#(#values: &_,)* #(#slices),*| {
                #(let #values = #helpers::typed(#types, #values);)*
                #(let #slices = #helpers::marked(#markers, #slices);)*
                #body
            });
        });
    }

    fn declare_lets(&mut self, attributes: &[Attribute]) {
        for (form, written) in self.query.forms.iter().enumerate() {
            if matches!(written, Form::Let { attribute, .. } if attributes.contains(attribute)) {
                self.declare(Function::Let { form });
            }
        }
    }

    /// Declares the function, and gives its call from inside another, where keys are references.
    fn call(&mut self, function: Function) -> TokenStream {
        self.declare(function);
        let (name, attributes) = (function.name(), function.formula(self.query).attributes);
        let slices = slices(self.query, &attributes);
        let arguments = attributes.into_iter().map(names::value).chain(slices);
        quote!(#name(#(#arguments),*))
    }

    /// Gives the caller's names their values. It returns `absent` where a name's atom or a slice lacks
    /// the row, as other atoms may offer any keys before that item drops them.
    fn bindings(
        &mut self,
        computed: &Computed,
        absent: &TokenStream,
    ) -> (TokenStream, TokenStream) {
        let runtime = names::runtime();
        let (mut lookups, mut bindings) = (TokenStream::new(), TokenStream::new());
        for (form, name) in &computed.names {
            let (found, own) = (
                self.call(Function::Lookup { form: *form }),
                names::outer(format_args!("named{form}")),
            );
            lookups.extend(or_return(&own, &found, absent));
            bindings.extend(binding(name, &quote!(#own)));
        }
        for (attribute, name) in &computed.attributes {
            let value = names::value(*attribute);
            let Some(rows) = self.query.rows_of(*attribute).map(names::given) else {
                bindings.extend(binding(name, &quote!(#runtime::Clone::clone(#value))));
                continue;
            };
            let own = names::outer(format_args!("row{attribute}"));
            let row = quote!(#runtime::derived::row(#rows, *#value));
            lookups.extend(or_return(&own, &row, absent));
            bindings.extend(binding(name, &quote!(#own)));
        }
        (lookups, bindings)
    }

    /// The expression is a closure of its own, which its `return` ends.
    fn body(&mut self, function: Function, computed: &Computed) -> TokenStream {
        let (runtime, helpers, semiring) = (names::runtime(), names::helpers(), local("semiring"));
        let absent = match function {
            Function::Condition { .. } => quote!(false),
            Function::Weight { .. } => quote!(#runtime::Semiring::zero()),
            Function::Term { .. } => quote!(#runtime::Code::MAX),
            Function::Side(_, Reading::Ordinal) => quote!(#helpers::Ordinal::Other),
            _ => quote!(#helpers::Default::default()),
        };
        let (lookups, bindings) = self.bindings(computed, &absent);
        let (value, span) = (&computed.expression, computed.expression.span());
        let result = match function {
            Function::Condition { .. } => {
                let value = membership(value).map_or(quote!(#value), |(not, call)| {
                    let ExprMethodCall { receiver, method, args, .. } = call;
                    quote!(#not #helpers::Members(&#receiver).#method(#args))
                });
                quote!(#runtime::holds(|| { #bindings #value }))
            }
            Function::Weight { .. } => quote!(#helpers::weigh(#semiring, || { #bindings #value })),
            Function::Let { form } => {
                let own =
                    self.query.forms[form].attributes().pop().map(|it| blamed(type_of(it), span));
                let (define, copy) = (helper_at("define", span), function_at("Clone", span));
                let mark = helper_at("marked", span);
                let value = if is_place(value) {
                    quote_spanned!(at(span)=> #copy::clone(&#value))
                } else {
                    quote!(#value)
                };
                let defined =
                    quote_spanned!(at(span)=> #mark(#own, #define(|| { #bindings #value })));
                quote!(#runtime::Some(#defined))
            }
            Function::Term { form, member, column } => {
                let (code, column) =
                    (function_at("constant", span), names::column(form, member, column));
                quote_spanned!(at(span)=> #bindings #code(#column, &(#value)))
            }
            Function::Side(side, reading) => {
                let (own, read) = (
                    names::outer("side"),
                    match reading {
                        Reading::Digest => quote!(#helpers::digest),
                        Reading::Ordinal => quote!(#helpers::ordinal),
                        Reading::Number => {
                            let numbering = names::outer("numbering");
                            quote!(#numbering.number)
                        }
                    },
                );
                let tie = self.tie(side, &own, &absent);
                quote!(#bindings match &(#value) { #own => { if false { #tie } #read(#own) } })
            }
            Function::Lookup { .. } => unreachable!("it has no expression"),
        };
        quote!(#lookups #result)
    }

    /// Compares a side with the other, in code that never runs. Its type may come from that alone.
    fn tie(&mut self, side: Side, own: &syn::Ident, absent: &TokenStream) -> TokenStream {
        let ((comparator, sides), helpers) = (side.comparison(self.query), names::helpers());
        let (other, attributes) = (&sides[1 - side.side], sides[1 - side.side].mentioned());
        self.declare_lets(&attributes);
        let (values, types) =
            (attributes.iter().copied().map(names::value), attributes.iter().copied().map(type_of));
        let (lookups, bindings) = self.bindings(other, absent);
        let (other, symbol) = (&other.expression, comparator.symbol().parse::<TokenStream>().ok());
        let comparison = if side.side == 0 {
            quote!(*#own #symbol (#other))
        } else {
            quote!((#other) #symbol *#own)
        };
        quote!(#(let #values = #helpers::imagined(#types);)* #lookups #bindings let _ = #comparison;)
    }

    /// Gives the annotation as the query's, or with `as` as it is. `!` and quantifiers get a `()`.
    fn lookup(&mut self, form: usize, attributes: &[Attribute]) -> TokenStream {
        let atoms = self.query.forms[form].atoms().expect("a lookup is that of atoms");
        let (runtime, helpers, overflow) =
            (names::runtime(), names::helpers(), names::outer("overflow"));
        let guards = self.guards(form, atoms, attributes);
        let found: Vec<_> =
            atoms.members.iter().enumerate().map(|it| self.find(form, it)).collect();
        let only_asks = atoms.members[0].negated || opening::is_quantified(self.query, attributes);
        let semiring =
            if atoms.name.is_some() { opening::semiring_of(form) } else { local("semiring") };
        let row = names::outer("row");
        let mut value = match (&atoms.name, &found[..]) {
            (Some(_), [only]) => quote!(#only.cloned()),
            (None, _) if only_asks => quote!((#(#found.is_some())||*).then_some(())),
            _ => (found
                .iter()
                .map(|found| quote!(#found.map(|#row| #helpers::lifted(#semiring, #row)))))
            .reduce(|left, right| quote!(#overflow.add(#left, #right)))
            .unwrap_or_default(),
        };
        if let Some(span) = atoms.default.as_ref().map(Spanned::span) {
            let (or, default) = (helper_at("or", span), blamed(names::given(form), span));
            value = quote_spanned!(at(span)=> #or(#value, &#default));
        }
        quote!(#(if !(#guards) { return #runtime::None; })* #value)
    }

    /// The conditions that guard computed terms. One that uses this atom's name, or a later one's,
    /// cannot.
    fn guards(&mut self, form: usize, atoms: &Atoms, attributes: &[Attribute]) -> Vec<TokenStream> {
        let terms = atoms.members.iter().flat_map(|atom| &atom.terms);
        let computes = terms.clone().any(|term| matches!(term, Argument::Computed(_)));
        let mut guards = Vec::new();
        for test in conditions(self.query)
            .into_iter()
            .filter(|it| computes && it.formula.is_within(attributes))
        {
            if let Some((item, Item::Filter(filter))) =
                test.edge.and_then(|it| Some((it, self.query.items.get(it)?)))
            {
                if atoms.name.is_some() && filter.names.iter().any(|named| named.0 >= form) {
                    continue;
                }
                (0..test.parts.len())
                    .for_each(|part| self.declare(Function::Condition { item, part }));
            }
            // A formula expects keys, and not references to them.
            let (runtime, code) = (names::runtime(), test.formula.code);
            let values = test.formula.attributes.into_iter().map(names::value);
            guards.push(quote!({ #(let #values = #runtime::Clone::clone(#values);)* #code }));
        }
        guards
    }

    /// Declares an atom's `Finder`, and gives the search for its row.
    fn find(&mut self, form: usize, (member, atom): (usize, &Atom<Argument>)) -> TokenStream {
        let (runtime, helpers) = (names::runtime(), names::helpers());
        let mut order = Vec::from_iter(0..atom.terms.len() as u8);
        order.arrange_by_key(|&column| {
            matches!(atom.terms[usize::from(column)], Argument::Wildcard)
        });
        let (finder, stored) =
            (names::outer(format_args!("finder{form}_{member}")), opening::stored(form, member));
        self.code.extend(quote!(let #finder = #helpers::Finder::new(#stored, &[#(#order),*]);));
        let code = |(column, term): (usize, &Argument)| match term {
            Argument::Plain(Term::Attribute(attribute, _)) => {
                let (own, value) = (names::column(form, member, column), names::value(*attribute));
                Some(quote!(#runtime::constant(#own, #value)))
            }
            Argument::Plain(Term::Value(_)) => {
                let code = opening::constant(form, member, column);
                Some(quote!(#code))
            }
            Argument::Computed(_) => Some(self.call(Function::Term { form, member, column })),
            Argument::Wildcard => None,
        };
        let codes: Vec<_> = atom.terms.iter().enumerate().filter_map(code).collect();
        quote!(#finder.find(&[#(#codes),*]))
    }
}
