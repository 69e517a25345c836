//! Decides which names are a query's attributes, and numbers them.
//!
//! A capitalized name is one if it is a term or a step has it. In `if` and `weight`, every other
//! name is the caller's.

use std::collections::{BTreeMap, BTreeSet};

use ajar_plan::{Attribute, MAX_ATTRIBUTES};
use syn::{Error, Expr, Ident, Result};

use super::mentions::mentions;
use crate::errors::{Errors, listed, nearest};
use crate::syntax::tokens::name;
use crate::syntax::{Item, Syntax};

#[derive(Default)]
pub struct Attributes {
    pub idents: Vec<Ident>,
    numbers: BTreeMap<String, Attribute>,
}

/// The identifier that is the whole of `expression`, perhaps as a `macro_rules!` fragment.
pub fn bare(expression: &Expr) -> Option<&Ident> {
    match expression {
        Expr::Group(group) => bare(&group.expr),
        Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

pub fn is_capitalized(ident: &Ident) -> bool {
    name(ident).starts_with(char::is_uppercase)
}

pub fn as_attribute(term: &Expr) -> Option<&Ident> {
    bare(term).filter(|ident| is_capitalized(ident))
}

/// The attributes of the positive atoms, or of the negated ones.
fn in_atoms(syntax: &Syntax, negated: bool) -> impl Iterator<Item = &Ident> {
    let atoms = syntax.items.iter().filter_map(move |item| match item {
        Item::Atom(atom) if atom.negated == negated => Some(atom),
        _ => None,
    });
    atoms.flat_map(|atom| &atom.terms).filter_map(as_attribute)
}

fn with_domains(syntax: &Syntax) -> impl Iterator<Item = &Ident> {
    let steps = syntax.ordering.iter().filter(|step| step.domain.is_some());
    steps.map(|step| &step.attribute).filter(|ident| is_capitalized(ident))
}

impl Attributes {
    pub fn collect(syntax: &Syntax) -> Result<Self> {
        let steps = syntax.ordering.iter().map(|step| &step.attribute);
        let declared: BTreeSet<String> = steps
            .filter(|ident| is_capitalized(ident))
            .chain(in_atoms(syntax, false))
            .chain(in_atoms(syntax, true))
            .map(name)
            .collect();
        let appearances = syntax.items.iter().flat_map(|item| match item {
            Item::Atom(atom) => atom.terms.iter().filter_map(as_attribute).cloned().collect(),
            Item::Filter(expression) | Item::Weight(expression) => mentions(expression),
            Item::Distinct(names) => names.clone(),
        });
        let mut attributes = Self::default();
        for ident in appearances.chain(with_domains(syntax).cloned()) {
            if declared.contains(&name(&ident)) && attributes.get(&ident).is_none() {
                attributes.numbers.insert(name(&ident), attributes.idents.len());
                attributes.idents.push(ident);
            }
        }
        if let Some(extra) = attributes.idents.get(MAX_ATTRIBUTES) {
            let message = format!(
                "a query may have {MAX_ATTRIBUTES} attributes, and this one has {}: \
                 compute a part of it in a query of its own",
                attributes.idents.len()
            );
            return Err(Error::new(extra.span(), message));
        }
        Ok(attributes)
    }

    pub fn get(&self, ident: &Ident) -> Option<Attribute> {
        self.numbers.get(&name(ident)).copied()
    }

    pub fn name(&self, attribute: Attribute) -> String {
        name(&self.idents[attribute])
    }

    /// Looks up a name that has to be an attribute. `likely` picks those that it may have meant.
    pub fn resolve(&self, ident: &Ident, likely: impl Fn(Attribute) -> bool) -> Result<Attribute> {
        if let Some(attribute) = self.get(ident) {
            return Ok(attribute);
        }
        let written = name(ident);
        let all = 0..self.idents.len();
        let near = nearest(&written, all.clone().filter(|&at| likely(at)).map(|at| self.name(at)));
        let message = match near {
            Some(near) if is_capitalized(ident) => {
                format!("unknown attribute `{written}`: did you mean `{near}`?")
            }
            Some(near) => format!("attributes start with a capital letter: did you mean `{near}`?"),
            None if !is_capitalized(ident) => format!(
                "attributes start with a capital letter, so `{written}` is a Rust value: \
                 write `{}`, here and in the atoms",
                capitalized(&written)
            ),
            None if all.is_empty() => {
                format!("unknown attribute `{written}`: no atom has it, or any other attribute")
            }
            None => format!(
                "unknown attribute `{written}`: the query has only {}",
                listed(all.map(|at| self.name(at)))
            ),
        };
        Err(Error::new(ident.span(), message))
    }

    /// Reports the attributes whose values nothing lists.
    pub fn check_bound(&self, syntax: &Syntax, errors: &mut Errors) {
        // A product without its domain has an error of its own, with the same fix.
        let bound: BTreeSet<String> = in_atoms(syntax, false)
            .chain(with_domains(syntax))
            .chain(super::ordering::needing_domains(&syntax.ordering))
            .map(name)
            .collect();
        for ident in self.idents.iter().filter(|ident| !bound.contains(&name(ident))) {
            let unbound = name(ident);
            let fix = match nearest(&unbound, &bound) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!(
                    "use it in an atom without `!`, or aggregate it over a domain, \
                     as in `sum {unbound} in 0..n`"
                ),
            };
            errors.at(ident, format!("`{unbound}` is unbound, as nothing lists its values: {fix}"));
        }
    }
}

fn capitalized(name: &str) -> String {
    let mut letters = name.trim_start_matches('_').chars();
    match letters.next() {
        Some(first) if first.is_lowercase() => first.to_uppercase().chain(letters).collect(),
        Some(first) if first.is_uppercase() => name.trim_start_matches('_').to_owned(),
        _ => "X".to_owned(),
    }
}
