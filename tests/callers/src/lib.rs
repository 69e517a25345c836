//! A caller on edition 2021, in which no crate is called `ajar`.

#![cfg(test)]
#![deny(warnings, rust_2024_compatibility)]

mod facade {
    pub use renamed::{ajar as query, explain, Relation};
}

#[test]
fn the_dependency_may_be_renamed() {
    let r = renamed::Relation::from([((1, 2), 3), ((2, 3), 4)]);
    let limit = 3;
    let best = renamed::try_ajar! { #[parallel] max A, B : r(A, B), if B < limit };
    assert_eq!(best, Ok(3));
}

#[test]
fn the_macros_may_be_reexported() {
    let r = facade::Relation::from([((1, 2), 3), ((2, 3), 4)]);
    assert_eq!(facade::query! { sum B : r(A, B), r(B, C) }.to_vec(), [((1, 3), 12)]);
    assert_eq!(facade::explain! { sum B : r(A, B), r(B, C) }.width().to_string(), "2");
}

#[test]
fn a_query_may_end_a_block_that_owns_its_relation() {
    fn total() -> u64 {
        let r = renamed::Relation::from([((1,), 3), ((2,), 4)]);
        renamed::ajar! { sum A in 0..2 : r(A) }
    }
    assert_eq!(total(), 3);
}
