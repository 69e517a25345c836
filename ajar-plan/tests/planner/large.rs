//! Queries at the limits, and past the step budget.

use ajar_plan::{
    Edge, Error, Fraction, MAX_ATTRIBUTES, MAX_BAG, MAX_EDGES, Measure, Operator, Query, Settings,
    Tree, check_order, plan, precedence,
};

use crate::generate::{Random, atom};

fn query(size: usize, edges: impl IntoIterator<Item = Edge>, operators: &[Operator]) -> Query {
    let ordering = (0..size).zip(operators.iter().copied().cycle()).collect();
    Query {
        attribute_count: size,
        edges: edges.into_iter().collect(),
        ordering,
        values: Vec::new(),
    }
}

fn chain(operators: &[Operator]) -> Query {
    query(MAX_ATTRIBUTES, (1..MAX_ATTRIBUTES).map(|at| atom([at - 1, at])), operators)
}

/// A grid whose numbering says nothing of its shape.
fn grid(rows: usize, columns: usize) -> Query {
    let size = rows * columns;
    let names = Random(16).sample(size, size);
    let across = (1..size).filter(|at| at % columns > 0).map(|at| atom([names[at - 1], names[at]]));
    let down = (columns..size).map(|at| atom([names[at - columns], names[at]]));
    query(size, across.chain(down), &[Operator::Sum])
}

fn depth(tree: &Tree) -> usize {
    let mut depths = vec![0; tree.nodes.len()];
    for (index, node) in tree.nodes.iter().enumerate() {
        node.children.iter().for_each(|child| depths[child.index] = depths[index] + 1);
    }
    depths.into_iter().max().unwrap()
}

#[test]
fn the_longest_chain_is_rooted_at_its_centre() {
    let mut chain = chain(&[Operator::Sum]);
    for values in [None, Some(3)] {
        chain.values = vec![values; MAX_ATTRIBUTES];
        let plan = plan(&chain, &Settings::default()).unwrap();
        assert_eq!((plan.width, plan.optimal, depth(&plan.trees[0])), (Fraction::ONE, true, 513));
    }
}

#[test]
fn an_alternating_chain_has_one_ordering() {
    // A product joins nothing, so each one cuts the chain.
    for (third, expected_depth) in [(Operator::Min, MAX_ATTRIBUTES), (Operator::Product, 4)] {
        let chain = chain(&[Operator::Sum, Operator::Max, third]);
        let (precedence, last) = (precedence(&chain), MAX_ATTRIBUTES - 1);
        assert!(
            (0..last).all(|at| precedence.precedes(at, at + 1) && precedence.precedes(0, at + 1))
        );
        assert_eq!(check_order(&chain, &[last]).unwrap_err().path, [last - 1, last]);
        assert_eq!(depth(&plan(&chain, &Settings::default()).unwrap().trees[0]), expected_depth);
    }
}

#[test]
fn a_large_grid_gets_a_valid_plan_that_admits_to_being_approximate() {
    let settings = Settings { measure: Measure::Treewidth, budget: 1 << 20, ..Settings::default() };
    let found = plan(&grid(25, 40), &settings).unwrap();
    assert!(!found.optimal && found.lower_bound < found.width);
    assert!(found.measured <= Fraction::new(27, 1), "{}", found.measured);
}

#[test]
fn annealing_lowers_the_total_of_a_junction_tree_and_is_repeatable() {
    let mut grid = grid(8, 8);
    grid.values = (0..64).map(|attribute| Some(2 + attribute % 3)).collect();
    let planned = |budget| plan(&grid, &Settings { budget, ..Settings::default() }).unwrap();
    let total = |tree: &Tree| -> u64 {
        let cells = |bag: Vec<usize>| bag.iter().map(|&a| grid.values[a].unwrap()).product::<u64>();
        tree.nodes.iter().map(|node| cells(node.bag())).sum()
    };
    let (greedy, annealed) = (planned(0), planned(1 << 22));
    assert!(total(&annealed.trees[0]) * 3 < total(&greedy.trees[0]) * 2);
    assert_eq!(annealed, planned(1 << 22));
}

#[test]
fn a_random_graph_at_the_limits_names_a_bag_that_is_too_large() {
    let mut random = Random(17);
    let edges = (0..MAX_EDGES).map(|at| {
        let from = at % MAX_ATTRIBUTES;
        atom([from, (from + 1 + random.below(MAX_ATTRIBUTES - 1)) % MAX_ATTRIBUTES])
    });
    let error = plan(&query(MAX_ATTRIBUTES, edges, &[]), &Settings::default()).unwrap_err();
    assert!(matches!(error, Error::BagTooLarge(bag) if bag.len() > MAX_BAG));
}

#[test]
fn covers_that_outlast_the_budget_are_greedy_and_claim_nothing() {
    let mut random = Random(18);
    let edges = (0..MAX_EDGES).map(|at| {
        let link = 24 + at / 6;
        atom([random.sample(24, 10), vec![link, link + 1]].concat())
    });
    let query = query(24 + MAX_EDGES / 6 + 2, edges, &[Operator::Sum]);
    let found = plan(&query, &Settings { budget: 0, ..Settings::default() }).unwrap();
    let is_least = |node: &ajar_plan::Node| {
        ajar_plan::cover(&query, &node.bag()).unwrap().width == node.cover.width
    };
    assert!(!found.optimal && !found.trees[0].nodes.iter().all(is_least));
}
