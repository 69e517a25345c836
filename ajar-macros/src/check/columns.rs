//! Works out the result's columns, and checks a head against them.

use ajar_plan::Attribute;
use syn::Error;

use super::attributes::Attributes;
use super::ordering::{Ordering, has_witness, operator_name};
use super::{MAX_COLUMNS, Mode};
use crate::errors::{Errors, listed};
use crate::syntax::Head;

/// The columns, or `None` for a bare annotation.
pub fn check(
    head: Option<&Head>,
    attributes: &Attributes,
    ordering: &Ordering,
    mode: Mode,
    errors: &mut Errors,
) -> Option<Vec<Attribute>> {
    if !ordering.complete {
        return None;
    }
    let free =
        (0..attributes.idents.len()).filter(|&attribute| ordering.operator(attribute).is_none());
    let witnesses = ordering.steps.iter().filter(|step| has_witness(step.operator));
    let outputs: Vec<Attribute> = free.chain(witnesses.map(|step| step.attribute)).collect();
    if let Some(&extra) = outputs.get(MAX_COLUMNS).filter(|_| mode == Mode::Evaluate) {
        let message = format!(
            "a result may have {MAX_COLUMNS} columns, and this one has {}: aggregate some of them, \
             with a step such as `sum {}`",
            outputs.len(),
            attributes.name(extra)
        );
        errors.at(&attributes.idents[extra], message);
    }
    match head {
        Some(head) => Some(check_head(head, &outputs, attributes, ordering, errors)),
        None => (!outputs.is_empty()).then_some(outputs),
    }
}

fn check_head(
    head: &Head,
    outputs: &[Attribute],
    attributes: &Attributes,
    ordering: &Ordering,
    errors: &mut Errors,
) -> Vec<Attribute> {
    let mut columns = Vec::new();
    for ident in &head.attributes {
        let Some(attribute) =
            errors.keep(attributes.resolve(ident, |other| outputs.contains(&other)))
        else {
            continue;
        };
        if let Some(operator) =
            ordering.operator(attribute).filter(|&operator| !has_witness(operator))
        {
            let operator = operator_name(operator, &ordering.custom_operators);
            let message = format!(
                "`{ident}` is not in the result, as `{operator} {ident}` aggregates it: \
                 remove it from the head or from the ordering"
            );
            errors.at(ident, message);
        } else if columns.contains(&attribute) {
            errors.at(ident, format!("`{ident}` is in the head twice: list each column once"));
        } else {
            columns.push(attribute);
        }
    }
    // A wrong name probably stands for the missing one.
    if columns.len() == head.attributes.len() && columns.len() < outputs.len() {
        let missing = outputs.iter().filter(|output| !columns.contains(output));
        let message = format!(
            "the head lacks {}: it only orders the result's columns, \
             so list them all, or aggregate those that you do not want",
            listed(missing.map(|&output| attributes.name(output)))
        );
        errors.push(Error::new(head.parentheses, message));
    }
    columns
}
