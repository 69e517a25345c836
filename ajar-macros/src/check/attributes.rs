//! Decides which names are a query's attributes, and numbers them.
//!
//! A capitalized name is one if it is a term, or if a step, `let`, `in` or `for` has it. In
//! expressions, every other name is the caller's.

use std::collections::{BTreeMap, BTreeSet};

use ajar_plan::{Attribute, MAX_ATTRIBUTES};
use syn::{Error, Expr, Ident, Result};

use super::bindings::{appearances, bound_by, declared};
use crate::errors::{Errors, listed, nearest};
use crate::syntax::tokens::name;
use crate::syntax::{Atom, Item, Syntax};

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

fn with_domains(syntax: &Syntax) -> impl Iterator<Item = &Ident> {
    let steps = syntax.ordering.iter().filter(|step| step.domain.is_some());
    steps.map(|step| &step.attribute).filter(|ident| is_capitalized(ident))
}

impl Attributes {
    /// Attributes are numbered as items bind them. One that a plain atom or a step's domain binds
    /// takes its place already where a condition, a weight or a negated atom has it.
    pub fn collect(syntax: &Syntax) -> Result<Self> {
        let plain_atoms = syntax.items.iter().filter(|item| matches!(item, Item::Atom(_)));
        let plainly_bound: BTreeSet<String> =
            plain_atoms.flat_map(bound_by).chain(with_domains(syntax)).map(name).collect();
        let places = syntax.items.iter().flat_map(|item| match item {
            Item::Atom(Atom { negated: true, .. })
            | Item::Filter(_)
            | Item::Weight(_)
            | Item::Distinct(_) => {
                let early = appearances(item).into_iter();
                early.filter(|ident| plainly_bound.contains(&name(ident))).collect()
            }
            _ => Vec::from_iter(bound_by(item).into_iter().cloned()),
        });
        let unbound = syntax.items.iter().flat_map(appearances);
        let (declared, mut attributes) = (declared(syntax), Self::default());
        for ident in places.chain(with_domains(syntax).cloned()).chain(unbound) {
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
        let bound: BTreeSet<String> = (syntax.items.iter().flat_map(bound_by))
            .chain(with_domains(syntax))
            .chain(super::ordering::needing_domains(&syntax.ordering))
            .map(name)
            .collect();
        for ident in self.idents.iter().filter(|ident| !bound.contains(&name(ident))) {
            let unbound = name(ident);
            let fix = match nearest(&unbound, &bound) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!(
                    "{}make it a whole term of an atom without `!` or `or`, or add an item such as \
                     `{unbound} in 0..n`",
                    wildcard_advice(syntax, &unbound)
                ),
            };
            errors.at(ident, format!("`{unbound}` is unbound, as nothing lists its values: {fix}"));
        }
    }
}

/// Binding an attribute that only one negated atom has would ask for some row that is missing,
/// where the writer most likely means that all are.
fn wildcard_advice(syntax: &Syntax, unbound: &str) -> &'static str {
    let has_it = |item: &&Item| appearances(item).iter().any(|ident| name(ident) == unbound);
    match syntax.items.iter().filter(has_it).collect::<Vec<_>>()[..] {
        [Item::Atom(Atom { negated: true, .. })] => {
            "to ask that no row matches, whatever it has in this column, write `_`; \
             to list the values that are missing, "
        }
        _ => "",
    }
}

pub fn capitalized(name: &str) -> String {
    let mut letters = name.trim_start_matches('_').chars();
    match letters.next() {
        Some(first) if first.is_lowercase() => first.to_uppercase().chain(letters).collect(),
        Some(first) if first.is_uppercase() => name.trim_start_matches('_').to_owned(),
        _ => "X".to_owned(),
    }
}
