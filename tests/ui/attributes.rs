//! Attributes that are aggregated twice, unknown, unbound or in lower case.

use ajar::{Relation, Set, ajar};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let s = Set::from([(2, 3)]);
    let _ = ajar! { sum B, max B : r(A, B) };
    let _ = ajar! { sum Nod : r(A, Node) };
    let _ = ajar! { sum C : r(A, B) };
    let _ = ajar! { sum b : r(A, b) };
    let _ = ajar! { r(A, B), !s(B, C) };
    let _ = ajar! { sum C : r(A, B), if B < C };
}
