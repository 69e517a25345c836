//! Resolves the steps of an ordering, and checks where each operator may stand.

use std::collections::BTreeSet;

use ajar_plan::{Attribute, Operator};
use syn::spanned::Spanned;
use syn::{Error, Ident, Path, Result};

use super::Step;
use super::attributes::{Attributes, is_capitalized};
use super::bindings::listing_items;
use crate::errors::{Errors, listed, nearest};
use crate::syntax::tokens::{name, text};
use crate::syntax::{self, Syntax};

const OPERATORS: [(&str, Operator); 8] = [
    ("sum", Operator::Sum),
    ("max", Operator::Max),
    ("min", Operator::Min),
    ("prod", Operator::Product),
    ("exists", Operator::Exists),
    ("forall", Operator::Forall),
    ("argmax", Operator::ArgMax),
    ("argmin", Operator::ArgMin),
];

pub struct Ordering {
    /// The steps that resolved.
    pub steps: Vec<Step>,
    pub custom_operators: Vec<Path>,
    /// Whether all did. Otherwise it is not known which attributes are outputs.
    pub complete: bool,
}

impl Ordering {
    pub fn operator(&self, attribute: Attribute) -> Option<Operator> {
        let step = self.steps.iter().find(|step| step.attribute == attribute);
        step.map(|step| step.operator)
    }
}

pub fn is_quantifier(operator: Operator) -> bool {
    matches!(operator, Operator::Exists | Operator::Forall)
}

/// Whether it ranges over a whole domain.
pub fn is_product(operator: Operator) -> bool {
    matches!(operator, Operator::Product | Operator::Forall)
}

pub fn has_witness(operator: Operator) -> bool {
    matches!(operator, Operator::ArgMax | Operator::ArgMin)
}

/// The operator as a query writes it.
pub fn operator_name(operator: Operator, custom_operators: &[Path]) -> String {
    match operator {
        Operator::Custom(number) => text(&custom_operators[number]),
        _ => OPERATORS
            .iter()
            .filter(|(_, known)| *known == operator)
            .map(|(name, _)| *name)
            .collect(),
    }
}

fn built_in(word: &Ident) -> Option<Operator> {
    let known = OPERATORS.into_iter().find(|(known, _)| name(word) == *known);
    known.map(|(_, operator)| operator)
}

/// Each step with the operator that it has or repeats.
fn with_operators(steps: &[syntax::Step]) -> impl Iterator<Item = (&syntax::Step, Option<&Path>)> {
    steps.iter().scan(None, |current, step| {
        *current = step.operator.as_ref().or(*current);
        Some((step, *current))
    })
}

/// The attributes of `prod` and `forall` steps.
pub fn needing_domains(steps: &[syntax::Step]) -> impl Iterator<Item = &Ident> {
    with_operators(steps).filter_map(|(step, path)| {
        let operator = built_in(path?.get_ident()?)?;
        is_product(operator).then_some(&step.attribute)
    })
}

pub fn check(syntax: &Syntax, attributes: &Attributes, errors: &mut Errors) -> Ordering {
    let ordering = resolve(&syntax.ordering, attributes, Vec::new(), errors);
    let with_domain = syntax.ordering.iter().filter(|step| step.domain.is_some());
    let mut settled: BTreeSet<String> = with_domain.map(|step| name(&step.attribute)).collect();
    for ident in needing_domains(&syntax.ordering) {
        let message = match listing_items(syntax, ident)[..] {
            [] => format!(
                "`{ident}` has no domain, and `prod` and `forall` must know all of its values: \
                 list them, as in `{ident} in 0..n`"
            ),
            [_] => continue,
            _ => format!(
                "`{ident}` has several `in` or `for` items, and `prod` and `forall` take one as \
                 their domain: write that one in this step, as in `{ident} in 0..n`"
            ),
        };
        if settled.insert(name(ident)) {
            errors.at(ident, message);
        }
    }
    check_places(&ordering, attributes, errors);
    ordering
}

