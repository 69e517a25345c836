//! Values that are not the relation, set, domain or condition that their place needs.

use ajar::{Relation, ajar};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let rows = vec![(1, 2)];
    let _ = ajar! { exists B : r(A, B) };
    let _ = ajar! { forall B in 0..2 : r(A, B) };
    let _ = ajar! { rows(A, B) };
    let _ = ajar! { sum B in 3_u32 : r(A, B) };
    let _ = ajar! { r(A, B), if 1_u32 };
    let _ = ajar! { #[max_memory(1e9)] r(A, B) };
    let _ = ajar! { sum B : missing(A, B), r(B, C) };
}
