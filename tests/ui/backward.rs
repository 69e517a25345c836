//! Queries that the backward pass does not take.

use ajar::{Relation, Set, ajar, uai};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let (total, pair, s) = (r.clone(), (r.clone(),), Set::from([(2,)]));
    let _ = ajar! { #[marginals] sum A : r(A, B) };
    let _ = ajar! { #[marginals] () = sum A, B : r(A, B) };
    let _ = ajar! { #[marginals] sum A, max B : r(A, B) };
    let _ = ajar! { #[marginals(A)] sum A, B : r(A, B) };
    let _ = ajar! { #[assignment] max A, B : r(A, B) };
    let _ = ajar! { #[assignment] #[marginals] argmax A, B : r(A, B) };
    let _ = ajar! { #[gradient] sum A, B : r(A, B) };
    let _ = ajar! { #[gradient(r)] max A, B : r(A, B) };
    let _ = ajar! { #[gradient(q)] sum A, B : r(A, B) };
    let _ = ajar! { #[gradient(r, r)] sum A, B : r(A, B) };
    let _ = ajar! { #[gradient(total)] sum A, B : total(A, B) };
    let _ = ajar! { #[gradient(total)] sum A, B : r(A, B), !total(B, A) };
    let _ = ajar! { #[gradient(pair.0)] sum A, B : pair.0(A, B) };
    let _ = ajar! { #[gradient(r)] sum A, B : r(A, B) as w, weight w * w };
    let _ = ajar! { #[gradient(s)] sum A, B : r(A, B), s(B) };
    let _ = uai! { sum "Cargo.toml" : tables };
    let _ = uai! { sum model : tables };
}
