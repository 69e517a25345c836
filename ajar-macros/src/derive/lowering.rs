//! What is left of a query while nodes take over its items.

use super::equalities::Class;
use super::formula::{Formula, Function, Test};
use super::names;
use super::recipe::{Node, Recipe, Rows, Table, Work};
use crate::check::{Atom, Item, Mode, Query, Step, Term, is_quantifier};
use ajar_plan::{Attribute, MAX_EDGES, Operator};
use proc_macro2::{Ident, Span};
use quote::quote;
use std::collections::BTreeSet;

pub type TableId = usize;

#[derive(Clone)]
pub struct Let {
    pub attribute: Attribute,
    /// It gives an `Option`.
    pub formula: Formula,
    /// Whether some scan has computed it.
    pub is_applied: bool,
}

#[derive(Clone)]
pub struct Lowering<'a> {
    pub query: &'a Query,
    pub mode: Mode,
    pub attributes: Vec<Ident>,
    /// The steps that are left.
    pub ordering: Vec<Step>,
    /// The attributes that scans have aggregated.
    pub aggregated: Vec<Attribute>,
    /// `None` once a scan has taken it.
    pub tables: Vec<Option<Table>>,
    pub tests: Vec<Test>,
    pub weights: Vec<Formula>,
    /// For a gradient, the places in `weights` that look up the atoms of a form, with that form.
    pub lookups: Vec<(usize, usize)>,
    pub lets: Vec<Let>,
    /// Items that only the loops can apply: negated atoms, and the domains of products.
    pub others: Vec<Item>,
    pub nodes: Vec<Node>,
    pub functions: BTreeSet<Function>,
    /// Whether to compute a `let` apart from its atom, which then keeps its tries, where other atoms
    /// have its attributes too.
    pub projects: bool,
    pub has_projected: bool,
    /// Whether some scan joins tables that loops could join with less work.
    pub may_do_better: bool,
}

