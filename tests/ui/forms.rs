//! Mistakes in `let`, `for`, `in`, `+`, `or`, `as` and `_` that need no types to be found.

use ajar::{Relation, Set, ajar};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let s = Set::from([(2, 3)]);
    let rows = [(1, 2)];
    let _ = ajar! { r(A, B), let c = A + B };
    let _ = ajar! { r(A, B), let C: u64 = A };
    let _ = ajar! { r(A, B), let C = D + 1, let D = C + A };
    let _ = ajar! { for (A, B) in rows };
    let _ = ajar! { for I in 0..9 };
    let _ = ajar! { for R in rows.iter() };
    let _ = ajar! { for R in rows, for R in rows };
    let _ = ajar! { for R in rows, for S in R.parts };
    let _ = ajar! { r(A, B), I in 0..A };
    let _ = ajar! { prod I : I in 0..9, I in [1, 2] };
    let _ = ajar! { r(A, B) + s(A, C) };
    let _ = ajar! { r(A, B) + !s(A, B) };
    let _ = ajar! { r(A, B), !s(A, B) or 0 };
    let _ = ajar! { r(A, B) or 0 };
    let _ = ajar! { s(A, B), r(A, B) or A };
    let _ = ajar! { exists B : s(A, B), r(A, B) or 0 };
    let _ = ajar! { s(A, B), r(A, B) or 1 as u64 };
    let _ = ajar! { r(A, B) as w };
    let _ = ajar! { r(A, B) as W, weight W };
    let _ = ajar! { r(A, B) as w, r(B, A) as w, weight w };
    let _ = ajar! { exists B : r(A, B) as w, weight w };
    let _ = ajar! { s(A, w), r(A, 1) as w };
    let _ = ajar! { sum A : r(A + 1, B) };
    let _ = ajar! { #[max_width(1)] sum A, B : r(A, 1), r(B, 1), let C = A + B };
    let _ = ajar! { #[order(max L, sum R)] sum R, max L : for R in rows, for L in rows, if R.0 == L.1 };
}
