//! The items that stand for relations which the query must first derive, or look up.

use std::collections::BTreeSet;

use ajar_plan::Attribute;
use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Expr, Ident};

use super::{Atom, Computed, Item, Query, Term};
use crate::syntax::tokens::{name, text};

#[allow(clippy::large_enum_variant, reason = "a query has few items")]
#[derive(Clone)]
pub enum Form {
    /// `for L in rows`.
    Rows {
        attribute: Attribute,
        rows: Expr,
    },
    /// `I in values`, as an item.
    Values {
        attribute: Attribute,
        values: Expr,
    },
    Let {
        attribute: Attribute,
        value: Computed,
    },
    Atoms(Atoms),
}

/// A union of atoms, or one atom with `or`, `as`, `_` or a computed term.
#[derive(Clone)]
pub struct Atoms {
    pub members: Vec<Atom<Argument>>,
    pub default: Option<Expr>,
    pub name: Option<Ident>,
}

#[allow(clippy::large_enum_variant, reason = "a query has few terms")]
#[derive(Clone)]
pub enum Argument {
    Plain(Term),
    Wildcard,
    Computed(Computed),
}

impl<T> Atom<T> {
    pub fn with_terms<U>(&self, terms: Vec<U>) -> Atom<U> {
        let (relation, name) = (self.relation.clone(), self.name.clone());
        Atom { relation, name, source: self.source, terms, negated: self.negated, span: self.span }
    }
}

impl Argument {
    pub fn attributes(&self) -> Vec<Attribute> {
        match self {
            Self::Plain(Term::Attribute(attribute, _)) => vec![*attribute],
            Self::Computed(computed) => computed.mentioned(),
            Self::Plain(Term::Value(_)) | Self::Wildcard => Vec::new(),
        }
    }
}

impl Atom<Argument> {
    /// The same atom, if it has only attributes and constants.
    pub fn plain(&self) -> Option<Atom> {
        let term = |argument: &Argument| match argument {
            Argument::Plain(term) => Some(term.clone()),
            _ => None,
        };
        Some(self.with_terms(self.terms.iter().map(term).collect::<Option<_>>()?))
    }

    /// The distinct attributes that its terms mention.
    pub fn attributes(&self) -> Vec<Attribute> {
        let mut seen = BTreeSet::new();
        self.terms.iter().flat_map(Argument::attributes).filter(|&at| seen.insert(at)).collect()
    }
}

impl Form {
    pub fn atoms(&self) -> Option<&Atoms> {
        if let Self::Atoms(atoms) = self { Some(atoms) } else { None }
    }

    /// The distinct attributes that it mentions. One that a `let` binds comes last.
    pub fn attributes(&self) -> Vec<Attribute> {
        match self {
            Self::Rows { attribute, .. } | Self::Values { attribute, .. } => vec![*attribute],
            Self::Let { attribute, value } => [value.mentioned(), vec![*attribute]].concat(),
            Self::Atoms(atoms) => atoms.members[0].attributes(),
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Rows { rows: value, .. } | Self::Values { values: value, .. } => value.span(),
            Self::Let { value, .. } => value.expression.span(),
            Self::Atoms(atoms) => atoms.members[0].span,
        }
    }

    /// The item as `query` writes it.
    pub fn text(&self, query: &Query) -> String {
        let named = |attribute: &Attribute| name(&query.attributes[*attribute]);
        let term = |term: &Argument| match term {
            Argument::Plain(Term::Attribute(attribute, _)) => named(attribute),
            Argument::Plain(Term::Value(value)) => text(value),
            Argument::Wildcard => "_".to_owned(),
            Argument::Computed(computed) => computed.text(),
        };
        let member = |atom: &Atom<Argument>| {
            let terms: Vec<_> = atom.terms.iter().map(term).collect();
            format!("{}{}({})", if atom.negated { "!" } else { "" }, atom.name, terms.join(", "))
        };
        match self {
            Self::Rows { attribute, rows } => format!("for {} in {}", named(attribute), text(rows)),
            Self::Values { attribute, values } => {
                format!("{} in {}", named(attribute), text(values))
            }
            Self::Let { attribute, value } => {
                format!("let {} = {}", named(attribute), value.text())
            }
            Self::Atoms(Atoms { members, default, name }) => {
                let default = default.iter().map(|default| format!(" or {}", text(default)));
                let suffix: String =
                    default.chain(name.iter().map(|name| format!(" as {name}"))).collect();
                members.iter().map(member).collect::<Vec<_>>().join(" + ") + &suffix
            }
        }
    }
}

impl Query {
    /// The number of the `for` whose rows `attribute` names.
    pub fn rows_of(&self, attribute: Attribute) -> Option<usize> {
        let names =
            |form: &Form| matches!(form, Form::Rows { attribute: it, .. } if *it == attribute);
        self.forms.iter().position(names)
    }
}

/// What `#[rows]` may name.
pub(super) fn relation_names(items: &[Item], forms: &[Form]) -> BTreeSet<String> {
    let of_item =
        |item: &Item| if let Item::Atom(it) = item { Some(it.name.clone()) } else { None };
    let of_form = |form: &Form| match form {
        Form::Rows { rows, .. } => vec![text(rows)],
        Form::Atoms(atoms) => atoms.members.iter().map(|atom| atom.name.clone()).collect(),
        Form::Values { .. } | Form::Let { .. } => Vec::new(),
    };
    items.iter().filter_map(of_item).chain(forms.iter().flat_map(of_form)).collect()
}
