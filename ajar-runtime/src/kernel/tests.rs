//! Every kernel, portable and for this processor, against a naive twin.

use super::*;
use crate::platform::{
    Budget, Cpu, MOST_RANKED, Reusable, list_flags, prefer_huge_pages, sort_by_rank,
};
use crate::semiring::operator::Sum;
use crate::storage::{BlockRows, Row, Trie};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::BTreeSet;

type Rows = Vec<BTreeSet<u32>>;

/// Rows around each length at which a kernel changes its method, dense enough for blocks or not.
fn rows() -> impl Strategy<Value = Rows> {
    let row = |extent: u32| {
        let lengths = prop_oneof![Just(0..5), Just(3..10), Just(8..40), Just(60..400)];
        lengths.prop_flat_map(move |length| vec(0..extent, length)).prop_map(BTreeSet::from_iter)
    };
    prop_oneof![Just(12), Just(200), Just(5000)].prop_flat_map(move |extent| vec(row(extent), 3..9))
}

/// Row `i` of `rows` lies below the key `i`, and a last row keeps the trie from being empty.
fn trie_of(rows: &Rows) -> Trie {
    let pairs = (0..).zip(rows).flat_map(|(parent, row)| row.iter().map(move |&key| (parent, key)));
    let (parents, keys): (Vec<u32>, Vec<u32>) = pairs.chain([(rows.len() as u32, 1)]).unzip();
    let count = keys.len();
    Trie::build(vec![parents, keys], count)
}

fn operand<'a>(trie: &'a Trie, blocks: &'a BlockRows, parent: usize) -> Operand<'a> {
    Operand::new(trie.below(&[parent as u32]), trie.keys(1), blocks, parent as u32)
}

fn back_ends(trie: &Trie) -> impl Iterator<Item = (Cpu, &BlockRows)> {
    let layouts = [trie.blocks(), BlockRows::none()];
    [Cpu::PORTABLE, Cpu::detect()].into_iter().flat_map(move |cpu| layouts.map(|rows| (cpu, rows)))
}

