//! Degree splitting: plans that together beat the width on skewed data.
//!
//! It applies where the hypergraph's cyclic core becomes acyclic without any one of its attributes.
//! A value is heavy if it is in many rows, so there are few such values. The join's assignments fall
//! into parts by the first core attribute with a heavy value, and one part where all are light. With
//! that attribute outermost, the rest of a heavy part is acyclic: linear time for each heavy value.
//! In the light part, low degrees bound every message.

use super::CANDIDATES;
use crate::check::{Item, Query};
use crate::lower::{self, Program};
use ajar_plan::{Attribute, Edge, Operator, Settings, Tree};

pub struct Split {
    pub core: Vec<Attribute>,
    /// One for each core attribute. The first also serves the light part.
    pub parts: Vec<Part>,
    /// What combines the results of the parts.
    pub operator: Operator,
}

pub struct Part {
    /// The query with a domain for each core attribute, as its last items. If it has outputs, the
    /// part's attribute is one too, and is aggregated when the parts are combined.
    pub query: Query,
    pub program: Program,
}

pub fn find(query: &Query, hypergraph: &ajar_plan::Query) -> Option<Split> {
    let mut core = cyclic_core(hypergraph, None);
    if core.len() < 4 || !core.iter().all(|&fixed| cyclic_core(hypergraph, Some(fixed)).is_empty())
    {
        return None;
    }
    let operator_of =
        |attribute| hypergraph.ordering.iter().find(|step| step.0 == attribute).map(|step| step.1);
    core.sort_by_key(|&attribute| operator_of(attribute).is_some());
    let operator = operator_of(core[core.len() - 1]).unwrap_or(Operator::Sum);
    // Parts add up only under the outermost operator.
    let precedence = ajar_plan::precedence(hypergraph).pairs();
    let is_outermost = |&attribute: &Attribute| {
        operator_of(attribute).is_none_or(|own| own == operator)
            && precedence.iter().all(|pair| pair.1 != attribute)
    };
    let adds =
        matches!(operator, Operator::Sum | Operator::Max | Operator::Min | Operator::Custom(_));
    let has_witness = hypergraph
        .ordering
        .iter()
        .any(|step| matches!(step.1, Operator::ArgMax | Operator::ArgMin));
    if !adds || has_witness || !core.iter().all(is_outermost) {
        return None;
    }
    let parts =
        core.iter().map(|&heavy| part(query, hypergraph, &core, heavy)).collect::<Option<_>>()?;
    Some(Split { core, parts, operator })
}

fn part(
    query: &Query,
    hypergraph: &ajar_plan::Query,
    core: &[Attribute],
    heavy: Attribute,
) -> Option<Part> {
    let (mut query, mut hypergraph) = (query.clone(), hypergraph.clone());
    for &attribute in core {
        query
            .items
            .push(Item::Domain { attribute, values: syn::Expr::Verbatim(Default::default()) });
        hypergraph.edges.push(Edge { attributes: vec![attribute], covers: true, rows: None });
    }
    if let Some(columns) = query.columns.as_mut().filter(|columns| !columns.is_empty()) {
        columns.retain(|&column| column != heavy);
        columns.insert(0, heavy);
        hypergraph.ordering.retain(|step| step.0 != heavy);
    }
    let settings =
        Settings { candidates: CANDIDATES / 4, root: Some(heavy), ..Settings::default() };
    let plan = ajar_plan::plan(&hypergraph, &settings).ok()?;
    let is_linear = |tree: &&Tree| {
        let in_core = |node: &&ajar_plan::Node| {
            node.attribute.is_some_and(|at| at != heavy && core.contains(&at))
        };
        tree.nodes
            .iter()
            .filter(in_core)
            .all(|node| node.key.contains(&heavy) && node.key.len() <= 2)
    };
    let (_, program) = lower::ranked(&query, &hypergraph, plan.trees.iter().filter(is_linear))
        .into_iter()
        .next()?;
    Some(Part { query, program })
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
