//! Each kernel's queries, and their nearest neighbours that must miss it.

use crate::algebra::{Gcd, Polynomial};
use crate::data::{cost, even};
use crate::operands::{Answer, Operands, check};
use ajar::{MaxPlus, MinPlus};

macro_rules! check {
    ($fields:pat, $([$value:ty] { $($query:tt)* })*) => {$(
        check::<$value>(stringify!($($query)*), |#[allow(unused_variables)] $fields| {
            Answer::<$value>::rows(ajar::ajar! { #[over($value)] $($query)* })
        });
    )*};
}

pub fn check_all() {
    check! {
        Operands { u, v, r, s, t, w, p, e, a, .. },

        // A matrix or tensor times vectors, pushed or pulled.
        [f64] { sum A : u(A), r(A, B) }
        [u64] { sum B : r(A, B), u(B), v(A) }
        [f64] { max B : r(A, B), u(B) }
        [MinPlus<i64>] { sum A : u(A), v(A), e(A, B), !p(A), r(a, B) }
        [i64] { sum B : r(A, B), u(B), v(B), if even(B, *a), weight cost(B, B) }
        [u64] { sum A : p(A), e(A, B) }
        [bool] { exists A : p(A), e(A, B), !p(B) }
        [f64] { sum B, C : r(A, B), s(B, C), u(C) }
        [f64] { sum C : w(A, B, C), u(C) }
        [u64] { max C : w(a, B, C), p(C) }
        [u64] { Gcd A : u(A), r(A, B) }
        [f64] { sum A, B : u(A), r(A, B), v(B) }

        // Witnesses.
        [MinPlus<i64>] { (B, A) = argmin A : u(A), r(A, B), s(a, B) }
        [MaxPlus<f32>] { argmax A : s(a, A), r(A, B) }
        [f64] { argmax B : r(A, B), s(B, C) }
        [u64] { argmax B, sum A : r(a, A), s(A, B), !e(a, B) }
        [f64] { argmax B : r(A, B), u(B), !p(B), if even(A, B) }

        // Sums of scaled rows.
        [f64] { sum B : r(A, B), s(B, C) }
        [i64] { sum A : r(A, B), s(A, C) }
        [MinPlus<i64>] { sum B : r(A, B), s(C, B) }
        [u64] { sum B : e(A, B), s(B, C), u(B), if A != B }
        [Polynomial] { sum B : r(A, B), s(B, C) }
        [f64] { sum B, C : w(A, B, C), r(B, D), s(C, D) }
        [u64] { sum A, C : w(A, B, C), r(A, D), e(C, D) }
        [f64] { sum B, max C : w(A, B, C), r(B, D), s(C, D) }
        [f64] { sum C : w(A, B, C), w(A, C, D) }
        [u64] { sum B, C : r(A, B), s(B, C), t(C, D) }
        [f64] { sum B : u(A), r(A, B), s(B, C) }
        [u64] { sum B, C : e(A, B), e(B, C) }
        [u64] { sum C, exists B : e(a, B), e(B, C) }

        // Dot products, and products cell by cell.
        [f64] { sum C : r(A, B), s(A, C), t(B, C) }
        [i64] { sum C : e(A, B), s(A, C), t(C, B), u(C) }
        [u64] { max C : w(A, B, C), r(A, C) }
        [f64] { sum A, B : r(A, B), s(A, B), t(A, B) }
        [f64] { r(A, B), s(A, B) }
        [u64] { u(A), r(A, B), v(B), p(B) }
        [u64] { u(A), v(A), p(A) }
        [f64] { r(A, B), r(A, B), u(B) }
        [i64] { u(A), v(B), if A < B }
    }
}
