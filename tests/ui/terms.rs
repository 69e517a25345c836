//! Attributes in places where they have no value, and `_`.

use ajar::{Relation, Set, ajar};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let s = Set::from([(2, 3)]);
    let _ = ajar! { r(A, _) };
    let _ = ajar! { sum B in 0..A : r(A, B) };
    let _ = ajar! { prod B in 0..A : r(A, B) };
    let _ = ajar! { forall B in 0..A : s(A, B) };
    let _ = ajar! { exists B : s(A, B), weight B as u64 };
}
