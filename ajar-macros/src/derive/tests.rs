use super::{Derived, Recipe, Work, derive};
use crate::check::{Item, Mode, operator_name};
use crate::syntax::tokens::name;
use crate::testing::checked;

fn derived(query: &str) -> Option<Derived> {
    derive(&checked(query), Mode::Evaluate).expect(query)
}

/// Each node with what it aggregates and its columns, and then the steps that are left.
fn outline(recipe: &Recipe) -> String {
    let names = |attributes: &[usize]| {
        Vec::from_iter(attributes.iter().map(|&at| name(&recipe.attributes[at]))).join(" ")
    };
    let nodes = recipe.nodes.iter().filter_map(|node| match &node.work {
        Work::Keys(_) => None,
        Work::Scan(scan) => {
            Some(format!("scan [{}] -> {}", names(&scan.aggregated), names(&node.columns)))
        }
        _ => Some(format!("rows -> {}", names(&node.columns))),
    });
    let steps = recipe.rest.ordering.iter().map(|step| {
        format!("{} {}", operator_name(step.operator, &[]), recipe.rest.attributes[step.attribute])
    });
    Vec::from_iter(nodes.chain(steps)).join("; ")
}

#[test]
fn a_scan_takes_the_steps_that_can_be_innermost() {
    for (query, expected) in [
        ("argmax M, sum L : for L in l, let M = L.m, weight L.w", "scan [L] -> M; argmax M"),
        ("sum L, max M : for L in l, let M = L.m, r(M)", "scan [] -> L M; sum L; max M"),
        ("sum L, prod P in d : for L in l, r(P)", "scan [] -> L; sum L; prod P"),
        ("max L : for L in l, let M = L.m, weight L.w", "scan [L] -> M"),
        // `r` may be negative.
        ("max L : for L in l, let M = L.m, weight L.w, r(M)", "scan [] -> M L; max L"),
        ("sum I : I in 0..n, weight f(I)", "scan [I] -> "),
    ] {
        assert_eq!(outline(&derived(query).unwrap().recipe), expected, "{query}");
    }
}

#[test]
fn joined_tables_have_a_second_recipe_unless_all_matches_are_needed() {
    let tables = "sum O, L : for O in o, for L in l, if L.order == O.key";
    let both = derived(&format!("{tables}, let Day = O.day")).unwrap();
    assert_eq!(outline(&both.joined.unwrap()), "scan [O L] -> Day");
    assert_eq!(outline(&both.recipe), "scan [O] -> Day _Key1; scan [L] -> _Key1; sum _Key1");
    assert!(derived(&format!("{tables}, weight f(O, L)")).unwrap().joined.is_none());
}

#[test]
fn a_shared_atom_keeps_its_tries_unless_that_widens_the_plan() {
    let triangles = derived("sum A, B, C : e(A, B), e(B, C), e(A, C), let M = f(A)").unwrap();
    assert!(outline(&triangles.recipe).starts_with("rows -> A; scan [] -> M A;"));
    let twice = derived("sum A, B : r(A, B), s(A, B), let M = f(A), let N = f(B)").unwrap();
    assert!(outline(&twice.recipe).starts_with("scan [] -> M N A B;"));
}

#[test]
fn conditions_that_neither_join_nor_limit_leave_a_query_plain() {
    for condition in ["f(A) == f(C)", "f(A) < f(C)", "A < C", "A > LIMIT", "f(C) && C < A + 1"] {
        assert!(derived(&format!("e(A, B), e(B, C), if {condition}")).is_none(), "{condition}");
    }
    let band = derived("r(X), r(Y), if X > 2 && Y >= X - 2 && Y <= X + 2").unwrap().recipe.rest;
    let Some(Item::Filter(filter)) = band.items.last() else { panic!("no filter") };
    assert_eq!(filter.limits.as_ref().map(|it| (it.target, it.sides.len())), Some((1, 2)));
}
