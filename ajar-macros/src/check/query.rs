//! A well-formed query: what the front end hands to planning and emission.

use std::collections::BTreeMap;

use ajar_plan::{Attribute, Fraction, Operator};
use proc_macro2::{Span, TokenStream};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Path, Type};

use super::Form;
use crate::syntax::tokens::text;

#[derive(Clone)]
pub struct Query {
    /// Each attribute, in the order that outputs have in the result.
    pub attributes: Vec<Ident>,
    /// The plain items, then one `Item::Domain` for each step's `in`. Item `i` is the planner's edge `i`.
    pub items: Vec<Item>,
    /// The other items. `derive` turns them into plain ones, so no later stage meets any.
    pub forms: Vec<Form>,
    /// By form, the name that holds the value of a range which has been evaluated already.
    pub evaluated_ranges: BTreeMap<usize, Ident>,
    /// Whether it is a part of a larger query, which has declared the semiring and the budget, and
    /// has collected each domain into a `Set`.
    pub is_part: bool,
    /// Outermost first. After an accepted `#[order]`, still the order that the query was written in.
    pub ordering: Vec<Step>,
    /// The paths that `Operator::Custom` numbers.
    pub custom_operators: Vec<Path>,
    /// The result's columns, or `None` where the result is a bare annotation.
    pub columns: Option<Vec<Attribute>>,
    pub options: Options,
}

#[derive(Clone)]
pub struct Step {
    pub attribute: Attribute,
    pub operator: Operator,
    /// The operator as written, for errors about types.
    pub span: Span,
}

#[derive(Clone)]
pub enum Item {
    Atom(Atom),
    /// `if A < B`: two distinct bare attributes.
    Comparison(Comparison),
    Filter(Computed),
    Weight(Computed),
    Domain {
        attribute: Attribute,
        values: Expr,
    },
}

#[derive(Clone)]
pub struct Atom<T = Term> {
    /// A place or value expression; `{ expr }` arrives without its braces, so that nothing moves.
    pub relation: TokenStream,
    /// The relation as written, for messages.
    pub name: String,
    /// Equal for atoms that name one variable, field or path. Each `{ expr }` has its own.
    pub source: usize,
    pub terms: Vec<T>,
    pub negated: bool,
    pub span: Span,
}

#[allow(clippy::large_enum_variant, reason = "a query has few terms")]
#[derive(Clone)]
pub enum Term {
    Attribute(Attribute, Span),
    Value(Expr),
}

#[derive(Clone)]
pub struct Comparison {
    pub left: Attribute,
    pub relation: Comparator,
    pub right: Attribute,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Comparator {
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    GreaterOrEqual,
    Greater,
}

impl Comparator {
    /// The comparator that says the same with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Greater => Self::Less,
            Self::Equal | Self::NotEqual => self,
        }
    }

    pub fn allows_less(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::NotEqual)
    }

    pub fn allows_greater(self) -> bool {
        self.mirrored().allows_less()
    }

    /// Whether equal keys fail it.
    pub fn is_strict(self) -> bool {
        matches!(self, Self::Less | Self::NotEqual | Self::Greater)
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::GreaterOrEqual => ">=",
            Self::Greater => ">",
        }
    }
}

#[derive(Clone)]
pub struct Computed {
    pub expression: Expr,
    /// The distinct attributes that it mentions, each with the identifier that binds it there.
    pub attributes: Vec<(Attribute, Ident)>,
    /// The names from `as` that it mentions, each with the number of its form.
    pub names: Vec<(usize, Ident)>,
    /// How messages show it, if `expression` is generated.
    pub label: Option<String>,
    /// For a weight, the conditions under which alone it is evaluated.
    pub guards: Vec<Self>,
    pub limits: Option<Limits>,
    /// For a weight that looks up the atoms of a form, the number of that form and those atoms.
    pub lookup: Option<(usize, Vec<Atom<super::Argument>>)>,
}

/// What a filter implies about one of its attributes, so that a loop can skip the other keys.
#[derive(Clone)]
pub struct Limits {
    pub target: Attribute,
    /// How the target compares with each value, which is an `Option<Ordinal>` of the runtime.
    pub sides: Vec<(Comparator, Computed)>,
    /// True if the filter consists of nothing but these comparisons.
    pub is_whole: bool,
}

impl Computed {
    pub fn new(expression: Expr, attributes: Vec<(Attribute, Ident)>) -> Self {
        let (names, label, guards, limits) = Default::default();
        Self { expression, attributes, names, label, guards, limits, lookup: None }
    }

    pub fn mentioned(&self) -> Vec<Attribute> {
        self.attributes.iter().map(|(attribute, _)| *attribute).collect()
    }

    pub fn text(&self) -> String {
        self.label.clone().unwrap_or_else(|| text(&self.expression))
    }
}

#[derive(Clone, Default)]
pub struct Options {
    pub over: Option<Type>,
    pub parallel: Option<Span>,
    /// `#[max_memory(bytes)]`: a `usize` expression, evaluated at run time.
    pub max_memory: Option<Expr>,
    /// `#[into(place)]`: a `&mut` expression.
    pub into: Option<Expr>,
    /// `#[order]`: the steps of `Query::ordering` in another order, each spanning its attribute.
    pub order: Option<Vec<Step>>,
    pub max_width: Option<(Fraction, Span)>,
    /// `#[rows]`, by `Atom::name`.
    pub rows: BTreeMap<String, u64>,
    pub values: BTreeMap<Attribute, u64>,
    pub backward: super::Backward,
}

impl Item {
    /// The attribute of a negated atom that has no other term. The loops see such an atom as a filter.
    pub fn absent_attribute(&self) -> Option<(Attribute, Span)> {
        let Self::Atom(Atom { negated: true, terms, .. }) = self else { return None };
        if let [Term::Attribute(attribute, span)] = terms[..] {
            Some((attribute, span))
        } else {
            None
        }
    }

    /// The distinct attributes that it mentions, in order of first appearance.
    pub fn attributes(&self) -> Vec<Attribute> {
        match self {
            Self::Atom(atom) => {
                let mut distinct = Vec::new();
                for term in &atom.terms {
                    if let Term::Attribute(attribute, _) = term
                        && !distinct.contains(attribute)
                    {
                        distinct.push(*attribute);
                    }
                }
                distinct
            }
            Self::Comparison(comparison) => vec![comparison.left, comparison.right],
            Self::Filter(computed) | Self::Weight(computed) => computed.mentioned(),
            Self::Domain { attribute, .. } => vec![*attribute],
        }
    }

    /// The number of columns of its relation.
    pub fn arity(&self) -> usize {
        if let Self::Atom(atom) = self { atom.terms.len() } else { 1 }
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Atom(atom) => atom.span,
            Self::Comparison(comparison) => comparison.span,
            Self::Filter(computed) | Self::Weight(computed) => computed.expression.span(),
            Self::Domain { values, .. } => values.span(),
        }
    }
}
