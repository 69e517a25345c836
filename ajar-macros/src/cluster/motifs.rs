//! Runs the rewritten forms of a pattern: each join of the variant's graph is a part with rounds of
//! its own, and each sum is taken by every worker over its own rows.
//!
//! Keys are not renumbered. A ranked node reads the edges that lead to a node of higher degree, and
//! tests its other comparisons in that order. It is run once for each of its credits.

use super::emit::{self, Semiring};
use super::part::Part;
use super::prepare::{Tables, listing, projection, table_of};
use super::{local, rounds};
use crate::algebra::{Contraction, Factor, Kind, Node, Select, Source, Work};
use crate::check::{Comparator, Comparison, Computed, Item, Mode, Options, Query, Step, Term};
use crate::emit::binding;
use crate::rewrite::{Assumptions, Fact, Rule, Scope, Variant};
use crate::{loops, planning};
use ajar_plan::{Attribute, Operator};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::{Expr, Result};

/// Each join adds several local queries to the caller's build.
const MOST_JOINS: usize = 12;

pub struct Rewritten {
    /// Whether it runs, given that all relations are `Set`s.
    pub condition: TokenStream,
    /// An expression for this worker's table of the result.
    pub result: TokenStream,
    pub text: String,
}

/// In the order in which they are tried. `outer` has the tables of the query as written.
pub fn rewritten(query: &Query, outer: &Tables<'_>) -> Result<Vec<Rewritten>> {
    let mut left = MOST_JOINS;
    let fits = |variant: &Variant| {
        let joins = variant.graph.nodes.iter().map(|node| match &node.work {
            Work::Ranked { credits, .. } => credits.len().max(1),
            work => usize::from(matches!(work, Work::Contract(_))),
        });
        left.checked_sub(joins.sum()).map(|rest| left = rest).is_some()
    };
    let variants = variants(query).unwrap_or_default().into_iter().filter(fits);
    variants.map(|variant| Emitter::new(query, outer, &variant).run(&variant)).collect()
}

/// The variants that count, for an undirected graph and for any data, if one machine would rewrite
/// the query too.
fn variants(query: &Query) -> Option<Vec<Variant>> {
    let has_constants = |item: &Item| matches!(item, Item::Atom(it) if it.terms.iter().any(|term| matches!(term, Term::Value(_))));
    (query.forms.is_empty() && !query.items.iter().any(has_constants)).then_some(())?;
    let whole = Contraction::of(query);
    let counting = |symmetric| Assumptions { counts: true, symmetric };
    let undirected = Scope::of(query, &whole)?.without_self_loops().variant(counting(true));
    let general = Scope::of(query, &whole)?.without_ranks().variant(counting(false));
    undirected.as_ref().or(general.as_ref())?;
    let paying =
        loops::choose(query, &planning::plan(query, loops::CANDIDATES).ok()?).ok()?.variants;
    let uses = |rules: &[Rule], may_be_symmetric: bool| {
        paying.iter().map(|it| &it.variant).any(|it| {
            rules.iter().any(|rule| it.rules.contains(rule))
                && (may_be_symmetric || graph_of(it).is_none())
        })
    };
    let undirected = undirected.filter(|_| uses(&[Rule::Orient, Rule::Subtract], true));
    let general = general.filter(|_| uses(&[Rule::Subtract], false));
    // A rule may put one attribute for another, which only compiles if they have one type.
    let is_typed =
        |it: &Variant| !it.facts.iter().any(|it| matches!(it, Fact::SameCodes(_, false)));
    Some(undirected.into_iter().chain(general).filter(is_typed).collect())
}

/// The item of the relation that a variant takes to be symmetric.
fn graph_of(variant: &Variant) -> Option<usize> {
    variant
        .facts
        .iter()
        .find_map(|it| if let Fact::Symmetric(item) = it { Some(*item) } else { None })
}

struct Emitter<'a> {
    query: &'a Query,
    tables: Tables<'a>,
    /// The table of each node so far.
    nodes: Vec<Ident>,
    /// The graph's edges that lead to a node of higher degree.
    upward: Option<Ident>,
}

