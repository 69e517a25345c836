use super::super::oracle::instances;
use super::*;
use crate::loops::{CANDIDATES, lower_backward};
use crate::planning::plan;
use crate::testing::{checked, numbered};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const NAMES: [&str; 5] = ["A", "B", "C", "D", "E"];

fn pass(text: &str) -> (Contraction, BackwardPass) {
    let query = checked(text);
    let planned = plan(&query, CANDIDATES).unwrap();
    let pass = lower_backward(&query, &planned).unwrap().pass;
    (planned.contraction, pass)
}

/// An item over three attributes, of which it may use fewer.
fn item(kind: usize, [a, b, c]: [&str; 3]) -> String {
    match kind {
        0 => format!("u({a})"),
        1 => format!("t({a}, {b}, {c})"),
        2 => format!("!e({a}, {b})"),
        3 if a != b => format!("if {a} < {b}"),
        4 if a != b => format!("if {a} != {b}"),
        _ => format!("e({a}, {b})"),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The oracle's annotations are all one, so a derivative is a marginal over several attributes.
    #[test]
    fn each_result_is_the_query_with_its_attributes_left_out(
        items in prop::collection::vec((0..9_usize, [0..5_usize, 0..5, 0..5]), 1..7),
        hinted: bool,
    ) {
        let items = items.into_iter().map(|(kind, at)| item(kind, at.map(|at| NAMES[at])));
        let hints = if hinted { "#[values(A = 9, B = 9, C = 9, D = 9, E = 9)]" } else { "" };
        let text = format!(
            "#[marginals] #[gradient(e, u)] {hints} sum A, B, C, D, E : {}, e(A, B), u(C), e(E, D)",
            Vec::from_iter(items).join(", ")
        );
        let (whole, pass) = pass(&text);
        let instance = instances(false).last().unwrap();
        let mut nodes = Vec::new();
        pass.graph.nodes.iter().for_each(|node| nodes.push(instance.node(node, &nodes)));
        let marginals = (0..).zip(&pass.marginals).map(|(at, &node)| (vec![at], node));
        let keys = |item: usize| whole.factors[item].distinct_attributes();
        let derivatives = pass.derivatives.iter().map(|&(item, node)| (keys(item), node));
        for (key, node) in marginals.chain(derivatives).chain([(vec![], pass.messages[0])]) {
            let mut plain = whole.clone();
            plain.columns = Some(key);
            prop_assert_eq!(&nodes[node], &instance.contract(&plain, None, &[]), "{}", text);
        }
    }
}

#[test]
fn a_star_takes_linear_work() {
    let factors = |count: usize| {
        let (leaves, atoms) = (numbered("X#", count), numbered("e(C, X#)", count));
        let (_, pass) = pass(&format!("#[marginals] #[gradient(e)] sum C, {leaves} : {atoms}"));
        let joins = pass.graph.nodes.iter().filter_map(|node| node.contraction());
        joins.map(|join| join.factors.len()).sum::<usize>()
    };
    let (few, many) = (factors(12), factors(48));
    assert!(many <= 5 * few, "{few} factors, then {many}");
}

#[test]
fn a_gradient_goes_down_only_to_its_atoms() {
    let (_, pass) = pass(
        "#[gradient(u)] #[order(sum A, B, C, D)] sum A, B, C, D : u(A), e(A, B), e(B, C), e(C, D)",
    );
    assert_eq!(pass.graph.nodes.len(), pass.messages.len() + 1);
}
