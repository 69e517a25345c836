//! Emits a junction tree as data for the runtime's table kernels, in place of loops.
//!
//! Loops cost build time for each attribute of each bag, and over a few values they spend their run
//! time starting. The kernels are compiled once for each operator, whatever the query's size.

mod backward;

use super::inputs;
use super::names::{self, local};
use crate::algebra::Messages;
use crate::check::{Item, Query, Term};
use crate::errors::listed;
use crate::planning::Planned;
use crate::sorting::Arrange;
use crate::syntax::tokens::name;
use ajar_plan::{Attribute, Operator, Tree};
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use std::cmp::Reverse;

/// Over more values than this, a loop's start no longer matters.
const SMALL_DOMAIN: u64 = 256;
/// Tables pay from this many attributes in the query, or in one bag.
const MANY_ATTRIBUTES: usize = 16;
const WIDE_BAG: usize = 6;
/// A relation that `#[rows]` puts below one row in this many cells is better walked by loops.
const SPARSE: u64 = 32;

pub struct Tables<'a> {
    query: &'a Query,
    tree: &'a Tree,
    messages: Messages<'a>,
    /// Each attribute's node, by which the runtime knows it.
    axes: Vec<usize>,
    /// Each item's node.
    homes: Vec<usize>,
    /// The distinct operators.
    operators: Vec<Operator>,
}

/// The number of keys over `attributes`, by their hints.
fn cells(query: &Query, attributes: &[Attribute]) -> u64 {
    attributes.iter().fold(1, |cells, at| cells.saturating_mul(query.options.values[at]))
}

fn suits(query: &Query, tree: &Tree) -> bool {
    use Operator::{ArgMax, ArgMin, Custom, Max, Min, Sum};
    let (count, hints) = (query.attributes.len(), &query.options);
    let is_table = |item: &Item| match item {
        Item::Atom(atom) => {
            let fills =
                |rows: &u64| rows.saturating_mul(SPARSE) >= cells(query, &item.attributes());
            !atom.negated && hints.rows.get(&atom.name).is_none_or(fills)
        }
        other => matches!(other, Item::Domain { .. }),
    };
    (0..count).all(|at| hints.values.get(&at).is_some_and(|&values| values <= SMALL_DOMAIN))
        && (count >= MANY_ATTRIBUTES || tree.nodes.iter().any(|node| node.bag().len() >= WIDE_BAG))
        && query.items.iter().all(is_table)
        && (query.ordering.iter())
            .all(|step| matches!(step.operator, Sum | Max | Min | ArgMax | ArgMin | Custom(_)))
}

