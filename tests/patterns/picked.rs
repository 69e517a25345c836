//! Queries picked for the rewrites that they meet or narrowly miss. [`Relations`] says what each
//! relation holds.

use crate::compiled::{cost, even, queries};
use ajar::MinPlus;
use std::num::Wrapping;

queries! {
    Relations { e, f, w, d, layers, p, u, label, span, booking, a, b, c },

    // Cliques, with comparisons that pick one match, some matches or all of them.
    [u32, u64] { sum A, B, C : e(A, B), e(B, C), e(A, C), if A < B, if B < C }
    [String, u64] { sum A, B, C : e(A, B), e(B, C), e(C, A) }
    [u32, u64] { sum A, B, C : e(A, B), e(B, C), e(A, C), if A <= B, if B <= C }
    [u32, u64] { #[parallel] sum B, C : e(A, B), e(B, C), e(A, C), if B < C }
    [u32, u64] { sum A, C : e(A, B), e(B, C), e(A, C), if A < B, if B < C }
    [u32, u64] { sum C : e(A, B), e(B, C), e(A, C), if A < B }
    [String, u64] { (B, A) = sum C : e(A, B), e(B, C), e(A, C) }
    [u32, u64] { e(A, B), e(B, C), e(A, C), if A < B, if B < C }
    [u32, u64] { sum A, B, C : e(A, B), e(B, C), e(A, C), label(A, a), label(B, b), label(C, c) }
    [u32, u64] { sum A, B, C : layers(L, A, B), layers(L, B, C), layers(L, A, C), if A < B, if B < C }
    [u32, u64] {
        #[parallel] sum A, B, C, D :
        e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D), if A < B, if B < C, if C < D
    }
    [u32, u64] { sum B, C, D : e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D) }
    [u32, u64] {
        sum A, B, C, D, E :
        e(A, B), e(A, C), e(A, D), e(A, E), e(B, C), e(B, D), e(B, E), e(C, D), e(C, E), e(D, E),
        if A < B, if B < C, if C < D, if D < E
    }
    [u32, u64] {
        sum A, B, C, D, E, F :
        e(A, B), e(A, C), e(A, D), e(A, E), e(A, F), e(B, C), e(B, D), e(B, E), e(B, F), e(C, D),
        e(C, E), e(C, F), e(D, E), e(D, F), e(E, F)
    }

    // The other motifs of three and four nodes, each once.
    [u32, u64] { sum A, B, C : e(A, B), e(B, C), !e(A, C), if A < C }
    [u32, u64] { sum A, B, C, D : e(A, B), e(A, C), e(A, D), if B < C, if C < D }
    [u32, u64] { sum A, B, C, D : e(A, B), e(B, C), e(C, D), if B < C, distinct A B C D }
    [u32, u64] { sum A, B, C, D : e(A, B), e(B, C), e(A, C), e(A, D), if B < C, if D != B, if D != C }
    [u32, u64] { sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A), if A < B, if A < C, if A < D, if B < D }
    [u32, u64] { sum A, B, C, D : e(A, B), e(A, C), e(B, C), e(A, D), e(B, D), if A < B, if C < D }
    [u32, u64] { sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A), !e(A, C), !e(B, D), distinct A B C D }
    [String, u64] { sum A, B, C, D : e(A, C), e(A, D), e(B, C), e(B, D), if A < B, if C < D }

    // Where all matches of a group are excluded, the group must go.
    [u32, u64] { sum B : e(A, B), e(B, C), !e(A, C), if A != C }
    [u32, u64] { sum B, C, D : e(A, B), e(B, C), e(C, D), distinct A B C D }
    [u32, u64] { sum B, C : e(A, B), e(B, C), !f(A, C), !p(C) }
    [u32, i64] { sum B, C : w(A, B), d(B, C), if A != C }
    [u32, u64] { sum A, C, exists B : e(A, B), e(B, C), if A != C }
    [u32, u64] { sum A, C, exists B : e(A, B), e(B, C) }

    // The answer fits its type, where the count before subtracting or dividing does not.
    [u32, u8] { sum A, B, C : e(A, B), e(B, C), e(A, C), if A < B, if B < C }
    [u32, u8] { sum B, C : e(A, B), e(B, C), !e(A, C), if A != C }
    [u32, u16] { sum A, B, C : e(A, B), e(B, C), !e(A, C), if A < C }
    [u32, u16] { sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A), distinct A B C D }
    [u32, Wrapping<u8>] { sum A, B, C : e(A, B), e(A, C), if B < C }

    // All but one, where nothing may be subtracted.
    [u32, f64] { sum B, C : w(B, A), w(B, C), if A != C }
    [u32, f64] { max B, C : d(B, A), d(B, C), if A != C }
    [u32, f64] { sum B, max C : d(A, B), d(B, C), if A != C }
    [u32, MinPlus<i64>] { sum A, C : d(B, A), d(B, C), if A < C }
    [String, f64] { sum A, C : d(B, A), d(B, C), if A != C }
    [u32, f64] { max A, B, C : d(B, A), d(B, C), if C <= A }
    [u32, f64] { sum B, C : w(A, B), w(B, C), !e(A, C) }

    // Weights and filters that keep or break a symmetry.
    [u32, f64] { sum B, C : w(A, B), w(B, C), w(A, C), if B < C }
    [u32, u64] { sum A, B, C : d(A, B), d(B, C), d(A, C), if A < B, if B < C }
    [u32, MinPlus<i64>] { sum C : w(A, B), w(B, C), w(A, C), u(A), u(B), u(C) }
    [u32, u64] { sum A, B, C : e(A, B), e(B, C), e(A, C), if A < B, if even(&A, &C), weight cost(&A, &B) }

    // Intervals.
    [u32, u64] { sum X : span(L, H), p(X), if L <= X, if X < H }
    [u32, f64] { sum I, L, H : u(X), booking(I, L, H), if L < X, if X <= H }
    [String, u64] { max X, L, H : booking(I, L, H), u(X), if X >= L, if H >= X }
    [u32, u64] { sum A, B, C, D : span(A, B), span(C, D), if A <= D, if C <= B }

    // Plans that the sizes choose: from a constant, by another tree, or split by degree.
    [u32, u64] { sum B, C, D : e(a, B), e(B, C), e(C, D), e(D, E), if B != D }
    [u32, u64] { sum B, max C, sum D : d(a, B), d(B, C), e(C, D), e(D, E) }
    [u32, u64] { sum A, B, C, D : e(A, B), f(B, C), e(C, D), label(D, A) }
    [u32, u64] { sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A) }
    [u32, u64] { max A, B, C, D : d(A, B), e(B, C), e(C, D), e(D, A) }
}
