//! Every tree, followed to the letter, gives the answer of joining and then aggregating.

use ajar_plan::{Error, Ghd, Operator, Query, Settings, Tree, equivalent, plan, validate};

use crate::generate::{ADDITIONS, ARITHMETIC, EVERYTHING, QUANTIFIERS, Random};
use crate::naive::{aggregated, is_quantifier, operator_of};
use crate::text::listing;

/// Returns whether the answer had a row that did not saturate.
fn agree(random: &mut Random, query: &Query, trees: &[Tree]) -> bool {
    let instance = random.instance(query);
    let expected = instance.evaluate(query, &aggregated(query));
    for tree in trees {
        assert_eq!(instance.follow(query, tree), expected, "{query:?}\n{tree:?}");
    }
    expected.values().any(|&value| 0 < value && value < u128::MAX)
}

#[test]
fn candidates_give_the_answer() {
    let mut random = Random(1);
    for operators in [ADDITIONS, ARITHMETIC, QUANTIFIERS, EVERYTHING] {
        let mut telling = 0;
        for round in 0..250 {
            let query = random.query(round % 7, operators);
            let trees = plan(&query, &listing(4)).unwrap().trees;
            telling += usize::from(agree(&mut random, &query, &trees));
            for tree in &trees {
                Ghd::from_tree(&query, tree).unwrap().validate(&query).unwrap();
            }
        }
        assert!(telling > 100, "only {telling} answers with {operators:?}");
    }
}

#[test]
fn trees_with_a_fixed_order_or_root_give_the_answer() {
    let mut random = Random(2);
    for round in 0..600 {
        let query = random.query(2 + round % 5, [ARITHMETIC, EVERYTHING][round % 2]);
        let alpha = aggregated(&query);
        let beta: Vec<_> =
            random.sample(alpha.len(), alpha.len()).iter().map(|&at| alpha[at]).collect();
        match plan(&query, &Settings { order: Some(beta.clone()), ..listing(2) }) {
            Ok(plan) => {
                agree(&mut random, &query, &plan.trees);
                let place = |attribute| beta.iter().position(|&a| Some(a) == attribute);
                for node in &plan.trees[0].nodes {
                    let own = place(node.attribute);
                    assert!(
                        own.is_none() || node.key.iter().all(|&outer| place(Some(outer)) < own)
                    );
                }
            }
            Err(error) => assert!(matches!(error, Error::Order(_)) && !equivalent(&query, &beta)),
        }
        let root = Some(random.below(query.attribute_count));
        if let Ok(plan) = plan(&query, &Settings { root, ..listing(2) }) {
            agree(&mut random, &query, &plan.trees);
        }
    }
}

#[test]
fn keys_respect_outputs_witnesses_and_quantifiers() {
    let mut random = Random(3);
    for round in 0..300 {
        let query = random.query(3 + round % 12, EVERYTHING);
        let stage = |attribute| match operator_of(&query, attribute) {
            None => 0,
            Some(Operator::ArgMax) => 1,
            Some(operator) => 2 + u8::from(is_quantifier(operator)),
        };
        for node in
            plan(&query, &listing(3)).unwrap().trees.iter().flat_map(|tree| &tree.nodes[1..])
        {
            assert!(node.key.iter().all(|&outer| stage(outer) <= stage(node.attribute.unwrap())));
            let powers = node.edges.iter().chain(&node.children).flat_map(|factor| &factor.powers);
            assert!(powers.into_iter().all(|&p| operator_of(&query, p) == Some(Operator::Product)));
        }
    }
}

#[test]
fn a_tree_of_another_ordering_is_valid_only_if_it_gives_the_answer() {
    let mut random = Random(4);
    let (mut accepted, mut rejected) = (0, 0);
    for round in 0..600 {
        let query = random.query(3 + round % 3, ARITHMETIC);
        let count = query.ordering.len();
        let ordering = random.sample(count, count).iter().map(|&at| query.ordering[at]).collect();
        let other = Query { ordering, ..query.clone() };
        let trees = plan(&other, &Settings::default()).unwrap().trees;
        let is_valid = validate(&query, &trees[0]).is_ok();
        assert_eq!(is_valid, equivalent(&query, &aggregated(&other)), "{query:?}\n{other:?}");
        if is_valid {
            agree(&mut random, &query, &trees);
        }
        (accepted, rejected) =
            (accepted + usize::from(is_valid), rejected + usize::from(!is_valid));
    }
    assert!(accepted > 100 && rejected > 100);
}
