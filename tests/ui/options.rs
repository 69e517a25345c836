//! Options that are unknown, malformed or repeated, or that name unknown things.

use ajar::{Relation, ajar};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let _ = ajar! { #[paralel] r(A, B) };
    let _ = ajar! { #[fast] r(A, B) };
    let _ = ajar! { #[over] r(A, B) };
    let _ = ajar! { #[over(u64)] #[over(u32)] r(A, B) };
    let _ = ajar! { #[rows(rr = 10)] r(A, B) };
    let _ = ajar! { #[rows(r = n)] r(A, B) };
    let _ = ajar! { #[values(C = 2)] r(A, B) };
    let _ = ajar! { #[max_width(1.5)] r(A, B) };
}
