//! Writes the rounds: select what each step reads, shuffle it all at once, and join.

use super::inputs::{self, Inputs, blamed};
use super::rounds::Plan;
use super::step::{Input, Role, Source, Step, StepId};
use super::{describe, join, local};
use crate::check::{Item, Query, Term};
use ajar_plan::Attribute;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use std::collections::BTreeMap;

struct Emitter<'a> {
    runtime: &'a TokenStream,
    query: &'a Query,
    steps: &'a [Step],
    /// The last round that reads each table.
    last_reads: BTreeMap<Ident, usize>,
}

fn message(step: StepId) -> Ident {
    local(format_args!("message{step}"))
}

/// An expression of type `Result<_, Error>`. `text` is the query as written.
pub fn evaluation(
    runtime: &TokenStream,
    worker: &TokenStream,
    text: &str,
    query: &Query,
    plan: &Plan,
) -> TokenStream {
    let inputs = Inputs::new(runtime, query, worker);
    let mut code = inputs.start(text, &describe::rounds(query, plan).concat().concat());
    let last_reads = inputs.tables.iter().map(|table| (table.clone(), 0)).collect();
    let mut emitter = Emitter { runtime, query, steps: &plan.steps, last_reads };
    let rounds: Vec<_> = (0..plan.rounds()).map(|round| emitter.round(round)).collect();
    for (round, statements) in rounds.into_iter().enumerate() {
        let spent = emitter.last_reads.iter().filter(|(_, last)| **last == round);
        let spent = spent.map(|(table, _)| table);
        code.extend(quote!(#statements #(#runtime::drop(#spent);)*));
    }
    let finish = if query.columns.is_some() { quote!(part) } else { quote!(scalar) };
    let (run, result) = (local("run"), message(plan.steps.len() - 1));
    let (names, expressions): (Vec<_>, Vec<_>) = inputs.operands.into_iter().unzip();
    quote! {
        match (#(#expressions,)*) {
            (#(#names,)*) => #runtime::attempt(|| { #code #run.#finish(#result) }),
        }
    }
}

impl Emitter<'_> {
    fn round(&mut self, round: usize) -> TokenStream {
        let (runtime, run) = (self.runtime, local("run"));
        let (mut selections, mut shuffles, mut joins) = (quote!(), Vec::new(), quote!());
        for (id, step) in self.steps.iter().enumerate().filter(|(_, step)| step.round == round) {
            let mut tables = Vec::new();
            for (place, input) in step.inputs.iter().enumerate() {
                let (mut table, selection) = self.select(input);
                self.last_reads.extend(table.clone().map(|table| (table, round)));
                if let Some(selection) = selection {
                    let selected = table.insert(local(format_args!("selected{id}_{place}")));
                    selections.extend(quote!(let #selected = #selection;));
                    self.last_reads.insert(selected.clone(), round);
                }
                tables.extend(table);
            }
            let routes = step.inputs.iter().zip(&tables).map(|(input, table)| {
                let axis = |column| step.axes.as_ref()?.iter().position(|axis| axis == column);
                let axes = input.columns.iter().map_while(axis);
                quote!((&#table, &[#(#axes),*]))
            });
            let axes = match step.axes.as_ref().map(Vec::len) {
                Some(count) => quote!(#runtime::Some(#count)),
                None => quote!(#runtime::None),
            };
            let (name, join) = (message(id), join::arguments(runtime, self.query, step, &tables));
            let (number, place) = (shuffles.len(), describe::place(self.query, step));
            joins.extend(quote!(let #name = #run.join(#number, #place, #join);));
            shuffles.push(quote!(#runtime::Shuffle { axes: #axes, inputs: &[#(#routes),*] }));
        }
        quote!(#selections #run.shuffle(&[#(#shuffles),*])?; #joins)
    }

    /// The table behind an input, and an expression for what is sent unless that is all of it.
    fn select(&self, input: &Input) -> (Option<Ident>, Option<TokenStream>) {
        let (runtime, run) = (self.runtime, local("run"));
        let all = |columns: &[Attribute]| columns.iter().map(|&column| Ok(column)).collect();
        // Each column holds an attribute, or must equal a constant.
        let (table, columns, is_set, span): (_, Vec<Result<Attribute, Ident>>, _, _) = match input
            .source
        {
            Source::Unit => return (None, Some(quote!(#run.unit()))),
            Source::Step(id) => {
                let step = &self.steps[id];
                (message(id), all(&step.columns), step.is_quantifier(), Span::call_site())
            }
            Source::Item(item) => {
                let (table, written) = (inputs::table(self.query, item), &self.query.items[item]);
                let term = |(column, term): (usize, &Term)| match term {
                    Term::Attribute(attribute, _) => Ok(*attribute),
                    Term::Value(_) => Err(inputs::constant(item, column)),
                };
                match written {
                    Item::Atom(atom) => {
                        let columns = atom.terms.iter().enumerate().map(term).collect();
                        (table, columns, atom.negated, atom.span)
                    }
                    _ => (table, all(&written.attributes()), true, written.span()),
                }
            }
        };
        let is_factor = matches!(input.role, Role::Factor(_));
        if columns == all(&input.columns) && (is_factor || is_set) {
            return (Some(table), None);
        }
        let names: Vec<_> =
            (0..columns.len()).map(|at| blamed(local(format_args!("column{at}")), span)).collect();
        let first = |attribute| columns.iter().position(|column| *column == Ok(attribute));
        let tests = columns.iter().zip(&names).filter_map(|(column, name)| match column {
            Ok(attribute) => {
                let first = &names[first(*attribute)?];
                (first != name).then(|| quote!(#name == #first))
            }
            Err(constant) => Some(quote!(#name == &#constant)),
        });
        let kept = input.columns.iter().filter_map(|&column| first(column)).map(|at| &names[at]);
        let row = quote!(#runtime::Some((#(#runtime::Clone::clone(#kept),)*)));
        let body = match tests.collect::<Vec<_>>().as_slice() {
            [] => row,
            tests => quote!(if #(#tests)&&* { #row } else { #runtime::None }),
        };
        let function = if is_factor { quote!(select) } else { quote!(project) };
        let span = Span::mixed_site().located_at(span);
        let selection = quote_spanned!(span=> #runtime::#function(&#table, &|(#(#names,)*)| #body));
        (Some(table), Some(selection))
    }
}
