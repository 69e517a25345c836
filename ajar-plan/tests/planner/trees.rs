//! The list of candidates, and the validity test for ordinary decompositions.

use std::collections::BTreeSet;

use ajar_plan::{Ghd, Operator, Query, Settings, Tree, equivalent, plan};

use crate::generate::{ADDITIONS, Random};
use crate::naive::{aggregated, outputs, permutations};
use crate::text::{listing, parse};

const FOUR_CLIQUE: &str = "(A,B) (A,C) (A,D) (B,C) (B,D) (C,D)";

fn outlines(text: &str, candidates: usize) -> Vec<String> {
    let named = parse(text);
    let trees = plan(&named.query, &listing(candidates)).unwrap().trees;
    trees.iter().map(|tree| named.outline(tree)).collect()
}

#[test]
fn the_best_tree_is_shallow_with_small_bags_and_ascending_outputs() {
    for (text, best) in [
        ("(A,B) (B,C) (C,D) (D,E)", "C(B(A) D(E))"),
        ("sum A, sum B, sum C, sum D : (A,B) (B,C) (C,D) (D,A)", "A(C(B D))"),
        ("(A,B) (B,C) (C,A) (C,D)", "A(C(B D))"),
        ("sum A, sum B, sum C, sum D : (A,B) (B,C) (C,A) (C,D)", "C(A(B) D)"),
        (FOUR_CLIQUE, "A(B(C(D)))"),
        ("sum A : (A,B) (B,C) (C,A)", "B(C(A))"),
    ] {
        assert_eq!(outlines(text, 1), [best]);
        assert_eq!(outlines(text, 48)[0], best);
    }
}

#[test]
fn a_clique_has_a_tree_for_each_order() {
    let outlines = outlines(FOUR_CLIQUE, 48);
    assert_eq!((outlines.len(), BTreeSet::from_iter(&outlines).len()), (24, 24));
}

#[test]
fn a_list_that_is_cut_off_has_every_top() {
    for (text, count, tops) in
        [(FOUR_CLIQUE, 4, 4), ("(A,B,C,D,E,F)", 48, 6), ("(A,B,C) (C,D,E) (E,F)", 8, 6)]
    {
        let outlines = outlines(text, count);
        let found: BTreeSet<_> = outlines.iter().map(|outline| &outline[..1]).collect();
        assert_eq!((outlines.len(), found.len()), (count, tops), "{text}");
    }
}

fn keys(tree: &Tree) -> BTreeSet<(Option<usize>, Vec<usize>)> {
    tree.nodes.iter().map(|node| (node.attribute, node.key.clone())).collect()
}

#[test]
fn a_long_list_holds_each_tree_of_least_width_once() {
    let mut random = Random(12);
    for _ in 0..40 {
        let mut query = random.query(5, ADDITIONS);
        let outputs = outputs(&query).into_iter().map(|output| (output, Operator::Sum));
        query.ordering.splice(..0, outputs);
        let listed = plan(&query, &listing(200)).unwrap();
        let mut expected = BTreeSet::new();
        for order in permutations(&aggregated(&query)) {
            let fixed = plan(&query, &Settings { order: Some(order), ..Settings::default() });
            expected.extend(
                fixed.iter().filter(|p| p.width == listed.width).map(|p| keys(&p.trees[0])),
            );
        }
        assert_eq!(listed.trees.len(), expected.len(), "{query:?}");
        assert_eq!(listed.trees.iter().map(keys).collect::<BTreeSet<_>>(), expected);
    }
}

/// Whether a top node of `outer` is a proper ancestor of one of `inner`.
fn is_above(ghd: &Ghd, outer: usize, inner: usize) -> bool {
    let top = |attribute| ghd.bags.iter().position(|bag| bag.contains(&attribute));
    let start = top(inner).and_then(|node| ghd.parents[node]);
    std::iter::successors(start, |&node| ghd.parents[node]).any(|node| Some(node) == top(outer))
}

#[test]
fn a_decomposition_is_valid_when_an_equivalent_ordering_is_compatible() {
    let mut random = Random(13);
    let mut verdicts = [0, 0];
    for _ in 0..200 {
        let query = random.query(5, ADDITIONS);
        let join = Query { ordering: Vec::new(), ..query.clone() };
        let mut trees = plan(&join, &listing(12)).unwrap().trees;
        let tree = trees.swap_remove(random.below(trees.len()));
        let ghd = Ghd::from_tree(&join, &tree).unwrap();
        let is_compatible = |order: &Vec<usize>| {
            (0..5).all(|at| order[..at].iter().all(|&outer| !is_above(&ghd, order[at], outer)))
        };
        let outputs = outputs(&query);
        let expected = permutations(&[0, 1, 2, 3, 4])
            .into_iter()
            .filter(is_compatible)
            .any(|order| equivalent(&query, &order[outputs.len()..]));
        assert_eq!(ghd.validate(&query).is_ok(), expected, "{query:?}\n{ghd:?}");

        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn merging_keeps_a_bag_that_validity_needs() {
    for (text, bags) in [
        ("(A,B) (B,C) (C,D) (D,E)", "BC CD AB DE"),
        ("sum B, sum C : (A,B) (A,C)", "A AB AC"),
        ("sum B : (A,B) (A,C)", "AC AB"),
    ] {
        let named = parse(text);
        assert_eq!(named.bags(&named.plan().trees[0]), bags);
    }
}
