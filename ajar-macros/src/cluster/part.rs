//! A query over tables, as steps are cut from it: the whole of what was written, or one node of a
//! rewritten form.

use super::local;
use super::prepare::table_of;
use crate::check::{Argument, Comparator, Computed, Form, Item, Query};
use ajar_plan::Attribute;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::BTreeSet;
use syn::Expr;

pub struct Part {
    pub query: Query,
    /// The tables whose atoms only filter.
    pub unweighted: BTreeSet<Ident>,
    pub is_never_shortened: bool,
    /// Whether its result is only read by other parts, so that equal keys need not meet.
    pub is_inner: bool,
    /// Whether its comparisons are in the order of degrees.
    pub is_ranked: bool,
    /// The attribute that a ranked cycle starts from.
    pub outermost: Option<Attribute>,
}

/// What must be in one local join with an item.
#[derive(Default)]
pub struct Needs {
    pub attributes: BTreeSet<Attribute>,
    pub forms: BTreeSet<usize>,
    /// The conditions that guard its expressions.
    pub guards: BTreeSet<usize>,
}

/// What a local join calls the annotation of a form that is a factor.
pub fn value_name(form: usize) -> Ident {
    local(format_args!("value{form}"))
}

/// The form that an item stands for, if it does nothing else.
pub fn stands_for(item: &Item) -> Option<usize> {
    match item {
        Item::Filter(Computed { expression: Expr::Verbatim(tokens), names, .. })
            if tokens.is_empty() =>
        {
            Some(names[0].0)
        }
        _ => None,
    }
}

impl Part {
    pub fn new(query: Query) -> Self {
        let (unweighted, is_never_shortened, is_inner, is_ranked, outermost) = Default::default();
        Self { query, unweighted, is_never_shortened, is_inner, is_ranked, outermost }
    }

    /// The conditions that mention no other attributes than these.
    pub fn guards(&self, attributes: &[Attribute]) -> impl Iterator<Item = usize> {
        (0..self.query.items.len()).filter(move |&index| {
            let item = &self.query.items[index];
            matches!(item, Item::Filter(_) | Item::Comparison(_))
                && stands_for(item).is_none()
                && item.attributes().iter().all(|it| attributes.contains(it))
        })
    }

    /// What an item needs. An atom that lists its attributes needs nothing.
    pub fn needs(&self, index: usize) -> Needs {
        let mut needs = Needs::default();
        self.add_item(index, &mut needs);
        needs
    }

    fn add_item(&self, index: usize, needs: &mut Needs) {
        match &self.query.items[index] {
            Item::Filter(computed) => self.add_expression(computed, needs),
            Item::Weight(computed) => self.add_guarded(computed, needs),
            Item::Atom(atom) if !atom.negated => {}
            Item::Domain { .. } => {}
            other => self.add_attributes(&other.attributes(), needs),
        }
    }

    fn add_expression(&self, computed: &Computed, needs: &mut Needs) {
        self.add_attributes(&computed.mentioned(), needs);
        computed.names.iter().for_each(|named| self.add_form(named.0, needs));
    }

    fn add_guarded(&self, computed: &Computed, needs: &mut Needs) {
        self.add_expression(computed, needs);
        for guard in self.guards(&computed.mentioned()) {
            if needs.guards.insert(guard) {
                self.add_item(guard, needs);
            }
        }
    }

    fn add_form(&self, index: usize, needs: &mut Needs) {
        let form = &self.query.forms[index];
        if !needs.forms.insert(index) {
            return;
        }
        self.add_attributes(&form.attributes(), needs);
        if let Form::Let { value, .. } = form {
            self.add_guarded(value, needs);
        }
        for term in form.atoms().iter().flat_map(|it| &it.members).flat_map(|atom| &atom.terms) {
            if let Argument::Computed(computed) = term {
                self.add_guarded(computed, needs);
            }
        }
    }

    /// An attribute that no table lists needs the `let` that computes it.
    fn add_attributes(&self, attributes: &[Attribute], needs: &mut Needs) {
        for &own in attributes {
            let is_stand_in = |item: &Item| {
                matches!(item, Item::Atom(_))
                    && table_of(item).is_none()
                    && item.attributes() == [own]
            };
            if needs.attributes.insert(own) && self.query.items.iter().any(is_stand_in) {
                let forms = self.query.items.iter().filter_map(stands_for);
                let defines = |&form: &usize| matches!(self.query.forms[form], Form::Let { attribute, .. } if attribute == own);
                forms.filter(defines).for_each(|form| self.add_form(form, needs));
            }
        }
    }

    /// Attributes as a local query lists them.
    pub fn names(&self, attributes: &[Attribute]) -> TokenStream {
        let names = attributes.iter().map(|&attribute| &self.query.attributes[attribute]);
        quote!(#(#names),*)
    }

    /// A `let` as an item of a local query.
    pub fn definition(&self, attribute: Attribute, value: &Computed) -> TokenStream {
        let (name, value) = (&self.query.attributes[attribute], &value.expression);
        quote!(let #name = (#value))
    }

    /// A filter or a comparison as an item of a local query.
    pub fn condition(&self, index: usize) -> TokenStream {
        let comparison = match &self.query.items[index] {
            Item::Comparison(comparison) => comparison,
            Item::Filter(Computed { expression, .. }) => return quote!(if (#expression)),
            _ => unreachable!("no other item is a condition"),
        };
        let [left, right] =
            [comparison.left, comparison.right].map(|at| &self.query.attributes[at]);
        let degrees = local("degrees");
        match (self.is_ranked, comparison.relation) {
            (true, Comparator::Less) => quote!(if #degrees.is_less(&#left, &#right)),
            (true, Comparator::Greater) => quote!(if #degrees.is_less(&#right, &#left)),
            (true, Comparator::LessOrEqual) => quote!(if !#degrees.is_less(&#right, &#left)),
            (true, Comparator::GreaterOrEqual) => quote!(if !#degrees.is_less(&#left, &#right)),
            (_, relation) => {
                let symbol: TokenStream = relation.symbol().parse().expect("an operator");
                let symbol = symbol.into_iter().map(|mut token| {
                    token.set_span(comparison.span);
                    token
                });
                quote!(if #left #(#symbol)* #right)
            }
        }
    }
}
