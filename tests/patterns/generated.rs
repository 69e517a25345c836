//! Random queries, written by `generator.rs`. Do not edit.

#![allow(unused_imports, reason = "not every draw uses them all")]

use crate::compiled::{cost, even, queries};
use ajar::MinPlus;

queries! {
    Relations { e, f, w, d, layers, p, u, label, a, b, c, .. },

    [String, u64] { sum A, B, C : e(A, B), e(B, C), if A > C, distinct A B C, !label(B, c), !label(C, c) }
    [u32, u64] { sum A, B, C : e(A, B), e(B, C), distinct A B C }
    [u32, u64] { #[parallel] sum A, C : e(B, A), e(B, C), if A < C, !e(A, C) }
    [u32, f64] { max A, min B, C, D : w(A, B), w(B, C), w(C, D), if A < D, if A != D, p(B) }
    [u32, MinPlus<i64>] { sum A, B, D : w(B, A), w(C, B), w(D, C), distinct A B C D, !label(A, c), !label(B, c), !label(C, c), !label(D, c) }
    [u32, MinPlus<i64>] { sum A, B, C, D : w(B, A), w(B, C), w(C, D), if A > D }
    [String, u64] { #[parallel] sum A, C, D, E : e(B, A), e(C, B), e(D, C), e(E, D), distinct A B C D E, !e(C, A) }
    [u32, f64] { sum A, max B, C, D, E : d(A, B), e(B, C), w(C, D), d(D, E), if A < E }
    [u32, bool] { sum A, C, D, E : e(A, B), f(B, C), f(C, D), e(D, E), distinct A B C D E, !e(D, B) }
    [String, u64] { (C, A) = sum B, D : f(A, B), f(A, C), f(A, D), if B < D, if C < A, p(A), p(B), p(C), p(D) }
    [u32, u64] { sum A, B, C, D : layers(a, A, B), layers(a, A, C), layers(a, A, D), if B != C, if C != D, !e(B, C), !e(B, D), !e(C, D), !label(A, c), !label(D, c) }
    [u32, u64] { sum A, B, C, D : layers(a, A, B), layers(a, A, C), layers(a, A, D), if A <= C, if B != C }
    [u32, u64] { (A, B) = sum C : e(A, B), e(B, C), e(A, C), if B <= C, distinct A B C, if even(&C, b) }
    [u32, u64] { #[parallel] (C, A) = sum B : e(A, B), e(B, C), e(A, C) }
    [u32, u64] { sum A, B, C : e(B, A), e(C, B), e(C, A), if A < B }
    [u32, u64] { sum B, C, D : e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D), distinct A B C D, !label(A, c), !label(D, c) }
    [u32, u64] { sum A, B, C, D : e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D), distinct A B C D, p(A), p(B) }
    [u32, u64] { #[parallel] sum A, B, C, D : e(B, A), e(C, A), e(D, A), e(B, C), e(B, D), e(C, D), if A > B, if B > C, if C > D, distinct A B C D }
    [u32, u64] { sum A, B, D, E : e(A, B), e(A, C), e(A, D), e(A, E), e(B, C), e(B, D), e(B, E), e(C, D), e(C, E), e(D, E), if A < B, if B < D, if D < E }
    [u32, f64] { #[parallel] sum A, B, C, D : d(A, B), d(C, A), d(D, A), d(E, A), d(C, B), d(D, B), d(E, B), d(D, C), d(E, C), d(E, D), if A <= B, if B <= C, if C <= D }
    [u32, u64] { sum A, min B, C, D, E : e(A, B), e(A, C), w(A, D), e(A, E), w(B, C), e(B, D), w(B, E), e(C, D), e(C, E), w(D, E), if A <= B, if B <= C, if C <= D, if D <= E, !label(C, c) }
    [u32, u64] { (E, F) = sum A, B, C, D : layers(a, A, B), layers(a, A, C), layers(a, A, D), layers(a, A, E), layers(a, A, F), layers(a, B, C), layers(a, B, D), layers(a, B, E), layers(a, B, F), layers(a, C, D), layers(a, C, E), layers(a, C, F), layers(a, D, E), layers(a, D, F), layers(a, E, F), if A > B, if B > C, if C > D, !label(A, c) }
    [u32, MinPlus<i64>] { sum A, B, C, D, E, F : e(A, B), e(A, C), w(A, D), e(A, E), e(A, F), e(B, C), w(B, D), e(B, E), w(B, F), e(C, D), e(C, E), w(C, F), e(D, E), w(D, F), e(E, F), if A < B, if B < C, if C < D, if D < E, if E < F }
    [u32, u64] { sum A, B, C, D, E, F : e(A, B), e(A, C), e(D, A), e(A, E), e(F, A), e(C, B), e(B, D), e(E, B), e(B, F), e(C, D), e(C, E), e(C, F), e(D, E), e(F, D), e(F, E), if A < B, if B < C, if C < D, if D < E, if E < F }
    [u32, u64] { sum A, C, D : e(A, B), e(B, C), e(D, C), e(D, A), distinct A B C D, !e(D, B) }
    [u32, u64] { sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A), if A < C, !f(D, B) }
    [u32, f64] { max A, B, D : w(A, B), w(B, C), w(C, D), w(D, A), if B < D }
    [u32, u64] { sum A, B, C, D, E : layers(a, A, B), layers(a, B, C), layers(a, C, D), layers(a, D, E), layers(a, E, A), if A != C, if A != D, if B != E, if C != E }
    [u32, u64] { sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, E), e(E, A), if A > D }
    [u32, u64] { sum A, B, C, E : w(A, B), w(B, C), w(C, D), w(D, E), w(E, A), if A < B, if A != C, if A != D, if C != E }
    [u32, f64] { max B, C, D, E, F : w(A, B), w(B, C), w(C, D), w(D, E), w(E, F), w(F, A), distinct A B C D E F }
    [u32, u64] { sum A, B, C, D, E, F : e(A, B), e(B, C), e(C, D), e(D, E), e(E, F), e(F, A) }
    [u32, f64] { min A, max B, C, D, E, F : e(A, B), w(B, C), d(C, D), w(D, E), w(E, F), w(F, A), if A < B, if A < C, if A < D, if A < E, if B < F, distinct A B C D E F }
    [u32, f64] { (A, B) = sum C, D : w(A, C), w(A, D), w(B, C), w(B, D), if C < D, if A < B, if even(&B, b), if even(&C, b) }
    [u32, u64] { sum A, B, C, D : e(C, A), e(A, D), e(B, C), e(B, D), distinct A B C D }
    [u32, bool] { sum A, B, C : e(A, C), e(A, D), e(B, C), e(B, D), if B <= D, !e(B, A) }
    [u32, MinPlus<i64>] { sum A, B, C, D, E : e(A, C), e(A, D), e(A, E), e(B, C), e(B, D), w(B, E), if A < B, if C < D, if D < E, !f(E, C) }
    [u32, u64] { #[parallel] sum A, B, C, D, E : layers(a, A, C), layers(a, A, D), layers(a, A, E), layers(a, B, C), layers(a, B, D), layers(a, B, E), if A < B, if C < D, if D < E, if A != B, if C != D, if C != E, !f(D, C) }
    [String, u64] { (B, A) = sum C, D, E : layers(a, A, C), layers(a, A, D), layers(a, A, E), layers(a, B, C), layers(a, B, D), layers(a, B, E), if A < D, distinct A B C D E, !f(B, A) }
    [u32, f64] { sum A, B, C, D : w(B, A), w(C, A), w(B, C), w(D, B), w(D, C) }
    [u32, u64] { sum A, B, C, D : e(A, B), e(A, C), e(B, C), f(B, D), f(C, D), if A < D, if B < C, if A != D }
    [String, u64] { max A, sum B, D : layers(a, A, B), layers(a, A, C), layers(a, B, C), layers(a, B, D), layers(a, C, D), distinct A B C D, !e(A, D) }
    [u32, u64] { #[parallel] sum A, B, C, D : f(A, B), f(B, C), f(A, C), f(C, D), distinct A B C D, if even(&B, b) }
    [u32, u64] { sum A, C, D : e(A, B), e(B, C), f(A, C), e(C, D), distinct A B C D, !e(A, D), !e(B, D), p(A), p(B), p(C), p(D) }
    [u32, u64] { sum A, B, C, D : e(A, B), e(B, C), e(A, C), e(C, D), distinct A B C D, !f(D, B), label(A, a), label(B, a) }
    [String, u64] { sum A, B, C, D, E : e(A, B), e(B, C), e(C, D), e(D, A), e(A, E), e(B, E), if A < B, label(C, a), label(E, a) }
    [u32, u64] { sum A, B, D, E : w(A, B), e(B, C), e(C, D), e(D, A), e(A, E), e(B, E), distinct A B C D E }
    [u32, u64] { (A, C) = sum B, D, E : e(A, B), e(B, C), e(C, D), e(D, A), e(A, E), e(B, E), if D != E, !e(A, C), !e(B, D), !e(C, E), !e(D, E) }
    [u32, u64] { sum A, B, C, D, E : e(A, B), e(B, C), e(A, C), e(A, D), e(D, E), e(A, E), if B > C, if B > D, if D > E, !e(B, D), !e(B, E), !e(C, D), !e(C, E) }
    [u32, u64] { #[parallel] sum A, B, C, D, E : e(A, B), e(B, C), e(A, C), e(A, D), e(D, E), e(A, E), if B < C, distinct A B C D E, if even(&A, b), if even(&B, b) }
    [u32, f64] { sum B, C, D, E : e(B, A), e(B, C), e(A, C), w(A, D), e(E, D), w(E, A), if B <= C, if B <= D, if D <= E, if B != D, if C != E, weight cost(&B, &B), weight cost(&C, &C) }
    [u32, f64] { sum B, C, D, E, F : d(A, B), w(B, C), e(A, C), d(A, D), w(D, E), e(E, F), d(D, F), if B > C, if E > F, distinct A B C D E F }
    [String, u64] { #[parallel] sum A, B, C, D, E, F : e(A, B), e(B, C), e(A, C), f(A, D), e(D, E), e(E, F), e(D, F), if A < D, if B < C, if E < F, distinct A B C D E F, !e(A, E), !e(A, F), !e(B, D), !e(B, E), !e(B, F), !e(C, D), !e(C, E), !e(C, F) }
    [u32, u64] { sum A, B, C, D, E, F : e(B, A), e(C, B), e(A, C), e(D, A), e(E, D), e(F, E), e(F, D), label(A, a), label(B, a) }
}
