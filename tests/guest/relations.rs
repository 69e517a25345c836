//! `Relation` and `Set` behave as maps and sets do, and queries see every change.

use crate::path;
use ajar::{ErrorKind, Key, Relation, Set, ajar};
use std::collections::{BTreeMap, BTreeSet};

fn follows_the_model<N: Key>(key: impl Fn(u32) -> N) {
    let wide: Set<(N,)> = (2..400).map(|node| (key(node),)).collect();
    for seed in 0..12 {
        let (mut random, nodes) = (fastrand::Rng::with_seed(seed), [3, 6, 20][seed as usize % 3]);
        let (mut r, mut model) = (Relation::<(N, N), u64>::new(), BTreeMap::new());
        let (mut set, mut set_model) = (Set::new(), BTreeSet::new());
        let mut copy = (r.clone(), Vec::new());
        for _ in 0..250 {
            let row = (key(random.u32(..nodes)), key(random.u32(..nodes)));
            let value = random.u64(..9);
            match random.u8(..12) {
                0..3 => {
                    assert_eq!(r.insert(row.clone(), value), model.insert(row.clone(), value));
                    assert_eq!(set.insert(row.clone()), set_model.insert(row.clone()));
                }
                3..5 => {
                    assert_eq!(r.remove(&row), model.remove(&row));
                    assert_eq!(set.remove(&row), set_model.remove(&row));
                }
                5 => {
                    r.extend([(row.clone(), value), (row.clone(), 1)]);
                    *model.entry(row.clone()).or_default() += value + 1;
                    set.extend([row.clone(), row.clone()]);
                    set_model.insert(row.clone());
                }
                6 => {
                    r.update(|(from, _), old| *old += u64::from(from == row.0));
                    model.iter_mut().for_each(|((from, _), old)| *old += u64::from(*from == row.0));
                }
                7 => {
                    assert_eq!(copy.0.to_vec(), copy.1);
                    copy = (r.clone(), Vec::from_iter(model.clone()));
                }
                8 => assert!(set.iter().eq(set_model.iter().cloned()) && r.keys() == set),
                9 => assert!(ajar! { r(A, B), set(A, B) }.iter().eq(model.clone())),
                turn => {
                    let mut expected: BTreeMap<_, _> = model
                        .iter()
                        .map(|((a, b), value)| ((b.clone(), a.clone()), *value))
                        .collect();
                    let found = if turn == 10 {
                        ajar! { (B, A) = r(A, B) }
                    } else {
                        // The larger relation lends its codes, so `r` is recoded.
                        expected.retain(|(b, _), _| wide.contains(&(b.clone(),)));
                        ajar! { wide(B), r(A, B), set(A, B) }
                    };
                    assert_eq!(found.to_vec(), Vec::from_iter(expected));
                }
            }
            assert_eq!((r.len(), r.is_empty()), (model.len(), model.is_empty()));
            assert_eq!(r.get(&row), model.get(&row).copied());
            assert_eq!(
                (set.len(), set.contains(&row)),
                (set_model.len(), set_model.contains(&row))
            );
        }
    }
}

#[test]
fn integer_keys_follow_the_model() {
    let scales = [1, 1_000_003];
    scales.into_iter().for_each(|scale| follows_the_model(|node| (i64::from(node) - 3) * scale));
}

#[test]
fn text_keys_follow_the_model() {
    follows_the_model(|node| node.to_string());
}

#[test]
fn equal_keys_add_or_are_refused() {
    let rows = [((2,), 200_u8), ((1,), 1), ((2,), 55)];
    assert_eq!(Relation::from(rows).to_vec(), [((1,), 1), ((2,), 255)]);
    let error = Relation::from_distinct(rows).unwrap_err();
    assert_eq!(
        (error.kind(), &*error.to_string()),
        (ErrorKind::DuplicateKey, "the key (2,) occurs twice")
    );
    assert_eq!(Set::from_distinct([(1,), (1,)]).unwrap_err().kind(), ErrorKind::DuplicateKey);
    let error = Relation::try_from_iter(rows.into_iter().chain([((2,), 1)])).unwrap_err();
    assert!(error.kind() == ErrorKind::Overflow && error.to_string().contains("(2,)"), "{error}");
}

#[test]
fn a_relation_without_columns_has_at_most_one_row() {
    let mut r = Relation::from([((), 2), ((), 3)]);
    assert_eq!((r.remove(&()), r.get(&()), r.to_vec()), (Some(5), None, vec![]));
    assert_eq!((r.insert((), 7), r.to_vec()), (None, vec![((), 7)]));
}

#[test]
fn results_are_relations_like_any_other() {
    let r = path();
    let mut square = ajar! { sum B : r(A, B), r(B, C) };
    square.insert((4, 9), 1);
    assert_eq!(square, Relation::from([((1, 3), 6), ((2, 4), 15), ((4, 9), 1)]));
    assert_ne!(square, square.map(|value| value + 1));
    assert_eq!(ajar! { sum B : square(A, B), r(C, B) }.to_vec(), [((1, 2), 18), ((2, 3), 75)]);
}

#[test]
fn a_header_names_the_columns_in_the_results_order() {
    let fare = Relation::from([((1, 20), 0.25), ((1, 3), 2.0)]);
    let table = ajar::table! { argmax To : fare(From, To) };
    assert_eq!(format!("{table:.1}"), "From To |\n   1  3 | 2.0");
    assert_eq!(ajar::table! { sum From, To : fare(From, To) }.to_string(), "2.25");
    let named = fare.with_header(&["a\nb", "To", "price"]).to_string();
    assert_eq!(named, "a b To | price\n  1  3 |     2\n  1 20 |  0.25");
    assert_eq!(Set::<(u8,)>::new().with_header(&["Node"]).to_string(), "Node\n(no rows)");
}

#[test]
fn tables_are_aligned_and_text_stays_in_its_cell() {
    let r = Relation::from([(("a\nb", 1), 0.26), (("c", 100), 12.0)]);
    assert_eq!(format!("{r:.1}"), "\"a\\nb\"   1 |  0.3\n   \"c\" 100 | 12.0");
    assert_eq!(Set::from([(1, 'x'), (10, 'y')]).to_string(), " 1 'x'\n10 'y'");
    assert_eq!(Set::<(u8,)>::new().to_string(), "(no rows)");
    assert_eq!(format!("{:?}", path()), "{(1, 2): 2, (2, 3): 3, (3, 4): 5}");
}