fn list(numbers: impl IntoIterator<Item = usize>) -> TokenStream {
    let numbers = numbers.into_iter().map(Literal::usize_unsuffixed);
    quote!(&[#(#numbers),*])
}

impl<'a> Tables<'a> {
    /// `None` where the query is left to loops.
    pub fn new(query: &'a Query, planned: &'a Planned) -> Option<Self> {
        let tree = &planned.plan.trees[0];
        if !suits(query, tree) {
            return None;
        }
        let (mut axes, mut homes) = (vec![0; query.attributes.len()], vec![0; query.items.len()]);
        for (id, node) in tree.nodes.iter().enumerate() {
            node.attribute.iter().for_each(|&attribute| axes[attribute] = id);
            node.edges.iter().for_each(|edge| homes[edge.index] = id);
        }
        let mut operators: Vec<_> = query.ordering.iter().map(|step| step.operator).collect();
        operators.arrange();
        operators.dedup();
        let messages = Messages::new(&planned.contraction, &planned.hypergraph, tree);
        Some(Self { query, tree, messages, axes, homes, operators })
    }

    /// What `explain!` says.
    pub fn description(&self) -> String {
        let sizes = self.tree.nodes.iter().skip(1).map(|node| cells(self.query, &node.bag()));
        let (largest, total) =
            (sizes.clone().max().unwrap_or(1), sizes.fold(0, u64::saturating_add));
        format!(
            "dense tables run in place of these loops, over {total} cells by the hints and \
             {largest} in the largest bag; a bag whose tables are sparse is joined by rows"
        )
    }

    /// An expression of type `Result<_, Error>`.
    pub fn evaluation(&self, runtime: &TokenStream) -> TokenStream {
        let query = self.query;
        if query.options.backward.option().is_some() {
            return super::backward::result(runtime, query, self.backward(runtime));
        }
        let call = self.call(runtime);
        let result = match &query.columns {
            None => quote!(#runtime::or_zero(#call.total()?)),
            Some(columns) => {
                let head = super::call::head(columns.iter().copied());
                quote!(#runtime::finish(#head, &mut #call.rows()?))
            }
        };
        let body = quote!(#runtime::Ok::<_, #runtime::Error>(#result));
        inputs::bind(runtime, query, &self.network(), &body)
    }

    /// The definition of `NETWORK`.
    fn network(&self) -> TokenStream {
        let atoms = (0..self.query.items.len()).map(|item| self.atom(item).0);
        let nodes = (0..self.tree.nodes.len()).map(|id| self.node(id));
        let columns = list(self.query.columns.iter().flatten().map(|&column| self.axes[column]));
        quote! {
            pub static NETWORK: tables::Network =
                tables::Network { nodes: &[#(#nodes),*], atoms: &[#(#atoms),*], columns: #columns };
        }
    }

    fn aggregations(&self, runtime: &TokenStream) -> TokenStream {
        let aggregations = self.operators.iter().map(|&operator| {
            let marker = names::operator_marker(runtime, operator);
            match operator {
                Operator::ArgMax | Operator::ArgMin => {
                    quote!(#runtime::tables::Aggregation::choosing(#marker))
                }
                _ => quote!(#runtime::tables::Aggregation::of(#marker)),
            }
        });
        quote!(&[#(#aggregations),*])
    }

    fn call(&self, runtime: &TokenStream) -> TokenStream {
        let (bags, semiring, budget) = (local("bags"), local("semiring"), local("budget"));
        let (items, aggregations) = (0..self.query.items.len(), self.aggregations(runtime));
        let constants = items.clone().flat_map(|item| self.atom(item).1);
        let inputs = items.map(names::input);
        let threads =
            if self.query.options.parallel.is_some() { quote!(Pool) } else { quote!(One) };
        quote! {
            #runtime::tables::Call {
                network: &#bags::NETWORK,
                semiring: #semiring,
                budget: #budget,
                threads: #runtime::Threads::#threads,
                inputs: &[#(&#inputs),*],
                constants: &[#(#constants),*],
                aggregations: #aggregations,
            }
        }
    }

    /// How to read the item, and the codes of its constants.
    fn atom(&self, item: usize) -> (TokenStream, Vec<proc_macro2::Ident>) {
        let axis = |term: &Term| match term {
            Term::Attribute(attribute, _) => Some(self.axes[*attribute]),
            Term::Value(_) => None,
        };
        let axes: Vec<_> = match &self.query.items[item] {
            Item::Atom(atom) => atom.terms.iter().map(axis).collect(),
            domain => domain.attributes().into_iter().map(|at| Some(self.axes[at])).collect(),
        };
        let mut order: Vec<_> = (0..axes.len()).collect();
        order.arrange_by_key(|&column| axes[column].map(Reverse));
        let fixed = order.iter().filter(|&&column| axes[column].is_none());
        let constants = fixed.map(|&column| names::constant(item, column)).collect();
        let levels = list(order.iter().filter_map(|&column| axes[column]));
        let (order, home) = (list(order), self.homes[item]);
        (quote!(tables::Atom { order: #order, levels: #levels, home: #home }), constants)
    }

    fn node(&self, id: usize) -> TokenStream {
        let node = &self.tree.nodes[id];
        let step = self.query.ordering.iter().find(|step| Some(step.attribute) == node.attribute);
        let role = step.map_or(quote!(Keep), |step| {
            let place = self.operators.partition_point(|&other| other < step.operator);
            match step.operator {
                Operator::ArgMax | Operator::ArgMin => quote!(Choose(#place)),
                _ => quote!(Aggregate(#place)),
            }
        });
        let [atoms, children] =
            [&node.edges, &node.children].map(|factors| list(factors.iter().map(|it| it.index)));
        // Every value of a small domain is tried, so no attribute needs an atom to list them.
        let guards = self.messages.guards(id, (&node.bag(), &node.cover), &[], |_| false);
        // The root's errors are the result's.
        let named =
            if id == 0 { self.query.columns.clone().unwrap_or_default() } else { node.bag() };
        let place = place(self.query, &named, node.edges.iter().map(|edge| edge.index));
        let (bag, guards) = (list(self.descending(&node.bag())), list(guards));
        quote! {
            tables::Node {
                role: tables::Role::#role,
                bag: #bag,
                atoms: #atoms,
                children: #children,
                guards: #guards,
                place: #place,
            }
        }
    }

    fn descending(&self, attributes: &[Attribute]) -> Vec<usize> {
        let mut axes: Vec<_> = attributes.iter().map(|&attribute| self.axes[attribute]).collect();
        axes.arrange_by_key(|&axis| Reverse(axis));
        axes
    }
}

/// How an error names a bag that joins these `items`.
fn place(query: &Query, bag: &[Attribute], items: impl Iterator<Item = usize>) -> String {
    let attributes: Vec<_> = bag.iter().map(|&at| name(&query.attributes[at])).collect();
    let relations = items.filter_map(|item| match &query.items[item] {
        Item::Atom(atom) => Some(atom.name.clone()),
        _ => None,
    });
    let relations: std::collections::BTreeSet<_> = relations.collect();
    let over =
        if relations.is_empty() { String::new() } else { format!(" over {}", listed(relations)) };
    format!("the bag {{{}}}{over}", attributes.join(", "))
}
