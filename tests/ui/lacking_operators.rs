//! Operators that the annotation type lacks.

use ajar::{MinPlus, Relation, ajar};

struct NoOperator;

fn main() {
    let costs = Relation::from([((1,), MinPlus(3_i64))]);
    let hashes = Relation::from([((1,), std::num::Wrapping(3_u64))]);
    let _ = ajar! { max A : costs(A) };
    let _ = ajar! { argmax A : costs(A) };
    let _ = ajar! { min A : hashes(A) };
    let _ = ajar! { NoOperator A : costs(A) };
}

fn generic<K: ajar::Semiring>(r: &Relation<(u32,), K>) -> K {
    ajar! { max A : r(A) }
}
