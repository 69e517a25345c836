//! Which names each item declares, binds and mentions, before any of them has a number.

use std::collections::BTreeSet;

use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Expr, ExprTuple, Ident};

use super::attributes::{as_attribute, bare, is_capitalized};
use super::items::without_braces;
use super::mentions::{mentions, without_queries};
use super::ordering::needing_domains;
use crate::syntax::tokens::name;
use crate::syntax::{Atom, Item, Syntax, unwrapped};

fn atoms(item: &Item) -> &[Atom] {
    match item {
        Item::Atom(atom) => std::slice::from_ref(atom),
        Item::Atoms(atoms) => &atoms.members,
        _ => &[],
    }
}

fn terms(item: &Item) -> impl Iterator<Item = &Expr> {
    atoms(item).iter().flat_map(|atom| &atom.terms)
}

pub fn annotation_name(item: &Item) -> Option<&Ident> {
    if let Item::Atoms(atoms) = item { atoms.name.as_ref() } else { None }
}

/// The attributes that an item names outside of expressions.
fn named_by(item: &Item) -> Vec<&Ident> {
    match item {
        Item::Let(ident, _) | Item::In(ident, _) | Item::For(ident, _) => {
            Vec::from_iter(is_capitalized(ident).then_some(ident))
        }
        _ => terms(item).filter_map(as_attribute).collect(),
    }
}

/// The names of all attributes.
pub fn declared(syntax: &Syntax) -> BTreeSet<String> {
    let steps = syntax.ordering.iter().map(|step| &step.attribute);
    let steps = steps.filter(|ident| is_capitalized(ident));
    steps.chain(syntax.items.iter().flat_map(named_by)).map(name).collect()
}

/// The attributes whose values an item lists. A union lists none that one of its atoms only computes
/// with. One that an atom lacks has an error of its own.
pub fn bound_by(item: &Item) -> Vec<&Ident> {
    let is_in = |ident: &Ident, atom: &Atom| {
        let is_it = |own: &Ident| name(own) == name(ident);
        atom.terms.iter().filter_map(as_attribute).any(is_it)
            || !atom.terms.iter().flat_map(in_term).any(|own| is_it(&own))
    };
    match item {
        Item::Atom(atom) if atom.negated => Vec::new(),
        Item::Atoms(atoms) if atoms.default.is_some() => Vec::new(),
        _ => {
            let named = named_by(item).into_iter();
            named.filter(|ident| atoms(item).iter().all(|atom| is_in(ident, atom))).collect()
        }
    }
}

/// Every name in an item that may be an attribute.
pub fn appearances(item: &Item) -> Vec<Ident> {
    let named = named_by(item).into_iter().cloned();
    match item {
        Item::Filter(value) | Item::Weight(value) | Item::Let(_, value) => {
            named.chain(mentions(value)).collect()
        }
        Item::Distinct(names) => names.clone(),
        _ => named.chain(terms(item).flat_map(in_term)).collect(),
    }
}

/// The names in a term, a domain or a default that may be attributes. `{ A }` is the caller's `A`.
pub fn in_term(term: &Expr) -> Vec<Ident> {
    if matches!(unwrapped(term), Expr::Block(_)) && bare(without_braces(term)).is_some() {
        return Vec::new();
    }
    mentions(without_queries(term.to_token_stream()))
}

/// The positions of the `in` and `for` items of one attribute.
pub fn listing_items(syntax: &Syntax, attribute: &Ident) -> Vec<usize> {
    let lists = |&at: &usize| match &syntax.items[at] {
        Item::In(own, _) | Item::For(own, _) => name(own) == name(attribute),
        _ => false,
    };
    (0..syntax.items.len()).filter(lists).collect()
}

/// Moves an attribute's one `in` item into its `prod` or `forall` step, if that has no domain.
pub fn lend_domains(syntax: &mut Syntax) {
    let needy: BTreeSet<String> = needing_domains(&syntax.ordering).map(name).collect();
    for at in 0..syntax.ordering.len() {
        let step = &syntax.ordering[at];
        if step.domain.is_none()
            && needy.contains(&name(&step.attribute))
            && let [only] = listing_items(syntax, &step.attribute)[..]
            && let Item::In(_, values) = &syntax.items[only]
        {
            syntax.ordering[at].domain = Some(values.clone());
            syntax.items.remove(only);
        }
    }
}

/// Turns `weight (a, b)` from an atom into a weight, if some part computes with an attribute and
/// none is a bare attribute.
pub fn settle_tuples(syntax: &mut Syntax) {
    let mut variables = declared(syntax);
    variables.extend(syntax.items.iter().filter_map(annotation_name).map(name));
    for item in &mut syntax.items {
        let Item::Atom(Atom { relation: Expr::Path(word), terms, negated: false }) = item else {
            continue;
        };
        let computes = |part| in_term(part).iter().any(|it| variables.contains(&name(it)));
        if word.path.is_ident("weight")
            && terms.len() > 1
            && terms.iter().all(|part| as_attribute(part).is_none())
            && terms.iter().any(computes)
        {
            let (paren_token, elems) = (syn::token::Paren(word.span()), terms.drain(..).collect());
            *item = Item::Weight(Expr::Tuple(ExprTuple { attrs: Vec::new(), paren_token, elems }));
        }
    }
}
