//! Rule **degree split**: plans that together beat the width of a cycle on skewed data.
//!
//! Law: a key is heavy if it is in many rows, so there are few such keys. The join's assignments
//! fall into parts by the first attribute of the cycle with a heavy key, and one part where all are
//! light. With that attribute outermost, the rest of a heavy part is acyclic: linear time for each
//! heavy key. In the light part, low degrees bound every message.
//!
//! Example: on a star, the 4-cycle's parts take linear time, and any single tree quadratic.
//!
//! Conditions: the hypergraph's cyclic core has four attributes or more, and becomes acyclic without
//! any one of them. They are outputs, or share the outermost operator. Unlike `orient`, which gives
//! the same bound, it takes cycles of several relations and with any other items.

use super::{Fact, MOST_ATTRIBUTES, Rule, Variant};
use crate::algebra::{Contraction, Factor, Graph, Source, Sum, Term, Work};
use crate::sorting::Arrange;
use ajar_plan::{Attribute, Edge, Operator};

pub fn degree_split(whole: &Contraction, hypergraph: &ajar_plan::Query) -> Option<Variant> {
    use Operator::{ArgMax, ArgMin, Custom, Max, Min};
    (whole.names.len() <= MOST_ATTRIBUTES).then_some(())?;
    let mut core = cyclic_core(hypergraph, None);
    if core.len() < 4 || !core.iter().all(|&fixed| cyclic_core(hypergraph, Some(fixed)).is_empty())
    {
        return None;
    }
    core.arrange_by_key(|&attribute| whole.operator(attribute).is_some());
    let operator = whole.operator(core[core.len() - 1]).unwrap_or(Operator::Sum);
    // Parts add up only under the outermost operator.
    let precedence = ajar_plan::precedence(hypergraph).pairs();
    let is_outermost = |&attribute: &Attribute| {
        whole.operator(attribute).is_none_or(|own| own == operator)
            && precedence.iter().all(|pair| pair.1 != attribute)
    };
    let adds = matches!(operator, Operator::Sum | Max | Min | Custom(_));
    let has_witness = whole.ordering.iter().any(|step| matches!(step.1, ArgMax | ArgMin));
    if !adds || has_witness || !core.iter().all(is_outermost) {
        return None;
    }
    let (mut graph, columns) = (Graph::default(), whole.columns.as_deref().unwrap_or_default());
    let term = |number: usize| {
        let part = part(whole, &core, number);
        let own = part.columns.as_deref().unwrap_or_default();
        let columns =
            columns.iter().filter_map(|it| own.iter().position(|own| own == it)).collect();
        Term { node: graph.push(Work::Contract(part), false), coefficient: 1, columns }
    };
    let terms = (0..=core.len()).map(term).collect();
    graph.push(Work::Add(Sum { terms, operator, divisor: 1, arity: columns.len() }), false);
    let rules = [Rule::DegreeSplit].into();
    Some(Variant { facts: vec![Fact::Skewed(core)], rules, graph, looped: None })
}

/// The part in which `core[number]` is the first heavy attribute, or past the last the light part.
/// If there are outputs, the outermost attribute is one too, and is aggregated when parts are added.
fn part(whole: &Contraction, core: &[Attribute], number: usize) -> Contraction {
    let (mut part, first) = (whole.clone(), core[number % core.len()]);
    for (place, &attribute) in core.iter().enumerate() {
        let keys = Source::DegreeClass { part: number, place };
        part.factors.push(Factor::reading(keys, vec![attribute]));
    }
    part.columns.take_if(|columns| columns.is_empty());
    if let Some(columns) = &mut part.columns {
        columns.retain(|&column| column != first);
        columns.insert(0, first);
        part.ordering.retain(|step| step.0 != first);
    }
    (part.outermost, part.cycle) = (Some(first), core.to_vec());
    part
}

/// The attributes that ear removal leaves, with `fixed` taken for a constant.
fn cyclic_core(hypergraph: &ajar_plan::Query, fixed: Option<Attribute>) -> Vec<Attribute> {
    let open =
        |edge: &Edge| edge.attributes.iter().copied().filter(|&at| Some(at) != fixed).collect();
    let mut edges: Vec<Vec<Attribute>> = hypergraph.edges.iter().map(open).collect();
    loop {
        let is_shared = |own: usize, at: &Attribute| {
            (0..edges.len()).any(|other| other != own && edges[other].contains(at))
        };
        let is_ear = |&own: &usize| {
            let holds_rest = |other: usize| {
                edges[own].iter().all(|at| edges[other].contains(at) || !is_shared(own, at))
            };
            edges.len() == 1 || (0..edges.len()).any(|other| other != own && holds_rest(other))
        };
        let Some(ear) = (0..edges.len()).find(is_ear) else { break };
        edges.swap_remove(ear);
    }
    let holders =
        |attribute: Attribute| edges.iter().filter(|edge| edge.contains(&attribute)).count();
    (0..hypergraph.attribute_count).filter(|&attribute| holders(attribute) > 1).collect()
}

#[cfg(test)]
mod tests {
    use super::super::oracle::assert_same_graph;
    use super::*;
    use crate::testing::checked;

    fn split(text: &str) -> Option<Variant> {
        let query = checked(text);
        let whole = Contraction::of(&query);
        degree_split(&whole, &whole.hypergraph(&query))
    }

    #[test]
    fn the_parts_of_a_cycle_add_up() {
        for steps in ["sum A, B, C, D", "sum B, D", "(C, A) = sum B, D"] {
            let query = format!("{steps} : e(A, B), r(B, C), e(C, D), s(D, A)");
            assert_same_graph(&query, &split(&query).unwrap().graph, false);
        }
    }

    #[test]
    fn parts_are_not_added_below_another_operator() {
        assert!(split("max A, sum B, C, D : e(A, B), r(B, C), e(C, D), s(D, A)").is_none());
    }
}
