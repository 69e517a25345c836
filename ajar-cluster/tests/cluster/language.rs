//! Each part of the language gives the answer of one machine, with 1, 2, 3 and 5 workers.

use crate::compare::{Data, compare, queries, same};
use ajar::{ErrorKind, Operator, Relation, Set, try_ajar};
use ajar_cluster::{Config, cluster, execute, try_cluster};
use std::sync::Arc;

/// The greatest common divisor, over which multiplication distributes.
struct Gcd;

impl Operator<u64> for Gcd {
    fn combine(left: &u64, right: &u64) -> Option<u64> {
        if *right == 0 { Some(*left) } else { Self::combine(right, &(left % right)) }
    }
}

queries! { |d|
    cycle_with_two_bags { sum A, B, C, D : d.r(A, B), d.s(B, C), d.t(C, D), d.e(D, A) }
    matrix_product_with_a_head { #[parallel] (C, A) = sum B : d.r(A, B), d.s(B, C) }
    bag_covered_from_outside { sum A, max B, min C : d.r(A, B), d.s(B, C), d.t(A, C), d.u(D) }
    chain_of_outputs { max E : d.r(A, B), d.s(B, C), d.e(C, D), d.t(D, F), d.r(F, E), d.u(C) }
    terms_and_nullary_atoms { () = sum A, B : d.w(A, 1, A), d.r(&0, B), d.z(), d.u(B), d.u(B) }
    filters_negation_and_weights {
        sum B, C : d.r(A, B), d.e(B, C), !d.s(A, C), if A < C, if (B + C) % 3 != 1,
            weight u64::from(A + B)
    }
    text_keys { sum B : d.named(N, B), d.named("x", B), d.u(B), if N.len() != 2 }
    domains_alone { sum A in 0..4_u32, max B in [1_u32, 3, 3] : !d.v(A), weight u64::from(A * B) }
    own_operator { Gcd A, Gcd B, sum C : d.r(A, B), d.s(B, C) }
    product_raises_other_factors {
        sum A, prod P in 0..3, sum B : d.r(A, P), d.s(P, B), d.u(A), d.z(), weight 2
    }
    nested_products {
        prod P in 0..2, Q in 1..3 : d.w(A, P, Q), d.r(A, P), weight u64::from(P + 1), if A != Q
    }
    product_across_a_maximum { prod P in 0..2, max B : d.e(P, B), d.r(B, A), d.f(P, A) }
    quantifiers_count_once {
        sum X, forall Y in 0..3, exists Z : d.u(X), d.e(X, Z), d.f(Y, Z), !d.f(X, 2)
    }
    exists_around_forall { exists Z, forall Y in 0..2 : d.r(A, B), d.e(B, Z), !d.f(Z, Y), d.v(Z) }
    argmax_with_ties { argmax A, B, C : d.e(A, B), d.r(B, C), d.f(C, A) }
    argmin_for_each_group { argmin B, C, sum D : d.r(A, B), d.s(B, C), d.t(C, D), d.e(A, E) }
}

#[test]
fn a_shortened_plan() {
    macro_rules! path {
        ($run:ident! { $($head:tt)* } $d:ident) => {
            $run! { $($head)* max A, sum B, C, D, E, F, G, H, I :
                $d.e(A, B), $d.f(B, C), $d.r(C, D), $d.e(D, E), $d.f(E, F), $d.e(F, G), $d.s(G, H),
                $d.e(H, I)
            }
        };
    }
    use ajar_cluster::explain;
    assert!(path!(explain! { #[max_rounds(7)] } d).is_shortened());
    let errors = compare::<u64, u64>(
        u64::from,
        |d| path!(try_ajar! {} d),
        |worker, d| path!(try_cluster! { worker, #[max_rounds(7)] } d),
    );
    assert_eq!(errors, []);
}

#[test]
fn negative_values_where_one_machine_allows_them() {
    let signed = |n| i64::from(n) - 2;
    assert_eq!(same!(signed, |d| max B, min C : d.r(A, B), d.e(B, C)), []);
}

#[test]
fn negative_values_under_a_maximum_carry_both_extremes() {
    let signed = |n| i64::from(n) - 2;
    assert_eq!(same!(signed, |d| max B, sum C : d.r(A, B), d.s(B, C), weight i64::from(B) - 1), []);
}

#[test]
fn negative_values_are_judged_after_shares_are_added() {
    let rarely_negative = |n| [-1_i64, 3, 4, 5][n as usize];
    let errors = same!(rarely_negative, |d| () = sum A, max B : d.e(A, B), d.u(B));
    assert!(!errors.is_empty() && errors.iter().all(|&kind| kind == ErrorKind::Negative));
    let share = |seed, index, peers| Data::new(seed, rarely_negative, index, peers).u;
    let is_negative = |u: Relation<_, i64>| u.iter().any(|(_, value)| value < 0);
    assert!((12..16).any(|seed| is_negative(share(seed, 0, 5)) && !is_negative(share(seed, 0, 1))));
}

#[test]
fn a_result_is_a_share_of_the_next_query() {
    let gathered = execute(Config::threads(3), |worker| {
        let own = worker.index() as u32;
        let e = Arc::new(Set::from([(own, own + 1), (0, 2)]));
        let degrees: Relation<_, u64> = cluster!(worker, #[max_memory(1 << 20)] sum B : e(A, B));
        let doubled = cluster!(worker, degrees(A), weight 2);
        worker.gather_at_first(&doubled).unwrap()
    });
    let expected = Relation::from([((0,), 4), ((1,), 2), ((2,), 2)]);
    assert_eq!(gathered.unwrap(), [Some(expected), None, None]);
}
