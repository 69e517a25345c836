//! Queries that must agree with the naive evaluator. [`Data`] says what each relation holds.

// So that clippy sees the code of every kind of plan.
#![deny(clippy::pedantic, clippy::nursery)]

use crate::agree::agree;
use crate::algebra::{Gcd, Polynomial, Residue};
use crate::data::{Data, cost, even};
use ajar::{MaxPlus, MinPlus};

agree! {
    Data { z, u, v, r, s, t, m, w, p, e, f, g, up, x, a, b, few, many, .. },

    mod paper<u32, u64> {
        first_example { sum C, B : r(A, B), s(B, C) }
        independent_steps { min B, max A, sum C : r(A, B), s(B, C) }
        separated_by_an_output { sum A, max C : r(A, B), s(B, C) }
        constraint_extends { sum A, max B, C : r(A, B), s(B, C) }
        constraint_does_not_extend { max B, sum A, max C : r(A, B), s(B, C) }
        constraints_are_transitive { sum A, max B, C, sum D : r(A, B), s(B, D), t(C, D) }
        order_that_faq_misses { sum A, max B, sum C : r(A, B), s(A, C) }
        twin_cliques { sum D, E, F : r(A, D), e(A, B), e(A, C), e(B, C), s(D, E), s(D, F), s(E, F) }
        star { sum B, C, D : r(A, B), s(A, C), t(A, D) }
        listed_cycle { r(A, B), s(B, C), t(C, D), e(D, E), f(E, F), r(F, A) }
        cycle_with_an_output { sum B, C, D : r(A, B), s(B, C), t(C, D), r(D, A) }
        log_gta { sum D, E, F : r(A, B), s(B, C), w(B, D, E), t(D, F) }
        alternating { sum B, max C, sum D : w(A, B, C), w(B, C, D), w(A, C, D) }
        closure { sum B, C, D : r(A, B), r(B, C), r(C, D), r(D, E) }
        steps_linked_below { sum A, max B, sum C : r(A, C), s(B, C) }
        covered_by_an_outer_atom { sum B : r(A, B), s(B, C), t(A, C) }
    }

    mod products<u32, u64> {
        papers_example { prod B in few : r(A, B), s(B, C) }
        no_path_through_a_product { prod P in few, max B, prod Q in few : r(P, Q), s(B, Q) }
        with_an_interface { prod P in few, max B : r(P, B), s(B, X), t(P, X) }
        atoms_share_a_copy { prod P in few, max B : r(P, B), s(P, B) }
        only_products { prod P in few, Q in few : w(A, P, Q) }
        across_copies { prod P in few, max B, C : r(P, X), w(P, B, Y), x(X, B, Y), x(P, C, Z), x(X, C, Z) }
        deletes_outputs { prod P in few, max D : r(A, B), s(B, C), w(A, P, D) }
        raises_a_sum { prod P in few, sum A : u(A), v(P), z() }
        between_sums { sum A, prod P in few, sum B : r(A, B), s(B, P), u(A) }
        raises_a_weight { prod P in few : r(A, P), weight cost(A, A), weight cost(A, P) }
        over_a_filter { sum A, prod P in few : u(A), if A != P }
    }

    mod quantifiers<u32, u64> {
        exists { exists B, C : u(A), e(A, B), f(B, C) }
        forall { forall B in few : u(A), e(A, B) }
        counted_qcq { sum X, forall Y in few, exists Z : u(X), e(X, Z), f(Z, Y) }
        exists_forall { exists X, forall Y in few : x(A, X, Y), r(A, B) }
        sentence { () = forall X in few, exists Y : e(X, Y), p(Y), z() }
        forall_negated { max A, forall B in few : r(A, C), !e(A, B), if B != C }
        exists_in_a_triangle { sum A, B, exists C : g(A, B), g(B, C), g(A, C) }
    }

    mod witnesses<u32, u64> {
        one_atom { argmax B : r(A, B) }
        viterbi { argmax A, B, C, D : u(A), r(A, B), s(B, C), t(C, D) }
        marginal_map { argmax A, C, sum B : r(A, B), s(B, C), u(C) }
        in_a_cycle { (C, A, B) = argmin B, C : r(A, B), s(B, C), t(C, A) }
        between_outputs { argmax B, exists D : r(A, B), s(B, C), e(B, D) }
        disconnected { argmin A, C, max D : r(A, B), s(C, D) }
    }

    mod shapes<u32, u64> {
        transposed { (B, A) = r(A, B) }
        head_reorders { (C, A) = max B : r(A, B), s(B, C) }
        empty_head { () = min A, sum B : r(A, B), u(B) }
        constants { sum B : r(a, B), w(B, b, C), s(a, b) }
        repeated_attributes { sum A : r(A, A), w(A, B, A), u(B), u(B) }
        nullary_only { z(), z() }
        disconnected { sum B, max D : r(A, B), s(C, D), z() }
        listed_path { r(A, B), s(B, C), t(C, D), p(D) }
        listed_with_branches { (D, B, A, C) = sum X, max Y : r(A, B), s(B, C), t(B, D), e(C, X), r(D, Y) }
        ternary_cycle { sum A, B, C, D : w(A, B, C), x(B, C, D), w(C, D, A), x(D, A, B) }
        own_operator { Gcd A, sum B, Gcd C : r(A, B), s(B, C), t(C, D) }
        own_operator_counts { Gcd B : e(A, B), f(B, C) }
        ordered { #[order(sum C, A, max B)] sum A, max B, sum C : r(A, B), s(A, C) }
        hinted { #[rows(r = 10, s = 1000000)] #[values(B = 2)] sum B, C : r(A, B), s(B, C), t(C, D) }
    }

    mod graphs<u32, u64> {
        triangles { sum A, B, C : up(A, B), up(B, C), up(A, C) }
        ordered_triangles { sum A, B, C : g(A, B), g(B, C), g(A, C), if A < B, if B < C }
        directed_triangles { sum A, B, C : e(A, B), e(B, C), e(C, A) }
        triangles_by_edge { sum C : g(A, B), g(B, C), g(A, C) }
        listed_triangles { e(A, B), e(B, C), e(A, C) }
        weighted_triangles { sum B, C : m(A, B), m(B, C), m(C, A) }
        cliques { sum A, B, C, D : up(A, B), up(A, C), up(A, D), up(B, C), up(B, D), up(C, D) }
        cliques_by_node { sum B, C, D : e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D) }
        mixed_cliques { sum A, B, C, D : e(A, B), f(A, C), g(A, D), f(B, C), e(B, D), e(D, C) }
        five_cliques { sum A, B, C, D, E : e(A, B), e(A, C), e(A, D), e(A, E), e(B, C), e(B, D), e(B, E), e(C, D), e(C, E), f(D, E) }
        triangles_among_neighbours { sum B, C, D : g(a, B), g(a, C), e(b, D), g(B, C), g(B, D), g(C, D), if B > C }
        triangles_by_node { sum B, C : g(A, B), g(B, C), g(A, C) }
        butterflies { sum A, B, C, D : e(A, B), e(C, B), e(C, D), e(A, D) }
        butterflies_by_node { max B, C, D : e(A, B), e(C, B), e(C, D), e(A, D) }
        four_cycles { sum A, B, C, D : g(A, B), g(B, C), g(C, D), g(D, A) }
        directed_four_cycles { sum A, B, C, D : r(A, B), r(B, C), r(C, D), r(D, A) }
        five_cycles { sum A, B, C, D, E : e(A, B), e(B, C), e(C, D), e(D, E), e(E, A) }
        six_cycles { sum A, B, C, D, E, F : g(A, B), g(B, C), g(C, D), g(D, E), g(E, F), g(F, A) }
        barbell { sum A, B, C, D, E, F : e(A, B), e(B, C), e(A, C), e(A, D), e(D, E), e(E, F), e(D, F) }
        walks { sum A, B, C, D : g(A, B), g(B, C), g(C, D) }
        common_neighbours { sum B : e(A, B), e(C, B) }
        from_a_node { sum B, C : g(a, B), g(B, C), g(C, D) }
        between_nodes { sum B, C, D : m(a, B), g(B, C), g(C, D), m(D, a) }
        triangles_near_a_node { sum C, D : g(a, B), g(B, C), g(C, D), g(B, D) }
        from_a_domain { sum A in few, B : r(A, B), s(B, C), t(C, D) }
    }

    mod conditions<u32, u64> {
        less_and_at_least { sum B : r(A, B), s(B, C), if A < C, if B >= C }
        greater_and_at_most { sum A, B, C : e(A, B), e(A, C), if B > C, if A <= B }
        equal { sum B, C : r(A, B), s(C, D), if B == C }
        unequal { max B : r(A, B), s(B, C), if A != C }
        filter { sum B, max C : r(A, B), s(B, C), if even(A, C), if even(*a, *b) }
        open_triangles { sum B, C : e(A, B), e(B, C), !e(A, C) }
        negated_with_terms { sum B : r(A, B), !w(B, a, B), !p(A), !s(a, b) }
        weights { max B, sum C : e(A, B), s(B, C), weight cost(A, C), weight cost(*a, *b) }
        domain_alone { sum B in many : u(A), !e(A, B), if A < B }
    }

    mod text<String, u64> {
        mixed { sum B, max C : r(A, B), s(B, C), t(C, b) }
        triangles { sum B, C : g(A, B), g(B, C), e(A, C), if B < C }
        conditions { argmax B : r(A, B), s(B, C), !e(C, A), if even(A, B), if A >= C }
        product { prod P in few, sum B in many : r(A, B), s(B, P) }
    }

    mod floats<u32, f64> {
        matrix_times_vector { sum B : r(A, B), u(B) }
        vector_times_matrix { sum A : u(A), r(A, B) }
        matrix_product { sum B : r(A, B), s(B, C) }
        masked_product { sum B : r(A, B), s(C, B), e(A, C) }
        inner_product { sum A, B : r(A, B), s(A, B) }
        max_product { max B, min C : r(A, B), s(B, C), v(C) }
    }

    mod signed<u32, i64> {
        sums { sum B, C : r(A, B), s(B, C), u(C) }
        one_atom { max A, sum B, min C : w(A, B, C) }
        one_annotated_item { max A, min B, max C : e(A, B), r(B, C), p(C) }
    }

    mod costs<u32, MinPlus<i64>> {
        product { min B : r(A, B), r(B, C) }
        cheapest_path { argmin B, C : r(a, B), s(B, C), t(C, D) }
    }

    mod scores<u32, MaxPlus<f32>> {
        product { sum B : r(A, B), s(B, C) }
        best_step { max B : r(A, B), u(B) }
    }

    mod truth<u32, bool> {
        reaches { sum B, C : e(A, B), r(B, C), p(C) }
        all_and_any { min A, max B : r(A, B), s(B, C) }
    }

    mod residues<u32, Residue> {
        powers { prod P in few, sum B, prod Q in few : r(P, B), s(B, Q), t(A, B) }
    }

    mod polynomials<u32, Polynomial> {
        product { sum B : r(A, B), s(B, C), e(C, A) }
        power { sum A, prod P in few, sum B, C : u(A), r(P, B), e(A, C) }
    }
}
