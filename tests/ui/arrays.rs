//! Arrays that do not fit their atoms, and places that do not fit their results.

use ajar::{Relation, Set, ajar};

fn main() {
    let (x, ragged) = (vec![1.0_f64; 3], vec![vec![1.0_f64]]);
    let r = Relation::from([((1_u32,), 2.0_f64)]);
    let (mut floats, mut counts, mut set) = ([0.0_f64; 3], [0_u64; 3], Set::<(usize,)>::new());
    let _ = ajar! { sum I, J : ragged(I, J) };
    let _ = ajar! { sum I : r(I), x(I) };
    let _ = ajar! { x(1_u32) };
    ajar! { #[into(floats)] x(I) };
    ajar! { #[into(&mut floats)] x(I), x(J) };
    ajar! { #[into(&mut set)] x(I) };
    ajar! { #[into(&mut floats)] r(I) };
    ajar! { #[into(&mut counts)] x(I) };
    ajar! { #[into(&mut floats)] sum I : x(I) };
}
