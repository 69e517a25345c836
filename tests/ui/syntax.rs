//! Queries that do not follow the grammar.

use ajar::{Relation, Set, ajar};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let s = Set::from([(2, 3)]);
    let _ = ajar! {  };
    let _ = ajar! { sum B r(A, B) };
    let _ = ajar! { sum A max B : r(A, B) };
    let _ = ajar! { sum A : max B : r(A, B) };
    let _ = ajar! { sum B : r(A, B) s(B, C) };
    let _ = ajar! { sum B : r(A, B), A < B };
    let _ = ajar! { sum B : r[0](A, B) };
    let _ = ajar! { r(A, B), if A = B };
    let _ = ajar! { r(A, B), if let 1 = A };
    let _ = ajar!(< sum B : r(A, B));
}
