use super::plan;
use crate::testing::{checked, errors, numbered, rejects};

#[test]
fn each_item_is_an_edge_with_its_hints() {
    let query = checked(
        "#[rows(s.e = 1_000)] #[values(B = 2)] \
         sum B in d : s.e(A, B, A), !r(B), if A < B, if f(A), weight 2 * w",
    );
    let hypergraph = plan(&query, 1).unwrap().hypergraph;
    let edges = hypergraph.edges.iter().map(|edge| (&edge.attributes[..], edge.covers, edge.rows));
    assert_eq!(
        edges.collect::<Vec<_>>(),
        [
            (&[0, 1][..], true, Some(1000)),
            (&[1], false, None),
            (&[0, 1], false, None),
            (&[0], false, None),
            (&[], false, None),
            (&[1], true, None),
        ]
    );
    assert_eq!(hypergraph.values, [None, Some(2)]);
}

#[test]
fn max_width_gives_the_width_found() {
    let triangles =
        |limit| format!("#[max_width({limit})] sum A, B, C : e(A, B), e(B, C), e(A, C)");
    assert_eq!(errors(&triangles("6/4")), []);
    rejects(&triangles("1"), "1", "width 3/2, above the limit of 1");
}

#[test]
fn an_equivalent_order_is_accepted() {
    assert_eq!(errors("#[order(max C, sum B)] sum B, max C : r(A, B), s(A, C)"), []);
}

#[test]
fn a_rejected_order_has_an_instance() {
    let found = errors("#[order(max C, sum B)] sum B, max C : r(A, B), s(B, C)");
    let message = "\
this order can change the answer: keep `sum B` before `max C`
the two steps do not commute, as `s(B, C)` links them
the query gives 2 and this order gives 1 on these rows:
    r(A, B): (A = 0, B = 0) -> 1, (A = 0, B = 1) -> 1
    s(B, C): (B = 0, C = 0) -> 1, (B = 1, C = 1) -> 1";
    assert_eq!(found, [("C".to_owned(), message.to_owned())]);
    rejects(
        "#[order(Gcd B, sum A, C)] sum A, Gcd B, sum C : r(A, C), s(B), if B < C",
        "B",
        "`r(A, C)` and `if B < C` link them",
    );
}

#[test]
fn an_instance_says_when_it_splits_a_self_join() {
    rejects(
        "#[order(max C, sum B)] sum B, max C : e(A, B), e(B, C)",
        "C",
        "with a relation for each atom",
    );
}

#[test]
fn a_bag_past_the_limit_is_named() {
    let all = numbered("A#", 33);
    let query = format!("sum {all} : {}, if f({all})", numbered("r(A#)", 33));
    rejects(&query, "A32", "joins 33 (`A0`, `A1`");
}
