//! The backward pass as generated loops.

use super::{Found, Gradients, result};
use crate::algebra::{Kind, Node, last_reads};
use crate::check::Query;
use crate::emit::call::{Caller, Functions};
use crate::emit::names::{self, local};
use crate::emit::{choices, graph};
use crate::loops::{LoweredPass, Program, choose, lower_backward};
use crate::planning::Planned;
use proc_macro2::TokenStream;
use quote::quote;

/// An expression of type `Result<_, Error>`.
pub fn evaluation(
    runtime: &TokenStream,
    query: &Query,
    planned: &Planned,
) -> syn::Result<TokenStream> {
    let mut functions = Functions::default();
    let (statements, plain) = if query.options.backward.sends_messages() {
        let lowered = lower_backward(query, planned)?;
        (send_messages(runtime, query, &lowered, &mut functions), lowered.plain)
    } else {
        let mut strategy = choose(query, planned)?;
        let (best, body) =
            (local("best"), choices::evaluate(runtime, query, &strategy, &mut functions));
        let outcome =
            quote!(#runtime::attempt::<#runtime::Result<_, #runtime::Error>>(|| { #body }));
        (quote!(let #best = #outcome?;), strategy.choices.swap_remove(0).program)
    };
    let classes = match query.options.backward.checks_range() {
        true => classify(runtime, query, &plain, &mut functions),
        false => TokenStream::new(),
    };
    Ok(result(runtime, query, Found { definitions: functions.definitions, statements, classes }))
}

/// One block for each node. A message is dropped after its last reader.
fn send_messages(
    runtime: &TokenStream,
    query: &Query,
    LoweredPass { pass, programs, .. }: &LoweredPass,
    functions: &mut Functions,
) -> TokenStream {
    let levels = graph::levels(&pass.graph, programs);
    let spent = last_reads(pass.graph.nodes.iter().map(Node::inputs).collect());
    let [budget, semiring, total, marginals] =
        ["budget", "semiring", "total", "marginals"].map(local);
    let mut caller = Caller { levels: &levels, ..Caller::new(runtime, query, functions) };
    let mut code = caller.share_reach();
    for (id, program) in programs.iter().flatten().enumerate() {
        let name = names::node(id);
        let rows =
            if pass.marginals.contains(&id) { quote!(result_rows) } else { quote!(message_rows) };
        let work = caller.fill(program, &name);
        code.extend(quote!(let mut #name = #runtime::#rows(#semiring, #budget); { #work }));
        if let Some(&(item, _)) = pass.derivatives.iter().find(|derivative| derivative.1 == id) {
            let add = Gradients::new(runtime, query).add(item, &quote!(&#name), &levels[id]);
            code.extend(quote!(#add #runtime::drop(#name);));
        }
        let spent = spent[id].iter().map(|&node| names::node(node));
        code.extend(quote!(#(#runtime::drop(#spent);)*));
    }
    let (root, vectors) =
        (names::node(pass.messages[0]), pass.marginals.iter().map(|&it| names::node(it)));
    let vectors = query
        .options
        .backward
        .marginals
        .as_ref()
        .map(|_| quote!(let mut #marginals = [#(#vectors),*];));
    quote!(#code let #total = #root.total(); #vectors)
}

fn classify(
    runtime: &TokenStream,
    query: &Query,
    plain: &Program,
    functions: &mut Functions,
) -> TokenStream {
    let weights = plain.contraction.factors.iter().filter_map(|factor| match factor.kind {
        Kind::Weight(item) => Some(names::input(item)),
        _ => None,
    });
    let [budget, semiring, rows] = ["budget", "semiring", "class"].map(local);
    let work =
        Caller { classifies: true, ..Caller::new(runtime, query, functions) }.fill(plain, &rows);
    quote! {
        #(let #weights = #runtime::weight_classes(&#weights);)*
        let mut #rows = #runtime::message_rows(#semiring, #budget);
        { #work }
        #runtime::Ok(#rows.total())
    }
}
