//! Heads that differ from the outputs.

use ajar::{Relation, ajar};

fn main() {
    let r = Relation::from([((1, 2), 3_u64)]);
    let _ = ajar! { (A) = r(A, B) };
    let _ = ajar! { (A, B) = sum B : r(A, B) };
    let _ = ajar! { (A, A) = r(A, B) };
    let _ = ajar! { (Too, From) = r(From, To) };
    let _ = ajar! { () = argmax A, B : r(A, B) };
}
