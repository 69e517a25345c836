//! Sorts a query's items into tables, tests, weights and `let`s.

use super::formula::{Function, Test, conditions};
use super::hoist::as_range;
use super::lowering::Lowering;
use super::names;
use super::recipe::{Rows, Table, Work};
use crate::check::{Argument, Atom, Atoms, Form, Item, Mode, Query, Term, is_product};
use crate::sorting::Arrange;
use crate::syntax::tokens::text;
use ajar_plan::{Attribute, MAX_EDGES};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Expr;
use syn::spanned::Spanned;

/// The attributes that stand alone as terms in all of `members`.
fn whole_terms(members: &[Atom<Argument>]) -> Vec<Attribute> {
    let is_term = |at: &Attribute, atom: &Atom<Argument>| {
        atom.terms
            .iter()
            .any(|it| matches!(it, Argument::Plain(Term::Attribute(own, _)) if own == at))
    };
    let attributes = members[0].attributes().into_iter();
    attributes.filter(|at| members.iter().all(|atom| is_term(at, atom))).collect()
}

impl<'a> Lowering<'a> {
    pub fn new(query: &'a Query, mode: Mode) -> Self {
        let (aggregated, tables, weights, lets, others, nodes, functions) = Default::default();
        let (projects, has_projected, may_do_better) = Default::default();
        let mut lowering = Self {
            query,
            mode,
            attributes: query.attributes.clone(),
            ordering: query.options.order.clone().unwrap_or_else(|| query.ordering.clone()),
            tests: conditions(query),
            aggregated,
            tables,
            weights,
            lookups: Vec::new(),
            lets,
            others,
            nodes,
            functions,
            projects,
            has_projected,
            may_do_better,
        };
        query.items.iter().enumerate().for_each(|(index, item)| lowering.item(index, item));
        // These bind only what nothing else does, so they wait for the others.
        let turn = |form: &Form| match form {
            Form::Values { values, .. } if as_range(values).is_some() => 2,
            Form::Atoms(atoms) if atoms.members.iter().any(|atom| atom.plain().is_none()) => 1,
            _ => 0,
        };
        let mut forms = Vec::from_iter(query.forms.iter().enumerate());
        forms.arrange_by_key(|(_, form)| turn(form));
        forms.into_iter().for_each(|(index, form)| lowering.form(index, form));
        if lowering.lets.iter().any(|it| it.formula.attributes.is_empty()) {
            let (attributes, name) = (Vec::new(), "one row".to_owned());
            let one = Table { rows: Rows::One, attributes, name, is_annotated: false };
            lowering.tables.insert(0, Some(one));
        }
        lowering
    }

    fn item(&mut self, index: usize, item: &Item) {
        match item {
            Item::Atom(atom) if atom.negated => self.others.push(item.clone()),
            Item::Atom(atom) => {
                let is_annotated = !self.has_quantified(&item.attributes());
                self.tables.push(Some(Table::of(atom.clone(), is_annotated)));
            }
            Item::Domain { attribute, values } => {
                if self.operator(*attribute).is_some_and(is_product) {
                    self.others.push(item.clone());
                }
                self.set(*attribute, values.to_token_stream(), values.span());
            }
            Item::Weight(_) => {
                let weight = self.call(Function::Weight { item: index });
                self.weights.push(weight);
            }
            Item::Filter(filter) => {
                let parts = 0..self.query.parts(filter).len();
                self.functions.extend(parts.map(|part| Function::Condition { item: index, part }));
            }
            Item::Comparison(_) => {}
        }
    }

    /// Adds the table of a domain, which has been collected into a `Set`.
    fn set(&mut self, attribute: Attribute, relation: TokenStream, span: Span) {
        let (name, source) = ("domain".to_owned(), MAX_EDGES + self.tables.len());
        let terms = vec![Term::Attribute(attribute, span)];
        let atom = Atom { relation, name, source, terms, negated: false, span };
        self.tables.push(Some(Table::of(atom, false)));
    }

