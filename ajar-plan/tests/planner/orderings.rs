//! PREC and the equivalence test against evaluating every ordering.

use ajar_plan::{Conflict, Operator, Query, check_order, equivalent, precedence};

use crate::generate::{ADDITIONS, ARITHMETIC, QUANTIFIERS, Random};
use crate::naive::{Instance, aggregated, operator_of, permutations};
use crate::text::parse;

/// Tests that the conflict's path is one, and that its instance gives the answers it states.
fn confirm(query: &Query, beta: &[usize], conflict: &Conflict) {
    let Conflict { outer, inner, path, edges, counterexample } = conflict;
    assert_ne!(operator_of(query, *outer), operator_of(query, *inner));
    assert!(path.is_empty() || (path[0] == *outer && path[edges.len()] == *inner));
    assert_eq!(edges.len(), path.len().saturating_sub(1));
    for (&edge, ends) in edges.iter().zip(path.windows(2)) {
        assert!(ends.iter().all(|end| query.edges[edge].attributes.contains(end)));
    }
    let counterexample = counterexample.as_ref().unwrap();
    let mut instance = Instance { domains: vec![1; query.attribute_count], tables: Vec::new() };
    for (edge, rows) in query.edges.iter().zip(&counterexample.rows) {
        assert!(rows.len() <= 2);
        for (&attribute, &value) in rows.iter().flat_map(|row| edge.attributes.iter().zip(&row.0)) {
            instance.domains[attribute] = instance.domains[attribute].max(value + 1);
        }
        instance
            .tables
            .push(rows.iter().map(|(row, value)| (row.clone(), u128::from(*value))).collect());
    }
    let answer =
        |order: &[usize]| instance.evaluate(query, order).into_values().next().map(|v| v as u64);
    assert_eq!(answer(&aggregated(query)), counterexample.expected, "{query:?}\n{beta:?}");
    assert_eq!(answer(beta), counterexample.found, "{query:?}\n{beta:?}");
    assert_ne!(counterexample.expected, counterexample.found);
}

#[test]
fn accepted_orderings_agree_and_rejected_ones_differ() {
    let mut random = Random(5);
    for operators in [ADDITIONS, ARITHMETIC, &[Operator::Max, Operator::Product], QUANTIFIERS] {
        for round in 0..90 {
            let query = random.query(3 + round % 3, operators);
            let alpha = aggregated(&query);
            let instances = [(); 2].map(|()| random.instance(&query));
            let answers =
                |order: &[usize]| instances.each_ref().map(|data| data.evaluate(&query, order));
            let expected = answers(&alpha);
            let mut class = Vec::new();
            for beta in permutations(&alpha) {
                match check_order(&query, &beta) {
                    Ok(()) => {
                        assert_eq!(answers(&beta), expected, "{query:?}\n{beta:?}");
                        class.push(beta);
                    }
                    Err(conflict) => confirm(&query, &beta, &conflict),
                }
            }
            let place = |beta: &[usize], a| beta.iter().position(|&b| a == b);
            let mut pairs: Vec<_> =
                alpha.iter().flat_map(|&a| alpha.iter().map(move |&b| (a, b))).collect();
            pairs.retain(|&(a, b)| class.iter().all(|beta| place(beta, a) < place(beta, b)));
            pairs.sort_unstable();
            assert_eq!(precedence(&query).pairs(), pairs, "{query:?}");
        }
    }
}

#[test]
fn conflicts_in_longer_orderings_are_real() {
    let mut random = Random(6);
    let mut long_paths = 0;
    for _ in 0..400 {
        let query = random.query(
            9,
            &[Operator::Sum, Operator::Max, Operator::Max, Operator::Max, Operator::Product],
        );
        let mut beta = aggregated(&query);
        let moved = beta.remove(random.below(beta.len()));
        beta.insert(random.below(beta.len()), moved);
        if let Err(conflict) = check_order(&query, &beta) {
            long_paths += usize::from(conflict.path.len() > 2);
            confirm(&query, &beta, &conflict);
        }
    }
    assert!(long_paths > 10, "{long_paths}");
}

#[test]
fn operators_alone_can_forbid_a_swap() {
    for (ordering, is_free) in [
        ("sum A, prod B", false),
        ("prod A, custom B", false),
        ("max A, prod B", true),
        ("prod A, min B", true),
        ("sum A, exists B", false),
        ("argmax A, max B", false),
        ("forall A, exists B", true),
    ] {
        let named = parse(&format!("{ordering} : (A) (B)"));
        assert_eq!(named.prec(), if is_free { "" } else { "A<B" }, "{ordering}");
        let conflict = check_order(&named.query, &[1, 0]).err();
        assert_eq!(
            conflict.map(|c| (c.outer, c.inner, c.path)),
            (!is_free).then_some((0, 1, vec![]))
        );
    }
}

#[test]
fn sums_do_not_swap_across_a_product() {
    assert_eq!(parse("sum A, prod P, sum B : (A,B) (P)").prec(), "A<B A<P P<B");
    assert_eq!(parse("max A, prod P, max B : (A,B) (P)").prec(), "");
}

#[test]
fn only_a_permutation_is_equivalent() {
    let query = parse("sum A, sum B : (A,B,C)").query;
    assert!(equivalent(&query, &[1, 0]));
    for beta in [&[0][..], &[0, 0], &[0, 1, 2], &[0, 9]] {
        assert!(!equivalent(&query, beta));
    }
}
