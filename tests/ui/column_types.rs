//! Columns whose types disagree with another column, a term or a domain.

use ajar::{Relation, Set, ajar};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Side;

fn main() {
    let ids = Relation::from([((1_u32, 2_u32), 3_u64)]);
    let names = Set::from([("one", "two")]);
    let sides = Set::from([(Side,)]);
    let _ = ajar! { sum B : ids(A, B), names(B, C) };
    let _ = ajar! { ids("one", B) };
    let _ = ajar! { sum B in ["one"] : ids(A, B) };
    let _ = ajar! { names(A, B), ids(C, D), if A < C };
    let _ = ajar! { sides(A), ids(C, D), if A != C };
    let _ = ajar! { ids(A, B), !names(A, "two") };
}
