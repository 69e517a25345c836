//! Mistakes in the types of `let`, `for`, `in`, `+`, `or`, `as` and computed terms.

use ajar::{Relation, Set, ajar};

fn main() {
    let r = Relation::from([((1_u32,), 3_u64)]);
    let shares = Relation::from([((1_u32,), 0.5_f64)]);
    let s = Set::from([(2_u32,)]);
    let prices = [1.5_f64];
    let _ = ajar! { s(A) as w, weight w };
    let _ = ajar! { sum P : for P in prices, let Price = *P, weight 1_u64 };
    let _ = ajar! { r(A), let A = "one" };
    let _ = ajar! { r(A), r(u64::from(A)) };
    let _ = ajar! { s(A), r(A) or 0.5_f64 };
    let _ = ajar! { r(A) + shares(A) };
    let _ = ajar! { exists A : s(A) + r(A), weight 1_u64 };
    let _ = ajar! { r(A), A in 0..9_u8 };
    let _ = ajar! { max P : for P in prices, weight (*P, 1_u64) };
}
