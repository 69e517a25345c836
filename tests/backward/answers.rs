//! Marginals against the plain queries that they stand for, and gradients against dual numbers.

use crate::data::{Data, Dual, LARGE};
use crate::hinted;
use ajar::{MinPlus, Relation, Semiring, Tuple, ajar, try_ajar};

/// Compares the marginal of each attribute in the second list with its plain query.
macro_rules! each_marginal {
    ($run:ident $found:ident $seed:ident $operator:ident [$($done:ident)*] [] $($items:tt)*) => {};
    ($run:ident $found:ident $seed:ident $operator:ident [$($done:ident)*] [$own:ident $($rest:ident)*] $($items:tt)*) => {
        let plain = each_marginal!(@plain $run $operator [$($done)* $($rest)*] $($items)*);
        assert_eq!($found.$own, plain.unwrap(), "{} with seed {}", stringify!($own), $seed);
        each_marginal!($run $found $seed $operator [$($done)* $own] [$($rest)*] $($items)*);
    };
    (@plain $run:ident $operator:ident [$($others:ident)*] $($items:tt)*) => {
        $run! { $operator $($others),* : $($items)* }
    };
}

/// The slope of the total in a direction. The gradient must have all of the relation's keys.
fn slope<T: Tuple>(gradient: &Relation<T, i64>, direction: &Relation<T, i64>) -> i64 {
    assert!(gradient.keys() == direction.keys());
    gradient.iter().zip(direction).map(|((_, by_row), (_, step))| by_row * step).sum()
}

