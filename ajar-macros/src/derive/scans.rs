//! Gives a scan all that its tables determine: tests, `let`s, weights, and the innermost steps.

use super::equalities::Class;
use super::formula::{Formula, Function, Reading, Test};
use super::lets::Closure;
use super::lowering::{Lowering, TableId};
use super::names;
use super::recipe::{Inputs, Node, Rows, Scan, ScanSide, ScanTest, Table, Work};
use crate::check::conditions::is_simple;
use crate::check::{MAX_COLUMNS, Mode, is_quantifier};
use crate::errors::listed;
use crate::sorting::Arrange;
use ajar_plan::{Attribute, Edge, Operator};
use quote::quote;

/// Some of a scan's tables, by their places in it, and what they determine.
struct Scope {
    tables: Vec<(usize, Vec<Attribute>)>,
    closure: Closure,
}

impl Lowering<'_> {
    /// Replaces the tables of `group`, which `classes` may link, by the relation of their scan.
    pub fn scan(&mut self, group: &[TableId], classes: &[Class]) -> syn::Result<()> {
        let written: Vec<_> = group.iter().filter_map(|&id| self.tables[id].take()).collect();
        let numbered = written.iter().map(|table| table.attributes.clone()).enumerate();
        let whole = self.scope(numbered.clone().collect());
        let own: Vec<_> = numbered.map(|table| self.scope(vec![table])).collect();
        let mut attributes = whole.closure.attributes.clone();
        attributes.retain(|attribute| !self.aggregated.contains(attribute));
        // What has a quantified attribute must be a `Set`, so annotations are then left to the loops.
        // So they are for a backward pass, which has to see each factor and each attribute.
        let is_backward = self.query.options.backward.option().is_some();
        let only_filters = is_backward || self.has_quantified(&attributes);
        let mut tables = Vec::new();
        for table in written {
            self.tables.extend((only_filters && table.is_annotated).then(|| Some(table.clone())));
            let is_annotated = table.is_annotated && !only_filters;
            let columns = table.attributes.clone();
            let is_atom = matches!(table.rows, Rows::Atom(_));
            tables.push(Table {
                is_annotated,
                ..if is_atom { self.arranged(table, &columns) } else { table }
            });
        }
        let classes =
            Vec::from_iter(classes.iter().filter(|class| group.contains(&class.sides[0].0)));
        let (tests, sides) =
            (self.scan_tests(&whole, &own, &classes), self.sides(group, &own, &classes));
        let is_taken = |weight: &mut Formula| !only_filters && weight.is_within(&attributes);
        let weights: Vec<_> = self.weights.extract_if(.., is_taken).collect();
        let is_annotated = !weights.is_empty() || tables.iter().any(|table| table.is_annotated);
        let (operator, aggregated) = if is_backward {
            (Operator::Sum, Vec::new())
        } else {
            self.aggregate(&attributes, is_annotated)
        };
        let mut columns = attributes;
        columns.retain(|column| !aggregated.contains(column));
        let outputs = self.query.columns.as_deref().unwrap_or_default();
        let step = |column: Attribute| self.ordering.iter().position(|it| it.attribute == column);
        columns
            .arrange_by_key(|&column| (step(column), outputs.iter().position(|&it| it == column)));
        self.check_columns(&columns)?;

        let weighed = Vec::from_iter(weights.iter().flat_map(|weight| weight.attributes.clone()));
        let [key_inputs, weight_inputs] =
            [&columns, &weighed].map(|reads| self.inputs(&whole, reads));
        let spans_both = |reads: &[Attribute]| self.inputs(&whole, reads).tables.len() == 2;
        let computed = weights.iter().chain(key_inputs.lets.iter().map(|it| &it.1));
        let must_list = tables.len() == 2 && computed.clone().any(|it| spans_both(&it.attributes));
        self.may_do_better |= !sides.is_empty() && !must_list;
        let counts =
            !aggregated.is_empty() && matches!(operator, Operator::Sum | Operator::Custom(_));
        let (name, is_set) = (
            Vec::from_iter(tables.iter().map(|it| &it.name[..])).join(" ⋈ "),
            !is_annotated && !counts,
        );
        let scan =
            Scan { tables, tests, sides, key_inputs, weight_inputs, weights, aggregated, operator };
        let table = self.derive(Node { work: Work::Scan(scan), name, columns, is_set });
        self.tables.push(Some(table));
        Ok(())
    }

    pub fn check_columns(&self, columns: &[Attribute]) -> syn::Result<()> {
        if columns.len() <= MAX_COLUMNS || self.mode == Mode::Explain {
            return Ok(());
        }
        let message = format!(
            "one step of this query must keep {} attributes ({}), and a relation may have \
             {MAX_COLUMNS} columns: compute several of them as one tuple, in one `let`",
            columns.len(),
            listed(columns.iter().map(|&column| &self.attributes[column]))
        );
        Err(syn::Error::new(self.attributes[columns[MAX_COLUMNS]].span(), message))
    }

    fn scope(&self, tables: Vec<(usize, Vec<Attribute>)>) -> Scope {
        let closure = self.closure(&Vec::from_iter(tables.iter().flat_map(|it| it.1.clone())));
        Scope { tables, closure }
    }

    /// The tables and `let`s of `scope` that give the attributes in `reads`.
    fn inputs(&self, scope: &Scope, reads: &[Attribute]) -> Inputs {
        let (mut attributes, mut lets) = (reads.to_vec(), Vec::new());
        for own in scope.closure.defining.iter().rev().map(|&it| &self.lets[it]) {
            if attributes.contains(&own.attribute) {
                attributes.extend(&own.formula.attributes);
                lets.insert(0, (own.attribute, own.formula.clone()));
            }
        }
        let read = scope.tables.iter().filter(|it| it.1.iter().any(|at| attributes.contains(at)));
        let mut tables = Vec::from_iter(read.map(|it| it.0));
        tables.extend(tables.is_empty().then_some(scope.tables[0].0));
        Inputs { tables, attributes, lets }
    }

    /// Each test runs on each table that determines it, or else on their join. Earlier scans may
    /// have applied it already, but it guards this one's expressions too.
    fn scan_tests(&mut self, whole: &Scope, own: &[Scope], classes: &[&Class]) -> Vec<ScanTest> {
        let mut placed: Vec<(&Scope, Test, bool)> = Vec::new();
        for test in
            self.tests.iter_mut().filter(|it| it.formula.is_within(&whole.closure.attributes))
        {
            test.is_applied = true;
            let mut scopes = Vec::from_iter(
                own.iter().filter(|it| test.formula.is_within(&it.closure.attributes)),
            );
            scopes.extend(scopes.is_empty().then_some(whole));
            placed.extend(scopes.into_iter().map(|scope| (scope, test.clone(), false)));
        }
        let is_local =
            |number: &usize| own.iter().any(|scope| scope.closure.testing.contains(number));
        let shared = whole.closure.testing.iter().filter(|it| !is_local(it)).map(|it| (whole, it));
        let local =
            own.iter().flat_map(|scope| scope.closure.testing.iter().map(move |it| (scope, it)));
        placed.extend(
            local.chain(shared).map(|(scope, &number)| (scope, self.agreement(number), true)),
        );
        for &number in whole.closure.defining.iter().chain(&whole.closure.testing) {
            self.lets[number].is_applied = true;
        }
        let mut tests = Vec::new();
        for (scope, test, is_let) in placed.into_iter().filter(|it| !it.1.parts.is_empty()) {
            let Test { formula, mut parts, is_simple, edge, .. } = test;
            let class =
                classes.iter().position(|it| edge.is_some_and(|item| it.items.contains(&item)));
            // The guards of an equality have run on its tables.
            parts.drain(..if class.is_some() { parts.len() - 1 } else { 0 });
            // The guards of a `let` need only earlier ones.
            let needs = |&it: &usize| formula.attributes.contains(&self.lets[it].attribute);
            let last_let = scope.closure.defining.iter().rposition(needs);
            let (inputs, is_guarded) =
                (self.inputs(scope, &formula.attributes), last_let.is_some() || is_let);
            let test = ScanTest { inputs, parts, text: formula.text, is_simple, is_guarded, class };
            tests.push(((class.is_none(), last_let, is_let), test));
        }
        tests.arrange_by_key(|(turn, _)| *turn);
        tests.into_iter().map(|(_, test)| test).collect()
    }

    /// The test that a `let` gives the value that its attribute has from elsewhere.
    fn agreement(&self, number: usize) -> Test {
        let (own, helpers) = (&self.lets[number], names::helpers());
        let known = names::value(own.attribute);
        let mut formula =
            own.formula.clone().map(|computed| quote!(#helpers::agrees(#computed, &#known)));
        formula.attributes.push(own.attribute);
        formula.text = format!("{} == {}", self.attributes[own.attribute], formula.text);
        Test::new(formula)
    }

    fn sides(&mut self, group: &[TableId], own: &[Scope], classes: &[&Class]) -> Vec<ScanSide> {
        let mut sides = Vec::new();
        for (class, members) in classes.iter().enumerate() {
            for &(table, side) in &members.sides {
                let scope = &own[group.partition_point(|&other| other < table)];
                let reads = self.call(Function::Side(side, Reading::Digest)).attributes;
                let (inputs, value) =
                    (self.inputs(scope, &reads), &side.comparison(self.query).1[side.side]);
                let is_simple = is_simple(&value.expression)
                    && value.names.is_empty()
                    && inputs.lets.is_empty();
                sides.push(ScanSide { inputs, side, class, is_simple });
            }
        }
        sides
    }

    /// Takes the steps that a scan with these attributes can do: those with its innermost operator,
    /// over attributes that nothing else has, and that an equivalent ordering has last.
    fn aggregate(
        &mut self,
        attributes: &[Attribute],
        is_annotated: bool,
    ) -> (Operator, Vec<Attribute>) {
        use Operator::{Custom, Exists, Max, Min, Product, Sum};
        let own = self.ordering.iter().rev().filter(|step| attributes.contains(&step.attribute));
        // Other factors may be negative, and only the loops check for that.
        let is_only_factor = self.weights.is_empty()
            && self.live_tables().all(|(_, table)| !table.is_annotated)
            && self.ordering.iter().all(|step| step.operator != Product);
        let operator = match own.clone().next().map(|step| step.operator) {
            Some(operator @ (Max | Min)) if is_only_factor || !is_annotated => operator,
            Some(operator @ (Sum | Custom(_) | Exists)) => operator,
            _ => return (Sum, Vec::new()),
        };
        let (hypergraph, mut aggregated) = (self.hypergraph(attributes), Vec::new());
        let is_private = |attribute| self.edges().all(|edge| !edge.contains(&attribute));
        for step in own.filter(|step| step.operator == operator && is_private(step.attribute)) {
            aggregated.push(step.attribute);
            let mut order = hypergraph.ordering.clone();
            order.arrange_by_key(|(attribute, own)| {
                (is_quantifier(*own), aggregated.contains(attribute))
            });
            if !ajar_plan::equivalent(&hypergraph, &Vec::from_iter(order.iter().map(|it| it.0))) {
                aggregated.pop();
            }
        }
        aggregated.reverse();
        self.ordering.retain(|step| !aggregated.contains(&step.attribute));
        self.aggregated.extend(&aggregated);
        (if aggregated.is_empty() { Sum } else { operator }, aggregated)
    }

    /// What is left of the query, with one edge for the scan that is being made.
    fn hypergraph(&self, scanned: &[Attribute]) -> ajar_plan::Query {
        let mut edges = Vec::from_iter(self.edges().chain([scanned.to_vec()]));
        let unused =
            (0..self.attributes.len()).filter(|at| edges.iter().all(|edge| !edge.contains(at)));
        edges.push(unused.collect());
        let edge = |attributes: Vec<Attribute>| Edge { attributes, covers: true, rows: None };
        ajar_plan::Query {
            attribute_count: self.attributes.len(),
            edges: edges.into_iter().map(edge).collect(),
            ordering: self.ordering.iter().map(|step| (step.attribute, step.operator)).collect(),
            values: Vec::new(),
        }
    }
}
