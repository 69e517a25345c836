//! Writes tables and tests back as plain queries, with their attributes numbered afresh.

use super::formula::{Formula, Function, Test, compare, conditions};
use super::lowering::Lowering;
use super::recipe::{Node, Recipe, Rows, Table, Work};
use crate::check::{Argument, Atom, Computed, Item, Limits, Query, Step, Term};
use ajar_plan::{Attribute, Operator};
use proc_macro2::Span;
use std::collections::BTreeSet;

/// A plain query in which no weight runs where an `if` on its attributes fails.
pub fn with_guards(query: &Query) -> Query {
    let guard = |item: &Item| match item {
        Item::Filter(filter) => Some(filter.clone()),
        Item::Comparison(comparison) => Some(compare(comparison, query).computed()),
        _ => None,
    };
    let mut guarded = query.clone();
    for item in &mut guarded.items {
        let Item::Weight(weight) = item else { continue };
        let attributes = weight.mentioned();
        let is_within = |other: &&Item| other.attributes().iter().all(|at| attributes.contains(at));
        weight.guards = query.items.iter().filter(is_within).filter_map(guard).collect();
    }
    guarded
}

impl Lowering<'_> {
    pub fn into_recipe(mut self) -> Recipe {
        let tables: Vec<_> = self.tables.iter().flatten().cloned().collect();
        let mut items: Vec<_> = tables.iter().map(|table| Item::Atom(self.atom(table))).collect();
        items.extend(
            self.tests.iter().filter(|test| !test.is_applied).map(|test| self.filter(test)),
        );
        let conditions = conditions(self.query);
        for (place, weight) in self.weights.iter().enumerate() {
            let form = self.lookups.iter().find(|it| it.0 == place).map(|it| it.1);
            let lookup = form.and_then(|form| self.lookup(form));
            let guards = conditions.iter().map(|test| &test.formula);
            let guards =
                guards.filter(|it| it.is_within(&weight.attributes)).map(Formula::computed);
            items.push(Item::Weight(Computed {
                guards: guards.collect(),
                lookup,
                ..weight.computed()
            }));
        }
        items.append(&mut self.others);
        let is_whole = |node: &Node| {
            !node.is_set && node.columns == self.query.columns.as_deref().unwrap_or_default()
        };
        let is_derived =
            |item: &Item| matches!(item, Item::Atom(it) if it.source == self.last_source());
        let ends_with_node = self.ordering.is_empty()
            && self.query.options.backward.option().is_none()
            && self.nodes.last().is_some_and(is_whole)
            && matches!(&items[..], [only] if is_derived(only));
        let mut rest = self.plain(items, self.ordering.clone(), self.query.columns.clone());
        rest.options.order = self.query.options.order.as_ref().map(|_| rest.ordering.clone());
        let Self { nodes, attributes, has_projected, may_do_better, .. } = self;
        Recipe {
            nodes,
            rest,
            ends_with_node,
            attributes,
            has_projected,
            must_list_matches: !may_do_better,
        }
    }

    /// What `Computed::lookup` has for a form. Each computed term is the call that gives its code.
    fn lookup(&self, form: usize) -> Option<(usize, Vec<Atom<Argument>>)> {
        let mut members = self.query.forms[form].atoms()?.members.clone();
        for (member, atom) in members.iter_mut().enumerate() {
            for (column, term) in atom.terms.iter_mut().enumerate() {
                let Argument::Computed(term) = term else { continue };
                *term = Function::Term { form, member, column }.formula(self.query).computed();
            }
        }
        Some((form, members))
    }

    /// The table with just `columns` as its terms. If it has other attributes, it must be a `Set`.
    pub fn arranged(&mut self, table: Table, columns: &[Attribute]) -> Table {
        let is_column =
            |(term, column): (&Term, _)| matches!(term, Term::Attribute(own, _) if own == column);
        match &table.rows {
            Rows::Atom(atom)
                if atom.terms.len() == columns.len()
                    && atom.terms.iter().zip(columns).all(is_column) =>
            {
                table
            }
            _ => self.subquery(&[table], columns, false),
        }
    }

    /// The join of `tables`, and with `is_tested` of the tests on them, projected on `columns`.
    pub fn subquery(&mut self, tables: &[Table], columns: &[Attribute], is_tested: bool) -> Table {
        let attributes = Vec::from_iter(tables.iter().flat_map(|table| table.attributes.clone()));
        let mut items: Vec<_> = tables.iter().map(|table| Item::Atom(self.atom(table))).collect();
        let applies =
            |test: &&Test| is_tested && !test.is_applied && test.formula.is_within(&attributes);
        items.extend(self.tests.iter().filter(applies).map(|test| self.filter(test)));
        let others =
            BTreeSet::from_iter(attributes.iter().copied().filter(|at| !columns.contains(at)));
        let exists =
            |attribute| Step { attribute, operator: Operator::Exists, span: Span::call_site() };
        let mut query =
            self.plain(items, others.into_iter().map(exists).collect(), Some(columns.to_vec()));
        query.options.backward = Default::default();
        let is_set = tables.iter().all(|table| !table.is_annotated);
        query.options.over = is_set.then(|| syn::parse_quote!(::core::primitive::bool));
        let name = Vec::from_iter(tables.iter().map(|table| &table.name[..])).join(" ⋈ ");
        self.derive(Node { work: Work::Query(query), name, columns: columns.to_vec(), is_set })
    }

    fn filter(&self, test: &Test) -> Item {
        let written = test.edge.and_then(|it| self.query.items.get(it));
        if let Some(item @ Item::Comparison(_)) = written {
            return item.clone();
        }
        let limits = test.limits.as_ref().map(|(target, sides)| Limits {
            target: *target,
            sides: sides.iter().map(|(comparator, side)| (*comparator, side.computed())).collect(),
            is_whole: matches!(written, Some(Item::Filter(it)) if self.query.parts(it).len() == sides.len()),
        });
        Item::Filter(Computed { limits, ..test.formula.computed() })
    }

    fn plain(
        &self,
        mut items: Vec<Item>,
        mut ordering: Vec<Step>,
        columns: Option<Vec<Attribute>>,
    ) -> Query {
        let used = Vec::from_iter(BTreeSet::from_iter(items.iter().flat_map(Item::attributes)));
        let number = |old: Attribute| used.binary_search(&old).expect("some item has it");
        items.iter_mut().for_each(|item| renumber(item, &number));
        ordering.iter_mut().for_each(|step| step.attribute = number(step.attribute));
        let mut options = self.query.options.clone();
        (options.over, options.order, options.max_width, options.max_memory) =
            (None, None, None, None);
        let hints = options.values.iter().filter(|hint| used.contains(hint.0));
        options.values = hints.map(|(&attribute, &values)| (number(attribute), values)).collect();
        Query {
            attributes: used.iter().map(|&old| self.attributes[old].clone()).collect(),
            items,
            forms: Vec::new(),
            evaluated_ranges: Default::default(),
            is_part: true,
            ordering,
            custom_operators: self.query.custom_operators.clone(),
            columns: columns.map(|columns| columns.into_iter().map(number).collect()),
            options,
        }
    }
}

fn renumber(item: &mut Item, number: &dyn Fn(Attribute) -> Attribute) {
    match item {
        Item::Atom(atom) => {
            for term in &mut atom.terms {
                let Term::Attribute(attribute, _) = term else { continue };
                *attribute = number(*attribute);
            }
        }
        Item::Comparison(it) => (it.left, it.right) = (number(it.left), number(it.right)),
        Item::Filter(computed) | Item::Weight(computed) => renumber_computed(computed, number),
        Item::Domain { attribute, .. } => *attribute = number(*attribute),
    }
}

fn renumber_computed(computed: &mut Computed, number: &dyn Fn(Attribute) -> Attribute) {
    computed.attributes.iter_mut().for_each(|(attribute, _)| *attribute = number(*attribute));
    computed.guards.iter_mut().for_each(|guard| renumber_computed(guard, number));
    if let Some(Limits { target, sides, .. }) = &mut computed.limits {
        *target = number(*target);
        sides.iter_mut().for_each(|(_, side)| renumber_computed(side, number));
    }
}
