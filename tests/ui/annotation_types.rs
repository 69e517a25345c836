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

fn no_semiring(labels: &Relation<(u32,), String>, nodes: &ajar::Set<(u32,)>) {
    let _ = ajar! { max A : labels(A), nodes(A) };
    let _ = ajar! { #[over(String)] sum A : nodes(A) };
}
