use ajar_plan::Operator;
use quote::quote;

use super::{Comparator, Item, Mode, Query, Term, parse_and_check};
use crate::syntax::tokens::text;
use crate::testing::{checked, errors, fragment, lex, numbered, rejects};

fn names(query: &Query, attributes: &[usize]) -> String {
    attributes.iter().map(|&attribute| text(&query.attributes[attribute])).collect()
}

#[test]
fn columns_follow_first_appearance_then_witnesses() {
    for (text, expected) in [
        ("sum B : r(C, B), s(B, A)", Some("CA")),
        ("if B < A, r(A, B)", Some("BA")),
        ("argmax C, A, sum D : r(A, B, C, D)", Some("BCA")),
        ("(A, r#B) = argmin A : r(r#A, B)", Some("AB")),
        ("() = sum A : r(A)", Some("")),
        ("sum A, B in 0..2 : r(A)", None),
    ] {
        let query = checked(text);
        let columns = query.columns.as_ref().map(|columns| names(&query, columns));
        assert_eq!(columns.as_deref(), expected, "{text}");
    }
}

#[test]
fn steps_repeat_operators_and_domains_come_last() {
    let query = checked("Gcd D in d, m::op A, Gcd B, C, forall E in 0..2 : r(A, B, C, E)");
    let steps: Vec<_> = query.ordering.iter().map(|step| (step.attribute, step.operator)).collect();
    let [gcd, op] = [0, 1].map(Operator::Custom);
    assert_eq!(steps, [(4, gcd), (0, op), (1, gcd), (2, gcd), (3, Operator::Forall)]);
    assert!(matches!(
        query.items[..],
        [Item::Atom(_), Item::Domain { attribute: 4, .. }, Item::Domain { attribute: 3, .. }]
    ));
}

#[test]
fn terms_and_relations_lose_their_braces() {
    let query = checked("{ s.e }(A, { A }, { LIMIT }, m::A, x.A, { f(); 1 })");
    let Item::Atom(atom) = &query.items[0] else { panic!("not an atom") };
    let terms = atom.terms.iter().map(|term| match term {
        Term::Attribute(attribute, _) => attribute.to_string(),
        Term::Value(value) => text(value),
    });
    assert_eq!(terms.collect::<Vec<_>>(), ["0", "A", "LIMIT", "m::A", "x.A", "{ f(); 1 }"]);
    assert_eq!(text(&atom.relation), "s.e");
}

