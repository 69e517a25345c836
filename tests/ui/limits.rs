//! Queries past a limit.

use ajar::{Relation, ajar, explain};

macro_rules! doubled {
    ([] $($items:tt)*) => { ajar! { $($items)* } };
    ([x $($more:tt)*] $($items:tt)*) => { doubled!([$($more)*] $($items)* $($items)*) };
}

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let _ = ajar! { r(A, B, C, D, E, F, G, H, I, J, K, L, 13) };
    let _ = ajar! { r(A, B), r(C, D), r(E, F), r(G, H), r(I, J), r(K, L), r(M, N) };
    let _ = doubled!([x x x x x x x x x x x x] r(A, B),);
    let _ = explain! {
        wide(
            A0, A1, A2, A3, A4, A5, A6, A7, A8, A9, A10,
            B0, B1, B2, B3, B4, B5, B6, B7, B8, B9, B10,
            C0, C1, C2, C3, C4, C5, C6, C7, C8, C9, C10,
        )
    };
}
