//! Sorts terms into attributes and values, and conditions into comparisons and filters.

use std::collections::BTreeMap;

use proc_macro2::Span;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{BinOp, Expr, Ident, Stmt};

use super::attributes::{Attributes, as_attribute, bare};
use super::mentions::{hygiene, mentions, unify, without_queries};
use super::ordering::{Ordering, is_quantifier};
use super::{Atom, Comparator, Comparison, Computed, Item, MAX_COLUMNS, Mode, Term};
use crate::errors::Errors;
use crate::syntax::tokens::text;
use crate::syntax::{self, Syntax, unwrapped};

struct Checker<'a> {
    attributes: &'a Attributes,
    errors: &'a mut Errors,
    /// The number of each relation that has a name, by that name and its hygiene.
    sources: BTreeMap<(String, String), usize>,
    source_count: usize,
}

pub fn check(
    syntax: &Syntax,
    attributes: &Attributes,
    ordering: &Ordering,
    mode: Mode,
    errors: &mut Errors,
) -> Vec<Item> {
    let mut checker = Checker { attributes, errors, sources: BTreeMap::new(), source_count: 0 };
    let mut items = Vec::new();
    for item in &syntax.items {
        match item {
            syntax::Item::Atom(atom) => items.push(checker.atom(atom, mode)),
            syntax::Item::Filter(condition) => items.extend(checker.filter(condition)),
            syntax::Item::Weight(factor) => items.push(checker.weight(factor, ordering)),
            syntax::Item::Distinct(names) => items.extend(checker.distinct(names)),
        }
    }
    items.extend(syntax.ordering.iter().filter_map(|step| checker.domain(step)));
    items
}