impl Lowering<'_> {
    /// With `joins`, tables that `classes` link share a scan.
    pub fn finish(
        mut self,
        classes: &[Class],
        joins: bool,
        functions: &mut BTreeSet<Function>,
    ) -> syn::Result<Recipe> {
        let joined = if joins { classes } else { &[] };
        if !joins {
            classes.iter().for_each(|class| self.share_attribute(class));
        }
        let groups = self.groups(joined);
        self.limit_loops(&groups);
        for group in groups {
            if group.len() > 1 || self.wants_scan(group[0]) {
                self.scan(&group, joined)?;
            }
        }
        self.apply_lets()?;
        functions.extend(&self.functions);
        Ok(self.into_recipe())
    }

    /// Whether a table is best scanned even without a `let`. A range is, if nothing else needs its
    /// attribute, since it then need not be stored.
    fn wants_scan(&self, id: TableId) -> bool {
        let table = self.table(id);
        let is_shared =
            |edge: Vec<Attribute>| edge.len() > 1 && edge.contains(&table.attributes[0]);
        match table.rows {
            Rows::Slice(_) | Rows::One => true,
            Rows::Range(_) => {
                self.operator(table.attributes[0]).is_some() && !self.edges().any(is_shared)
            }
            Rows::Atom(_) => false,
        }
    }

    pub fn table(&self, id: TableId) -> &Table {
        self.tables[id].as_ref().expect("no scan has taken it")
    }

    pub fn live_tables(&self) -> impl Iterator<Item = (TableId, &Table)> + Clone {
        self.tables.iter().enumerate().filter_map(|(id, table)| Some((id, table.as_ref()?)))
    }

    /// Whether some table lists the attribute's values.
    pub fn is_held(&self, attribute: Attribute) -> bool {
        self.live_tables().any(|(_, table)| table.attributes.contains(&attribute))
    }

    /// The attributes of each thing that is left to apply.
    pub fn edges(&self) -> impl Iterator<Item = Vec<Attribute>> {
        let tests = self.tests.iter().filter(|test| !test.is_applied).map(|test| &test.formula);
        let lets = self.lets.iter().filter(|it| !it.is_applied);
        (self.live_tables().map(|(_, table)| table.attributes.clone()))
            .chain(tests.chain(&self.weights).map(|formula| formula.attributes.clone()))
            .chain(lets.map(|it| [&it.formula.attributes[..], &[it.attribute]].concat()))
            .chain(self.others.iter().map(Item::attributes))
    }

    pub fn operator(&self, attribute: Attribute) -> Option<Operator> {
        self.ordering.iter().find(|step| step.attribute == attribute).map(|step| step.operator)
    }

    pub fn has_quantified(&self, attributes: &[Attribute]) -> bool {
        attributes.iter().any(|&attribute| self.operator(attribute).is_some_and(is_quantifier))
    }

    pub fn call(&mut self, function: Function) -> Formula {
        self.functions.insert(function);
        function.formula(self.query)
    }

    pub fn define(&mut self, attribute: Attribute, formula: Formula) {
        self.lets.push(Let { attribute, formula, is_applied: false });
    }

    pub fn new_attribute(&mut self, kind: &str) -> Attribute {
        let number = self.attributes.len() - self.query.attributes.len() + 1;
        self.attributes.push(Ident::new(&format!("_{kind}{number}"), Span::call_site()));
        self.attributes.len() - 1
    }

    /// A new attribute that each of `sources` determines.
    ///
    /// Inside the steps of a source it has one value, so any operator gives the same. It takes
    /// that of the step before it, with which it can then change places.
    pub fn determined_attribute(&mut self, kind: &str, sources: &[&[Attribute]]) -> Attribute {
        let innermost = |source: &&[Attribute]| {
            self.ordering.iter().rposition(|it| source.contains(&it.attribute))
        };
        let after = sources.iter().map(innermost).min().flatten();
        let neighbour = self.ordering.get(after.unwrap_or(0));
        let operator = match neighbour.map(|step| step.operator) {
            Some(Operator::Exists | Operator::Forall) if after.is_some() => Operator::Exists,
            None | Some(Operator::Exists | Operator::Forall | Operator::Product) => Operator::Sum,
            Some(operator) => operator,
        };
        let span = neighbour.map_or_else(Span::call_site, |step| step.span);
        let attribute = self.new_attribute(kind);
        self.ordering.insert(after.map_or(0, |at| at + 1), Step { attribute, operator, span });
        attribute
    }

    /// The `Atom::source` of the last node's relation. The query's own atoms have lower ones.
    pub fn last_source(&self) -> usize {
        2 * MAX_EDGES + self.nodes.len()
    }

    /// Adds a node, and gives the table of its relation.
    pub fn derive(&mut self, node: Node) -> Table {
        let (relation, span) = (names::node(self.nodes.len()), Span::call_site());
        let atom = Atom {
            relation: quote!(#relation),
            name: node.name.clone(),
            source: self.last_source() + 1,
            terms: node.columns.iter().map(|&column| Term::Attribute(column, span)).collect(),
            negated: false,
            span,
        };
        let table = Table::of(atom, !node.is_set);
        self.nodes.push(node);
        table
    }

    /// The table as an atom. A range is stored for that.
    pub fn atom(&mut self, table: &Table) -> Atom {
        let work = match &table.rows {
            Rows::Atom(atom) => return atom.clone(),
            Rows::Range(form) => {
                let (runtime, range) = (names::runtime(), names::given(*form));
                Work::List(quote!(#runtime::Clone::clone(&#range)))
            }
            Rows::Slice(form) => {
                let rows = names::given(*form);
                Work::List(quote!(0..#rows.len()))
            }
            Rows::One => unreachable!("it is scanned first"),
        };
        let listed = self.derive(table.node(work, true));
        self.atom(&listed)
    }

    /// The table without its annotations.
    pub fn keys(&mut self, table: &Table) -> Table {
        let atom = self.atom(table);
        if !table.is_annotated {
            return Table::of(atom, false);
        }
        let keys = self.derive(table.node(Work::Keys(atom.relation.clone()), true));
        let Atom { relation, source, .. } = self.atom(&keys);
        Table::of(Atom { relation, source, ..atom }, false)
    }
}

impl Table {
    pub fn of(atom: Atom, is_annotated: bool) -> Self {
        let (attributes, name) = (Item::Atom(atom.clone()).attributes(), atom.name.clone());
        Self { rows: Rows::Atom(atom), attributes, name, is_annotated }
    }

    /// A node that gives a relation of the same name and attributes.
    pub fn node(&self, work: Work, is_set: bool) -> Node {
        Node { work, name: self.name.clone(), columns: self.attributes.clone(), is_set }
    }
}