#[test]
fn only_named_relations_share_a_source() {
    let (named, call) = (fragment("s.e"), fragment("f()"));
    let tokens = quote!(e(A), s.e(A), !r#e(A), #named(A), { e }(A), { e }(A), #call(A), #call(A), #call.e(A));
    let query = parse_and_check(tokens, Mode::Evaluate).unwrap();
    let sources = query.items.iter().map(|item| match item {
        Item::Atom(atom) => atom.source,
        _ => panic!("not an atom"),
    });
    assert_eq!(sources.collect::<Vec<_>>(), [0, 1, 0, 1, 2, 3, 4, 5, 6]);
}

#[test]
fn comparisons_of_two_attributes_are_recognized() {
    let query =
        checked("r(A, B), if A < B && (A <= B && (B) == A), if (A != B), if A >= B && A > B");
    let found = query.items[1..].iter().map(|item| match item {
        Item::Comparison(comparison) => (comparison.left, comparison.relation),
        _ => panic!("not a comparison"),
    });
    use Comparator::*;
    assert_eq!(
        found.collect::<Vec<_>>(),
        [(0, Less), (0, LessOrEqual), (1, Equal), (0, NotEqual), (0, GreaterOrEqual), (0, Greater)]
    );
    for condition in ["A < A", "A < LIMIT", "A < { B }", "A < B || B < A"] {
        let query = checked(&format!("r(A, B), if {condition}"));
        assert!(matches!(query.items[..], [_, Item::Filter(_)]), "{condition}");
    }
}

#[test]
fn expressions_mention_attributes_as_variables() {
    for (expression, expected) in [
        ("B + A * B + LIMIT", "BA"),
        ("x.A + m::B + C::new()", ""),
        ("(0..A).len() + (B..=C).len()", "ABC"),
        ("P { A: B, C }", "BC"),
        ("f::<A>(x as B) + C(1) + A!()", ""),
        ("A != 1 && !B", "AB"),
        ("if !(x == \"{A}\") { B } else { C }", "BC"),
        ("matches!(r#A, 1 | 2) && vec![B; 2] == v", "AB"),
        (r#"format!("{A:?} {{B}} {x:>0C$} {} {0} {é} {²}", 1)"#, "AC"),
        (r#"format!("{{{B}}}")"#, "B"),
        (r#"f("{A}")"#, ""),
    ] {
        let query = checked(&format!("r(A, B, C), weight {expression}"));
        assert_eq!(names(&query, &query.items[1].attributes()), expected, "{expression}");
    }
    let a = fragment("A");
    let query = parse_and_check(quote!(r(#a), if #a > #a + 1, if #a::f()), Mode::Evaluate).unwrap();
    assert_eq!(query.items[1].attributes(), [0]);
    assert_eq!(query.items[2].attributes(), []);
}

#[test]
fn a_nested_query_may_reuse_attribute_names() {
    let query = checked("prod B in keys(ajar! { s(B) }) : r(B, ajar::ajar!(sum B : s(B)))");
    assert_eq!(query.items[0].attributes(), [0]);
}

#[test]
fn each_mistake_gives_one_error() {
    for (query, underlined, words) in [
        ("sum B, max B : r(A, B)", "B", "aggregated twice"),
        ("(A) = sum Nod : r(A, Node)", "Nod", "did you mean `Node`?"),
        ("sum C : r(A, B)", "C", "only `A` and `B`"),
        ("sum b : r(A, b)", "b", "write `B`"),
        ("sum b : r(A, B)", "b", "did you mean `B`?"),
        ("B : r(B)", "B", "first step needs an operator"),
        ("sum A, max : r(A)", "max", "needs an attribute"),
        ("r(A), !s(A, B), !t(B)", "B", "unbound"),
        ("r(Node), !s(Nodes)", "Nodes", "did you mean `Node`?"),
        ("sum B : r(A), if A < B", "B", "unbound"),
        ("(C) = summ A, B : r(A, B, C)", "summ", "did you mean `sum`?"),
        ("avg A : r(A)", "avg", "divide"),
        ("count A : r(A)", "count", "write `sum`"),
        ("median A : r(A)", "median", "the operators are"),
        ("(A) = r(A, B)", "(A)", "lacks `B`"),
        ("() = argmax A : r(A)", "()", "lacks `A`"),
        ("(A, A) = r(A, B)", "A", "twice"),
        ("(B) = sum B : r(A, B)", "B", "`sum B` aggregates it"),
        ("(A, Bb) = r(A, B)", "Bb", "did you mean `B`?"),
        ("prod A in d, B : r(A, B)", "B", "no domain"),
        ("forall B : r(A), !s(A, B)", "B", "no domain"),
        ("exists A, B, sum C : r(A, B, C)", "exists", "must come last"),
        ("exists A, argmax B, C : r(A, B, C)", "argmax", "must come first"),
        ("argmax A, argmin B : r(A, B)", "argmin", "one kind"),
        ("exists A : r(A), weight A + A", "A", "`weight` cannot use `A`"),
        ("r(A, _)", "_", "name an attribute"),
        ("r(A), !s(A, B)", "B", "write `_`"),
        ("sum B in 0..A : r(A)", "A", "cannot depend"),
        ("r(A), if A = 1", "=", "`==`"),
        ("r(A), if let 1 = A", "let", "matches!"),
        ("#[parallel] #[parallel] r(A)", "parallel", "twice"),
        ("#[rows(edge = 1)] edges(A)", "edge", "did you mean `edges`?"),
        ("#[rows(r = 1, r = 2)] r(A)", "r", "two sizes"),
        ("#[values(B = 1)] r(A)", "B", "unknown attribute"),
        ("#[values(a.b = 1)] r(A)", "a.b", "expected an attribute"),
        ("#[order(sum A)] sum A, max B : r(A, B)", "order", "lacks `max B`"),
        ("#[order(sum A, B)] sum A, max B : r(A, B)", "B", "write `max B`"),
        ("#[order(sum B)] sum A : r(A, B)", "B", "does not aggregate"),
        ("#[order(exists B, sum A)] sum A, exists B : r(A), s(B)", "exists", "come last"),
        ("#[order(exists B, sum A)] exists B, sum A : r(A), s(B)", "exists", "come last"),
        ("#[order(sum A, A)] sum A : r(A)", "A", "twice"),
        ("#[order(prod A in d)] prod A in d : r(A)", "d", "no domains"),
        ("#[order(sum A)] summ A : r(A)", "summ", "unknown operator"),
    ] {
        rejects(query, underlined, words);
    }
}

#[test]
fn independent_mistakes_are_reported_together() {
    let found = errors("#[fast] summ A, prod B, sum c : r(A, B, _), !s(D)");
    let underlined: Vec<_> = found.iter().map(|(token, _)| token).collect();
    assert_eq!(underlined, ["summ", "c", "B", "D", "_", "fast"]);
}

#[test]
fn limits_are_exact_and_columns_are_free_in_explain() {
    let columns = |count| format!("r({})", numbered("#", count));
    let outputs = |count| numbered("r(A#)", count);
    let attributes = |count| format!("sum {} : {}", numbered("A#", count), outputs(count));
    let items = |count| numbered("r#()", count);
    for query in [columns(12), outputs(12), attributes(1024), items(2048)] {
        checked(&query);
    }
    rejects(&columns(13), "12", "12 columns");
    rejects(&outputs(13), "A12", "12 columns");
    rejects(&attributes(1025), "A1024", "1024 attributes");
    rejects(&items(2049), "r2048", "2048 items");
    let wide = format!("r({})", numbered("A#", 20));
    assert_eq!(parse_and_check(lex(&wide), Mode::Explain).unwrap().columns.unwrap().len(), 20);
}

#[test]
fn simple_parts_of_a_chain_stand_alone_and_still_guard() {
    for (condition, expected) in [
        ("A < B && 1 / (B - A) > 0", &["if A < B", "if A<B&&1/(B-A)>0"][..]),
        ("f(A) && g(A) && B > 0", &["if f(A)&&g(A)", "if B>0"]),
        ("f(A) && g(B)", &["if f(A)", "if f(A)&&g(B)"]),
        ("A == L.a && f(A)", &["if A==L.a", "if f(A)"]),
    ] {
        let query = checked(&format!("r(A, B), for L in l, if {condition}"));
        let found = (1..query.items.len()).map(|item| crate::planning::item_text(&query, item));
        let bare = |text: &str| text.replace(['(', ')'], "");
        assert!(found.map(|it| bare(&it)).eq(expected.iter().map(|it| bare(it))), "{condition}");
    }
}

#[test]
fn a_pair_after_weight_is_a_tuple_only_if_it_computes() {
    for (parts, is_tuple) in
        [("(f(A), 1)", true), ("(A, f(A))", false), ("(x, 1)", false), ("((A, 1))", true)]
    {
        let query = checked(&format!("r(A), weight {parts}"));
        assert_eq!(matches!(query.items.get(1), Some(Item::Weight(_))), is_tuple, "{parts}");
    }
}
