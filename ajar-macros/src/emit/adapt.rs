//! Emits the choice, from the relations' statistics, among a strategy's programs.

use super::call::{Caller, Functions, atom_keys, head, message};
use super::names::{self, local};
use crate::check::Query;
use crate::lower::Sink;
use crate::strategy::{Split, Strategy};
use ajar_plan::Operator;
use proc_macro2::TokenStream;
use quote::quote;

/// Statements that end in the query's `Result`.
pub fn evaluate(
    runtime: &TokenStream,
    query: &Query,
    strategy: &Strategy,
    functions: &mut Functions,
) -> TokenStream {
    let atoms = atom_keys(runtime, query);
    let atoms = quote!(&[#(#atoms),*]);
    let mut bodies = strategy
        .choices
        .iter()
        .map(|choice| Caller { runtime, query, functions }.evaluate(&choice.program));
    let usual = bodies.next();
    let others: Vec<_> = bodies.collect();
    let body = if others.is_empty() {
        quote!(#usual)
    } else {
        let numbers = 1..=others.len();
        let bags = strategy.choices.iter().map(|choice| {
            let bags = choice.wide_bags.iter().map(|bag| quote!(&[#(#bag),*]));
            quote!(&[#(#bags),*])
        });
        quote!(match #runtime::cheapest(#atoms, &[#(#bags),*]) { #(#numbers => { #others })* _ => { #usual } })
    };
    let Some(split) = &strategy.split else { return body };
    let (degrees, core, parts) =
        (local("degrees"), &split.core, in_parts(runtime, query, split, functions));
    quote! {
        match #runtime::Degrees::worth_splitting(#atoms, &[#(#core),*]) {
            #runtime::Some(#degrees) => { #parts }
            #runtime::None => { #body }
        }
    }
}

fn in_parts(
    runtime: &TokenStream,
    query: &Query,
    split: &Split,
    functions: &mut Functions,
) -> TokenStream {
    let (degrees, turn, parts, budget) =
        (local("degrees"), local("turn"), local("parts"), local("budget"));
    let domains = (0..split.core.len()).map(|place| {
        let input = names::input(query.items.len() + place);
        quote!(let #input = #degrees.domain(#turn, #place);)
    });
    let columns = query.columns.as_deref().unwrap_or_default();
    let place = "the parts of a degree split";
    let arms = split.parts.iter().enumerate().rev().map(|(number, part)| {
        let program = &part.program;
        let (run, rows) = (
            Caller { runtime, query: &part.query, functions }.run(program, false),
            message(program.answer()),
        );
        let order = columns
            .iter()
            .filter_map(|column| program.stages[0].key.iter().position(|at| at == column));
        let add = match program.stages[0].sink {
            Sink::Scalar => quote!(add_total(#rows)),
            _ => quote!(add_rows(#rows, &[#(#order),*])),
        };
        let pattern = if number == 0 { quote!(_) } else { quote!(#number) };
        quote!(#pattern => { #run #runtime::locate(#parts.#add, #place)?; })
    });
    let arms: Vec<_> = arms.collect();
    let operator = match split.operator {
        Operator::Sum => quote!(#runtime::PhantomData::<#runtime::Sum>),
        other => quote::ToTokens::into_token_stream(names::operator(other)),
    };
    let (semiring, arity, rows) =
        (local("semiring"), columns.len(), quote!(#runtime::locate(#parts.finish(), #place)?));
    let result = match query.columns {
        None => quote!(#runtime::or_zero(#runtime::only_value(#rows))),
        Some(_) => {
            let head = head(columns);
            quote!(#runtime::finish(#head, #rows))
        }
    };
    quote! {
        let mut #parts = #runtime::Parts::new(#semiring, #operator, #budget, #arity);
        for #turn in #degrees.turns() {
            #(#domains)*
            match #turn { #(#arms)* }
        }
        #runtime::Ok(#result)
    }
}
