//! An assignment has the plain query's total, and gives that total when it is put in as constants.

use crate::data::{Data, LARGE};
use crate::hinted;
use ajar::{MaxPlus, Relation, ajar};

#[test]
fn loops_find_a_best_assignment() {
    let mut matched = 0;
    for seed in 0..=LARGE {
        let Data { u, e, t, s, .. } = Data::new(seed);
        let best = ajar! {
            #[assignment] argmax C, A, sum B, exists D : e(A, B), t(B, C, A), u(C), s(B, D), if A != C
        };
        let by_pair = ajar! { sum B, exists D : e(A, B), t(B, C, A), u(C), s(B, D), if A != C };
        let greatest = by_pair.iter().map(|row| row.1).max();
        assert_eq!(best.as_ref().map(|best| best.total), greatest, "seed {seed}");
        matched += usize::from(best.is_some());
        assert_eq!(best.and_then(|best| by_pair.get(&(best.A, best.C))), greatest, "seed {seed}");
    }
    assert!(matched >= 10);
}

#[test]
fn tables_find_a_least_assignment() {
    let mut matched = 0;
    for seed in 0..=LARGE {
        let Data { u, e, w, .. } = Data::new(seed).changed(|value| value + 1);
        let best = hinted! {
            #[assignment] argmin G, A, D, sum B, C, E, F : w(A, B, C, D, E, F), e(G, A), u(G)
        };
        let (best, all) =
            (best.unwrap(), ajar! { sum B, C, E, F : w(A, B, C, D, E, F), e(G, A), u(G) });
        let least = all.iter().map(|row| row.1).min();
        assert_eq!(best.as_ref().map(|best| best.total), least, "seed {seed}");
        matched += usize::from(best.is_some());
        assert_eq!(best.and_then(|best| all.get(&(best.A, best.D, best.G))), least, "seed {seed}");
    }
    assert!(matched >= 10);
}

#[test]
fn an_assignment_may_have_more_attributes_than_a_relation_has_columns() {
    macro_rules! path {
        ($e:ident $($options:tt)*) => {{
            let x = ajar! {
                $($options)* #[assignment] argmax A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P :
                $e(A, B), $e(B, C), $e(C, D), $e(D, E), $e(E, F), $e(F, G), $e(G, H), $e(H, I),
                $e(I, J), $e(J, K), $e(K, L), $e(L, M), $e(M, N), $e(N, O), $e(O, P)
            };
            let x = x.unwrap();
            (x.total, String::from_iter([x.A, x.B, x.C, x.D, x.E, x.F, x.G, x.H, x.I, x.J, x.K, x.L, x.M, x.N, x.O, x.P]))
        }};
    }
    let steps = [('a', 'b', 5), ('b', 'c', 1), ('c', 'a', 1), ('c', 'c', 2), ('c', 'z', 9)];
    let e = Relation::from(steps.map(|(from, to, score)| ((from, to), MaxPlus(score))));
    let expected = (MaxPlus(43), "abcabcabcabcabcz".to_owned());
    assert_eq!(path!(e), expected);
    let tables = path!(e #[values(A = 4, B = 4, C = 4, D = 4, E = 4, F = 4, G = 4, H = 4, I = 4, J = 4,
        K = 4, L = 4, M = 4, N = 4, O = 4, P = 4)]);
    assert_eq!(tables, expected);
}
