//! The query that gives the right answer where `max` or `min` meets negative values.
//!
//! It is the same query over the runtime's `Extremes`, which carry the least and the greatest value.
//! An `argmax` attribute becomes a `max`, with an atom that writes its key into the annotation.

use super::names;
use crate::algebra::{Contraction, Demands};
use crate::check::{Atom, Item, Query, Term, has_witness, is_quantifier};
use ajar_plan::{Attribute, MAX_EDGES, Operator};
use proc_macro2::{Ident, Span};
use quote::quote;
use syn::Expr;

/// Past this many items, a second query would add too much build time.
const MOST_ITEMS: usize = 64;

pub struct Retry {
    pub query: Query,
    /// Whether it asks for the greatest value.
    pub is_max: bool,
    /// The attributes whose keys the annotations carry, each with the name of its atom's relation.
    pub witnesses: Vec<(Attribute, Ident)>,
}

/// `None` if a plain query takes negative values as it is, or if extremes cannot serve it. `semiring`
/// will stand for the type of those.
pub fn retry(plain: &Query, semiring: &Ident) -> Option<Retry> {
    use Operator::{ArgMax, ArgMin, Max, Min, Sum};
    let (operator, with_witness) = match plain.ordering.first()?.operator {
        Max | ArgMax => (Max, ArgMax),
        Min | ArgMin => (Min, ArgMin),
        _ => return None,
    };
    let operators = plain.ordering.iter().map(|step| step.operator);
    let inner = operators.skip_while(|own| [operator, with_witness].contains(own));
    let is_quantified = |item: &Item| {
        let quantified = plain.ordering.iter().filter(|step| is_quantifier(step.operator));
        quantified.clone().any(|step| item.attributes().contains(&step.attribute))
    };
    let is_factor =
        |item: &Item| matches!(item, Item::Atom(it) if !it.negated) && !is_quantified(item);
    let factors = plain.items.iter().filter(|item| is_factor(item)).count();
    let serves = inner.skip_while(|&own| own == Sum).all(is_quantifier)
        && plain.items.len() <= MOST_ITEMS
        && Demands::of(&Contraction::of(plain)).distributes_from <= factors;
    serves.then_some(())?;

    let (mut query, helpers) = (plain.clone(), names::helpers());
    for item in &mut query.items {
        match (is_factor(item), item) {
            (true, Item::Atom(Atom { relation, .. })) => {
                *relation = quote!(#helpers::with_extremes_of(#semiring, &(#relation)));
            }
            (_, Item::Weight(weight)) => {
                let value = &weight.expression;
                weight.expression =
                    Expr::Verbatim(quote!(#helpers::with_extremes(#semiring, || #value)));
            }
            _ => {}
        }
    }
    let mut witnesses = Vec::new();
    for step in query.ordering.iter_mut().filter(|step| has_witness(step.operator)) {
        step.operator = operator;
        if plain.columns.iter().flatten().any(|&column| column == step.attribute) {
            witnesses.push((step.attribute, names::outer(format_args!("marks{}", step.attribute))));
        }
    }
    for (attribute, relation) in &witnesses {
        let (source, span) = (3 * MAX_EDGES + attribute, Span::call_site());
        let (name, terms) = ("witnesses".to_owned(), vec![Term::Attribute(*attribute, span)]);
        query.items.push(Item::Atom(Atom {
            relation: quote!(#relation),
            name,
            source,
            terms,
            negated: false,
            span,
        }));
        query.columns.iter_mut().for_each(|columns| columns.retain(|column| column != attribute));
    }
    (query.options.order, query.options.max_width) = (None, None);
    Some(Retry { query, is_max: operator == Max, witnesses })
}
