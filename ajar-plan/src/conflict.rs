//! The equivalence test for orderings, with a reason for each rejection.
//!
//! Two orderings differ exactly when a path with no product in its interior joins attributes
//! with different operators, and one end is its outermost attribute in each ordering; or when a
//! sum changes sides with a product. PREC finds the first attribute that comes too early, and a
//! search from there finds the path.

use std::collections::VecDeque;

use crate::set::Set;
use crate::shape::{Shape, positions};
use crate::{Attribute, Operator, Precedence, Query};

/// Two steps that an ordering swaps although they do not commute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The attribute that is outside in the query.
    pub outer: Attribute,
    /// The attribute that the other ordering moves outside it.
    pub inner: Attribute,
    /// Attributes from `outer` to `inner`. Empty if the operators alone forbid the swap: a sum
    /// and a `Product`, or a misplaced quantifier, `ArgMax` or `ArgMin`.
    pub path: Vec<Attribute>,
    /// `edges[i]` holds `path[i]` and `path[i + 1]`.
    pub edges: Vec<usize>,
    /// `None` where the naturals cannot tell the operators apart, as with `Custom`, or `ArgMax`
    /// and `Max`.
    pub counterexample: Option<Counterexample>,
}

/// An instance on which two orderings differ. A product's domain is the values that occur.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// For each edge, at most two rows: a 0 or 1 for each of its attributes, and an annotation.
    pub rows: Vec<Vec<(Vec<u8>, u64)>>,
    /// The answer in the query's ordering, with every output 0. `None` if there is no row.
    pub expected: Option<u64>,
    /// The answer in the other ordering.
    pub found: Option<u64>,
}

/// The paper's Algorithm 2: whether `beta`, outermost first, is an ordering of the aggregated
/// attributes that gives the query's answer on every instance.
#[must_use]
pub fn equivalent(query: &Query, beta: &[Attribute]) -> bool {
    Shape::new(query)
        .is_ok_and(|shape| shape.is_permutation(beta) && find_conflict(&shape, beta).is_none())
}

/// Tests whether an equivalent ordering starts with the aggregated attributes in `beta`.
///
/// Other entries of `beta` are skipped, and a malformed query has no conflicts;
/// [`plan`](crate::plan) rejects both.
///
/// # Errors
///
/// The first attribute of `beta` that comes too early, and why.
pub fn check_order(query: &Query, beta: &[Attribute]) -> Result<(), Conflict> {
    Shape::new(query).ok().and_then(|shape| find_conflict(&shape, beta)).map_or(Ok(()), Err)
}

pub(crate) fn find_conflict(shape: &Shape, beta: &[Attribute]) -> Option<Conflict> {
    let precedence = Precedence::new(shape);
    let mut placed = Set::new(shape.size());
    for &inner in beta.iter().filter(|&&attribute| attribute < shape.size()) {
        if !precedence.outside[inner].is_subset(&placed) {
            let mut rest = shape.aggregated();
            rest.retain(|&attribute| !placed.contains(attribute));
            let mut conflict =
                linked(shape, &rest, inner).or_else(|| unlinked(shape, &rest, inner))?;
            conflict.counterexample = counterexample(shape, &conflict);
            return Some(conflict);
        }
        placed.insert(inner);
    }
    None
}

