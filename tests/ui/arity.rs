//! Atoms with too few or too many terms.

use ajar::{Relation, Set, ajar};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let s = Set::from([(2, 3)]);
    let _ = ajar! { sum A : r(A) };
    let _ = ajar! { sum A, B, C : r(A, B, C) };
    let _ = ajar! { r(A, B), !s(A) };
}
