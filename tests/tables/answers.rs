//! Seeded data of every density and spacing, against the definition.

use crate::hinted;
use crate::oracle::{self, Rows};
use ajar::{MinPlus, Operator, Relation, Set, ajar, explain};

struct Gcd;

impl Operator<i128> for Gcd {
    fn combine(left: &i128, right: &i128) -> Option<i128> {
        Some(oracle::gcd(*left, *right))
    }
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as u32 % bound
    }

    fn rows(&mut self, arity: u32, keys: &[u32], percent: u32) -> Rows {
        let size = keys.len();
        let key = |cell: usize| (0..arity).map(|at| keys[cell / size.pow(at) % size]).collect();
        let kept: Vec<_> = (0..size.pow(arity)).filter(|_| self.below(100) < percent).collect();
        kept.into_iter().map(|cell| (key(cell), self.below(7).into())).collect()
    }
}

type Six = (u32, u32, u32, u32, u32, u32);

/// `u`, `e`, `t` and `w` have 1, 2, 3 and 6 columns, and `s` is a set of pairs.
struct Data([Rows; 5]);

struct Typed {
    u: Relation<(u32,), i128>,
    e: Relation<(u32, u32), i128>,
    t: Relation<(u32, u32, u32), i128>,
    w: Relation<Six, i128>,
    s: Set<(u32, u32)>,
}

impl Data {
    fn new(seed: u64) -> Self {
        let mut random = Random(seed);
        let (keys, percents): (&[u32], &[u32]) = match seed % 6 {
            0 => (&[0, 1], &[100]),
            1 => (&[1, 7], &[100, 70]),
            2 => (&[0, 1, 2], &[100, 100, 90]),
            3 => (&[1, 900, 4_000_000_000], &[100, 80, 50]),
            4 => (&[0, 1, 2, 5], &[60, 35]),
            _ => (&[0, 1, 2, 3], &[100, 45, 20]),
        };
        let mut rows = [1, 2, 3, 6, 2].map(|arity| {
            let percent = percents[random.below(percents.len() as u32) as usize];
            let thinned = if arity == 6 && keys.len() > 3 { percent / 12 } else { percent };
            random.rows(arity, keys, thinned)
        });
        rows[4].values_mut().for_each(|value| *value = 1);
        Self(rows)
    }

    fn typed(&self) -> Typed {
        let [u, e, t, w, s] = &self.0;
        Typed {
            u: u.iter().map(|(k, &v)| ((k[0],), v)).collect(),
            e: e.iter().map(|(k, &v)| ((k[0], k[1]), v)).collect(),
            t: t.iter().map(|(k, &v)| ((k[0], k[1], k[2]), v)).collect(),
            w: w.iter().map(|(k, &v)| ((k[0], k[1], k[2], k[3], k[4], k[5]), v)).collect(),
            s: s.keys().map(|k| (k[0], k[1])).collect(),
        }
    }

    fn expected(&self, text: &str, fixed: &[(&str, u32)]) -> Rows {
        let relations: Vec<_> = ["u", "e", "t", "w", "s"].into_iter().zip(&self.0).collect();
        oracle::evaluate(text, &relations, fixed)
    }
}

/// Checks a query with the given outputs and `argmax` attributes, each in the order of the items.
macro_rules! agrees {
    ($test:ident, [$u:ident $e:ident $t:ident $w:ident $s:ident], ($($out:ident)*), ($($arg:ident)*), $($query:tt)*) => {
        #[test]
        #[allow(non_snake_case, unused_variables)]
        fn $test() {
            let (text, mut matched) = (stringify!($($query)*), 0);
            for seed in 0..30 {
                let data = Data::new(seed);
                let Typed { u: $u, e: $e, t: $t, w: $w, s: $s } = data.typed();
                let result = hinted! { ($($arg,)* $($out,)*) = $($query)* }.unwrap();
                let mut found = Rows::new();
                for (($($arg,)* $($out,)*), value) in result.iter() {
                    let (key, chosen) = (vec![$($out),*], [$((stringify!($arg), $arg)),*]);
                    if !chosen.is_empty() && found.len() < 2 {
                        assert_eq!(data.expected(text, &chosen)[&key], value, "seed {seed}");
                    }
                    assert_eq!(found.insert(key, value), None, "seed {seed}");
                }
                assert_eq!(found, data.expected(text, &[]), "seed {seed}");
                matched += usize::from(!found.is_empty());
            }
            assert!(matched >= 10, "only {matched} results had rows");
        }
    };
}

agrees!(sums_a_clique, [u e t w s], (), (),
    sum A, B, C, D, E, F, G : t(A, B, C), e(A, D), s(B, D), e(D, C), t(E, B, A), t(C, E, D),
    t(F, A, B), t(D, C, F), e(E, F), t(G, A, C), t(B, G, E), t(F, D, G), u(G));

