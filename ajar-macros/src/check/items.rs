//! Checks each item, and sorts it among the plain items or the forms.

use std::collections::{BTreeMap, BTreeSet};

use ajar_plan::{Attribute, Operator};
use proc_macro2::Span;
use syn::{Expr, Ident, Stmt};

use super::attributes::{Attributes, capitalized, is_capitalized};
use super::bindings::in_term;
use super::mentions::{mentions, unify};
use super::ordering::{Ordering, is_quantifier};
use super::{Comparator, Comparison, Computed, Form, Item, Mode};
use crate::errors::{Errors, listed};
use crate::syntax::tokens::{name, text};
use crate::syntax::{self, Syntax, unwrapped};

pub struct Checker<'a> {
    pub attributes: &'a Attributes,
    pub ordering: &'a Ordering,
    pub mode: Mode,
    pub errors: &'a mut Errors,
    /// The number of each relation that has a name, by that name and its hygiene.
    pub sources: BTreeMap<(String, String), usize>,
    pub source_count: usize,
    pub forms: Vec<Form>,
    /// The attributes of `for` items.
    pub rows: BTreeSet<Attribute>,
    /// Each name from `as`, with its form once that is checked.
    pub names: BTreeMap<String, Option<usize>>,
    pub used_names: BTreeSet<String>,
}

pub fn check(
    syntax: &Syntax,
    attributes: &Attributes,
    ordering: &Ordering,
    mode: Mode,
    errors: &mut Errors,
) -> (Vec<Item>, Vec<Form>) {
    let (sources, source_count, forms, rows, names, used_names) = Default::default();
    let mut checker = Checker {
        attributes,
        ordering,
        mode,
        errors,
        sources,
        source_count,
        forms,
        rows,
        names,
        used_names,
    };
    checker.declare_names(syntax);
    // Atoms and rows come first, as any expression may use their names.
    let mut placed: Vec<_> = syntax.items.iter().map(|item| checker.table(item)).collect();
    for (item, place) in syntax.items.iter().zip(&mut placed) {
        match item {
            syntax::Item::Filter(condition) => *place = checker.filter(condition),
            syntax::Item::Weight(factor) => place.push(checker.weight(factor)),
            syntax::Item::Distinct(names) => *place = checker.distinct(names),
            syntax::Item::Let(ident, value) => checker.definition(ident, value),
            _ => {}
        }
    }
    placed.push(syntax.ordering.iter().filter_map(|step| checker.domain(step)).collect());
    checker.check_names_are_used();
    checker.check_cycles();
    (placed.concat(), checker.forms)
}

