//! Instances with known answers: the paper's, and those on which a literal reading of it fails.

use ajar::{Relation, Set, ajar};

fn ones() -> Relation<(u8,), u64> {
    Relation::from([((0,), 1), ((1,), 1)])
}

#[test]
fn the_annotated_join_and_its_sum() {
    let r = Relation::from([((1, 3), 3), ((1, 2), 1), ((1, 1), 2)]);
    let s = Relation::from([((1, 1), 4), ((3, 3), 6)]);
    assert_eq!(ajar! { r(A, B), s(B, C) }.to_vec(), [((1, 1, 1), 8), ((1, 3, 3), 18)]);
    assert_eq!(ajar!(< sum C, sum B : r(A, B), s(B, C) >).to_vec(), [((1,), 26)]);
}

#[test]
fn the_product_example() {
    let r = Relation::from([((0, 0), 2), ((0, 1), 3), ((1, 0), 9)]);
    let s = Relation::from([((0, 1), 5), ((1, 1), 7)]);
    assert_eq!(ajar! { prod B in 0..2 : r(A, B), s(B, C) }.to_vec(), [((0, 1), 210)]);
}

#[test]
fn the_leftmost_step_is_outermost() {
    let id = Relation::from([((0, 0), 1), ((1, 1), 1)]);
    assert_eq!(ajar! { sum A, max B, sum C : id(A, C), id(B, C) }, 2);
    assert_eq!(ajar! { max B, sum A, C : id(A, C), id(B, C) }, 1);
}

#[test]
fn a_product_raises_what_is_inside_it() {
    let (ones, three) = (ones(), Relation::from([((0,), 3)]));
    assert_eq!(ajar! { sum A, prod P in 0..2 : ones(A), ones(P) }, 2);
    assert_eq!(ajar! { prod P in 0..2 : ones(P), three(A) }.to_vec(), [((0,), 9)]);
    let (r, s) = (Relation::from([((0,), 2), ((1,), 1)]), Relation::from([((0,), 3), ((1,), 1)]));
    assert_eq!(ajar! { prod P in 0..2 : r(P), s(P) }, 6);
}

#[test]
fn a_domain_is_not_read_off_the_data() {
    let (r, s) = (Set::from([(0, 0), (1, 0), (1, 1)]), Set::from([(0,)]));
    assert!(ajar! { #[over(u64)] prod P in 0..2 : r(A, P), s(A) }.is_empty());
    let (ones, s) = (ones(), Set::from([(0, 0)]));
    assert!(ajar! { () = prod P in 0..2, max B : ones(P), s(P, B) }.is_empty());
}

#[test]
fn a_zero_is_a_value() {
    let r = Relation::from([((0, 0), 1), ((0, 1), -1), ((1, 0), -5)]);
    assert_eq!(ajar! { max A, sum B : r(A, B) }, 0);
}

#[test]
fn twelve_columns_of_different_types_pass_through() {
    let row =
        (1_u8, -2_i16, 3_u32, -4_i64, u128::MAX, true, 'x', "y", (), [1, 2], Some(3), 0_usize);
    let wide = Relation::from([(row, 5)]);
    let same = ajar! { wide(A, B, C, D, E, F, G, H, I, J, K, L) };
    assert_eq!(same, wide);
}

#[test]
fn keys_at_the_ends_of_their_type_compare_rightly() {
    let left = Set::from([i64::MIN, -1, i64::MAX].map(|key| (key,)));
    let right = Set::from([i64::MAX - 1, i64::MAX].map(|key| (key,)));
    let below = |left: &Set<_>, right: &Set<_>| -> u32 {
        ajar! { sum A, B : left(A), right(B), if A < B }
    };
    assert_eq!([below(&left, &right), below(&right, &left), below(&left, &left)], [4, 1, 3]);
}

/// `sum B` and `sum D` share one accumulator, and only the loop over `E` needs it sorted.
#[test]
fn a_shared_accumulator_is_sorted_for_every_reader() {
    let e = Set::from([(0_u32, 1_u32), (0, 2), (1, 4), (2, 3)]);
    let best: Relation<_, u64> = ajar! { max C, sum B, D : e(A, B), e(B, C), e(A, D), e(D, E) };
    assert_eq!(best.to_vec(), [((0, 3), 1), ((0, 4), 1)]);
}
