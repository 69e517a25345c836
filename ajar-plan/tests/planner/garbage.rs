//! Bad input gets an error that names the cause, and never a panic.

use std::sync::Arc;

use ajar_plan::{
    Edge, Error, Factor, Fraction, Ghd, Measure, Operator, Query, Settings, Tree,
    characteristic_hypergraphs, check_order, cover, equivalent, plan, precedence, validate,
};

use crate::generate::{ARITHMETIC, EVERYTHING, Random, atom};
use crate::naive::aggregated;
use crate::text::parse;

const ODD_NUMBERS: &[usize] = &[0, 1, 2, 3, 4, 5, 63, 64, 1024, usize::MAX];
const ODD_SIZES: &[Option<u64>] = &[None, Some(0), Some(1), Some(3), Some(1000), Some(u64::MAX)];

#[test]
fn errors_name_their_cause() {
    let valid = parse("sum A, max B : (A,B)").query;
    let with_edges = |edges: Vec<Edge>| Query { edges, ..valid.clone() };
    let wide =
        Query { attribute_count: 33, edges: vec![atom(Vec::from_iter(0..33))], ..Query::default() };
    for (query, cause) in [
        (Query { attribute_count: 1025, ..valid.clone() }, "1025 attributes; the limit is 1024"),
        (with_edges(vec![atom([0, 1]); 2049]), "2049 items; the limit is 2048"),
        (wide, "bag of 33 attributes; the limit is 32"),
        (with_edges(vec![atom([0, 1]), atom([1, 1])]), "edge 1 names attribute 1 twice"),
        (with_edges(vec![atom([0, 2])]), "edge 0 names attribute 2, but the query has only 2"),
        (parse("sum A, max A : (A)").query, "the ordering names attribute 0 twice"),
        (parse("exists A, sum B : (A,B)").query, "quantifiers last"),
        (parse("sum A, argmax B : (A,B)").query, "come first"),
        (parse("(A) ?(A,B)").query, "attribute 1 is in no positive atom"),
    ] {
        let error = plan(&query, &Settings::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    for (order, root, cause) in [
        (Some(vec![0]), None, "each aggregated attribute once"),
        (Some(vec![1, 0]), None, "attribute 0 must stay outside attribute 1"),
        (None, Some(1), "attribute 1 at the top"),
        (None, Some(2), "attribute 2 at the top"),
    ] {
        let error = plan(&valid, &Settings { order, root, ..Settings::default() }).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

fn mutate(random: &mut Random, query: &mut Query) {
    let (edge, odd) = (random.below(query.edges.len()), random.pick(ODD_NUMBERS));
    match random.below(9) {
        0 => query.attribute_count = odd,
        1 => query.edges[edge].attributes.push(odd),
        2 => query.edges[edge].covers = false,
        3 => query.ordering.push((odd, random.pick(EVERYTHING))),
        4 => query.ordering.reverse(),
        5 => query.ordering.iter_mut().take(2).for_each(|step| step.1 = Operator::Custom(odd)),
        6 => query.values = (0..random.below(16)).map(|_| random.pick(ODD_SIZES)).collect(),
        _ => query.edges[edge].rows = random.pick(ODD_SIZES),
    }
}

#[test]
fn mutated_queries_get_a_valid_plan_or_an_error() {
    let mut random = Random(14);
    let erratic =
        |bag: &[usize]| Fraction::new(u64::MAX >> (bag.iter().sum::<usize>() * 37 % 64), 7);
    let measures = [
        Measure::Fractional,
        Measure::Generalized,
        Measure::Treewidth,
        Measure::Custom(Arc::new(erratic)),
    ];
    let mut verdicts = [0, 0];
    for round in 0..1200 {
        let mut query = random.query(1 + round % 15, [&[Operator::Sum], EVERYTHING][round % 2]);
        (0..random.below(4)).for_each(|_| mutate(&mut random, &mut query));
        let list: Vec<_> = (0..random.below(5)).map(|_| random.pick(ODD_NUMBERS)).collect();
        let settings = Settings {
            candidates: random.pick(&[0, 1, 3]),
            order: [None, None, None, Some(aggregated(&query)), Some(list.clone())]
                [random.below(5)]
            .clone(),
            root: (random.below(5) == 0).then(|| random.pick(ODD_NUMBERS)),
            measure: measures[random.pick(&[0, 0, 0, 1, 2, 3])].clone(),
            budget: random.pick(&[0, 1, 1000, 100_000]),
        };
        let planned = plan(&query, &settings);
        verdicts[usize::from(planned.is_ok())] += 1;
        if let Ok(planned) = planned {
            assert!((1..=settings.candidates.max(1)).contains(&planned.trees.len()));
            assert!(planned.lower_bound <= planned.width);
            assert_eq!(validate(&query, &planned.trees[0]), Ok(()));
            assert!(characteristic_hypergraphs(&query).is_ok());
        }
        assert!(!equivalent(&query, &list) || check_order(&query, &list).is_ok());
        assert!(
            check_order(&query, &list)
                .err()
                .is_none_or(|c| precedence(&query).precedes(c.outer, c.inner))
        );
        assert!(cover(&query, &list).is_none_or(|cover| cover.width <= Fraction::new(4, 1)));
    }
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

#[test]
fn the_greatest_settings_do_not_overflow() {
    let mut query = parse("(A,B,C,D,E,F,G,H) (H,I) (I,J) (J,K) (K,H)").query;
    let settings = Settings { candidates: usize::MAX, budget: u64::MAX, ..Settings::default() };
    query.values = vec![Some(u64::MAX); 11];
    assert_eq!(plan(&query, &settings).unwrap().measured, Fraction::new(64, 1));
    assert_eq!(plan(&parse("(A,B,C)").query, &settings).unwrap().trees.len(), 6);
}

fn damage(random: &mut Random, tree: &mut Tree) {
    let (at, other) = (random.below(tree.nodes.len()), random.below(tree.nodes.len()));
    let (node, odd) = (&mut tree.nodes[at], random.pick(ODD_NUMBERS));
    match random.below(10) {
        0 => node.attribute = Some(odd),
        1 => node.key.push(odd),
        2 => node.key.clear(),
        3 => node.edges.push(Factor { index: odd, powers: Vec::new() }),
        4 => node.children.push(Factor { index: odd, powers: Vec::new() }),
        5 => node.edges.iter_mut().chain(&mut node.children).for_each(|f| f.powers.push(odd)),
        6 => node.edges.iter_mut().chain(&mut node.children).for_each(|f| f.powers.clear()),
        7 => node.cover.weights.push((odd, Fraction::new(u64::MAX, u64::MAX - 1))),
        8 => node.cover.weights.iter_mut().for_each(|weight| weight.1 = Fraction::new(1, 7)),
        _ => {
            let moved = node.edges.pop();
            tree.nodes[other].edges.extend(moved);
        }
    }
}

#[test]
fn damaged_trees_are_rejected() {
    let mut random = Random(15);
    for _ in 0..300 {
        let query = random.query(5, ARITHMETIC);
        let tree = plan(&query, &Settings::default()).unwrap().trees.remove(0);
        for _ in 0..10 {
            let mut damaged = tree.clone();
            damage(&mut random, &mut damaged);
            let verdict = validate(&query, &damaged);
            assert_eq!(verdict.is_ok(), damaged == tree, "{query:?}\n{damaged:?}");
        }
    }
    assert!(matches!(
        validate(&Query::default(), &Tree { nodes: vec![] }),
        Err(Error::InvalidTree(_))
    ));
}

#[test]
fn malformed_decompositions_are_rejected() {
    let query = parse("(A,B) (B,C)").query;
    for (second, parents, cause) in [
        (vec![1, 2], vec![None, None], "do not form a tree"),
        (vec![1, 2], vec![Some(1), Some(0)], "do not form a tree"),
        (vec![1, 2], vec![None, Some(7)], "do not form a tree"),
        (vec![1, 2], vec![None], "do not form a tree"),
        (vec![1, 7], vec![None, Some(0)], "bag 1 names attribute 7"),
        (vec![2], vec![None, Some(0)], "no bag holds edge 1"),
    ] {
        let error = Ghd { bags: vec![vec![0, 1], second], parents }.validate(&query).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
