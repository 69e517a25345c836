//! The caller's names neither disturb generated code nor are disturbed by it.

#![allow(dead_code, non_camel_case_types, non_upper_case_globals)]

use crate::path;
use ajar::ajar;

#[test]
fn attributes_hide_constants_and_types() {
    const A: u32 = 2;
    static B: u32 = 99;
    struct C;
    struct D(u8);
    let r = path();
    let total =
        ajar! { sum A, B, C, D : r(A, B), r(B, C), r(C, D), if A + B == C, weight D.into() };
    assert_eq!(total, 120);
    assert_eq!(ajar! { r({ A }, A) }.to_vec(), [((3,), 3)]);
}

#[test]
fn attributes_may_be_called_as_the_prelude_calls_things() {
    let r = path();
    let found = ajar! { sum Some, Ok : r(None, Some), r(Some, Ok), r(Ok, K), if None + Ok == K };
    assert_eq!(found.to_vec(), [((1, 4), 30)]);
}

#[test]
fn constants_that_are_no_attributes_stay_visible() {
    const LIMIT: u32 = 3;
    let r = path();
    assert_eq!(ajar! { sum A, B : r(A, B), if Some(B) <= Some(LIMIT) }, 5);
}

#[test]
fn variables_may_have_the_names_of_generated_ones() {
    let (rows, budget, x0, codes, __ajar_codes, __ajar_semiring) = (path(), 1, 2, 3, 4, 5);
    let __ajar_input0 = &rows;
    let total = ajar! {
        sum A, B : rows(budget, A), __ajar_input0(A, B), if A == x0 && B == codes,
        weight __ajar_codes + __ajar_semiring
    };
    assert_eq!(total, 54);
}

#[no_implicit_prelude]
mod crowded {
    macro_rules! units {
        ($($name:ident)*) => { $(struct $name;)* };
    }
    units!(Some None Ok Err Option Result Clone Fn Vec K V2 Sum Max Min Error Trie PhantomData);
    units!(u8 u32 usize bool str rows budget part cpu value x0 product0 total0 bag0 drop);
    mod core {}
    mod std {}
    mod ajar {}
    mod rayon {}

    #[test]
    fn items_may_have_the_names_that_generated_code_uses() {
        let r = crate::path();
        let best = ::ajar::ajar! {
            argmax B, sum C, prod P in [1, 2] : r(A, B), r(B, C), !r(C, P), if A < C, if B != 3, weight 1
        };
        ::core::assert_eq!(best.to_vec(), [((1, 2), 36)]);
        let found = ::ajar::ajar! { #[marginals] #[gradient(r)] sum A, B : r(A, B), r(B, 3) };
        let best = ::ajar::ajar! { #[assignment] argmax A, B : r(A, B), r(B, 3) };
        ::core::assert_eq!((found.total, best.unwrap().B), (6, 2));
        ::core::assert!(::ajar::explain! { sum B : r(A, B) }.is_optimal());
    }
}
