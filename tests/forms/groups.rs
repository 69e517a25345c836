//! Scans of one long table, whose keys come in every order and whose tests pass few or most rows.

use ajar::{Key, Relation, ajar};
use std::collections::{BTreeMap, BTreeSet};

/// Enough for several parts, and for a vector of results that is looked up by a bitmap.
const ROWS: u32 = 140_000;

struct Row {
    key: i64,
    kind: u8,
    price: i64,
}

fn generate(key: impl Fn(i64) -> i64) -> Vec<Row> {
    let mut rng = fastrand::Rng::with_seed(1);
    let row = |at: u32| Row { key: key(at.into()), kind: rng.u8(..20), price: rng.i64(-9..90) };
    (0..ROWS).map(row).collect()
}

fn by_hand<T: Key>(rows: &[Row], group: impl Fn(&Row) -> Option<T>) -> Vec<(T, i64)> {
    let mut totals = BTreeMap::new();
    for row in rows {
        group(row).into_iter().for_each(|key| *totals.entry(key).or_insert(0) += row.price);
    }
    Vec::from_iter(totals)
}

#[test]
fn keys_group_in_any_order() {
    type KeyOfRow = fn(i64) -> i64;
    let orders: [(KeyOfRow, u8); 6] = [
        (|at| at / 3 * 2, 19),
        (|at| at / 5 - 9000, 9),
        (|at| at % 50_000 / 2, 20),
        (|at| 20_000 - at / 7, 19),
        (|at| at * 7919 % 5003, 3),
        (|at| (at * 7919 % 1009) << 40, 19),
    ];
    for (key, kinds) in orders {
        let rows = generate(key);
        let expected = by_hand(&rows, |row| (row.kind < kinds).then_some((row.key,)));
        let alone =
            ajar! { sum R : for R in rows, if R.kind < kinds, let Key = R.key, weight R.price };
        let shared = ajar! {
            #[parallel] sum R : for R in rows, if R.kind < kinds, let Key = R.key, weight R.price
        };
        assert_eq!(alone.to_vec(), expected);
        assert_eq!(shared.to_vec(), expected);
    }
}

#[test]
fn threads_agree_on_keys_that_are_no_integers() {
    let (rows, names) = (generate(|at| at / 20_000), ["e", "b", "g", "a", "f", "c", "d"]);
    let name = |row: &Row| names[(row.key + i64::from(row.kind % 2)) as usize % 7];
    let found = ajar! {
        #[parallel] sum R : for R in rows, let Name = name(R), let Odd = R.kind % 3 == 0, weight R.price
    };
    assert_eq!(found.to_vec(), by_hand(&rows, |row| Some((name(row), row.kind % 3 == 0))));
}

#[test]
fn a_long_vector_with_gaps_is_looked_up() {
    let rows = generate(|at| at / 2 * 3 + 100);
    let totals = ajar! { sum R : for R in rows, let Key = R.key, weight R.price };
    let probes = Vec::from_iter((0..220_000).step_by(7));
    let found = ajar! { for P in probes, totals(*P) as total, weight total };
    let known = BTreeMap::from_iter(by_hand(&rows, |row| Some(row.key)));
    let expected = (0..).zip(&probes).filter_map(|(at, key)| Some(((at,), *known.get(key)?)));
    assert_eq!(found.to_vec(), Vec::from_iter(expected));
}

#[test]
fn repeated_keys_of_a_large_table_all_join() {
    // One key of the last part repeats one of the first.
    let (left, right) = (generate(|at| at % i64::from(ROWS - 1)), generate(|at| at / 2));
    let pairs: u64 = ajar! {
        #[parallel] sum A, B : for A in left, for B in right, if A.key == B.key
    };
    assert_eq!(pairs, u64::from(ROWS) + 2);
}

#[test]
fn contains_means_what_it_does_in_rust() {
    let rows = Vec::from_iter(0..12_u8);
    macro_rules! check {
        ($($members:expr),*) => {$({
            let members = $members;
            let found: Relation<_, u8> = ajar! { for R in rows, if members.contains(&*R) };
            let expected = rows.iter().filter(|row| members.contains(*row));
            assert!(found.iter().map(|((at,), _)| &rows[at]).eq(expected));
        })*};
    }
    let mut exhausted = 3..=3;
    exhausted.next();
    check!(2..5, &(2..=5), exhausted, [7, 1], &rows[2..], vec![4], BTreeSet::from([3, 9]));
    let floats = [0.5, f64::NAN, 2.0];
    let unit = 0.0..1.0;
    assert_eq!(ajar! { #[over(u8)] sum F : for F in floats, if !unit.contains(F) }, 2);
}