impl Checker<'_> {
    /// Checks an item that has rows of its own. Gives it back if it is plain.
    fn table(&mut self, item: &syntax::Item) -> Vec<Item> {
        match item {
            syntax::Item::Atom(atom) => return Vec::from_iter(self.atom(atom)),
            syntax::Item::Atoms(atoms) => self.atoms(atoms),
            syntax::Item::For(ident, rows) => self.rows(ident, rows),
            syntax::Item::In(ident, values) => {
                let values = self.domain_values(ident, values);
                let attribute = self.introduced(ident);
                self.forms.extend(attribute.map(|attribute| Form::Values { attribute, values }));
            }
            _ => {}
        }
        Vec::new()
    }

    /// The attribute that a `let`, `in` or `for` binds.
    fn introduced(&mut self, ident: &Ident) -> Option<Attribute> {
        if !is_capitalized(ident) {
            let message = format!(
                "this names an attribute, and attributes start with a capital letter: write `{}`",
                capitalized(&name(ident))
            );
            self.errors.at(ident, message);
        }
        self.attributes.get(ident)
    }

    fn rows(&mut self, ident: &Ident, rows: &Expr) {
        let rows = self.constant(
            rows,
            "the rows of a `for`",
            "collect the inner rows into one slice, and join that with `if`",
        );
        match &rows {
            Expr::Range(_) => self.errors.at(
                &rows,
                format!("`for` takes a slice: for a range, write `{ident} in {}`", text(&rows)),
            ),
            Expr::MethodCall(call) if call.method == "iter" || call.method == "into_iter" => {
                let message = format!("`for` takes a slice: remove `.{}()`", call.method);
                self.errors.at(&call.method, message);
            }
            _ => {}
        }
        let Some(attribute) = self.introduced(ident) else { return };
        if !self.rows.insert(attribute) {
            let message = format!(
                "`{ident}` already names the rows of another `for`: give these an attribute of \
                 their own, and join the two with `if`"
            );
            self.errors.at(ident, message);
        }
        self.forms.push(Form::Rows { attribute, rows });
    }

    fn definition(&mut self, ident: &Ident, value: &Expr) {
        let value = self.computed(value);
        let attribute = self.introduced(ident);
        self.forms.extend(attribute.map(|attribute| Form::Let { attribute, value }));
    }

    fn check_cycles(&mut self) {
        let mut open: Vec<(Attribute, &Computed)> = (self.forms.iter())
            .filter_map(|form| match form {
                Form::Let { attribute, value } => Some((*attribute, value)),
                _ => None,
            })
            .collect();
        // A `let` is on no cycle if it reads no open one, or if none reads it.
        loop {
            let defined: BTreeSet<_> = open.iter().map(|it| it.0).collect();
            let read: BTreeSet<_> = open.iter().flat_map(|it| it.1.mentioned()).collect();
            let before = open.len();
            open.retain(|(own, value)| {
                read.contains(own) && value.mentioned().iter().any(|at| defined.contains(at))
            });
            if open.len() == before {
                break;
            }
        }
        let Some((_, value)) = open.first() else { return };
        let names: BTreeSet<_> = open.iter().map(|it| self.attributes.name(it.0)).collect();
        let cause =
            if names.len() == 1 { "is computed from itself" } else { "depend on each other" };
        let message = format!(
            "{} {cause}: give a computed value a new name, or test an equation with `if … == …`",
            listed(names)
        );
        self.errors.at(&value.expression, message);
    }

    /// The first attribute, or name from `as`, in an expression.
    pub fn variable_in(&self, value: &Expr) -> Option<Ident> {
        in_term(value).into_iter().find(|ident| self.is_variable(ident))
    }

    fn is_variable(&self, ident: &Ident) -> bool {
        self.attributes.get(ident).is_some() || self.names.contains_key(&name(ident))
    }

    /// An expression that runs once, before the join. `what` it is and a `fix` word the error.
    pub fn constant(&mut self, value: &Expr, what: &str, fix: &str) -> Expr {
        if let Some(ident) = self.variable_in(value) {
            let message = format!(
                "{what} cannot depend on `{ident}`, which has no value before the join: {fix}"
            );
            self.errors.at(ident, message);
        }
        without_braces(value).clone()
    }

    fn domain_values(&mut self, attribute: &Ident, values: &Expr) -> Expr {
        // Under a product, an `if` that fails for one value drops the whole group.
        let fix = match self.attributes.get(attribute).and_then(|it| self.ordering.operator(it)) {
            Some(Operator::Product) => {
                "give a fixed domain, and let the other values count as one, \
                 as in `weight if B < A { f(B) } else { 1 }`"
            }
            Some(Operator::Forall) => {
                "give a fixed domain, and let the other values pass, as in `if B >= A || f(B)`"
            }
            _ => "give a fixed domain, and narrow it with an `if` item",
        };
        self.constant(values, "a domain", fix)
    }

    fn domain(&mut self, step: &syntax::Step) -> Option<Item> {
        let values = self.domain_values(&step.attribute, step.domain.as_ref()?);
        Some(Item::Domain { attribute: self.attributes.get(&step.attribute)?, values })
    }

    /// A `!=` for each pair.
    fn distinct(&mut self, names: &[Ident]) -> Vec<Item> {
        let (mut earlier, mut items) = (Vec::new(), Vec::new());
        for name in names {
            let resolved = self.attributes.resolve(name, |other| !earlier.contains(&other));
            let Some(right) = self.errors.keep(resolved) else { continue };
            if earlier.contains(&right) {
                self.errors.at(name, format!("`{name}` cannot differ from itself: list it once"));
                continue;
            }
            let (relation, span) = (Comparator::NotEqual, name.span());
            let differs = |&left| Item::Comparison(Comparison { left, relation, right, span });
            items.extend(earlier.iter().map(differs));
            earlier.push(right);
        }
        items
    }

    pub fn is_quantified(&self, attribute: Attribute) -> bool {
        self.ordering.operator(attribute).is_some_and(is_quantifier)
    }

    fn weight(&mut self, factor: &Expr) -> Item {
        let computed = self.computed(factor);
        for ident in mentions(&computed.expression) {
            let named = computed.names.iter().find(|known| name(&known.1) == name(&ident));
            let own = match named {
                Some(&(form, _)) => self.forms[form].attributes(),
                None => Vec::from_iter(self.attributes.get(&ident)),
            };
            let Some(&quantified) = own.iter().find(|&&at| self.is_quantified(at)) else {
                continue;
            };
            let message = format!(
                "`weight` cannot use `{ident}`, as `exists` and `forall` only ask whether there \
                 are matches: aggregate `{}` with `sum`, `max`, `min` or `prod`",
                self.attributes.name(quantified)
            );
            self.errors.at(ident, message);
            break;
        }
        Item::Weight(computed)
    }

    pub fn computed(&mut self, expression: &Expr) -> Computed {
        // The parentheses of `weight (x * 2)` would draw a lint where the expression is emitted.
        let (expression, binders) =
            unify(without_braces(expression), |ident| self.is_variable(ident));
        let mut computed = Computed::new(expression, Vec::new());
        self.used_names.extend(binders.iter().map(name));
        for ident in binders {
            match (self.attributes.get(&ident), self.names.get(&name(&ident))) {
                (Some(attribute), _) => computed.attributes.push((attribute, ident)),
                (_, Some(&Some(form))) => computed.names.push((form, ident)),
                _ => {
                    let message = format!(
                        "a term can use only the names of earlier atoms: \
                         put the atom with `as {ident}` before this one"
                    );
                    self.errors.at(ident, message);
                }
            }
        }
        computed.with_named_attributes(&self.forms)
    }
}

impl Computed {
    /// Adds the attributes that it mentions through names from `as`.
    #[must_use]
    pub(super) fn with_named_attributes(mut self, forms: &[Form]) -> Self {
        for attribute in self.names.iter().flat_map(|named| forms[named.0].attributes()) {
            if self.attributes.iter().all(|known| known.0 != attribute) {
                let unused = Ident::new(&format!("__ajar_named{attribute}"), Span::mixed_site());
                self.attributes.push((attribute, unused));
            }
        }
        self
    }
}

/// The expression in `{ expr }`, which the block would move.
pub fn without_braces(expression: &Expr) -> &Expr {
    match unwrapped(expression) {
        Expr::Block(block) if block.label.is_none() => match &block.block.stmts[..] {
            [Stmt::Expr(inner, None)] => without_braces(inner),
            _ => unwrapped(expression),
        },
        other => other,
    }
}
