//! Annotation types that disagree.

use ajar::{Relation, ajar};

fn main() {
    let counts = Relation::from([((1,), 3_u64)]);
    let shares = Relation::from([((1,), 0.5_f64)]);
    let _ = ajar! { sum A : counts(A), shares(A) };
    let _ = ajar! { #[over(f64)] sum A : counts(A) };
    let _ = ajar! { sum A : counts(A), weight 0.5_f64 };
    let _: f64 = ajar! { sum A : counts(A) };
}