/// `run` is the macro for the query, and `by` are all of its annotated relations.
macro_rules! sums {
    ($test:ident, $run:ident $(#[$option:meta])*, [$u:ident $e:ident $t:ident $w:ident $s:ident], by [$($by:ident)*],
     sum $($all:ident),* : $($items:tt)*) => {
        #[test]
        #[allow(unused_variables)]
        fn $test() {
            let mut matched = 0;
            for seed in 0..=LARGE {
                let (data, random) = (Data::new(seed), &mut fastrand::Rng::with_seed(seed));
                let data = if seed % 5 == 2 { data.changed(|value| value - 1) } else { data };
                let Data { u: $u, e: $e, t: $t, w: $w, s: $s } = &data;
                let found = $run! { $(#[$option])* #[marginals] #[gradient($($by),*)] sum $($all),* : $($items)* };
                let found = found.unwrap();
                each_marginal!($run found seed sum [] [$($all)*] $($items)*);
                let directions = data.changed(|_| random.i64(-99..100));
                let Data { u: $u, e: $e, t: $t, w: $w, s: $s } = data.moving(&directions);
                let expected = $run! { sum $($all),* : $($items)* }.unwrap();
                assert_eq!(Dual(found.total, 0 $(+ slope(&found.$by, &directions.$by))*), expected, "seed {seed}");
                matched += usize::from(expected.1 != 0);
            }
            assert!(matched >= 8, "only {matched} totals had a slope");
        }
    };
}

sums!(a_chain_with_constants_and_repeats, try_ajar, [u e t w s], by [u e t],
    sum A, B, C : e(1, A), e(A, B), t(B, C, B), u(C), e(1, 1));

sums!(a_triangle_with_a_tail, try_ajar #[parallel], [u e t w s], by [u e],
    sum A, B, C, D : e(A, B), e(B, C), e(C, A), s(C, D), u(D));

sums!(filters_negation_and_weights, try_ajar, [u e t w s], by [e t],
    sum A, B, C, D : e(A, B), t(D, C, B), !s(A, C), if A != D, if B <= C, if A % 5 != 4,
    weight ((C % 3) as u8).into());

sums!(a_star_beside_another_part, try_ajar, [u e t w s], by [u e],
    sum A, B, C, D : u(A), e(A, B), e(C, A), u(A), e(A, 1), e(A, A), u(D));

sums!(unions_defaults_and_computed_terms, try_ajar, [u e t w s], by [u e],
    sum A, B, C : e(A, B) + e(B, A) + s(A, B), u(B) or 2_u8.into(), C in 0..3, if A > 0, u(A - 1),
    e(B, C + 1) or 1_u8.into());

sums!(lets_and_conditions_that_join, try_ajar, [u e t w s], by [u e],
    sum A, B, C, M : e(A, B), let M = B % 3, u(C), if C / 2 == A / 2, e(M, M + 1));

sums!(tables_of_a_clique, hinted #[parallel], [u e t w s], by [u e t],
    sum A, B, C, D, E, F, G : t(A, B, C), e(A, D), s(B, D), e(D, C), t(E, B, A), t(C, E, D),
    t(F, A, B), t(D, C, F), e(E, F), t(G, A, C), t(B, G, E), t(F, D, G), u(G));

sums!(tables_with_constants_and_repeats, hinted, [u e t w s], by [u e t w],
    sum A, B, C, D, E, F, G : w(C, A, F, B, E, D), t(G, 1, G), t(A, G, A), e(1, 1), s(1, C), u(B));

#[test]
fn max_and_min_marginals() {
    for seed in 0..=LARGE {
        let Data { u, e, t, w, s } = Data::new(seed);
        let found = ajar! { #[marginals] max A, B, C : e(A, B), e(B, C), s(A, C), u(B) };
        each_marginal!(try_ajar found seed max [] [A B C] e(A, B), e(B, C), s(A, C), u(B));
        let found =
            hinted! { #[marginals] min A, B, C, D, E, F, G : w(A, B, C, D, E, F), t(G, E, B) };
        let found = found.unwrap();
        each_marginal!(hinted found seed min [B C D F] [A E G] w(A, B, C, D, E, F), t(G, E, B));
    }
}

#[test]
fn text_keys_domains_and_generic_semirings() {
    fn via<K: Semiring>(fare: &Relation<(&'static str, String), K>) -> (K, Vec<((String,), K)>) {
        let stops = ["b", "c", "x"].map(String::from);
        let found = ajar! { #[marginals] sum From, To in stops : fare(From, To), if From != "z" };
        (found.total, found.To.to_vec())
    }
    let rows = [("a", "b", 4), ("a", "c", 2), ("b", "c", 1), ("z", "b", 0), ("a", "d", 0)];
    let fare = rows.map(|(from, to, fare)| ((from, to.to_owned()), MinPlus(fare))).into();
    let cheapest = vec![(("b".to_owned(),), MinPlus(4)), (("c".to_owned(),), MinPlus(1))];
    assert_eq!(via(&fare), (MinPlus(1), cheapest));
}

#[test]
fn a_field_gives_its_gradient_its_last_name() {
    struct Layer {
        weights: Relation<(u8,), f32>,
    }
    let layer = Layer { weights: Relation::from([((0,), 3.0), ((1,), 5.0)]) };
    let found = ajar! { #[gradient(layer.weights)] sum A : layer.weights(A), layer.weights(0) };
    assert_eq!(
        format!("{found:?}"),
        "Derivatives { total: 24.0, weights: {(0,): 11.0, (1,): 3.0} }"
    );
}

#[test]
fn rows_of_a_slice_and_ranges_between_them() {
    let (times, rate) =
        ([3_u32, 9, 4, 3], Relation::from([((2_u32,), 10), ((4,), 100), ((5,), 1000)]));
    let found = ajar! {
        #[marginals] #[gradient(rate)]
        sum L, T : for L in times, rate(T), if T >= *L && T <= *L + 1, rate(2) or 7
    };
    assert_eq!(found.L.to_vec(), [((0,), 1000), ((2,), 11_000), ((3,), 1000)]);
    assert_eq!(found.T.to_vec(), [((4,), 3000), ((5,), 10_000)]);
    assert_eq!(found.rate.to_vec(), [((2,), 1300), ((4,), 30), ((5,), 10)]);
}

#[test]
fn max_marginals_and_assignments_take_negative_values() {
    for seed in 0..LARGE {
        let Data { u, e, .. } = Data::new(seed).changed(|value| value - 2);
        let all = ajar! { e(A, B), u(B), let C = A % 2, weight i64::from(C) - 3 };
        let found = ajar! { #[marginals] max A, B : e(A, B), u(B), weight i64::from(A % 2) - 3 };
        assert_eq!(found.A, ajar! { max B, C : all(A, B, C) }, "seed {seed}");
        assert_eq!(found.B, ajar! { max A, C : all(A, B, C) }, "seed {seed}");
        let best = ajar! {
            #[assignment] argmin C, B, A : e(A, B), u(B), let C = A % 2, weight i64::from(C) - 3
        };
        let least = all.iter().map(|row| row.1).min();
        assert_eq!(best.as_ref().map(|best| best.total), least, "seed {seed}");
        assert_eq!(best.and_then(|best| all.get(&(best.A, best.B, best.C))), least, "seed {seed}");
    }
}
