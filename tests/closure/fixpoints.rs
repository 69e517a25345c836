//! `fixpoint`, with steps that keep their codes and steps that do not.

use crate::oracle::{floyd_warshall, graph, row, sources};
use ajar::closure::fixpoint;
use ajar::{ErrorKind, MinPlus, Relation, Set, try_ajar};

#[test]
fn only_changed_rows_are_revisited_and_the_rounds_are_limited() {
    let ring: Set<(u32, u32)> = (0..50).map(|node| (node, (node + 1) % 50)).collect();
    let (seed, mut visited) = (Relation::from([((0,), true)]), 0);
    let mut run = |rounds| {
        fixpoint(&seed, rounds, |changed| {
            visited += changed.len();
            try_ajar! { sum A : changed(A), ring(A, B) }
        })
    };
    assert_eq!(run(50).unwrap().len(), 50);
    assert_eq!(run(10).unwrap_err().to_string(), "no fixed point after 10 rounds");
    assert_eq!(visited, 60);
}

#[test]
fn one_column_and_two_agree_with_floyd_warshall() {
    for seed in 0..30 {
        let edges = graph(seed, 0..20).map(MinPlus);
        let paths = floyd_warshall(&edges);
        for source in sources(&edges) {
            let start = Relation::from([((source,), MinPlus(0))]);
            let reached = fixpoint(&start, 99, |new| try_ajar! { sum A : new(A), edges(A, B) });
            assert_eq!(reached.unwrap(), row(&paths, source));
        }
        let pairs = fixpoint(&edges, 99, |new| try_ajar! { sum B : new(A, B), edges(B, C) });
        assert_eq!(pairs.unwrap().to_vec(), Vec::from_iter(paths));
    }
}

#[test]
fn a_step_may_make_new_keys_each_round() {
    let seed = Relation::from([(("abc".to_owned(),), 1_u32), (("c".to_owned(),), 10)]);
    let shorten = |((text,), count): ((String,), u32)| Some(((text.get(1..)?.to_owned(),), count));
    let suffixes = fixpoint(&seed, 9, |new| Ok(new.iter().filter_map(shorten).collect())).unwrap();
    let expected = [("", 11), ("abc", 1), ("bc", 1), ("c", 11)];
    assert_eq!(suffixes.to_vec(), expected.map(|(text, count)| ((text.to_owned(),), count)));
}

#[test]
fn no_columns_no_rows_and_overflow() {
    let halved = fixpoint(&Relation::from([((), 1.0_f64)]), 99, |new| Ok(new.map(|x| x / 2.0)));
    assert_eq!(halved.unwrap().get(&()), Some(2.0));
    assert!(fixpoint(&Relation::<(u8,), u8>::new(), 0, |new| Ok(new.clone())).unwrap().is_empty());
    let growing = fixpoint(&Relation::from([((1,), 100_u8)]), 9, |new| Ok(new.clone()));
    assert_eq!(growing.unwrap_err().kind(), ErrorKind::Overflow);
}
