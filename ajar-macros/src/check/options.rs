//! Resolves the names in options. Whether `#[order]` and `#[max_width]` hold is for `planning`.

use std::collections::{BTreeMap, BTreeSet};

use syn::{Error, Expr, Ident, Result};

use super::attributes::{Attributes, bare};
use super::forms::relation_names;
use super::items::without_braces;
use super::ordering::{self, Ordering, operator_name};
use super::{Form, Gradient, Item, Options, Step};
use crate::errors::{Errors, listed, nearest};
use crate::syntax::tokens::{name, text};
use crate::syntax::{self, QueryOption, Setting};

pub fn check(
    written: Vec<Result<QueryOption>>,
    attributes: &Attributes,
    ordering: &Ordering,
    (items, forms): (&[Item], &[Form]),
    errors: &mut Errors,
) -> Options {
    let (mut options, relations) = (Options::default(), &relation_names(items, forms));
    let mut seen = BTreeSet::new();
    for option in written {
        let Some(QueryOption { name: word, setting }) = errors.keep(option) else {
            continue;
        };
        if !seen.insert(name(&word)) {
            errors.at(&word, format!("`#[{word}]` is given twice: keep one"));
            continue;
        }
        match setting {
            Setting::Over(annotation) => options.over = Some(annotation),
            Setting::Parallel => options.parallel = Some(word.span()),
            Setting::MaxMemory(bytes) => options.max_memory = Some(bytes),
            Setting::Into(place) => options.into = Some(place),
            Setting::MaxWidth(width, span) => options.max_width = Some((width, span)),
            Setting::Order(steps) if ordering.complete => {
                options.order = Some(order(&word, &steps, attributes, ordering, errors));
            }
            Setting::Order(_) => {}
            Setting::Marginals => options.backward.marginals = Some(word),
            Setting::Assignment => options.backward.assignment = Some(word),
            Setting::Gradient(named) => {
                let resolved = named
                    .iter()
                    .map(|it| Gradient::resolve(it, &relation(it, relations)?, items, forms));
                options.backward.gradients = resolved.filter_map(|it| errors.keep(it)).collect();
                options.backward.gradient = Some(word);
            }
            Setting::Rows(hints) => {
                options.rows = sizes(&hints, errors, |hint| relation(hint, relations))
            }
            Setting::Values(hints) => {
                options.values = sizes(&hints, errors, |hint| match bare(hint) {
                    Some(ident) => attributes.resolve(ident, |_| true),
                    None => Err(Error::new_spanned(
                        hint,
                        "expected an attribute, as in `#[values(A = 2)]`",
                    )),
                });
            }
        }
    }
    options
}

fn sizes<K: Ord>(
    hints: &[(Expr, u64)],
    errors: &mut Errors,
    resolve: impl Fn(&Expr) -> Result<K>,
) -> BTreeMap<K, u64> {
    let mut sizes = BTreeMap::new();
    for (subject, size) in hints {
        if let Some(key) = errors.keep(resolve(subject))
            && sizes.insert(key, *size).is_some()
        {
            errors.at(subject, format!("`{}` has two sizes: keep one", text(subject)));
        }
    }
    sizes
}

/// The name of a relation that some atom uses.
fn relation(hint: &Expr, names: &BTreeSet<String>) -> Result<String> {
    let written = text(without_braces(hint));
    if names.contains(&written) {
        return Ok(written);
    }
    let fix = match nearest(&written, names) {
        Some(near) => format!("did you mean `{near}`?"),
        None if names.is_empty() => "remove the hint".to_owned(),
        None => format!("the query has only {}", listed(names)),
    };
    Err(Error::new_spanned(hint, format!("no atom uses a relation `{written}`: {fix}")))
}

/// Checks that `#[order]` has the query's own steps.
fn order(
    word: &Ident,
    written: &[syntax::Step],
    attributes: &Attributes,
    query: &Ordering,
    errors: &mut Errors,
) -> Vec<Step> {
    for domain in written.iter().filter_map(|step| step.domain.as_ref()) {
        errors
            .at(domain, "`#[order]` takes no domains: write `in` only in the query's own ordering");
    }
    let mut order = ordering::resolve(written, attributes, query.custom_operators.clone(), errors);
    if !order.complete {
        return order.steps;
    }
    // A step that is misplaced in the query too has its error already.
    let mut in_query = Errors::default();
    ordering::check_places(query, attributes, &mut in_query);
    let same_operators =
        order.steps.iter().all(|step| query.operator(step.attribute) == Some(step.operator));
    if same_operators && in_query.finish().is_ok() {
        ordering::check_places(&order, attributes, errors);
    }
    let shown = |attribute, operator| {
        format!(
            "{} {}",
            operator_name(operator, &query.custom_operators),
            attributes.name(attribute)
        )
    };
    let mut only_aggregated = true;
    for (step, written) in order.steps.iter_mut().zip(written) {
        let ident = &written.attribute;
        step.span = ident.span();
        match query.operator(step.attribute) {
            Some(operator) if operator == step.operator => {}
            Some(operator) => {
                let own = shown(step.attribute, operator);
                errors.at(
                    ident,
                    format!(
                        "`#[order]` cannot change an operator: write `{own}`, as the query does"
                    ),
                );
            }
            None => {
                only_aggregated = false;
                errors.at(
                    ident,
                    format!("the query does not aggregate `{ident}`: remove it from `#[order]`"),
                );
            }
        }
    }
    if only_aggregated && order.steps.len() < query.steps.len() {
        let missing = query.steps.iter().filter(|step| order.operator(step.attribute).is_none());
        let missing = listed(missing.map(|step| shown(step.attribute, step.operator)));
        errors.at(word, format!("`#[order]` lacks {missing}: list every step of the query"));
    }
    order.steps
}
