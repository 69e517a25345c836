//! Checks `#[marginals]`, `#[gradient]` and `#[assignment]` against the query's steps and atoms.

use ajar_plan::{Attribute, Operator};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Error, Expr, Ident, Member, Result};

use super::attributes::{Attributes, is_capitalized};
use super::mentions::hygiene;
use super::ordering::{Ordering, has_witness, operator_name};
use super::{Atom, Computed, Form, Item, Query, Step};
use crate::errors::{Errors, listed};
use crate::syntax::tokens::{name, text};
use crate::syntax::{Head, unwrapped};

/// The options of the backward pass, each by the word that asks for it.
#[derive(Clone, Default)]
pub struct Backward {
    pub marginals: Option<Ident>,
    pub gradient: Option<Ident>,
    pub assignment: Option<Ident>,
    /// The relations that `#[gradient]` names.
    pub gradients: Vec<Gradient>,
}

#[derive(Clone)]
pub struct Gradient {
    pub field: Ident,
    /// The `Atom::source`s of the relation. There is at least one.
    pub sources: Vec<usize>,
}

impl Gradient {
    /// `name` is the relation's, as `Atom::name` has it.
    pub(super) fn resolve(
        written: &Expr,
        name: &str,
        items: &[Item],
        forms: &[Form],
    ) -> Result<Self> {
        let refuse = |message: String| Err(Error::new_spanned(written, message));
        let field = match unwrapped(written) {
            Expr::Path(path) => path.path.segments.last().map(|last| &last.ident),
            Expr::Field(syn::ExprField { member: Member::Named(field), .. }) => Some(field),
            _ => None,
        };
        let Some(field) = field else {
            return refuse(format!(
                "`{}` has no name to give to a field of the result: bind it with `let` first",
                text(written)
            ));
        };
        let plain = items.iter().filter_map(|item| match item {
            Item::Atom(atom) => Some((atom.with_terms(Vec::new()), None)),
            _ => None,
        });
        let members = forms
            .iter()
            .filter_map(Form::atoms)
            .flat_map(|atoms| atoms.members.iter().map(|atom| (atom.clone(), atoms.name.as_ref())));
        let mut sources = Vec::new();
        for (atom, alias) in plain.chain(members) {
            if atom.name != name
                || atom.negated
                || scope(atom.relation) != scope(written.to_token_stream())
            {
                continue;
            }
            if let Some(alias) = alias {
                return refuse(format!(
                    "there is no gradient by `{name}`, as the query computes with its annotation \
                     `{alias}` in Rust: remove `as {alias}`, and map the relation beforehand"
                ));
            }
            sources.push(atom.source);
        }
        if sources.is_empty() {
            return refuse(format!(
                "the query never multiplies by the annotations of `{name}`, so it has no gradient \
                 by them: remove it from `#[gradient]`"
            ));
        }
        Ok(Self { field: field.clone(), sources })
    }

    /// Whether the atom multiplies by the relation's annotations.
    pub fn has<T>(&self, atom: &Atom<T>) -> bool {
        !atom.negated && self.sources.contains(&atom.source)
    }
}

/// Tells apart two variables of one name, of which a `macro_rules!` declared one.
fn scope(place: TokenStream) -> Option<String> {
    match place.into_iter().next()? {
        TokenTree::Group(group) => scope(group.stream()),
        first => Some(hygiene(first.span())),
    }
}

impl Query {
    /// How many attributes get a marginal. Those that the compiler has added come last, and get none.
    pub fn marginal_count(&self) -> usize {
        let written = self.attributes.iter().filter(|ident| is_capitalized(ident));
        self.options.backward.marginals.as_ref().map_or(0, |_| written.count())
    }

    /// Whether some gradient needs the derivative by this item.
    pub fn is_differentiated(&self, item: usize) -> bool {
        let backward = &self.options.backward;
        match &self.items[item] {
            Item::Atom(atom) => backward.differentiates(atom),
            Item::Weight(Computed { lookup: Some((_, members)), .. }) => {
                members.iter().any(|atom| backward.differentiates(atom))
            }
            _ => false,
        }
    }
}

