//! Covers and least widths against brute force.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ajar_plan::{Error, Fraction, Measure, Operator, Query, Settings, cover, equivalent, plan};

use crate::generate::{ADDITIONS, EVERYTHING, Random, atom};
use crate::naive::{aggregated, bags, outputs, permutations};

/// Every valid order of all attributes.
fn orders(query: &Query) -> Vec<Vec<usize>> {
    let mut class = permutations(&aggregated(query));
    class.retain(|beta| equivalent(query, beta));
    let outputs = permutations(&outputs(query));
    outputs
        .iter()
        .flat_map(|free| class.iter().map(move |beta| [&free[..], beta].concat()))
        .collect()
}

fn least(
    query: &Query,
    orders: &[Vec<usize>],
    measure: impl Fn(&[usize]) -> Fraction,
) -> Option<Fraction> {
    let mut known = BTreeMap::new();
    let mut measure = |bag: Vec<usize>| *known.entry(bag).or_insert_with_key(|bag| measure(bag));
    let mut width = |order| {
        bags(query, order).into_iter().map(&mut measure).fold(Fraction::ZERO, Fraction::max)
    };
    orders.iter().map(|order| width(order)).min()
}

fn fractional(query: &Query) -> impl Fn(&[usize]) -> Fraction {
    |bag| cover(query, bag).unwrap().width
}

/// The least of `cost` over the covers whose weights are multiples of `1 / parts`.
fn cheapest_cover(
    query: &Query,
    bag: &[usize],
    parts: u64,
    cost: impl Fn(usize) -> u64,
) -> Fraction {
    let mut best = BTreeMap::from([(vec![parts; bag.len()], 0)]);
    for (index, edge) in query.edges.iter().enumerate().filter(|(_, edge)| edge.covers) {
        for (mut missing, mut total) in best.clone() {
            for _ in 0..parts {
                for (need, attribute) in missing.iter_mut().zip(bag) {
                    *need = need.saturating_sub(edge.attributes.contains(attribute).into());
                }
                total += cost(index);
                let known = best.entry(missing.clone()).or_insert(total);
                *known = total.min(*known);
            }
        }
    }
    Fraction::new(best[&vec![0; bag.len()]], parts)
}

/// A sum over a random graph, whose covers are all half-integral.
fn graph(random: &mut Random, size: usize, edges: usize) -> Query {
    let mut edges: Vec<_> = (0..edges).map(|_| atom(random.sample(size, 2))).collect();
    edges.extend((0..size).map(|attribute| atom([attribute])));
    let ordering = (random.below(3)..size).map(|attribute| (attribute, Operator::Sum)).collect();
    Query { attribute_count: size, edges, ordering, values: Vec::new() }
}

#[test]
fn covers_are_least() {
    let mut random = Random(7);
    for _ in 0..100 {
        // Minors of a 0/1 matrix of order 4 are at most 3.
        let (query, bag) = (random.query(6, ADDITIONS), random.sample(6, 4));
        let by_parts = [2, 3].map(|parts| cheapest_cover(&query, &bag, parts, |_| 1));
        assert_eq!(fractional(&query)(&bag), by_parts[0].min(by_parts[1]), "{query:?}\n{bag:?}");
        let (query, bag) = (graph(&mut random, 8, 11), random.sample(8, 6));
        assert_eq!(fractional(&query)(&bag), cheapest_cover(&query, &bag, 2, |_| 1));
    }
}

#[test]
fn covers_of_full_bags_are_exact() {
    // Each attribute is in as many edges as each edge has attributes, so equal weights are best.
    let offsets = [0, 1, 3, 7, 12, 13, 18, 20, 24, 27, 29];
    let edges = (0..32).map(|start| atom(offsets.map(|offset| (start + offset) % 32))).collect();
    let query = Query { attribute_count: 32, edges, ..Query::default() };
    assert_eq!(fractional(&query)(&(0..32).collect::<Vec<_>>()), Fraction::new(32, 11));
}

#[test]
fn widths_are_least_over_all_valid_orders() {
    let mut random = Random(8);
    for round in 0..240 {
        let operators =
            [&[Operator::Sum], ADDITIONS, &[Operator::Max, Operator::Product], EVERYTHING]
                [round % 4];
        let query = random.query(4 + round % 3, operators);
        let mut orders = orders(&query);
        let found = plan(&query, &Settings::default()).unwrap();
        assert_eq!(Some(found.width), least(&query, &orders, fractional(&query)), "{query:?}");
        assert!(found.optimal && found.lower_bound == found.width);

        let root = random.below(query.attribute_count);
        orders.retain(|order| {
            let outer = &order[..order.iter().position(|&a| a == root).unwrap()];
            let from_root = bags(&query, &order[outer.len()..]).len();
            let own =
                &bags(&query, order)[bags(&query, &order[outer.len() + 1..]).len()..from_root];
            own.iter().all(|bag| bag.len() == 1)
        });
        let rooted = plan(&query, &Settings { root: Some(root), ..Settings::default() });
        let expected = least(&query, &orders, fractional(&query)).ok_or(Error::Root(root));
        assert_eq!(rooted.map(|plan| plan.width), expected, "{query:?}\n{root}");
    }
}