/// Resolves the names in `written`, numbering new operators after `custom_operators`.
pub fn resolve(
    written: &[syntax::Step],
    attributes: &Attributes,
    mut custom_operators: Vec<Path>,
    errors: &mut Errors,
) -> Ordering {
    let named: BTreeSet<_> =
        written.iter().filter_map(|step| attributes.get(&step.attribute)).collect();
    let mut seen = BTreeSet::new();
    let mut steps = Vec::new();
    let mut current = None;
    for (position, step) in written.iter().enumerate() {
        let ident = &step.attribute;
        match &step.operator {
            Some(path) => {
                current = errors.keep(operator(path, &mut custom_operators)).zip(Some(path.span()));
            }
            None if built_in(ident).is_some() => {
                errors
                    .at(ident, format!("`{ident}` needs an attribute after it, as in `{ident} B`"));
                current = None;
                continue;
            }
            None if position == 0 => {
                errors
                    .at(ident, "the first step needs an operator and an attribute, as in `sum B`");
                continue;
            }
            None => {}
        }
        let Some(attribute) =
            errors.keep(attributes.resolve(ident, |other| !named.contains(&other)))
        else {
            continue;
        };
        if !seen.insert(attribute) {
            errors.at(ident, format!("`{ident}` is aggregated twice: remove one of its steps"));
        } else if let Some((operator, span)) = current {
            steps.push(Step { attribute, operator, span });
        }
    }
    Ordering { complete: steps.len() == written.len(), steps, custom_operators }
}

fn operator(path: &Path, custom_operators: &mut Vec<Path>) -> Result<Operator> {
    if let Some(word) = path.get_ident().filter(|word| !is_capitalized(word)) {
        return built_in(word).ok_or_else(|| unknown(word));
    }
    let written = text(path);
    let known = custom_operators.iter().position(|known| text(known) == written);
    Ok(Operator::Custom(known.unwrap_or_else(|| {
        custom_operators.push(path.clone());
        custom_operators.len() - 1
    })))
}

fn unknown(word: &Ident) -> Error {
    let names = OPERATORS.map(|(name, _)| name);
    let written = name(word);
    let near = match written.as_str() {
        "product" => Some("prod"),
        "maximum" => Some("max"),
        "minimum" => Some("min"),
        "any" | "some" => Some("exists"),
        "all" | "every" => Some("forall"),
        other => nearest(other, names),
    };
    let fix = match (written.as_str(), near) {
        ("count", _) => "write `sum`, which counts the matches of `Set`s and `for` items; \
             for an annotated relation `r`, join `{ r.keys() }`"
            .to_owned(),
        ("avg" | "average" | "mean", _) => {
            "`sum` a pair such as `weight ((x, 1_u64))`, and divide the total by the count"
                .to_owned()
        }
        (_, Some(near)) => format!("did you mean `{near}`?"),
        (_, None) => format!(
            "the operators are {}; one of your own is a type, named with a capital letter or by a path",
            listed(names)
        ),
    };
    Error::new(word.span(), format!("unknown operator `{written}`: {fix}"))
}

/// Witnesses are of one kind and come first; quantifiers come last.
pub fn check_places(ordering: &Ordering, attributes: &Attributes, errors: &mut Errors) {
    let steps = &ordering.steps;
    let shown = |step: &Step| {
        let operator = operator_name(step.operator, &ordering.custom_operators);
        format!("`{operator} {}`", attributes.name(step.attribute))
    };
    let mut report = |step: &Step, message: String| errors.push(Error::new(step.span, message));

    let mut witnesses = steps.iter().filter(|step| has_witness(step.operator));
    if let Some(first) = witnesses.next()
        && let Some(other) = witnesses.find(|step| step.operator != first.operator)
    {
        let (first, second) = (shown(first), shown(other));
        report(
            other,
            format!(
                "{second} cannot share a query with {first}, as there is one best assignment: \
             use one kind, or plain `max` or `min` for the inner step"
            ),
        );
    }

    let mut rest = steps.iter().skip_while(|step| has_witness(step.operator));
    if let Some(outer) = rest.next()
        && let Some(late) = rest.find(|step| has_witness(step.operator))
    {
        let (outer, inner) = (shown(outer), shown(late));
        report(
            late,
            format!(
                "{inner} comes after {outer}, but `argmax` and `argmin` must come first: \
             use plain `max` or `min`, or keep its witnesses from an earlier query of the inner steps"
            ),
        );
    }

    let mut rest = steps.iter().skip_while(|step| !is_quantifier(step.operator));
    if let Some(early) = rest.next()
        && let Some(inner) =
            rest.find(|step| !is_quantifier(step.operator) && !has_witness(step.operator))
    {
        let (outer, inner) = (shown(early), shown(inner));
        report(
            early,
            format!(
                "{outer} comes before {inner}, but `exists` and `forall` must come last: \
             move it to the end of the ordering, or if it must stay outside, quantify over the \
             `keys()` of an earlier query"
            ),
        );
    }
}
