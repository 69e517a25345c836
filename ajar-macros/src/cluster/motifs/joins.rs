//! Writes a join of a rewritten form back as a query over tables, and plans its rounds.

use super::Emitter;
use crate::algebra::{Contraction, Factor, Kind, Select, Source};
use crate::check::{Atom, Comparator, Comparison, Computed, Item, Mode, Options, Query, Step};
use crate::cluster::emit::{self, Semiring};
use crate::cluster::part::Part;
use crate::cluster::prepare::{listing, table_of};
use crate::cluster::{local, rounds};
use crate::emit::binding;
use ajar_plan::{Attribute, Operator};
use proc_macro2::{Ident, Span};
use quote::{ToTokens, quote};
use syn::{Expr, Result};

impl Emitter<'_> {
    /// The table of a contraction, or with `columns` of its sum over all other attributes.
    pub(super) fn join(
        &mut self,
        join: &Contraction,
        columns: Option<&[Attribute]>,
        counts: bool,
        is_ranked: bool,
    ) -> Result<Ident> {
        let (runtime, span) = (self.tables.runtime, Span::call_site());
        let attributes =
            (0..join.names.len()).map(|at| Ident::new(&format!("Node__{at}"), Span::mixed_site()));
        let summed =
            join.columns.iter().flatten().filter(|at| columns.is_some_and(|it| !it.contains(at)));
        let ordering = summed.map(|&at| (at, Operator::Sum)).chain(join.ordering.iter().copied());
        let Options { parallel, max_memory, .. } = self.query.options.clone();
        let mut part = Part::new(Query {
            attributes: attributes.collect(),
            items: Vec::new(),
            ordering: ordering
                .map(|(attribute, operator)| Step { attribute, operator, span })
                .collect(),
            // A count without columns stays on one worker, as it is a share of the next part.
            columns: columns.map(<[_]>::to_vec).or(join.columns.clone()).or(counts.then(Vec::new)),
            options: Options { parallel, max_memory, ..Options::default() },
            ..self.query.clone()
        });
        (part.is_inner, part.is_ranked, part.outermost) = (counts, is_ranked, join.outermost);
        join.factors.iter().for_each(|factor| self.add_factor(factor, &mut part));
        let plan = rounds::plan(&part, None, Mode::Evaluate)?;
        let semiring =
            if counts { quote!(#runtime::COUNTS) } else { local("semiring").into_token_stream() };
        Ok(self.tables.bind(&emit::rounds(runtime, &part, &plan, &Semiring::plain(semiring)), span))
    }

    fn add_factor(&mut self, factor: &Factor, part: &mut Part) {
        let (span, mut attributes) = (Span::call_site(), factor.attributes.clone());
        let compare = |relation| {
            Item::Comparison(Comparison {
                left: factor.attributes[0],
                relation,
                right: factor.attributes[1],
                span,
            })
        };
        let atom = match &factor.kind {
            Kind::Atom(atom) => atom,
            Kind::Compare(relation, _) => return part.query.items.push(compare(*relation)),
            Kind::Filter(item) | Kind::Weight(item) => {
                let item = self.filter(*item, &attributes, &part.query);
                return part.query.items.push(item);
            }
        };
        let (mut table, name) = match atom.source {
            Source::Node(node) => (self.nodes[node].clone(), format!("n{node}")),
            _ => self.rows_of(atom.item().expect("no degrees are split")),
        };
        match (atom.select, self.upward.clone().filter(|_| part.is_ranked)) {
            (Select::Less, Some(upward)) => table = upward,
            (Select::Greater, Some(upward)) => {
                table = upward;
                attributes.reverse();
            }
            (Select::Less, None) => part.query.items.push(compare(Comparator::Less)),
            (Select::Greater, None) => part.query.items.push(compare(Comparator::Greater)),
            (Select::Equal, _) => attributes.push(attributes[0]),
            // Only a variant for graphs without self loops selects.
            (Select::All | Select::Unequal, _) => {}
        }
        if atom.only_filters {
            table = self.tables.project(&table, attributes.len(), 0..attributes.len());
        }
        let mut read = Atom { negated: atom.negated, ..listing(None, &name, &attributes, span) };
        self.tables.select(&mut read, table);
        part.query.items.push(Item::Atom(read));
    }

    /// The keys of an atom or a domain, and their name.
    fn rows_of(&mut self, item: usize) -> (Ident, String) {
        match &self.query.items[item] {
            Item::Atom(atom) => (self.tables.open(atom, "keys"), atom.name.clone()),
            domain => (table_of(domain).expect("a domain has rows"), "in".to_owned()),
        }
    }

    /// A filter of the query, or a negated atom of one column, on other attributes.
    fn filter(&mut self, item: usize, attributes: &[Attribute], query: &Query) -> Item {
        let Item::Filter(written) = &self.query.items[item] else {
            let (table, name) = self.rows_of(item);
            let atom = listing(Some(&table), &name, attributes, Span::call_site());
            return Item::Atom(Atom { negated: true, ..atom });
        };
        let own = Vec::from_iter(attributes.iter().map(|&at| (at, query.attributes[at].clone())));
        let bindings = written
            .attributes
            .iter()
            .zip(&own)
            .map(|((_, old), (_, new))| binding(old, &quote!(#new)));
        let expression = &written.expression;
        Item::Filter(Computed::new(Expr::Verbatim(quote!({ #(#bindings)* #expression })), own))
    }
}
