//! The paper's worked examples, and the queries on which a literal reading of it goes wrong.
//! Their widths, PREC and class sizes are among the vectors.

use ajar_plan::{
    Fraction, Ghd, Query, Settings, characteristic_hypergraphs, check_order, cover, equivalent,
    plan,
};

use crate::generate::atom;
use crate::naive::{Instance, aggregated, permutations};
use crate::text::{Named, listing, parse};

type Rows<'a> = &'a [(&'a [u8], u128)];
const ONES: Rows = &[(&[0], 1), (&[1], 1)];
const IDENTITY: Rows = &[(&[0, 0], 1), (&[1, 1], 1)];

/// The annotations that every candidate gives, over domains of `size` values.
fn answer(text: &str, size: u8, tables: &[Rows]) -> Vec<u128> {
    let query = parse(text).query;
    let tables =
        tables.iter().map(|rows| rows.iter().map(|&(row, value)| (row.to_vec(), value)).collect());
    let instance =
        Instance { domains: vec![size; query.attribute_count], tables: tables.collect() };
    let trees = plan(&query, &listing(48)).unwrap().trees;
    let first = instance.follow(&query, &trees[0]);
    assert!(trees.iter().all(|tree| instance.follow(&query, tree) == first));
    first.into_values().collect()
}

fn class(text: &str) -> Vec<String> {
    let named = parse(text);
    let orders = permutations(&aggregated(&named.query)).into_iter();
    let mut class: Vec<_> = orders
        .filter(|beta| equivalent(&named.query, beta))
        .map(|beta| named.spell(&beta))
        .collect();
    class.sort();
    class
}

fn hypergraphs(named: &Named) -> Vec<String> {
    let hypergraphs = characteristic_hypergraphs(&named.query).unwrap().into_iter();
    let described = hypergraphs.map(|hypergraph| {
        let edges: Vec<_> = hypergraph.edges.iter().map(|edge| named.spell(edge)).collect();
        let (own, shared) =
            (named.spell(&hypergraph.attributes), named.spell(&hypergraph.interface));
        format!("{own}|{shared}: {}", edges.join(" "))
    });
    described.collect()
}

fn ghd(named: &Named, nodes: &[(&str, Option<usize>)]) -> Ghd {
    let (bags, parents) =
        nodes.iter().map(|&(bag, parent)| (named.attributes(bag), parent)).unzip();
    Ghd { bags, parents }
}

#[test]
fn annotated_join() {
    let tables: [Rows; 2] =
        [&[(&[1, 3], 3), (&[1, 2], 1), (&[1, 1], 2)], &[(&[1, 1], 4), (&[3, 3], 6)]];
    assert_eq!(answer("(A,B) (B,C)", 4, &tables), [8, 18]);
    assert_eq!(answer("sum C, sum B : (A,B) (B,C)", 4, &tables), [26]);
}

#[test]
fn classes_of_orderings() {
    assert_eq!(class("sum A, max B, max C : (A,B) (B,C)"), ["ABC", "ACB"]);
    assert_eq!(class("max B, sum A, max C : (A,B) (B,C)"), ["BAC", "BCA", "CBA"]);
    assert_eq!(class("sum A, max B, max C, sum D : (A,B) (B,D) (C,D)"), ["ABCD", "ACBD"]);
    assert_eq!(class("sum A, max B, sum C : (A,B) (A,C)"), ["ABC", "ACB", "CAB"]);
    assert_eq!(class("prod P, max B, prod Q : (P,Q) (B,Q)"), ["BPQ", "BQP", "PBQ"]);
}

#[test]
fn not_commuting_is_symmetric() {
    let named = parse("sum A, max B, sum C : (A,C) (B,C)");
    let conflict = check_order(&named.query, &named.attributes("B A C")).unwrap_err();
    assert_eq!((named.spell(&conflict.path), conflict.edges), ("ACB".into(), vec![0, 1]));
    let counterexample = conflict.counterexample.unwrap();
    assert_eq!((counterexample.expected, counterexample.found), (Some(2), Some(1)));
}

#[test]
fn products_are_taken_inside_each_factor() {
    let named = parse("prod B : (A,B) (B,C)");
    assert_eq!(named.outline(&named.plan().trees[0]), "A(B) C(B)");
    let tables: [Rows; 2] = [&[(&[0, 0], 2), (&[0, 1], 3)], &[(&[0, 1], 5), (&[1, 1], 7)]];
    assert_eq!(answer("prod B : (A,B) (B,C)", 2, &tables), [210]);
    assert_eq!(
        answer("prod P : (P) (P)", 2, &[&[(&[0], 2), (&[1], 1)], &[(&[0], 3), (&[1], 1)]]),
        [6]
    );
    assert_eq!(answer("prod P, max B : (P,B) (P,B)", 2, &[IDENTITY, IDENTITY]), [1]);
    assert_eq!(answer("prod P, max B : (P) (P,B)", 2, &[ONES, &[(&[0, 0], 1)]]), []);
    assert_eq!(
        answer(
            "prod P : (A,P) (A)",
            2,
            &[&[(&[0, 0], 1), (&[1, 0], 1), (&[1, 1], 1)], &[(&[0], 1)]]
        ),
        []
    );
}

#[test]
fn products_raise_the_other_factors() {
    assert_eq!(answer("sum A, prod P : (A) (P)", 2, &[ONES, ONES]), [2]);
    assert_eq!(answer("prod P, sum A : (A) (P)", 2, &[ONES, ONES]), [4]);
    assert_eq!(answer("prod P : (P) (A)", 2, &[ONES, &[(&[0], 3)]]), [9]);
    assert_eq!(answer("forall P : (P) (A)", 2, &[ONES, &[(&[0], 3)]]), [3]);
}

#[test]
fn each_edge_counts_once() {
    assert_eq!(answer("sum A : (A) ()", 2, &[ONES, &[(&[], 5)]]), [10]);
    assert_eq!(answer("(A) (A)", 2, &[&[(&[0], 3)], &[(&[0], 3)]]), [9]);
    assert_eq!(answer("min B : (B)", 2, &[&[(&[0], 0), (&[1], 5)]]), [0]);
}

#[test]
fn only_covering_edges_cover() {
    let width = |text: &str| parse(text).plan().width.to_string();
    assert_eq!(width("sum B : (A,B) (B,C)"), "2");
    assert_eq!(width("sum B : (A,B) (B,C) (A,C)"), "3/2");
    assert_eq!(width("(A,B) (B,C) ?(A,C)"), "2");
    let half = Fraction::new(1, 2);
    let triangle = parse("?(A,B,C) (A,B) (B,C) (A,C)").query;
    assert_eq!(cover(&triangle, &[2, 0, 1]).unwrap().weights, [(1, half), (2, half), (3, half)]);
}

#[test]
fn characteristic_hypergraphs_split_the_query() {
    let path = parse("sum B, sum C : (A,B) (B,C)");
    assert_eq!(hypergraphs(&path), ["A|: A", "BC|A: AB BC"]);
    assert_eq!(path.bags(&path.plan().trees[0]), "AB BC");
    let star = parse("sum B, sum C, sum D : (A,B) (A,C) (A,D)");
    assert_eq!(hypergraphs(&star), ["A|: A A A", "B|A: AB", "C|A: AC", "D|A: AD"]);
    let alternating = parse("sum B, max C, sum D : (A,B,C,D)");
    assert_eq!(hypergraphs(&alternating), ["A|: A", "B|A: AB", "C|AB: ABC", "D|ABC: ABCD"]);
    let product = parse("prod P, max B : (P,B) (B,X) (P,X)");
    assert_eq!(hypergraphs(&product), ["X|: X X", "B|PX: BP BX"]);
}

#[test]
fn outputs_are_not_added_to_every_bag() {
    let named = parse("sum D, sum E, sum F : (A,B) (B,C) (A,C) (A,D) (D,E) (E,F) (D,F)");
    assert_eq!(named.bags(&named.plan().trees[0]), "ABC AD DEF");
}

#[test]
fn hints_find_the_linear_plan_of_the_cycle_with_two_small_domains() {
    let mut named = parse("sum B, sum C, sum D : (A,B) (B,C) (C,D) (D,A)");
    named.query.values = [1 << 10, 2, 1 << 20, 2].map(Some).into();
    let plan = named.plan();
    assert_eq!(named.bags(&plan.trees[0]), "ABD BCD");
    assert_eq!((plan.measured, plan.width), (Fraction::new(22, 1), Fraction::new(2, 1)));
}

#[test]
fn hints_order_a_matrix_chain() {
    let mut named = parse("sum B, sum C : (A,B) (B,C) (C,D)");
    for (sizes, outline) in [([10, 100, 5, 50], "A(D(C(B)))"), ([50, 5, 100, 10], "D(A(B(C)))")] {
        named.query.values = sizes.map(Some).into();
        assert_eq!(named.outline(&named.plan().trees[0]), outline);
    }
}

#[test]
fn only_a_product_may_have_disconnected_bags() {
    let split = [("A C", None), ("A B", Some(0)), ("B C", Some(0))];
    let (product, sum) = (parse("prod B : (A,B) (B,C)"), parse("sum B : (A,B) (B,C)"));
    assert_eq!(ghd(&product, &split).validate(&product.query), Ok(()));
    assert!(
        ghd(&sum, &split).validate(&sum.query).unwrap_err().to_string().contains("not connected")
    );
    let linked = parse("prod P, max B : (P,B) (P,B)");
    let copies = ghd(&linked, &[("B", None), ("P B", Some(0)), ("P B", Some(0))]);
    assert!(copies.validate(&linked.query).is_err());
}

#[test]
fn a_cycle_of_outputs_has_width_two_at_any_length() {
    for length in [4, 8, 50] {
        let edges = (0..length).map(|at| atom([at, (at + 1) % length])).collect();
        let query = Query { attribute_count: length, edges, ..Query::default() };
        let plan = plan(&query, &Settings::default()).unwrap();
        assert_eq!((plan.width, plan.optimal), (Fraction::new(2, 1), true));
    }
}
