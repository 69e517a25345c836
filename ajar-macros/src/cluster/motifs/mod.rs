//! Runs the rewritten forms of a pattern: each join of the variant's graph is a part with rounds of
//! its own, and each sum is taken by every worker over its own rows.
//!
//! Keys are not renumbered. A ranked node reads the edges that lead to a node of higher degree, and
//! tests its other comparisons in that order. It is run once for each of its credits.

mod joins;

use super::local;
use super::prepare::{Tables, has_constants, projection, table_of};
use crate::algebra::{Contraction, Factor, Node, Source, Sum, Work};
use crate::check::{Atom, Item, Query};
use crate::rewrite::{Assumptions, Fact, Rule, Scope, Variant};
use crate::{loops, planning};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::Result;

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
            Item::Atom(Atom { relation, negated: false, .. }) => {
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
            let pick = projection(runtime, arity, columns.to_vec(), |row| row, table.span());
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
        if let (Work::Add(Sum { divisor, .. }), false) = (&node.work, node.counts) {
            table = quote!(#run.divided(#semiring, &#table, #divisor)?);
        }
        Ok(self.tables.bind(&table, Span::call_site()))
    }
}
