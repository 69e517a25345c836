//! Independent mistakes show together, and nothing follows from them.

use ajar::{Relation, ajar};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let total = ajar! { #[paralel] summ A, prod B : r(A, B), r(B, _) };
    let _: u64 = total;
}