#[test]
fn other_measures_are_least() {
    let mut random = Random(9);
    let heaviest = |bag: &[usize]| Fraction::new(bag.iter().map(|&a| a as u64 + 1).sum(), 3);
    for _ in 0..25 {
        let query = graph(&mut random, 6, 10);
        let orders = orders(&query);
        let check = |measure: Measure, naive: &dyn Fn(&[usize]) -> Fraction| {
            let found = plan(&query, &Settings { measure, ..Settings::default() }).unwrap();
            assert_eq!(Some(found.measured), least(&query, &orders, naive), "{query:?}");
            assert!(found.optimal && found.lower_bound <= found.width);
        };
        check(Measure::Treewidth, &|bag| Fraction::new(bag.len() as u64 - 1, 1));
        check(Measure::Generalized, &|bag| cheapest_cover(&query, bag, 1, |_| 1));
        check(Measure::Custom(Arc::new(heaviest)), &heaviest);
    }
}

#[test]
fn hinted_bounds_are_least() {
    let mut random = Random(10);
    for _ in 0..40 {
        let mut query = graph(&mut random, 5, 7);
        let logarithms: Vec<u64> =
            query.edges.iter().map(|_| 1 + random.below(12) as u64).collect();
        for (edge, logarithm) in query.edges.iter_mut().zip(&logarithms) {
            edge.rows = Some(1 << logarithm);
        }
        let bound = |bag: &[usize]| cheapest_cover(&query, bag, 2, |edge| logarithms[edge]);
        let expected = least(&query, &orders(&query), bound);
        assert_eq!(Some(plan(&query, &Settings::default()).unwrap().measured), expected);
        // A domain size says the same as a unary relation of that size.
        query.values = query.edges.drain(7..).map(|domain| domain.rows).collect();
        if let Ok(found) = plan(&query, &Settings::default()) {
            assert_eq!(Some(found.measured), expected);
        }
    }
}

/// The least width by dynamic programming over the sets eliminated so far, outputs last.
fn least_by_subsets(query: &Query) -> Fraction {
    let (size, outputs) = (query.attribute_count, outputs(query));
    let mask = |attributes: &[usize]| attributes.iter().fold(0usize, |mask, a| mask | 1 << a);
    let edges: BTreeSet<_> = query.edges.iter().map(|edge| mask(&edge.attributes)).collect();
    let (mut best, mut known) = (vec![None; 1 << size], BTreeMap::new());
    best[0] = Some(Fraction::ZERO);
    for gone in 0..1usize << size {
        let Some(so_far) = best[gone] else { continue };
        let may_go = |&a: &usize| !outputs.contains(&a) || (gone | mask(&outputs)) + 1 == 1 << size;
        for attribute in (0..size).filter(|a| gone >> a & 1 == 0).filter(may_go) {
            let (mut reached, mut before) = (1 << attribute, 0);
            while reached != before {
                before = reached;
                for edge in &edges {
                    if edge & reached & (gone | 1 << attribute) != 0 {
                        reached |= edge;
                    }
                }
            }
            let width = *known.entry(reached & !gone).or_insert_with_key(|bag| {
                fractional(query)(&(0..size).filter(|a| bag >> a & 1 == 1).collect::<Vec<_>>())
            });
            let next = &mut best[gone | 1 << attribute];
            *next = Some(
                next.map_or(width.max(so_far), |known: Fraction| known.min(width.max(so_far))),
            );
        }
    }
    best[(1 << size) - 1].unwrap()
}

#[test]
fn the_search_is_exact_on_larger_queries_and_honest_without_a_budget() {
    let mut random = Random(11);
    let mut improved = 0;
    for round in 0..24 {
        let mut query = graph(&mut random, 11, 12 + round / 2);
        query.edges.extend((0..round % 4).map(|_| atom(random.sample(11, 3))));
        let expected = least_by_subsets(&query);
        let found = plan(&query, &Settings::default()).unwrap();
        assert_eq!((found.width, found.optimal), (expected, true), "{query:?}");
        let hurried = plan(&query, &Settings { budget: 0, ..Settings::default() }).unwrap();
        assert!(hurried.lower_bound <= expected && expected <= hurried.width);
        assert_eq!(hurried.optimal, hurried.lower_bound == hurried.width);
        improved += usize::from(expected < hurried.width);
    }
    assert!(improved > 0, "the greedy order alone passes this test");
}
