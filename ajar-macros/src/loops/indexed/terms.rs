//! Reads a query's items as arrays with indices, and ranges.

use crate::check::{Argument, Atom, Atoms, Computed, Form, Item, Query, Term, bare};
use crate::derive::as_range;
use crate::syntax::tokens::name;
use crate::syntax::unwrapped;
use ajar_plan::Attribute;
use syn::{BinOp, Expr, ExprLit, Lit};

/// An atom. Edges number the query's items, and then its forms.
pub struct Input<'a> {
    pub edge: usize,
    /// Its place among the atoms that a `+` adds.
    pub member: usize,
    pub indices: Vec<Index<'a>>,
    pub attributes: Vec<Attribute>,
}

pub enum Index<'a> {
    Attribute(Attribute),
    Constant(&'a Expr),
    Computed(Affine<'a>),
}

/// An index that changes by a fixed amount with each step of an attribute.
pub enum Affine<'a> {
    Attribute(Attribute),
    Literal(i64),
    /// A variable, constant or field, which may be read at any time.
    Name(&'a Expr),
    Plus(Box<[Self; 2]>),
    Minus(Box<[Self; 2]>),
    /// The first mentions no attribute.
    Times(Box<[Self; 2]>),
}

/// The edge of an `in` with a range.
#[derive(Clone, Copy)]
pub struct Range(pub usize);

/// The atoms, and each attribute's range. `None` if the query has any other item.
pub fn read(query: &Query) -> Option<(Vec<Input<'_>>, Vec<Option<Range>>)> {
    let (mut inputs, mut ranges) = (Vec::new(), vec![None; query.attributes.len()]);
    let mut limit = |attribute: Attribute, values, edge| {
        as_range(values)?;
        ranges[attribute].replace(Range(edge)).is_none().then_some(())
    };
    for (edge, item) in query.items.iter().enumerate() {
        match item {
            Item::Atom(Atom { terms, negated: false, .. }) => {
                let indices = terms.iter().map(plain).collect();
                inputs.push(Input { edge, member: 0, indices, attributes: item.attributes() });
            }
            Item::Domain { attribute, values } => limit(*attribute, values, edge)?,
            _ => return None,
        }
    }
    for (edge, form) in (query.items.len()..).zip(&query.forms) {
        match form {
            Form::Atoms(Atoms { members, default: None, name: None }) => {
                for (member, atom) in members.iter().enumerate() {
                    let indices: Vec<_> = atom.terms.iter().map(index).collect::<Option<_>>()?;
                    // A constant that is no index would empty the query, and not just its own atom.
                    let has_constant = indices.iter().any(|it| matches!(it, Index::Constant(_)));
                    (!atom.negated && (!has_constant || members.len() == 1)).then_some(())?;
                    inputs.push(Input { edge, member, indices, attributes: form.attributes() });
                }
            }
            Form::Values { attribute, values } => limit(*attribute, values, edge)?,
            _ => return None,
        }
    }
    inputs.iter().all(|input| !input.indices.is_empty()).then_some((inputs, ranges))
}

fn plain(term: &Term) -> Index<'_> {
    match term {
        Term::Attribute(attribute, _) => Index::Attribute(*attribute),
        Term::Value(value) => Index::Constant(value),
    }
}

fn index(argument: &Argument) -> Option<Index<'_>> {
    match argument {
        Argument::Plain(term) => Some(plain(term)),
        Argument::Computed(term) => Affine::read(&term.expression, term).map(Index::Computed),
        Argument::Wildcard => None,
    }
}

impl<'a> Affine<'a> {
    /// `expression` is a part of `term`.
    fn read(expression: &'a Expr, term: &Computed) -> Option<Self> {
        let expression = unwrapped(expression);
        let mut attributes = term.attributes.iter();
        if let Some(own) =
            bare(expression).and_then(|own| attributes.find(|it| name(&it.1) == name(own)))
        {
            return Some(Self::Attribute(own.0));
        }
        match expression {
            Expr::Lit(ExprLit { lit: Lit::Int(number), .. }) => {
                number.base10_parse().ok().map(Self::Literal)
            }
            Expr::Path(_) => Some(Self::Name(expression)),
            Expr::Field(field) => matches!(Self::read(&field.base, term)?, Self::Name(_))
                .then_some(Self::Name(expression)),
            Expr::Binary(binary) => {
                let (left, right) =
                    (Self::read(&binary.left, term)?, Self::read(&binary.right, term)?);
                match binary.op {
                    BinOp::Add(_) => Some(Self::Plus(Box::new([left, right]))),
                    BinOp::Sub(_) => Some(Self::Minus(Box::new([left, right]))),
                    BinOp::Mul(_) if left.is_fixed() => Some(Self::Times(Box::new([left, right]))),
                    BinOp::Mul(_) if right.is_fixed() => Some(Self::Times(Box::new([right, left]))),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn is_fixed(&self) -> bool {
        match self {
            Self::Attribute(_) => false,
            Self::Literal(_) | Self::Name(_) => true,
            Self::Plus(parts) | Self::Minus(parts) | Self::Times(parts) => {
                parts.iter().all(Self::is_fixed)
            }
        }
    }
}