agrees!(mixes_operators, [u e t w s], (), (),
    min A, sum B, max C, Gcd D, sum E, min F, G : w(C, A, F, B, E, D), e(G, A), s(F, G), u(B));

agrees!(reads_constants_and_repeats, [u e t w s], (B), (),
    sum A, C, max D, E, F, G : w(A, B, C, D, E, F), t(G, 1, G), t(A, G, A), e(1, 1), s(1, C));

agrees!(lists_outputs_of_several_bags, [u e t w s], (A B E G), (),
    sum C, max D, F : w(A, B, C, D, E, F), e(E, G), u(G), s(B, A));

agrees!(lists_unconnected_outputs, [u e t w s], (F G), (),
    sum A, B, C, D, E : w(A, B, C, D, E, F), t(G, G, 1));

agrees!(finds_a_marginal_map, [u e t w s], (), (A D G),
    argmax A, D, G, sum B, C, E, F : w(A, B, C, D, E, F), e(G, A), e(D, G), s(B, E));

agrees!(finds_the_least_of_each_group, [u e t w s], (C G), (A F),
    argmin A, F, min B, sum D, E : w(A, B, C, D, E, F), t(F, G, A), u(A));

#[test]
fn many_attributes_suffice() {
    macro_rules! both {
        ($($query:tt)*) => {{
            let plan = explain! { #[values(A = 3, B = 3, C = 3, D = 3, E = 3, F = 3, G = 3, H = 3,
                I = 3, J = 3, K = 3, L = 3, M = 3, N = 3, O = 3, P = 3)] $($query)* };
            assert!(plan.to_string().contains("dense tables"));
            let tables = ajar! { #[values(A = 3, B = 3, C = 3, D = 3, E = 3, F = 3, G = 3, H = 3,
                I = 3, J = 3, K = 3, L = 3, M = 3, N = 3, O = 3, P = 3)] $($query)* };
            (tables, ajar! { $($query)* })
        }};
    }
    let cost = |a: u32, b: u32| MinPlus((a * 31 + b * 17) % 101);
    // More values than a block has cells, with text for keys.
    let pairs = (0..270).flat_map(|a| (0..3).map(move |b| (a, b)));
    let wide: Relation<_, _> = pairs.map(|(a, b)| ((format!("k{a}"), b), cost(a, b))).collect();
    let e: Relation<_, _> = (0..8).map(|n| ((n / 3, n % 3), cost(n, n))).collect();
    let (tables, loops) = both! {
        min B, C, D, E, F, G, H in 1..3, I, J, K, L, M, N, O, P : wide(A, B), e(B, C), e(C, D),
        e(D, E), e(E, F), e(F, G), e(G, H), e(H, I), e(I, J), e(J, K), e(K, L), e(L, M), e(M, N),
        e(N, O), e(O, P), wide(A, P)
    };
    assert_eq!(tables.len(), 270);
    assert_eq!(tables, loops);
}

#[test]
fn an_absent_cell_is_not_a_zero() {
    let key = |n: u32| (n & 1, n >> 1 & 1, n >> 2 & 1, n >> 3 & 1, n >> 4 & 1, n >> 5);
    let w: Relation<Six, f64> = (1..64).map(|n| (key(n), 1.0)).collect();
    // Infinity meets only the row that `w` lacks, and zero times infinity is NaN.
    let v =
        Relation::from_iter((0..64).map(|n| (key(n), if n == 0 { f64::INFINITY } else { 2.0 })));
    let u = Relation::from([((0,), 1.0)]);
    let total =
        hinted! { sum A, B, C, D, E, F, G : w(A, B, C, D, E, F), v(A, B, C, D, E, F), u(G) };
    assert_eq!(total, Ok(126.0));
    assert_eq!(hinted! { sum A, B, C, D, E, F, G : w(A, B, C, D, E, F), u(G), u(5) }, Ok(0.0));
}

#[test]
fn other_queries_keep_their_loops() {
    let plans = [
        explain! { #[values(A = 2, B = 2, C = 2)] sum A, B, C : e(A, B), e(B, C), e(A, C) },
        explain! { #[values(A = 2, B = 2, C = 2, D = 2, E = 2)] w(A, B, C, D, E, F) },
        explain! { #[values(A = 2, B = 2, C = 2, D = 2, E = 2, F = 999)] w(A, B, C, D, E, F) },
        explain! { #[values(A = 2, B = 2, C = 2, D = 2, E = 2, F = 2)] w(A, B, C, D, E, F), !u(A) },
        explain! {
            #[values(A = 9, B = 9, C = 9, D = 9, E = 9, F = 9)] #[rows(w = 99)] w(A, B, C, D, E, F)
        },
    ];
    for plan in plans {
        assert!(!plan.to_string().contains("dense tables"), "{plan}");
    }
}
