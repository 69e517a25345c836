//! Tests of whole expansions. `INSTA_UPDATE=always` records the snapshots anew.

use crate::check::Mode;
use crate::expand::expand;
use crate::testing::lex;
use quote::quote;

fn expansion(query: &str, mode: Mode) -> String {
    let code = expand(lex(&format!("ajar {query}")), mode);
    let text = prettyplease::unparse(&syn::parse2(quote!(fn query() { #code })).unwrap());
    assert!(!text.contains("compile_error"), "{text}");
    text.replace("ajar::__private::", "")
}

#[test]
fn triangles() {
    let query = "sum A, B, C : e(A, B), e(B, C), e(A, C)";
    insta::assert_snapshot!("triangles", expansion(query, Mode::Evaluate), query);
}

#[test]
fn mixed_operators() {
    let query = "sum B, max C : r(A, B), s(B, C), if C != skipped";
    insta::assert_snapshot!("mixed_operators", expansion(query, Mode::Evaluate), query);
}

/// Each `HashMap` has a seed of its own, so one process shows any dependence on their order.
#[test]
fn a_query_always_expands_alike() {
    let queries = [
        "sum A, B, C, D, E, F : e(A, B), e(B, C), e(C, D), e(D, E), e(E, F), e(F, A)",
        "#[parallel] argmax B, prod P in d, exists C : r(A, B), s(B, P), e(A, C), !e(C, 1), if A < B",
        "#[rows(r = 9, s = 99)] (D, A) = max B, sum C : r(A, B), s(B, C), r(C, D), weight f(A, D)",
    ];
    for query in queries {
        for mode in [Mode::Evaluate, Mode::Explain] {
            let first = expansion(query, mode);
            assert!((0..4).all(|_| expansion(query, mode) == first), "{query}");
        }
    }
}
