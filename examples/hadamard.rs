//! The Hadamard transform, written as its definition. The planner sums out one bit at a time, which
//! is the fast transform: N log N steps where the definition has N².

use ajar::{Relation, ajar, explain};

/// Passes the query to a macro, so that it is written once.
macro_rules! transform {
    ($run:ident, $x:ident, $h:ident) => {
        $run! {
            #[values(A = 2, B = 2, C = 2, D = 2, E = 2, F = 2, U = 2, V = 2, W = 2, X = 2, Y = 2, Z = 2)]
            sum A, B, C, D, E, F : $x(A, B, C, D, E, F), $h(A, U), $h(B, V), $h(C, W), $h(D, X), $h(E, Y), $h(F, Z)
        }
    };
}

fn hadamard(signal: &[i64; 64]) -> Vec<i64> {
    let bits = |at: u8| [5, 4, 3, 2, 1, 0].map(|bit| at >> bit & 1).into();
    let x: Relation<(u8, u8, u8, u8, u8, u8), i64> = (0..).map(bits).zip(*signal).collect();
    let h = Relation::from([((0, 0), 1), ((0, 1), 1), ((1, 0), 1), ((1, 1), -1)]);
    transform!(ajar, x, h).iter().map(|(_, value)| value).collect()
}

fn main() {
    for bag in transform!(explain, x, h).bags() {
        println!("bag {:?}", bag.attributes());
    }
    println!("{:?}", hadamard(&std::array::from_fn(|at| (at % 4) as i64)));
}

#[test]
fn agrees_with_the_definition_and_joins_one_bit_at_a_time() {
    let signal = std::array::from_fn(|at| (at * at % 11) as i64 - 5);
    let sign = |a: usize, b: usize| if (a & b).count_ones().is_multiple_of(2) { 1 } else { -1 };
    assert_eq!(
        hadamard(&signal),
        Vec::from_iter((0..64).map(|b| (0..64).map(|a| sign(a, b) * signal[a]).sum::<i64>()))
    );
    assert!(transform!(explain, x, h).bags().iter().all(|bag| bag.attributes().len() <= 7));
}
