//! Checks atoms: their terms, and their `+`, `or` and `as`.

use std::collections::BTreeSet;

use proc_macro2::Span;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Expr, Ident};

use super::attributes::{as_attribute, is_capitalized};
use super::items::{Checker, without_braces};
use super::mentions::hygiene;
use super::{Argument, Atom, Atoms, Form, Item, MAX_COLUMNS, Mode, Term};
use crate::errors::listed;
use crate::syntax::tokens::{name, text};
use crate::syntax::{self, Syntax, unwrapped};

const PRIMITIVE_TYPES: &str =
    "bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

impl Checker<'_> {
    pub fn declare_names(&mut self, syntax: &Syntax) {
        for ident in syntax.items.iter().filter_map(super::bindings::annotation_name) {
            let message = if PRIMITIVE_TYPES.split(' ').any(|primitive| ident == primitive) {
                format!(
                    "a final `as` names the annotation, so `{ident}` is no cast here: put a cast in \
                     a default in parentheses, and convert an annotation with `as w, weight w as {ident}`"
                )
            } else if is_capitalized(ident) {
                format!(
                    "an annotation's name is in lower case, as it is no attribute: write `{}`, \
                     and to group or join by it add `let {ident} = {0}`",
                    name(ident).to_lowercase()
                )
            } else if self.names.insert(name(ident), None).is_some() {
                format!("`{ident}` already names another annotation: rename one")
            } else {
                continue;
            };
            self.errors.at(ident, message);
        }
    }

    pub fn check_names_are_used(&mut self) {
        let unused = self.names.iter().filter(|(name, _)| !self.used_names.contains(*name));
        for form in unused.filter_map(|(_, form)| *form) {
            let Form::Atoms(Atoms { name: Some(ident), .. }) = &self.forms[form] else { continue };
            let message = format!(
                "`{ident}` is never used, and with `as` this atom counts as one: \
                 remove `as {ident}` to multiply by its annotation, or join its `keys()` not to"
            );
            self.errors.at(ident, message);
        }
    }

    /// Gives the atom back if it is plain, and otherwise adds it to the forms.
    pub fn atom(&mut self, written: &syntax::Atom) -> Option<Item> {
        let atom = self.member(written);
        let plain = atom.plain().map(Item::Atom);
        if plain.is_none() {
            self.forms.push(Form::Atoms(Atoms { members: vec![atom], default: None, name: None }));
        }
        plain
    }

    pub fn atoms(&mut self, written: &syntax::Atoms) {
        let members: Vec<_> = written.members.iter().map(|atom| self.member(atom)).collect();
        let attributes = |atom: &Atom<Argument>| BTreeSet::from_iter(atom.attributes());
        let first = attributes(&members[0]);
        if let Some(other) = members.iter().find(|other| attributes(other) != first) {
            let own = attributes(other);
            let odd = own.symmetric_difference(&first).map(|&at| self.attributes.name(at));
            let message = format!(
                "the atoms of a union have the same attributes, and only one of `{}` and `{}` has {}: \
                 aggregate that away in an earlier query, or look each up with `or 0 as …`",
                members[0].name,
                other.name,
                listed(odd)
            );
            self.errors.push(syn::Error::new(other.span, message));
        }
        let default = written.default.as_ref().map(|default| {
            if let Some(&quantified) = first.iter().find(|&&at| self.is_quantified(at)) {
                let message = format!(
                    "with `or` every row matches, so it says nothing about the quantified `{}`: \
                     remove the default, or aggregate that with `sum`, `max`, `min` or `prod`",
                    self.attributes.name(quantified)
                );
                self.errors.at(default, message);
            }
            let fix = "write `or 0 as w`, and choose the value in a `weight` that uses `w`";
            self.constant(default, "a default", fix)
        });
        let declared = written.name.as_ref().and_then(|ident| self.names.get_mut(&name(ident)));
        if let Some(form @ None) = declared {
            *form = Some(self.forms.len());
        }
        let name: Option<Ident> = written.name.clone();
        self.forms.push(Form::Atoms(Atoms { members, default, name }));
    }

    fn member(&mut self, atom: &syntax::Atom) -> Atom<Argument> {
        let relation = without_braces(&atom.relation);
        let name = text(relation);
        if let Some(extra) = atom.terms.get(MAX_COLUMNS).filter(|_| self.mode == Mode::Evaluate) {
            let message = format!(
                "a relation may have {MAX_COLUMNS} columns, and `{name}` has {} here: \
                 keep wider rows in a slice of structs, and read them with `for`",
                atom.terms.len()
            );
            self.errors.at(extra, message);
        }
        Atom {
            relation: relation.to_token_stream(),
            source: self.source(&atom.relation),
            terms: atom.terms.iter().map(|term| self.term(term, atom.negated)).collect(),
            negated: atom.negated,
            span: relation.span(),
            name,
        }
    }

    fn source(&mut self, relation: &Expr) -> usize {
        let fresh = self.source_count;
        let source = root(relation).map_or(fresh, |root| {
            *self.sources.entry((text(relation), hygiene(root))).or_insert(fresh)
        });
        self.source_count += usize::from(source == fresh);
        source
    }

    fn term(&mut self, term: &Expr, negated: bool) -> Argument {
        if let Some(ident) = as_attribute(term)
            && let Some(attribute) = self.attributes.get(ident)
        {
            return Argument::Plain(Term::Attribute(attribute, ident.span()));
        }
        if matches!(unwrapped(term), Expr::Infer(_)) {
            if !negated {
                self.errors.at(
                    term,
                    "`_` does not say how to combine the rows that differ in this column: \
                     name an attribute here and aggregate it, with a step such as `sum X` or `exists X`",
                );
            }
            return Argument::Wildcard;
        }
        match self.variable_in(term) {
            Some(_) => Argument::Computed(self.computed(term)),
            None => Argument::Plain(Term::Value(without_braces(term).clone())),
        }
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
