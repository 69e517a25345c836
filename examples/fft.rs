//! The discrete Fourier transform of 64 points, with each index written as three digits to base 4.
//!
//! A digit of the time meets only some digits of the frequency. So the planner sums out one digit at
//! a time, which is Cooley and Tukey's fast transform: N log N steps where the definition has N².

use ajar::{ajar, explain};
use num_complex::Complex64;
use std::array::from_fn;
use std::f64::consts::TAU;

const BASE: usize = 4;
const POINTS: usize = BASE * BASE * BASE;

type Digits<T> = [[[T; BASE]; BASE]; BASE];

/// The time is `16 A + 4 B + C`, and the frequency `16 U + 4 V + W`. Their product has the terms
/// below, and others that are whole turns.
macro_rules! transform {
    ($run:ident, $(#[$option:meta])? $x:ident, $by1:ident, $by4:ident, $by16:ident) => {
        $run! {
            $(#[$option])? (U, V, W) = sum A, B, C :
            $x(A, B, C), $by16(A, W), $by16(B, V), $by4(B, W), $by16(C, U), $by4(C, V), $by1(C, W)
        }
    };
}

fn root(power: usize) -> Complex64 {
    Complex64::cis(-TAU * power as f64 / POINTS as f64)
}

fn fft(signal: &[Complex64; POINTS]) -> Vec<Complex64> {
    let x: Digits<_> = from_fn(|a| from_fn(|b| from_fn(|c| signal[16 * a + 4 * b + c])));
    let [by1, by4, by16]: [[[_; BASE]; BASE]; 3] =
        [1, 4, 16].map(|scale| from_fn(|time| from_fn(|frequency| root(scale * time * frequency))));
    let mut spectrum = Digits::default();
    transform!(
        ajar,
        #[into(&mut spectrum)]
        x,
        by1,
        by4,
        by16
    );
    spectrum.as_flattened().as_flattened().to_vec()
}

fn main() {
    for bag in transform!(explain, x, by1, by4, by16).bags() {
        println!("bag {:?}", bag.attributes());
    }
    let chord = from_fn(|time| Complex64::from(root(5 * time).re + 0.5 * root(12 * time).im));
    for (frequency, value) in fft(&chord).iter().enumerate().filter(|it| it.1.norm() > 1e-9) {
        println!("frequency {frequency}: {value:.1}");
    }
}

#[test]
fn agrees_with_the_definition_and_joins_one_digit_at_a_time() {
    let signal = from_fn(|at| Complex64::new((at * at % 11) as f64, (at % 7) as f64));
    for (frequency, value) in fft(&signal).into_iter().enumerate() {
        let terms = (0..POINTS).map(|time| signal[time] * root(time * frequency));
        assert!((value - terms.sum::<Complex64>()).norm() < 1e-9);
    }
    let plan = transform!(explain, x, by1, by4, by16);
    assert!(plan.bags().iter().all(|bag| bag.attributes().len() <= 4));
}
