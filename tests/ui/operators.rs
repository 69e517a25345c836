//! Operators that are unknown, absent or misplaced, or that lack a domain.

use ajar::{Relation, Set, ajar};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let s = Set::from([(2, 3)]);
    let _ = ajar! { summ B : r(A, B) };
    let _ = ajar! { count B : s(A, B) };
    let _ = ajar! { avg B : r(A, B) };
    let _ = ajar! { median B : r(A, B) };
    let _ = ajar! { B : r(A, B) };
    let _ = ajar! { prod B : r(A, B) };
    let _ = ajar! { forall B : s(A, B) };
    let _ = ajar! { exists B, sum A : s(A, B) };
    let _ = ajar! { sum A, argmax B : r(A, B) };
    let _ = ajar! { argmax A, argmin B : r(A, B) };
}