fn hoisted() -> Hoisted {
    Hoisted::new(Budget::UNLIMITED.reservation())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn two_rows_intersect_as_sets_do(rows in rows()) {
        let (trie, mut tables) = (trie_of(&rows), hoisted());
        for (cpu, blocks) in back_ends(&trie) {
            for (a, first) in rows.iter().enumerate() {
                tables.reset();
                for (b, second) in rows.iter().enumerate() {
                    let expected = Vec::from_iter(first & second);
                    let (left, right) = (operand(&trie, blocks, a), operand(&trie, blocks, b));
                    prop_assert_eq!(count_common(cpu, left, right), expected.len() as u64);
                    prop_assert_eq!(tables.list(cpu, left, right).map(Operand::keys), Ok(&expected[..]));
                    let count = tables.count(cpu, left, &[0], &Counted::One(right));
                    prop_assert_eq!(count, Ok(expected.len() as u64));
                }
            }
        }
    }

    #[test]
    fn many_rows_count_against_the_keys_that_hoisted_ones_share(rows in rows()) {
        let trie = trie_of(&rows);
        // One parent has no row.
        let parents = Vec::from_iter((0..rows.len() as u32).chain([99]));
        let expected = |hoisted: &[BTreeSet<u32>]| {
            let keys = rows.iter().flatten();
            Ok(keys.filter(|key| hoisted.iter().all(|row| row.contains(key))).count() as u64)
        };
        for (cpu, blocks) in back_ends(&trie) {
            let counted = Counted::Below(trie.listed_index(), blocks, None);
            let [a, b, c] = [0, 1, 2].map(|parent| operand(&trie, blocks, parent));
            let [x, y, z] = &mut [hoisted(), hoisted(), hoisted()];
            prop_assert_eq!(x.count(cpu, a, &parents, &counted), expected(&rows[..1]));
            let shared = z.list(cpu, c, y.list(cpu, b, a).unwrap()).unwrap();
            prop_assert_eq!(hoisted().count(cpu, shared, &parents, &counted), expected(&rows[..3]));
        }
    }

    #[test]
    fn a_row_is_folded_without_some_keys(
        rows in rows(),
        cuts in vec((0..6_usize, 0..220_u32, 0..220_u32, 0..400_u32), 1..30),
    ) {
        let (trie, mut folds) = (trie_of(&rows), RangeFolds::<u64, Sum>::new(Budget::UNLIMITED.reservation()));
        let term = |position: usize, key: u32| (!key.is_multiple_of(5)).then_some(position as u64 + u64::from(key));
        for (parent, first, second, end) in cuts {
            let row = trie.below(&[(parent % rows.len()) as u32]);
            let (within, left_out) = (row.within(first / 9..end), [first..first + 1, second..second + second % 2]);
            let kept = || (within.first..).zip(within.keys).filter(|(_, key)| !left_out.iter().any(|it| it.contains(key)));
            prop_assert_eq!(count_all_but(within, left_out.clone()), kept().count() as u64);
            if !within.is_empty() {
                let total = folds.total(row, within, left_out.clone(), |at, key| Ok(term(at, key)));
                let terms = kept().filter_map(|(position, &key)| term(position, key));
                prop_assert_eq!(total.unwrap().finish(), terms.reduce(|a, b| a + b));
            }
        }
    }

    #[test]
    fn looking_ahead_keeps_the_keys_with_a_child_in_range(
        spans in vec((0..900_u32, 0..40_u32), 40..700),
        point in 0..950_u32,
    ) {
        let (starts, ends): (Vec<_>, Vec<_>) = spans.iter().map(|&(start, length)| (start, start + length)).unzip();
        let trie = Trie::build(vec![starts, ends], spans.len());
        for codes in [point..u32::MAX, 0..point] {
            let driver = trie.root().within(3..u32::MAX);
            let is_reached = |&(at, _): &(usize, u32)| trie.descent(0).child(at).keys.iter().any(|end| codes.contains(end));
            let found = Keys::all(driver).reaching(&trie, 0, codes.clone());
            let found = found.filter(|entry| driver.len() > walk::SKEW || is_reached(entry));
            prop_assert!(found.eq(Keys::all(driver).filter(is_reached)));
        }
    }

    #[test]
    fn flags_are_listed(places in btree_set(0..640_u32, 0..300)) {
        let flags = Vec::from_iter((0..640).map(|place| u8::from(places.contains(&place))));
        for cpu in [Cpu::PORTABLE, Cpu::detect()] {
            let mut listed = vec![0; places.len() + 8];
            let length = list_flags(cpu, &flags, &mut listed);
            prop_assert!(listed[..length].iter().eq(&places));
        }
    }

    #[test]
    fn ranking_sorts(codes in btree_set(any::<u32>(), 0..=MOST_RANKED)) {
        for cpu in [Cpu::PORTABLE, Cpu::detect()] {
            let mut shuffled = Vec::from_iter(codes.iter().copied());
            shuffled.sort_by_key(|code| code.reverse_bits());
            sort_by_rank(cpu, &mut shuffled);
            prop_assert!(shuffled.iter().eq(&codes));
        }
    }

    #[test]
    fn folds_agree_with_a_plain_sum(
        keys in btree_set(0..90_u32, 1..80),
        values in vec(0.0..1.0_f64, 90),
        factors in vec(0.0..1.0_f64, 90),
    ) {
        let (all, keys) = (Vec::from_iter(0..90), Vec::from_iter(keys));
        let (whole, sparse) = (Row { keys: &all, first: 0 }, Row { keys: &keys, first: 0 });
        let (vector, used) = ((Vector::new(whole, &factors), ()), &values[..keys.len()]);
        let product = |row: Row<'_>| {
            let terms = row.keys.iter().zip(&values).map(|(&key, value)| value * factors[key as usize]);
            (fold::<f64, Sum, _, _>(row, &values, vector), terms.sum::<f64>())
        };
        let alone = (fold::<f64, Sum, _, _>(sparse, &values, ()), used.iter().sum());
        for (total, naive) in [alone, product(whole), product(sparse)] {
            prop_assert!((total.unwrap().finish().unwrap() - naive).abs() < 1e-12);
        }
    }

    #[test]
    fn a_merge_finds_the_positions_of_common_keys(rows in rows()) {
        let trie = trie_of(&rows);
        for (a, b) in (0..rows.len() as u32).flat_map(|a| [(a, 0), (a, 1), (2, a)]) {
            let (own, other) = (trie.below(&[a]), trie.below(&[b]));
            for cpu in [Cpu::PORTABLE, Cpu::detect()] {
                let expected = Keys::all(own).filter_map(|entry| Some((entry, other.find(entry.1)?)));
                let merged = Keys::least(own, other.keys).merged(cpu, other, [trie.stored_keys(1); 2]);
                prop_assert!(merged.eq(expected));
            }
        }
    }
}

#[test]
fn scattered_codes_are_counted_by_frequency() {
    // Rows draw mostly from 40 frequent keys, each in a block of its own.
    let key = |row: u32, turn: u32| {
        if turn < 30 { (row * 7 + turn * 3) % 40 * 64 } else { row * turn % 2500 }
    };
    let rows: Rows = (0..200).map(|row| (0..33).map(|turn| key(row, turn)).collect()).collect();
    let (trie, parents) = (trie_of(&rows), Vec::from_iter(0..200));
    let (frequent, mut tables) = (Counted::below(&trie, true), hoisted());
    assert!(matches!(frequent, Counted::Below(.., Some(_))));
    for (cpu, blocks) in back_ends(&trie) {
        for (at, row) in rows.iter().enumerate().take(5) {
            let expected = rows.iter().map(|other| (row & other).len() as u64).sum();
            tables.reset();
            // One hoisted row may be asked for in both numberings.
            for counted in [frequent, Counted::Below(trie.listed_index(), blocks, None), frequent] {
                let count = tables.count(cpu, operand(&trie, blocks, at), &parents, &counted);
                assert_eq!(count, Ok(expected));
            }
        }
    }
}

#[test]
fn huge_pages_keep_a_buffers_contents() {
    let plain = Vec::from_iter(0..1_u64 << 20);
    let mut advised = plain.clone();
    prefer_huge_pages(&mut advised);
    advised.reserve(1 << 20);
    assert!(advised == plain);
}
