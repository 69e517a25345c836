//! Queries that break their `#[order]` or `#[max_width]`.

use ajar::{Relation, ajar};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let _ = ajar! { #[order(max C, sum B)] sum B, max C : r(A, B), r(B, C) };
    let _ = ajar! { #[order(max B, sum A, C)] sum A, max B, sum C : r(A, C), r(B, C) };
    let _ = ajar! { #[order(prod B, sum A)] sum A, prod B in 0..2 : r(A, 1), r(1, B) };
    let _ = ajar! { #[order(sum B)] sum B, max C : r(A, B), r(B, C) };
    let _ = ajar! { #[order(sum C, B)] sum B, max C : r(A, B), r(B, C) };
    let _ = ajar! { #[max_width(1)] sum A, B, C : r(A, B), r(B, C), r(A, C) };
}
