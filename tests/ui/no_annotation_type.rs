//! A query of sets whose annotation type nothing gives.

use ajar::{Set, ajar};

fn main() {
    let s = Set::from([(2, 3)]);
    let _ = ajar! { sum A, B : s(A, B) };
}

fn listed(s: &Set<(u32, u32)>) -> usize {
    ajar! { s(A, B), s(B, C) }.len()
}