impl Backward {
    pub fn differentiates<T>(&self, atom: &Atom<T>) -> bool {
        self.gradients.iter().any(|gradient| gradient.has(atom))
    }

    /// The first option that the query has, if it has any.
    pub fn option(&self) -> Option<&Ident> {
        [&self.marginals, &self.gradient, &self.assignment].into_iter().flatten().next()
    }

    /// Whether messages are sent back down the tree. An assignment is only read off them.
    pub fn sends_messages(&self) -> bool {
        self.marginals.is_some() || self.gradient.is_some()
    }

    /// Whether a float total that overflows or underflows is an error.
    pub fn checks_range(&self) -> bool {
        self.marginals.is_some() || self.assignment.is_some()
    }

    /// Returns the attributes of an assignment. They stand for the result's columns, without a limit.
    pub(super) fn check(
        &self,
        head: Option<&Head>,
        attributes: &Attributes,
        ordering: &Ordering,
        errors: &mut Errors,
    ) -> Option<Vec<Attribute>> {
        let option = self.option().filter(|_| ordering.complete)?;
        let outputs = (0..attributes.idents.len()).filter(|&at| ordering.operator(at).is_none());
        if let Some(first) = outputs.clone().next() {
            let message = format!(
                "`#[{option}]` takes a query without outputs, and this one has {}: \
                 add a step for each",
                listed(outputs.map(|at| attributes.name(at)))
            );
            errors.at(&attributes.idents[first], message);
        } else if let Some(head) = head {
            let message = format!("`#[{option}]` gives fields and not columns: remove the head");
            errors.push(Error::new(head.parentheses, message));
        } else {
            errors.keep(self.check_steps(attributes, ordering));
        }
        self.check_fields(attributes, errors);
        let witnesses = ordering.steps.iter().filter(|step| has_witness(step.operator));
        self.assignment.as_ref().map(|_| witnesses.map(|step| step.attribute).collect())
    }

    fn check_steps(&self, attributes: &Attributes, ordering: &Ordering) -> Result<()> {
        let refuse = |step: Option<&Step>, need: &str| {
            let Some(step) = step else { return Ok(()) };
            let operator = operator_name(step.operator, &ordering.custom_operators);
            let found = format!("`{operator} {}`", attributes.name(step.attribute));
            Err(Error::new(step.span, format!("{need}, and this query has {found}")))
        };
        let (steps, first) = (&ordering.steps, ordering.steps.first().map(|step| step.operator));
        if self.gradient.is_some() {
            let other = steps.iter().find(|step| step.operator != Operator::Sum);
            refuse(other, "`#[gradient]` needs every step to be `sum`")?;
        }
        if self.marginals.is_some() {
            let adds = matches!(first, Some(Operator::Sum | Operator::Max | Operator::Min));
            let other = steps.iter().find(|step| !adds || Some(step.operator) != first);
            refuse(other, "`#[marginals]` needs steps that are all `sum`, all `max` or all `min`")?;
        }
        match &self.assignment {
            Some(option) if !steps.iter().any(|step| has_witness(step.operator)) => {
                let message = "`#[assignment]` gives the values of `argmax` or `argmin` attributes, \
                               and this query has none: start it with a step such as `argmax A`";
                Err(Error::new(option.span(), message))
            }
            _ => Ok(()),
        }
    }

    fn check_fields(&self, attributes: &Attributes, errors: &mut Errors) {
        let mut taken = vec!["total".to_owned()];
        if self.marginals.is_some() {
            taken.extend(attributes.idents.iter().map(name));
        }
        for Gradient { field, .. } in &self.gradients {
            if taken.contains(&name(field)) {
                let message = format!(
                    "the result would have two fields called `{field}`: name each relation once, \
                     and rename this one with `let` if the name is another's"
                );
                errors.at(field, message);
            }
            taken.push(name(field));
        }
    }
}
