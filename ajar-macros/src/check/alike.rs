//! What can be told without types: which attributes must have one type, and which items are the
//! same but for their attributes.

use super::attributes::bare;
use super::mentions::{anonymous, hygiene};
use super::{Comparator, Computed, Item, Query, Term};
use crate::syntax::tokens::name;
use ajar_plan::Attribute;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::BTreeMap;
use syn::Expr;

/// Joins two classes. `classes` has, for each attribute, the least of its class.
pub fn unite(classes: &mut [Attribute], first: Attribute, second: Attribute) {
    let (least, other) = (classes[first].min(classes[second]), classes[first].max(classes[second]));
    classes.iter_mut().filter(|class| **class == other).for_each(|class| *class = least);
}

impl Query {
    /// For each attribute, the least that has its type in any program that compiles: they stand in
    /// one column of one relation, or are compared by order.
    pub fn same_types(&self) -> Vec<Attribute> {
        let mut classes: Vec<_> = (0..self.attributes.len()).collect();
        let mut columns = BTreeMap::new();
        for item in &self.items {
            match item {
                Item::Atom(atom) => {
                    for (column, term) in atom.terms.iter().enumerate() {
                        let Term::Attribute(own, _) = *term else { continue };
                        unite(
                            &mut classes,
                            own,
                            *columns.entry((atom.source, column)).or_insert(own),
                        );
                    }
                }
                Item::Comparison(it) if it.relation != Comparator::NotEqual => {
                    unite(&mut classes, it.left, it.right);
                }
                _ => {}
            }
        }
        classes
    }
}

impl Item {
    /// Equal for items that mean the same but for `!` and the names of their attributes. `None`
    /// where tokens cannot tell, as with a term that calls a function.
    pub fn shape(&self) -> Option<String> {
        match self {
            Self::Atom(atom) => {
                let term = |term: &Term| match term {
                    Term::Attribute(..) => Some("_".to_owned()),
                    Term::Value(value)
                        if matches!(value, Expr::Lit(_)) || bare(value).is_some() =>
                    {
                        spelling(value.to_token_stream())
                    }
                    Term::Value(_) => None,
                };
                let terms: Option<Vec<_>> = atom.terms.iter().map(term).collect();
                Some(format!("{} {:?}", atom.source, terms?))
            }
            Self::Filter(computed) => Some(format!("if {}", computed.shape()?)),
            Self::Weight(computed) => Some(format!("weight {}", computed.shape()?)),
            Self::Comparison(_) | Self::Domain { .. } => None,
        }
    }
}

impl Computed {
    pub fn shape(&self) -> Option<String> {
        let names: Vec<_> = self.attributes.iter().map(|(_, ident)| name(ident)).collect();
        let mut shape = spelling(anonymous(&self.expression, &names))?;
        for guard in &self.guards {
            let place = |own: Attribute| self.attributes.iter().position(|it| it.0 == own);
            let places = Vec::from_iter(guard.mentioned().into_iter().map(place));
            shape += &format!("if {} of {places:?}", guard.shape()?);
        }
        Some(shape)
    }
}

/// The tokens with each name's hygiene. In braces a name could be a field's, so they have none.
fn spelling(tokens: TokenStream) -> Option<String> {
    let spell = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => None,
        TokenTree::Group(group) => {
            Some(format!("{:?}({}) ", group.delimiter(), spelling(group.stream())?))
        }
        TokenTree::Punct(punct) => Some(format!("{punct}{:?} ", punct.spacing())),
        word => Some(format!("{word} {} ", hygiene(word.span()))),
    };
    tokens.into_iter().map(spell).collect()
}
