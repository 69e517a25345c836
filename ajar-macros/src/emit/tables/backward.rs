//! Emits the backward pass as further steps for the table kernels.
//!
//! The runtime computes the tree's own messages as it does for any query. Every other node of the
//! pass's graph becomes a step, except the projections of guards, which it makes when it needs them.

use super::{Tables, list, place};
use crate::algebra::{Contraction, Factor, NodeId, last_reads};
use crate::emit::backward::{Found, Gradients};
use crate::emit::names::local;
use crate::rewrite::{BackwardPass, Cut, backward};
use crate::sorting::Arrange;
use ajar_plan::Operator;
use proc_macro2::TokenStream;
use quote::quote;

/// The runtime numbers its tables: the atoms, the tree's messages, and then the steps' results.
struct Numbering<'a> {
    /// For each node of the graph, its table. A projection has that of its source.
    tables: Vec<usize>,
    steps: Vec<&'a Contraction>,
}

impl<'a> Numbering<'a> {
    fn new(pass: &'a BackwardPass, atoms: usize) -> Self {
        let first_step = atoms + pass.messages.len();
        let mut numbering = Self { tables: Vec::new(), steps: Vec::new() };
        for (id, join) in pass.graph.nodes.iter().filter_map(|node| node.contraction()).enumerate()
        {
            let table = if let Some(node) = pass.messages.iter().position(|&other| other == id) {
                atoms + node
            } else if join.ordering.iter().any(|step| step.1 == Operator::Exists) {
                numbering.table(&join.factors[0])
            } else {
                numbering.steps.push(join);
                first_step + numbering.steps.len() - 1
            };
            numbering.tables.push(table);
        }
        numbering
    }

    fn table(&self, factor: &Factor) -> usize {
        factor.node().map(|node| self.tables[node]).or(factor.item()).expect("an atom or a message")
    }

    /// For each step, the tables that no later step reads.
    fn last_reads(&self) -> Vec<Vec<usize>> {
        let reads = |join: &&Contraction| join.factors.iter().map(|it| self.table(it)).collect();
        last_reads(self.steps.iter().map(reads).collect())
    }
}

impl Tables<'_> {
    pub(super) fn backward(&self, runtime: &TokenStream) -> Found {
        let (query, call, network) = (self.query, self.call(runtime), self.network());
        let (options, aggregations) = (&query.options.backward, self.aggregations(runtime));
        let [bags, evaluation, best] = ["bags", "evaluation", "best"].map(local);
        let classes = quote!(#evaluation.classify(#aggregations));
        if !options.sends_messages() {
            let count = query.columns.iter().flatten().count();
            let statements =
                quote!(let #evaluation = #call; let #best = #evaluation.assignment::<#count>()?;);
            return Found { definitions: network, statements, classes };
        }
        let pass = backward(&self.messages, query, Cut::EachAttribute);
        let numbering = Numbering::new(&pass, query.items.len());
        let steps = numbering.steps.iter().zip(numbering.last_reads());
        let steps = steps.map(|(join, spent)| self.step(join, &numbering, spent));
        let table = |node: &NodeId| numbering.tables[*node];
        let vectors = list(pass.marginals.iter().map(table));
        let tries = list(pass.derivatives.iter().map(|(_, node)| table(node)));
        let definitions = quote! {
            #network
            pub static BACKWARD: tables::Backward =
                tables::Backward { steps: &[#(#steps),*], marginals: #vectors, derivatives: #tries };
        };
        let [total, marginals, derivatives] = ["total", "marginals", "derivatives"].map(local);
        let gradients = pass.derivatives.iter().enumerate().map(|(number, &(item, _))| {
            let attributes = query.items[item].attributes();
            let axes = self.descending(&attributes);
            let level = |&at: &usize| axes.partition_point(|&axis| axis > self.axes[at]);
            let levels = Vec::from_iter(attributes.iter().map(level));
            Gradients::new(runtime, query).add(item, &quote!(&#derivatives[#number]), &levels)
        });
        let statements = quote! {
            let #evaluation = #call;
            let (#total, mut #marginals, #derivatives) = #evaluation.backward(&#bags::BACKWARD)?;
            #(#gradients)*
        };
        Found { definitions, statements, classes }
    }

    fn step(
        &self,
        join: &Contraction,
        numbering: &Numbering<'_>,
        spent: Vec<usize>,
    ) -> TokenStream {
        let key: Vec<_> = join.columns.iter().flatten().map(|&own| join.names[own]).collect();
        let [factors, guards] = [false, true].map(|filters| {
            let is_listed = |it: &&Factor| it.atom().is_some_and(|it| it.only_filters == filters);
            list(join.factors.iter().filter(is_listed).map(|factor| numbering.table(factor)))
        });
        let mut bag = join.names.clone();
        bag.arrange();
        let place = place(self.query, &bag, join.factors.iter().filter_map(Factor::item));
        let [bag, key, spent] = [self.descending(&bag), self.descending(&key), spent].map(list);
        quote! {
            tables::Step {
                bag: #bag, key: #key, factors: #factors, guards: #guards, spent: #spent, place: #place,
            }
        }
    }
}
