//! Emits a scan: its description for the runtime, a step for each test and side, and its grouping.

use super::opening::{open, type_of};
use super::or_return;
use super::{Effort, Emitter, place};
use crate::algebra::{Contraction, Demands};
use crate::derive::{
    Function, Inputs, Node, Reading, Recipe, Rows, Scan, ScanSide, Work, names, slices,
};
use crate::emit::names::{local, operator_marker};
use ajar_plan::Operator;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::Lifetime;

pub(super) fn position(table: usize) -> Ident {
    names::outer(format_args!("position{table}"))
}

fn listing(table: usize) -> Ident {
    names::outer(format_args!("listing{table}"))
}

fn column(table: usize, column: usize) -> Ident {
    names::outer(format_args!("listed{table}_{column}"))
}

/// Binds the keys that `inputs` give, from a position in each table. A `let` without a value
/// returns `absent`.
fn bind(scan: &Scan, inputs: &Inputs, absent: &TokenStream) -> TokenStream {
    let (runtime, helpers, mut code) = (names::runtime(), names::helpers(), TokenStream::new());
    for &table in &inputs.tables {
        let attributes = scan.tables[table].attributes.iter().enumerate();
        for (place, &attribute) in attributes.filter(|it| inputs.attributes.contains(it.1)) {
            let (name, position) = (names::value(attribute), position(table));
            let (listing, column) = (listing(table), column(table, place));
            code.extend(match scan.tables[table].rows {
                Rows::Atom(_) => {
                    quote!(let #name = #runtime::value(#column, #listing.code(#place, #position));)
                }
                Rows::Range(form) => {
                    let range = names::given(form);
                    quote!(let #name = #helpers::nth_value(&#range, #position);)
                }
                Rows::Slice(_) | Rows::One => quote!(let #name = #position;),
            });
        }
    }
    for (attribute, formula) in &inputs.lets {
        let (name, value) = (names::value(*attribute), &formula.code);
        code.extend(or_return(&name, value, absent));
    }
    code
}

/// Statements that open a scan's relations, and an expression for the number of each table's rows.
pub(super) fn open_tables(scan: &Scan) -> (TokenStream, Vec<TokenStream>) {
    let helpers = names::helpers();
    let (mut openings, mut sizes) = (TokenStream::new(), Vec::new());
    for (number, table) in scan.tables.iter().enumerate() {
        sizes.push(match &table.rows {
            Rows::Slice(form) => {
                let rows = names::given(*form);
                quote!(#rows.len())
            }
            Rows::Range(form) => {
                let range = names::given(*form);
                quote!(#helpers::Iterator::size_hint(&#range).0)
            }
            Rows::One => quote!(1),
            Rows::Atom(atom) => {
                let (listing, columns) = (
                    listing(number),
                    Vec::from_iter((0..atom.terms.len()).map(|at| column(number, at))),
                );
                openings.extend(open(&atom.relation, atom.span, &listing, &columns));
                openings.extend(quote!(let #listing = #helpers::Listing::new(#listing);));
                quote!(#listing.rows())
            }
        });
    }
    (openings, sizes)
}

/// If `tables` are one slice, that as an argument, and its name as a closure's parameter. The runtime
/// then compiles a second loop, for consecutive rows.
fn only_slice(scan: &Scan, effort: Effort, tables: &[usize]) -> Option<(TokenStream, TokenStream)> {
    let (Effort::Full, &[only]) = (effort, tables) else { return None };
    let Rows::Slice(form) = scan.tables[only].rows else { return None };
    let given = names::given(form);
    Some((quote!(&*#given), quote!(#given)))
}

fn no_slice() -> (TokenStream, TokenStream) {
    let helpers = names::helpers();
    (quote!(#helpers::NO_SLICE), quote!(_))
}

/// An expression for whether a match passes all tests.
pub(super) fn all_tests(scan: &Scan) -> TokenStream {
    let tests = scan.tests.iter().map(|test| {
        let (bindings, parts) = (bind(scan, &test.inputs, &quote!(false)), &test.parts);
        quote!(#bindings if !(true #(&& #parts)*) { return false; })
    });
    quote!({ #({ #tests })* true })
}

/// A call of the `method` of the runtime's `Task` that runs `code` on a block.
fn step(
    (scan, effort): (&Scan, Effort),
    method: &TokenStream,
    inputs: &Inputs,
    absent: &TokenStream,
    code: &TokenStream,
) -> TokenStream {
    let (task, tables, bindings) =
        (names::outer("task"), &inputs.tables, bind(scan, inputs, absent));
    let positions = tables.iter().copied().map(position);
    let (slice, name) = only_slice(scan, effort, tables).unwrap_or_else(no_slice);
    quote! {
        #task.#method([#(#tables),*], #slice, #[inline(always)] |[#(#positions),*], #name| { #bindings #code })
    }
}

impl Emitter<'_> {
    fn likeness(&self, side: &ScanSide) -> TokenStream {
        let (function, helpers) = (Function::Side(side.side, Reading::Digest), names::helpers());
        let attributes = function.formula(self.query).attributes;
        let (name, slices) = (function.name(), slices(self.query, &attributes));
        let types = attributes.into_iter().map(type_of);
        quote!(#helpers::likeness(|| #name(#(#helpers::imagined(#types),)* #(#slices),*)))
    }

    /// Whether the types of all sides have digests. Only then can the other recipe join on them.
    pub(super) fn all_have_digests(&self, recipe: &Recipe) -> TokenStream {
        let sides = recipe.nodes.iter().flat_map(|node| match &node.work {
            Work::Scan(scan) => &scan.sides[..],
            _ => &[],
        });
        let (likenesses, helpers) = (sides.map(|side| self.likeness(side)), names::helpers());
        quote!(#(#likenesses != #helpers::Likeness::Unknown)&&*)
    }

    /// An expression for its relation. `give_up` says whether it may, and where it then breaks to.
    pub(super) fn scan(
        &self,
        node: &Node,
        scan: &Scan,
        effort: Effort,
        give_up: Option<&(TokenStream, &Lifetime)>,
    ) -> TokenStream {
        let (runtime, helpers, budget) = (names::runtime(), names::helpers(), local("budget"));
        let (openings, sizes) = open_tables(scan);
        let (mut steps, mut tests, mut sides) = (Vec::new(), Vec::new(), Vec::new());
        for test in &scan.tests {
            let (first, tables) =
                (steps.len(), test.inputs.tables.iter().map(|table| 1_u32 << table).sum::<u32>());
            steps.extend(test.parts.iter().map(|part| {
                step((scan, effort), &quote!(keep), &test.inputs, &quote!(false), part)
            }));
            let freedom = match (test.is_guarded, test.is_simple) {
                (true, _) => quote!(Guarded),
                (false, true) => quote!(Simple),
                (false, false) => quote!(Unguarded),
            };
            let (end, class) =
                (steps.len(), test.class.map_or(quote!(None), |class| quote!(Some(#class))));
            tests.push(quote! {
                #helpers::Test { tables: #tables, steps: #first..#end, freedom: #helpers::Freedom::#freedom, class: #runtime::#class }
            });
        }
        for side @ ScanSide { inputs, class, is_simple, .. } in &scan.sides {
            let (table, number, likeness) = (inputs.tables[0], steps.len(), self.likeness(side));
            let digest = Function::Side(side.side, Reading::Digest).formula(self.query).code;
            steps.push(step(
                (scan, effort),
                &quote!(digest),
                inputs,
                &quote!(#helpers::Default::default()),
                &digest,
            ));
            sides.push(quote! {
                #helpers::Side { table: #table, class: #class, step: #number, is_simple: #is_simple, likeness: #likeness }
            });
        }
        let give_up = give_up.filter(|_| !sides.is_empty());
        let (may_give_up, place) = (give_up.map_or(quote!(false), |it| it.0.clone()), place(node));
        let run = Ident::new(
            if self.query.options.parallel.is_some() { "run_in_parallel" } else { "run" },
            Span::call_site(),
        );
        let (step, task, numbers) = (names::outer("step"), names::outer("task"), 0..steps.len());
        let only = only_slice(scan, effort, &Vec::from_iter(0..scan.tables.len()));
        let (passes, first) =
            (only.as_ref().map_or(quote!(true), |_| all_tests(scan)), position(0));
        let (slice, name) = only.unwrap_or_else(no_slice);
        let (types, grouped) = self.grouping(node, scan, Some(&name));
        let grouped = quote!(#slice, #[inline(always)] |#first, #name| #passes, #grouped);
        let outcome = quote! {
            #helpers::Scan {
                rows: &[#(#sizes),*],
                tests: &[#(#tests),*],
                sides: &[#(#sides),*],
                may_give_up: #may_give_up,
                budget: #budget,
                place: #place,
            }
            .#run(#types, &|#step, #task| match #step { #(#numbers => #steps,)* _ => {} }, #grouped)?
        };
        let relation = names::outer("relation");
        match give_up {
            None => quote!({ #openings let #relation = #outcome; #helpers::finished(#relation) }),
            Some((_, label)) => {
                quote!({ #openings let #runtime::Some(#relation) = #outcome else { break #label }; #relation })
            }
        }
    }

    /// The markers of its semiring and operator, and the closures that give a match's key and value.
    /// Those take its positions, and any further `parameter`.
    pub(super) fn grouping(
        &self,
        node: &Node,
        scan: &Scan,
        parameter: Option<&TokenStream>,
    ) -> (TokenStream, TokenStream) {
        let (runtime, helpers, semiring) = (names::runtime(), names::helpers(), local("semiring"));
        let marker = |operator| operator_marker(&quote!(#runtime), operator);
        let (own, operator) = match node.is_set {
            true => {
                (quote!(#runtime::PhantomData::<::core::primitive::bool>), marker(Operator::Sum))
            }
            false => (quote!(#semiring), marker(scan.operator)),
        };
        let annotated = scan.tables.iter().enumerate().filter(|(_, table)| table.is_annotated);
        let annotations = annotated.map(|(table, _)| {
            let (listing, position) = (listing(table), position(table));
            quote!(#helpers::lifted(#semiring, #listing.annotation(#position)))
        });
        let factors = annotations.chain(scan.weights.iter().map(|weight| weight.code.clone()));
        // Negative values are for the loops to judge, as no step here moves across a product.
        let Demands { compares, sums, .. } = Demands::of(&Contraction::of(self.query));
        let keyed = bind(scan, &scan.key_inputs, &quote!(#runtime::None));
        let weighed = bind(scan, &scan.weight_inputs, &quote!(#runtime::Ok(#runtime::None)));
        let positions = Vec::from_iter((0..scan.tables.len()).map(position));
        let (key, product) =
            (node.columns.iter().copied().map(names::value), names::outer("product"));
        let closures = quote! {
            #[inline(always)] |[#(#positions),*], #parameter| { #keyed #runtime::Some((#(#key,)*)) },
            #[inline(always)] |[#(#positions),*], #parameter| {
                #weighed
                let #product = #runtime::Product::ONE
                    #(.times(#runtime::admit(#semiring, || #factors, [#compares, false, #sums])?)?)*;
                #runtime::Ok(#runtime::Some(#product.value()))
            }
        };
        (quote!((#own, #operator)), closures)
    }
}
