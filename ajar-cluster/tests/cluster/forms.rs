//! `let`, `for`, `in`, unions, `or`, `as` and computed terms give the answer of one machine.

use crate::compare::{queries, same};

queries! { |d|
    lets_of_one_atom {
        sum A, B, M : d.r(A, B), if B > 0, let M = B - 1, let Odd = M % 2, d.u(M), !d.s(A, _)
    }
    a_let_of_two_atoms { sum A, max B : d.u(A), d.v(B), if A > B, let Gap = A - B, !d.e(Gap, 1) }
    convolution { sum A : I in 0..4, d.u(A), d.r(I + A, 1), A in 0..3 }
    a_stencil_of_unions_and_defaults { I in [1, 2, 5], d.u(I - 1) + d.v(I + 1), d.r(I, I) or 2 }
    a_union_under_a_product { prod P in 0..2 : d.e(A, P) + d.f(P, A), d.u(A + 1) or 3 }
    named_annotations_of_any_type {
        sum A, exists B : d.labels(A) as label, d.u(A) or 1 as n, d.e(A, B) + d.f(B, A),
            let Size = label.len(), if n > 0, weight 12 / n, distinct A B
    }
    tables_that_join_on_fields {
        sum O, L : for O in d.orders, for L in d.lines, if L.order == O.key && L.price > 0,
            let Shop = O.shop, d.u(L.part), weight 60 / L.price
    }
    rows_that_are_read_together {
        max M : for L in d.lines, for M in d.lines, distinct L M, if L.order == M.order,
            if M.price > 0, weight (L.price + 9) / M.price, weight L.price + 1
    }
    a_field_that_is_a_position {
        sum L : for L in d.lines, for O in d.orders, let O = L.order as usize, if O.key > 0
    }
    a_product_over_rows { prod O : for O in d.orders, d.u(A), weight u64::from(O.key + 1) }
}

#[test]
fn several_aggregates_at_once() {
    let pair = |n| (u64::from(n), ajar::MaxPlus(i64::from(n)));
    assert_eq!(same!(pair, |d| sum B : d.r(A, B), d.u(B)), []);
}
