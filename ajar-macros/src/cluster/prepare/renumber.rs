//! Takes attributes that no item has any more out of a query, as the planner wants no gaps.

use crate::check::{Argument, Computed, Form, Item, Query, Term};
use ajar_plan::Attribute;

pub fn without(query: &mut Query, gone: &[Attribute]) {
    let number = |old: &mut Attribute| *old -= gone.iter().filter(|&it| it < old).count();
    let in_computed = |it: &mut Computed| it.attributes.iter_mut().for_each(|it| number(&mut it.0));
    let in_term = |term: &mut Term| {
        if let Term::Attribute(attribute, _) = term {
            number(attribute);
        }
    };
    for item in &mut query.items {
        match item {
            Item::Atom(atom) => atom.terms.iter_mut().for_each(in_term),
            Item::Comparison(it) => [&mut it.left, &mut it.right].into_iter().for_each(number),
            Item::Filter(computed) | Item::Weight(computed) => in_computed(computed),
            Item::Domain { attribute, .. } => number(attribute),
        }
    }
    for form in &mut query.forms {
        match form {
            Form::Let { attribute, value } => {
                number(attribute);
                in_computed(value);
            }
            Form::Atoms(atoms) => {
                for term in atoms.members.iter_mut().flat_map(|atom| &mut atom.terms) {
                    match term {
                        Argument::Plain(term) => in_term(term),
                        Argument::Computed(computed) => in_computed(computed),
                        Argument::Wildcard => {}
                    }
                }
            }
            // No step reads these.
            Form::Rows { .. } | Form::Values { .. } => {}
        }
    }
    query.ordering.retain(|step| !gone.contains(&step.attribute));
    query.ordering.iter_mut().for_each(|step| number(&mut step.attribute));
    query.columns.iter_mut().flatten().for_each(number);
    let hints = query.options.values.clone().into_iter().filter(|hint| !gone.contains(&hint.0));
    query.options.values = hints
        .map(|mut hint| {
            number(&mut hint.0);
            hint
        })
        .collect();
    let kept = query.attributes.drain(..).enumerate().filter(|it| !gone.contains(&it.0));
    query.attributes = kept.map(|it| it.1).collect();
}
