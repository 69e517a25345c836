//! Emits a variant's graph of messages: one block for each node, in order.

use super::call::{Caller, Functions, head};
use super::names::{self, local};
use crate::algebra::{Graph, NodeId, Sum, Work};
use crate::check::Query;
use crate::loops::{Lowered, Program};
use proc_macro2::TokenStream;
use quote::quote;

/// Statements that end in the query's `Result`.
pub fn evaluate(
    runtime: &TokenStream,
    query: &Query,
    lowered: &Lowered,
    functions: &mut Functions,
) -> TokenStream {
    let (graph, levels) =
        (&lowered.variant.graph, levels(&lowered.variant.graph, &lowered.programs));
    let (budget, semiring, has_loops) = (local("budget"), local("semiring"), local("has_loops"));
    let mut code = TokenStream::from_iter(lowered.variant.looped.map(|item| {
        let input = names::input(item);
        quote!(let #has_loops = #runtime::has_self_loops(&#input);)
    }));
    for (id, node) in graph.nodes.iter().enumerate() {
        let (name, is_last) = (names::node(id), id + 1 == graph.nodes.len());
        let mut caller = Caller {
            counts: node.counts,
            levels: &levels,
            ..Caller::new(runtime, query, functions)
        };
        let work = match (&node.work, &lowered.programs[id]) {
            (Work::Contract(join), Some(program))
                if is_last && join.columns.is_some() == query.columns.is_some() =>
            {
                let result = caller.evaluate(program, false);
                return quote!(#code #result);
            }
            (Work::Ranked { ranking, .. }, Some(program)) => {
                caller.ranking = Some(*ranking);
                caller.fill(program, &name)
            }
            (_, Some(program)) => caller.fill(program, &name),
            (Work::Renumber { vector, ranking, side }, _) => {
                let (ranks, vector) = (caller.ranks(*ranking), names::node(*vector));
                let (name_of_ranks, place) = (local("ranks"), "a vector by rank");
                quote!(#ranks #runtime::locate(#runtime::renumber(#budget, #name_of_ranks, #side, &#vector, &mut #name), #place)?;)
            }
            (Work::Add(sum), _) => add(runtime, graph, id, sum, &levels),
            _ => unreachable!("a contraction has a program"),
        };
        let own = if node.counts { quote!(#runtime::COUNTS) } else { quote!(#semiring) };
        let work = quote!({ let #semiring = #own; #work });
        let rows = match is_last && query.columns.is_some() {
            true => quote!(let mut #name = #runtime::result_rows(#own, #budget);),
            false => quote!(let mut #name = #runtime::message_rows(#own, #budget);),
        };
        let arity = node.arity();
        code.extend(match (lowered.needs_loops[id], node.stand_in.map(names::node)) {
            (false, _) => quote!(#rows #work),
            (true, Some(other)) => quote! {
                #rows
                let #name: &#runtime::Builder<_> = if #has_loops { #work &#name } else { &#other };
            },
            (true, None) => quote! {
                #rows
                if #has_loops #work else { #runtime::locate(#name.leave_empty(#arity), "a message")?; }
            },
        });
    }
    let last = names::node(graph.nodes.len() - 1);
    let result = match &query.columns {
        None => quote!(#runtime::or_zero(#last.total())),
        Some(columns) => {
            let head = head(columns.iter().copied());
            quote!(#runtime::finish(#head, &mut #last))
        }
    };
    quote!(#code #runtime::Ok(#result))
}

/// For each node, and each of its columns, the level of its trie that holds that column.
pub fn levels(graph: &Graph, programs: &[Option<Program>]) -> Vec<Vec<usize>> {
    let nodes = graph.nodes.iter().zip(programs);
    let of_node = nodes.map(|(node, program)| match (&node.work, program) {
        (Work::Contract(contraction), Some(program)) => {
            let columns = contraction.columns.iter().flatten();
            columns
                .filter_map(|it| program.stages[0].key.iter().position(|key| key == it))
                .collect()
        }
        _ => (0..node.arity()).collect(),
    });
    of_node.collect()
}

fn add(
    runtime: &TokenStream,
    graph: &Graph,
    id: NodeId,
    sum: &Sum,
    levels: &[Vec<usize>],
) -> TokenStream {
    let terms = sum.terms.iter().map(|term| {
        let (rows, coefficient) = (names::node(term.node), term.coefficient);
        let levels = term.columns.iter().map(|&column| levels[term.node][column]);
        quote!(#runtime::Addend(&#rows, &[#(#levels),*], #coefficient))
    });
    let (budget, name, divisor) = (local("budget"), names::node(id), sum.divisor);
    let call = if graph.nodes[sum.terms[0].node].counts && !graph.nodes[id].counts {
        quote!(#runtime::add_counts(#budget, &[#(#terms),*], #divisor, &mut #name))
    } else {
        let operator = names::operator_marker(runtime, sum.operator);
        quote!(#runtime::add_messages(#operator, #budget, &[#(#terms),*], &mut #name))
    };
    quote!(#runtime::locate(#call, "the sum of the query's terms")?;)
}