impl Checker<'_> {
    fn atom(&mut self, atom: &syntax::Atom, mode: Mode) -> Item {
        let relation = without_braces(&atom.relation);
        let name = text(relation);
        if let Some(extra) = atom.terms.get(MAX_COLUMNS).filter(|_| mode == Mode::Evaluate) {
            let message = format!(
                "a relation may have {MAX_COLUMNS} columns, and `{name}` has {} here: \
                 split it into relations that share a row number",
                atom.terms.len()
            );
            self.errors.at(extra, message);
        }
        Item::Atom(Atom {
            relation: relation.to_token_stream(),
            source: self.source(&atom.relation),
            terms: atom.terms.iter().map(|term| self.term(term)).collect(),
            negated: atom.negated,
            span: relation.span(),
            name,
        })
    }

    fn source(&mut self, relation: &Expr) -> usize {
        let fresh = self.source_count;
        let source = root(relation).map_or(fresh, |root| {
            *self.sources.entry((text(relation), hygiene(root))).or_insert(fresh)
        });
        self.source_count += usize::from(source == fresh);
        source
    }

    fn term(&mut self, term: &Expr) -> Term {
        if let Some(ident) = as_attribute(term)
            && let Some(attribute) = self.attributes.get(ident)
        {
            return Term::Attribute(attribute, ident.span());
        }
        let value = without_braces(term);
        if matches!(unwrapped(term), Expr::Infer(_)) {
            self.errors.at(
                term,
                "`_` does not say how to combine the rows that differ in this column: \
                 name an attribute here and aggregate it, with a step such as `sum X` or `exists X`",
            );
        } else if let Some(ident) = self.attribute_in(term) {
            let message = format!(
                "a term cannot compute with the attribute `{ident}`, as it is evaluated once, before \
                 the join: put a new attribute here, and relate the two with an item `if X == …`"
            );
            self.errors.at(ident, message);
        }
        Term::Value(value.clone())
    }

    /// An attribute in an expression that runs before the join. `{ A }` is the caller's `A`.
    fn attribute_in(&self, value: &Expr) -> Option<Ident> {
        if matches!(unwrapped(value), Expr::Block(_)) && bare(without_braces(value)).is_some() {
            return None;
        }
        mentions(without_queries(value.to_token_stream()))
            .into_iter()
            .find(|ident| self.attributes.get(ident).is_some())
    }

    fn domain(&mut self, step: &syntax::Step) -> Option<Item> {
        let values = step.domain.as_ref()?;
        if let Some(ident) = self.attribute_in(values) {
            let message = format!(
                "a domain cannot depend on the attribute `{ident}`, as it is evaluated once, before \
                 the join: give a fixed domain, and narrow it with an `if` item"
            );
            self.errors.at(ident, message);
        }
        let attribute = self.attributes.get(&step.attribute)?;
        Some(Item::Domain { attribute, values: without_braces(values).clone() })
    }

    fn filter(&mut self, condition: &Expr) -> Vec<Item> {
        let parts = conjuncts(condition);
        for part in &parts {
            match part {
                Expr::Assign(assignment) => {
                    self.errors.at(assignment.eq_token, "`=` assigns: write `==` to compare");
                }
                Expr::Let(binding) => self.errors.at(
                    binding.let_token,
                    "a query has no `if let`: write `if matches!(value, pattern)`",
                ),
                _ => {}
            }
        }
        // One part may guard the next, so a chain stays whole unless no part can fail.
        let comparisons: Option<Vec<Item>> =
            parts.into_iter().map(|part| self.comparison(part)).collect();
        comparisons.unwrap_or_else(|| vec![Item::Filter(self.computed(condition))])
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

    fn comparison(&self, condition: &Expr) -> Option<Item> {
        let Expr::Binary(binary) = condition else {
            return None;
        };
        let relation = match binary.op {
            BinOp::Lt(_) => Comparator::Less,
            BinOp::Le(_) => Comparator::LessOrEqual,
            BinOp::Eq(_) => Comparator::Equal,
            BinOp::Ne(_) => Comparator::NotEqual,
            BinOp::Ge(_) => Comparator::GreaterOrEqual,
            BinOp::Gt(_) => Comparator::Greater,
            _ => return None,
        };
        let side = |side: &Expr| self.attributes.get(bare(unwrapped(side))?);
        let (left, right) = (side(&binary.left)?, side(&binary.right)?);
        (left != right)
            .then(|| Item::Comparison(Comparison { left, relation, right, span: binary.op.span() }))
    }

    fn weight(&mut self, factor: &Expr, ordering: &Ordering) -> Item {
        let computed = self.computed(factor);
        for (attribute, ident) in &computed.attributes {
            if ordering.operator(*attribute).is_some_and(is_quantifier) {
                let message = format!(
                    "`weight` cannot use `{ident}`, as `exists` and `forall` only ask whether there \
                     are matches: aggregate `{ident}` with `sum`, `max`, `min` or `prod`"
                );
                self.errors.at(ident, message);
            }
        }
        Item::Weight(computed)
    }

    fn computed(&self, expression: &Expr) -> Computed {
        // The parentheses of `weight (x * 2)` would draw a lint where the expression is emitted.
        let (expression, binders) =
            unify(without_braces(expression), |ident| self.attributes.get(ident).is_some());
        let numbered =
            binders.into_iter().filter_map(|ident| Some((self.attributes.get(&ident)?, ident)));
        Computed { expression, attributes: numbered.collect() }
    }
}

/// The operands of a chain of `&&`, from the left.
fn conjuncts(condition: &Expr) -> Vec<&Expr> {
    match unwrapped(condition) {
        Expr::Binary(binary) if matches!(binary.op, BinOp::And(_)) => {
            [conjuncts(&binary.left), conjuncts(&binary.right)].concat()
        }
        single => vec![single],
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

/// Where the first name of a variable, field or path is. Any other expression has none.
fn root(relation: &Expr) -> Option<Span> {
    match unwrapped(relation) {
        Expr::Field(field) => root(&field.base),
        Expr::Path(path) => Some(path.path.segments.first()?.ident.span()),
        _ => None,
    }
}