    fn form(&mut self, index: usize, form: &Form) {
        let table = |rows, attribute, name| Table {
            rows,
            attributes: vec![attribute],
            name: text(name),
            is_annotated: false,
        };
        match *form {
            Form::Rows { attribute, ref rows } => {
                let table = table(Rows::Slice(index), attribute, rows);
                let has_domain = |item: &Item| matches!(item, Item::Domain { attribute: own, .. } if *own == attribute);
                if self.operator(attribute).is_some_and(is_product)
                    && !self.others.iter().any(has_domain)
                {
                    let values = Expr::Verbatim(self.atom(&table).relation);
                    self.others.push(Item::Domain { attribute, values });
                }
                self.tables.push(Some(table));
            }
            Form::Values { attribute, ref values } if as_range(values).is_none() => {
                let set = names::given(index);
                self.set(attribute, quote!(*#set), values.span());
            }
            // Where something else binds the attribute, the range stays a test.
            Form::Values { attribute, ref values } => {
                if !self.is_held(attribute) && self.lets.iter().all(|it| it.attribute != attribute)
                {
                    self.tests.retain(|test| test.edge != Some(self.query.items.len() + index));
                    self.tables.push(Some(table(Rows::Range(index), attribute, values)));
                }
            }
            Form::Let { attribute, .. } => {
                let formula = self.call(Function::Let { form: index });
                self.define(attribute, formula);
            }
            Form::Atoms(ref atoms) => self.atoms(index, atoms),
        }
    }

    fn atoms(&mut self, form: usize, atoms: &Atoms) {
        let (members, attributes) = (&atoms.members[..], atoms.members[0].attributes());
        let is_annotated =
            !(members[0].negated || atoms.name.is_some() || self.has_quantified(&attributes));
        let may_bind = !members[0].negated && atoms.default.is_none();
        let plain: Option<Vec<_>> = members.iter().map(Atom::plain).collect();
        let bound = if may_bind { whole_terms(members) } else { Vec::new() };
        // A derivative is traced back to the rows of a union through their lookup.
        let is_traced = members.iter().any(|atom| self.query.options.backward.differentiates(atom));
        let table = match (plain, members) {
            (Some(plain), _) if may_bind && !is_traced => {
                Some(self.union(plain, &attributes, atoms, is_annotated))
            }
            _ if bound.is_empty() || self.host(&attributes).is_some() => None,
            (_, [only]) => {
                let atom = self.with_term_attributes(form, only);
                Some(self.union(vec![atom], &attributes, atoms, is_annotated))
            }
            _ => {
                let candidates = self.candidates(members, &bound);
                self.tables.push(Some(candidates));
                None
            }
        };
        match table {
            Some(table) => self.tables.push(Some(table)),
            None => self.look_up(form, atoms, is_annotated),
        }
    }

    fn look_up(&mut self, form: usize, atoms: &Atoms, is_annotated: bool) {
        let (lookup, runtime) = (self.call(Function::Lookup { form }), names::runtime());
        if atoms.default.is_none() {
            let verdict = if atoms.members[0].negated { quote!(is_none) } else { quote!(is_some) };
            self.tests.push(Test::new(lookup.clone().map(|found| quote!(#found.#verdict()))));
        }
        if is_annotated {
            self.lookups.extend(
                self.query.options.backward.gradient.as_ref().map(|_| (self.weights.len(), form)),
            );
            self.weights.push(lookup.map(|found| quote!(#runtime::or_zero(#found))));
        }
    }

    /// One atom stays as it is. Several are put into the order of `columns` and added.
    fn union(
        &mut self,
        members: Vec<Atom>,
        columns: &[Attribute],
        atoms: &Atoms,
        is_annotated: bool,
    ) -> Table {
        let is_alone = members.len() == 1;
        let mut tables = Vec::new();
        for atom in members {
            let mut table = Table::of(atom, is_annotated || atoms.name.is_some());
            if !is_annotated {
                table = self.keys(&table);
            }
            tables.push(if is_alone { table } else { self.arranged(table, columns) });
        }
        self.add(tables)
    }

    fn add(&mut self, tables: Vec<Table>) -> Table {
        let sum = tables.into_iter().reduce(|left, right| {
            let relations = [&left, &right].map(|table| self.atom(table).relation);
            let mut node = left.node(Work::Union(relations), !left.is_annotated);
            node.name = format!("{} + {}", left.name, right.name);
            self.derive(node)
        });
        sum.expect("a union has an atom")
    }

    /// The atom with a new attribute for each computed term, so that it can bind its other ones.
    fn with_term_attributes(&mut self, form: usize, atom: &Atom<Argument>) -> Atom {
        let term = |(column, argument): (usize, &Argument)| {
            if let Argument::Plain(term) = argument {
                return term.clone();
            }
            let (helpers, own) = (names::helpers(), names::column(form, 0, column));
            let code = self.call(Function::Term { form, member: 0, column });
            let attribute = self.determined_attribute("Term", &[&code.attributes]);
            self.define(attribute, code.map(|code| quote!(#helpers::key_of(#own, #code))));
            Term::Attribute(attribute, atom.span)
        };
        atom.with_terms(atom.terms.iter().enumerate().map(term).collect())
    }

    /// The values of `bound` in any row of a union with computed terms.
    fn candidates(&mut self, members: &[Atom<Argument>], bound: &[Attribute]) -> Table {
        let mut tables = Vec::new();
        for atom in members {
            let term = |argument: &Argument| match argument {
                Argument::Plain(term) => term.clone(),
                _ => Term::Attribute(self.new_attribute("Term"), atom.span),
            };
            let table = Table::of(atom.with_terms(atom.terms.iter().map(term).collect()), true);
            let keys = self.keys(&table);
            tables.push(self.arranged(keys, bound));
        }
        self.add(tables)
    }
}
