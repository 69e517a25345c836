//! Takes conditions apart: `a && b` into items, and a comparison into its sides.
//!
//! A part of a chain may rely on those before it, as in `B != 0 && A / B > 1`. So each filter that
//! can fail repeats its guards. A **simple** part, which only reads and compares, needs none.

use std::collections::BTreeSet;

use ajar_plan::Attribute;
use syn::spanned::Spanned;
use syn::{BinOp, Expr, ExprBinary, ExprParen, UnOp};

use super::attributes::bare;
use super::items::Checker;
use super::mentions::mentions;
use super::{Comparator, Comparison, Computed, Item, Query};
use crate::syntax::tokens::name;
use crate::syntax::unwrapped;

impl Checker<'_> {
    pub fn filter(&mut self, condition: &Expr) -> Vec<Item> {
        let parts = conjuncts(condition);
        let mentioned: Vec<_> = parts.iter().map(|part| self.condition(part)).collect();
        let mut items = Vec::new();
        // The attributes of the parts so far that are not simple.
        let mut so_far = BTreeSet::new();
        for (at, &part) in parts.iter().enumerate() {
            if is_simple(part) {
                let comparison = self.comparison(part);
                items.push(comparison.unwrap_or_else(|| Item::Filter(self.computed(part))));
                continue;
            }
            let may_join =
                so_far.is_empty() && matches!(sides(part), Some((_, Comparator::Equal, _)));
            so_far.extend(&mentioned[at]);
            let next = (at + 1..parts.len()).find(|&next| !is_simple(parts[next]));
            // The next filter repeats this one, which only helps if it can run earlier.
            if !may_join && next.is_some_and(|next| mentioned[next].is_subset(&so_far)) {
                continue;
            }
            let guards = |&earlier: &usize| {
                let mut beyond = mentioned[earlier].difference(&so_far).peekable();
                beyond.peek().is_none()
                    || !mentioned[earlier].is_disjoint(&so_far)
                        && beyond.all(|attribute| !self.rows.contains(attribute))
            };
            let chain = (0..=at).filter(guards).map(|earlier| parts[earlier].clone());
            items.extend(chain.reduce(and).map(|chain| Item::Filter(self.computed(&chain))));
        }
        items
    }

    /// Checks one part of a chain, and gives its attributes.
    fn condition(&mut self, part: &Expr) -> BTreeSet<Attribute> {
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
        BTreeSet::from_iter(self.computed(part).mentioned())
    }

    /// In an expression a row is no key, so two rows are left to a filter.
    fn comparison(&self, condition: &Expr) -> Option<Item> {
        let Expr::Binary(ExprBinary { op, .. }) = condition else { return None };
        let (left, relation, right) = sides(condition)?;
        let side = |side| self.attributes.get(bare(side)?).filter(|it| !self.rows.contains(it));
        let (left, right) = (side(left)?, side(right)?);
        (left != right)
            .then(|| Item::Comparison(Comparison { left, relation, right, span: op.span() }))
    }
}

fn and(left: Expr, right: Expr) -> Expr {
    let paren_token = syn::token::Paren(left.span());
    let [left, right] = [left, right].map(|part| {
        let is_tight = sides(&part).is_some() || conjuncts(&part).len() > 1;
        let (attrs, expr) = (Vec::new(), Box::new(part));
        if is_tight { expr } else { Box::new(Expr::Paren(ExprParen { attrs, paren_token, expr })) }
    });
    Expr::Binary(ExprBinary { attrs: Vec::new(), left, op: BinOp::And(Default::default()), right })
}

/// The operands of a chain of `&&`, from the left.
pub fn conjuncts(condition: &Expr) -> Vec<&Expr> {
    match unwrapped(condition) {
        Expr::Binary(binary) if matches!(binary.op, BinOp::And(_)) => {
            [conjuncts(&binary.left), conjuncts(&binary.right)].concat()
        }
        single => vec![single],
    }
}

pub fn sides(condition: &Expr) -> Option<(&Expr, Comparator, &Expr)> {
    let Expr::Binary(binary) = condition else { return None };
    let comparator = match binary.op {
        BinOp::Lt(_) => Comparator::Less,
        BinOp::Le(_) => Comparator::LessOrEqual,
        BinOp::Eq(_) => Comparator::Equal,
        BinOp::Ne(_) => Comparator::NotEqual,
        BinOp::Ge(_) => Comparator::GreaterOrEqual,
        BinOp::Gt(_) => Comparator::Greater,
        _ => return None,
    };
    Some((unwrapped(&binary.left), comparator, unwrapped(&binary.right)))
}

/// Whether it only reads and compares attributes, fields, variables and literals.
pub fn is_simple(expression: &Expr) -> bool {
    match unwrapped(expression) {
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Field(field) => is_simple(&field.base),
        Expr::Reference(reference) => is_simple(&reference.expr),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => {
            matches!(*unary.expr, Expr::Lit(_))
        }
        Expr::Unary(unary) => is_simple(&unary.expr),
        whole @ Expr::Binary(binary) => {
            (sides(whole).is_some() || matches!(binary.op, BinOp::And(_) | BinOp::Or(_)))
                && is_simple(&binary.left)
                && is_simple(&binary.right)
        }
        _ => false,
    }
}

/// Whether it names a value that is kept elsewhere, and so must be cloned.
pub fn is_place(expression: &Expr) -> bool {
    match unwrapped(expression) {
        Expr::Unary(unary) => matches!(unary.op, UnOp::Deref(_)),
        other => matches!(other, Expr::Path(_) | Expr::Field(_) | Expr::Index(_)),
    }
}

impl Query {
    /// A subexpression of `whole`, with only the attributes and names that it mentions.
    pub fn piece(&self, whole: &Computed, piece: &Expr) -> Computed {
        let mentioned: BTreeSet<String> = mentions(piece).iter().map(name).collect();
        let mut own = Computed::new(piece.clone(), whole.attributes.clone());
        own.names.clone_from(&whole.names);
        own.attributes.retain(|(_, ident)| mentioned.contains(&name(ident)));
        own.names.retain(|(_, ident)| mentioned.contains(&name(ident)));
        own.with_named_attributes(&self.forms)
    }

    /// The operands of a filter's chain of `&&`.
    pub fn parts(&self, filter: &Computed) -> Vec<Computed> {
        conjuncts(&filter.expression).into_iter().map(|part| self.piece(filter, part)).collect()
    }

    /// The two sides of a part that compares.
    pub fn sides(&self, part: &Computed) -> Option<(Comparator, [Computed; 2])> {
        let (left, comparator, right) = sides(&part.expression)?;
        Some((comparator, [left, right].map(|side| self.piece(part, side))))
    }
}