impl<'a> Emitter<'a> {
    fn new(query: &'a Query, outer: &Tables<'a>, variant: &Variant) -> Self {
        let (mut tables, run, degrees) = (Tables::inside(outer), local("run"), local("degrees"));
        let is_ranked = variant.rules.contains(&Rule::Orient);
        let upward = graph_of(variant).filter(|_| is_ranked).map(|item| {
            let Item::Atom(atom) = &query.items[item] else { unreachable!("a graph is an atom") };
            let graph = tables.open(atom, "keys");
            tables.code.extend(quote!(let #degrees = #run.degrees(&#graph)?;));
            tables.bind(&quote!(#degrees.upward(&#graph)), atom.span)
        });
        Self { query, tables, nodes: Vec::new(), upward }
    }

    fn run(mut self, variant: &Variant) -> Result<Rewritten> {
        for node in &variant.graph.nodes {
            let table = self.node(node, &variant.graph.nodes)?;
            self.nodes.push(table);
        }
        let mut result = self.nodes.pop().expect("a graph has a result");
        if self.query.columns.is_none()
            && matches!(variant.graph.nodes[self.nodes.len()].work, Work::Add(_))
        {
            self.nodes.push(result);
            let total = [Factor::reading(Source::Node(self.nodes.len() - 1), Vec::new())];
            result = self.join(&Contraction::renumbered(&total, &[], None), None, false, false)?;
        }

        let (runtime, run, semiring) = (self.tables.runtime, local("run"), local("semiring"));
        let keys = |item: &Item| match item {
            Item::Atom(crate::check::Atom { relation, negated: false, .. }) => {
                Some(quote!(&#runtime::keys(&(#relation))))
            }
            Item::Domain { .. } => table_of(item).map(|table| quote!(&#table)),
            _ => None,
        };
        let inputs = self.query.items.iter().filter_map(keys);
        let mut condition = quote!(#run.is_large(#semiring, &[#(#inputs),*])?);
        let mut text = "if the relations are sets and the input is large".to_owned();
        if let Some(Item::Atom(graph)) = graph_of(variant).map(|item| &self.query.items[item]) {
            let relation = &graph.relation;
            condition.extend(quote!(&& #run.is_undirected(&#runtime::keys(&(#relation)))?));
            text += &format!(" and {} is symmetric and has no self loops", graph.name);
        }
        let rules = Vec::from_iter(variant.rules.iter().map(|rule| rule.name())).join(", ");
        let code = &self.tables.code;
        Ok(Rewritten {
            condition,
            result: quote!({ #code #result }),
            text: format!("{text}\n  rules: {rules}"),
        })
    }

    fn node(&mut self, node: &Node, nodes: &[Node]) -> Result<Ident> {
        let (runtime, run, semiring) = (self.tables.runtime, local("run"), local("semiring"));
        let term = |table: &Ident, arity, columns: &[usize], times: i64| {
            let pick = projection(
                runtime,
                arity,
                columns.iter().copied(),
                |_, row| row,
                Span::call_site(),
            );
            quote!(#runtime::term(&#table, #times, #pick)?)
        };
        let mut terms = Vec::new();
        match &node.work {
            Work::Renumber { vector, .. } => return Ok(self.nodes[*vector].clone()),
            Work::Contract(join) => return self.join(join, None, node.counts, false),
            Work::Ranked { contraction, credits, .. } if credits.is_empty() => {
                return self.join(contraction, None, true, true);
            }
            Work::Ranked { contraction, credits, .. } => {
                for credit in credits {
                    let mut columns = credit.key.clone();
                    columns.extend(contraction.outermost.filter(|top| !credit.key.contains(top)));
                    let table = self.join(contraction, Some(&columns), true, true)?;
                    let ways: &[&[usize]] =
                        if credit.key.len() == 1 { &[&[0]] } else { &[&[0, 1], &[1, 0]] };
                    terms.extend(
                        ways.iter().map(|way| term(&table, columns.len(), way, credit.times)),
                    );
                }
            }
            Work::Add(sum) => terms.extend(sum.terms.iter().map(|it| {
                term(&self.nodes[it.node], nodes[it.node].arity(), &it.columns, it.coefficient)
            })),
        }
        let mut table = quote!(#runtime::total(&[#(#terms),*])?);
        if let (Work::Add(crate::algebra::Sum { divisor, .. }), false) = (&node.work, node.counts) {
            table = quote!(#run.divided(#semiring, &#table, #divisor)?);
        }
        Ok(self.tables.bind(&table, Span::call_site()))
    }

    /// The table of a contraction, or with `columns` of its sum over all other attributes.
    fn join(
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
        let semiring = if counts {
            quote!(#runtime::COUNTS)
        } else {
            quote::ToTokens::into_token_stream(local("semiring"))
        };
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
            (Select::Greater, Some(upward)) => (table, ()) = (upward, attributes.reverse()),
            (Select::Less, None) => part.query.items.push(compare(Comparator::Less)),
            (Select::Greater, None) => part.query.items.push(compare(Comparator::Greater)),
            (Select::Equal, _) => attributes.push(attributes[0]),
            // Only a variant for graphs without self loops selects.
            (Select::All | Select::Unequal, _) => {}
        }
        if atom.only_filters {
            table = self.tables.project(&table, attributes.len(), 0..attributes.len());
        }
        let mut read =
            crate::check::Atom { negated: atom.negated, ..listing(None, &name, &attributes, span) };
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
            return Item::Atom(crate::check::Atom { negated: true, ..atom });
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
