//! A query of sets whose annotation type nothing gives.

use ajar::{Set, ajar};

fn main() {
    let s = Set::from([(2, 3)]);
    let _ = ajar! { sum A, B : s(A, B) };
}
