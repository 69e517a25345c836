//! Writes a whole query: its tables, their checks, any rewritten forms, and its rounds.

use super::join::Join;
use super::motifs::Rewritten;
use super::part::Part;
use super::prepare::{Tables, has_constants, table_of};
use super::reads::{Reads, message};
use super::rounds::Plan;
use super::step::Source;
use super::{describe, local};
use crate::algebra::{Contraction, Demands};
use crate::check::{Item, has_witness, is_product, operator_name};
use crate::derive;
use crate::sorting::Arrange;
use crate::syntax::tokens::name;
use ajar_plan::Attribute;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use std::collections::BTreeSet;

/// Expressions for `PhantomData`s of the annotation types.
pub struct Semiring {
    pub inputs: TokenStream,
    pub messages: TokenStream,
    /// Whether messages carry both extremes of the inputs' values.
    pub has_extremes: bool,
}

impl Semiring {
    pub fn plain(semiring: TokenStream) -> Self {
        Self { inputs: semiring.clone(), messages: semiring, has_extremes: false }
    }
}

/// The number of values of a `prod` or `forall`.
pub fn size(attribute: Attribute) -> Ident {
    local(format_args!("size{attribute}"))
}

/// Statements that end in the query's `Result`, for a closure that is given the run.
pub fn body(part: &Part, tables: &Tables<'_>, plan: &Plan, rewritten: &[Rewritten]) -> TokenStream {
    let Tables { runtime, code, .. } = tables;
    let (query, run, semiring) = (&part.query, local("run"), local("semiring"));
    let (domains, sizes) = domains(part);
    let factors = query.items.iter().filter(|it| matches!(it, Item::Atom(it) if !it.negated));
    let factors = factors.filter_map(table_of).filter(|table| !part.unweighted.contains(table));
    let annotated =
        factors.map(|it| quote_spanned!(it.span()=> #runtime::annotated(#semiring, &#it)));
    let annotated = Vec::from_iter(annotated);
    let Demands { compares, sums, distributes_from } = Demands::of(&Contraction::of(query));

    let finish = if query.columns.is_some() { quote!(part) } else { quote!(scalar) };
    let finish = |result| quote!(#runtime::Ok(#runtime::#finish(#result)));
    let alternatives = rewritten.iter().map(|it| {
        let (condition, result) = (&it.condition, finish(it.result.clone()));
        quote!(if !(#(#annotated)||*) && #condition { return #result; })
    });
    let inspections = tables.annotated.iter().map(
        |(table, place)| quote_spanned!(table.span()=> #run.inspect(#semiring, &#table, #place)?;),
    );
    let (checks, narrowing) = (TokenStream::from_iter(inspections), narrowing(runtime, part));
    let result = finish(rounds(runtime, part, plan, &Semiring::plain(quote!(#semiring))));
    let mut outcome = quote!(#checks #narrowing #result);
    let has_witnesses = query.ordering.iter().any(|step| has_witness(step.operator));
    if let Some(retry) = derive::retry(query, &semiring).filter(|_| !has_witnesses) {
        let (messages, is_max) = (quote!(#runtime::extremes::<0, _>(#semiring)), retry.is_max);
        let both = Semiring { inputs: quote!(#semiring), messages, has_extremes: true };
        let both = rounds(runtime, part, plan, &both);
        let result = finish(quote!(#runtime::extreme(#both, #is_max)));
        outcome = quote! {
            #run.unless_negative(#semiring, |#run| { #outcome }, |#run| { #checks #narrowing #result })
        };
    }
    quote! {
        #code #domains
        #run.start(#runtime::Rules::new(#compares, #sums, #distributes_from, &[#(#annotated),*]))?;
        #sizes #(#alternatives)* #outcome
    }
}

/// Statements that bind the tables of the steps' domains, and those that bind their sizes.
fn domains(part: &Part) -> (TokenStream, TokenStream) {
    let (query, run, (mut tables, mut sizes)) =
        (&part.query, local("run"), <(TokenStream, TokenStream)>::default());
    for item in &query.items {
        let Item::Domain { attribute, values } = item else { continue };
        let table = table_of(item);
        tables.extend(quote!(let #table = #run.domain(&(#values))?; #run.same_type(&#table);));
        let step = query.ordering.iter().find(|step| step.attribute == *attribute);
        if let Some(step) = step.filter(|step| is_product(step.operator)) {
            let (size, named) = (size(*attribute), name(&query.attributes[*attribute]));
            let step = format!("{} {named}", operator_name(step.operator, &[]));
            sizes.extend(quote!(let #size = #run.size(&(#values), #step)?;));
        }
    }
    (tables, sizes)
}

fn columns(runtime: &TokenStream, columns: &[Option<Attribute>]) -> TokenStream {
    let column =
        |it: &Option<_>| it.map_or(quote!(#runtime::None), |it| quote!(#runtime::Some(#it)));
    let columns = columns.iter().map(column);
    quote!(&[#(#columns),*])
}

/// Statements that spread candidates from the atoms with constants, breadth first.
fn narrowing(runtime: &TokenStream, part: &Part) -> TokenStream {
    let items = Vec::from_iter(part.query.items.iter().filter(|item| table_of(item).is_some()));
    let is_shared =
        |at: &Attribute| items.iter().filter(|it| it.attributes().contains(at)).count() > 1;
    let mut waiting = items.clone();
    waiting.retain(|item| !matches!(item, Item::Atom(atom) if atom.negated));
    let (run, mut reached, mut code) = (local("run"), BTreeSet::new(), TokenStream::new());
    loop {
        let touches = |it: &mut &Item| {
            has_constants(it) || it.attributes().iter().any(|at| reached.contains(at))
        };
        let next = Vec::from_iter(waiting.extract_if(.., touches));
        if next.is_empty() {
            return code;
        }
        for item in next {
            let own =
                Vec::from_iter(item.attributes().into_iter().map(|at| Some(at).filter(is_shared)));
            if own.iter().flatten().any(|at| !reached.contains(at)) {
                let (table, columns, is_selected) =
                    (table_of(item), columns(runtime, &own), has_constants(item));
                code.extend(quote!(#run.narrow(&#table, #columns, #is_selected)?;));
            }
            reached.extend(own.into_iter().flatten());
        }
    }
}

/// An expression for this worker's table of a part's result. It uses `?`.
pub fn rounds(runtime: &TokenStream, part: &Part, plan: &Plan, semiring: &Semiring) -> TokenStream {
    let (steps, run, mut code) = (&plan.steps, local("run"), TokenStream::new());
    let mut order = Vec::from_iter(0..steps.len());
    order.arrange_by_key(|&id| steps[id].round);
    for (at, &id) in order.iter().enumerate() {
        let step = &steps[id];
        if at == 0 || steps[order[at - 1]].round < step.round {
            code.extend(quote!(#run.round();));
        }
        let reads = Reads::new(runtime, part, steps, step);
        let inputs = reads.tables.iter().map(|(table, readers)| {
            let readers = readers.iter().map(|reader| columns(runtime, reader));
            quote!(#runtime::Input(&#table, &[#(#readers),*]))
        });
        let axes = step
            .axes
            .as_ref()
            .map_or(quote!(#runtime::None), |it| quote!(#runtime::Some(&[#(#it),*])));
        let leading = match reads.tested_axes(step)[..] {
            [leading, _, ..] => quote!(#runtime::Some(#leading)),
            _ => quote!(#runtime::None),
        };
        let join = Join { runtime, part, semiring, step, reads: &reads };
        let (name, place) = (message(id), describe::place(&part.query, step));
        let (picks, merge, closure) = (&reads.code, join.merge(), join.closure());
        code.extend(quote! {
            let #name = {
                #picks
                #run.step(
                    &#runtime::Step { place: #place, axes: #axes, leading: #leading, inputs: &[#(#inputs),*] },
                    #merge,
                    #closure,
                )?
            };
        });
        let reads =
            |reader: usize, id| steps[reader].inputs.iter().any(|it| it.source == Source::Step(id));
        let is_spent = |&earlier: &usize| {
            reads(id, earlier) && !order[at + 1..].iter().any(|&it| reads(it, earlier))
        };
        let spent = (0..id).filter(is_spent).map(message);
        code.extend(quote!(#(#runtime::drop(#spent);)*));
    }
    let result = message(steps.len() - 1);
    quote!({ #code #result })
}