/// Grows paths from `inner` through ever more of `rest`, from the right, until one reaches an
/// attribute with another operator.
fn linked(shape: &Shape, rest: &[Attribute], inner: Attribute) -> Option<Conflict> {
    let positions = positions(shape.size(), rest);
    let mut steps_back: Vec<Option<(usize, Attribute)>> = vec![None; shape.size()];
    let mut unused: Vec<usize> = (0..shape.edges.len()).collect();
    for (position, &outer) in rest[..=positions[inner]?].iter().enumerate().rev() {
        if outer != inner && steps_back[outer].is_none() {
            continue;
        }
        if shape.operators[outer] != shape.operators[inner] {
            let (mut path, mut edges, mut here) = (vec![outer], Vec::new(), outer);
            while let Some((edge, next)) = steps_back[here] {
                edges.push(edge);
                path.push(next);
                here = next;
            }
            return Some(Conflict { outer, inner, path, edges, counterexample: None });
        }
        let mut queue = VecDeque::from([outer]);
        while let Some(here) = queue.pop_front() {
            if here != inner && shape.is_product(here) {
                continue;
            }
            for edge in unused.extract_if(.., |edge| shape.edges[*edge].contains(here)) {
                for next in shape.edges[edge].iter() {
                    if next != inner && steps_back[next].is_none() {
                        steps_back[next] = Some((edge, here));
                        queue.extend((positions[next] > Some(position)).then_some(next));
                    }
                }
            }
        }
    }
    None
}

fn unlinked(shape: &Shape, rest: &[Attribute], inner: Attribute) -> Option<Conflict> {
    let operator = shape.operators[inner]?;
    let outer = *rest
        .iter()
        .take_while(|&&outer| outer != inner)
        .find(|&&outer| shape.operators[outer].is_some_and(|own| own.always_precedes(operator)))?;
    Some(Conflict { outer, inner, path: Vec::new(), edges: Vec::new(), counterexample: None })
}

/// Lets the path's attributes be all 0 or all 1, and every other attribute 0. The join has two
/// tuples, which only the path's outermost operator combines. Without a path, the two attributes
/// vary freely.
fn counterexample(shape: &Shape, conflict: &Conflict) -> Option<Counterexample> {
    let (outer, inner) = (shape.operators[conflict.outer]?, shape.operators[conflict.inner]?);
    let ends = [conflict.outer, conflict.inner];
    let varying = Set::of(shape.size(), conflict.path.iter().copied().chain(ends));
    let mut rows: Vec<Vec<(Vec<u8>, u64)>> = Vec::new();
    for edge in &shape.query.edges {
        let ones: Vec<u8> = edge.attributes.iter().map(|&a| varying.contains(a).into()).collect();
        let mut both = vec![(vec![0; ones.len()], 1), (ones, 1)];
        both.dedup();
        rows.push(both);
    }
    if conflict.path.is_empty() {
        let (expected, found) = match (outer, inner) {
            (Operator::Sum, Operator::Product) => (Some(2), Some(4)),
            (Operator::Product, Operator::Sum) => (Some(4), Some(2)),
            _ => return None,
        };
        return Some(Counterexample { rows, expected, found });
    }
    let differing = |second| {
        let answers = (answer(outer, inner, second)?, answer(inner, outer, second)?);
        (answers.0 != answers.1).then_some(answers)
    };
    let (expected, found) = differing(1).or_else(|| {
        // An edge with a quantified attribute is a predicate, and cannot carry the 2.
        let quantified = shape.select(|operator| operator.is_some_and(Operator::is_quantifier));
        let carrier = conflict.edges.iter().copied().chain(0..rows.len()).find(|&edge| {
            rows[edge].len() == 2 && shape.edges[edge].intersection(&quantified).first().is_none()
        })?;
        rows[carrier][1].1 = 2;
        differing(2)
    })?;
    Some(Counterexample { rows, expected, found })
}

/// The result for two tuples annotated 1 and `second`, if the operators have a known meaning.
fn answer(outer: Operator, inner: Operator, second: u64) -> Option<Option<u64>> {
    if inner.is_product() {
        // Each group holds one of the two values of its domain, and is dropped.
        return Some(None);
    }
    Some(Some(match outer {
        Operator::Sum => 1 + second,
        Operator::Max | Operator::ArgMax | Operator::Product => second,
        Operator::Min | Operator::ArgMin => 1,
        Operator::Exists | Operator::Forall if second == 1 => 1,
        _ => return None,
    }))
}
