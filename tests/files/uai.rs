use crate::{fails, seeded, source};
use ajar::Relation;
use ajar::io::UaiModel;
use proptest::prelude::*;
use proptest::sample::select;

#[test]
fn bad_models_name_their_place_and_cause() {
    for (text, message) in [
        ("", "ends before the word MARKOV or BAYES"),
        ("CAUSAL", "expected MARKOV or BAYES"),
        ("MARKOV 99999999999999 2", "ends before the domain size of variable 1"),
        ("MARKOV 1 0", "variable 0 has no values"),
        ("MARKOV 1 2 1\n1  1", "line 2, column 2: the model has the variables 0..1, not 1"),
        ("MARKOV 1 2 1 2 0 0", "has variable 0 twice"),
        ("MARKOV 1 2 1 1 0 3", "has 3 entries, but its scope needs 2"),
        ("MARKOV 2 65536 65536 1 2 0 1 0", "needs 2³² or more"),
        ("MARKOV 1 4000000000 1 1 0 4000000000 1", "ends before an entry of factor 0"),
        ("MARKOV 1 2 1 1 0 2 1 -1", "the entry -1"),
        ("MARKOV 1 2 1 1 0 2 1 NaN", "the entry NaN"),
        ("MARKOV 1 2 1 1 0 2 1 1 1", "follows the last table"),
    ] {
        fails(UaiModel::read(source(text)), message);
    }
}

#[test]
fn evidence_is_read_in_both_forms_and_checked_against_the_model() {
    let model = UaiModel::read(source("MARKOV 2 2 3 0")).unwrap();
    let read = |text| model.read_evidence(source(text)).map(Vec::from_iter);
    assert_eq!(read("0").unwrap(), []);
    assert_eq!(read("1\n0").unwrap(), []);
    assert_eq!(read("1 1 2").unwrap(), [(1, 2)]);
    assert_eq!(read("2 1 2 0 1").unwrap(), [(0, 1), (1, 2)]);
    assert_eq!(read("1\n2 1 2 0 1").unwrap(), [(0, 1), (1, 2)]);
    fails(read("2 0 1"), "the count is 2");
    fails(read("2\n1 0 1\n1 0 0"), "one sample");
    fails(read("1 2 0"), "column 2: the model has the variables 0..2, not 2");
    fails(read("1 0 2"), "column 3: variable 0 has the values 0..2, not 2");
    fails(read("2 0 1 0 0"), "observed twice");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_last_variable_of_a_scope_changes_fastest(
        sizes in [1..4u32, 1..4, 1..4],
        scope in Just([0, 1, 2]).prop_shuffle(),
        gap in select(&[" ", "\n", " \r\n\t", " # 1 2\n", " #\n"][..]),
        bayesian: bool,
    ) {
        let mut rows = Vec::new();
        for a in 0..sizes[scope[0]] {
            for b in 0..sizes[scope[1]] {
                rows.extend((0..sizes[scope[2]]).map(|c| ((a, b, c), f64::from(100 * a + 10 * b + c))));
            }
        }
        let entries: Vec<_> = rows.iter().map(|row| row.1).collect();
        let kind = if bayesian { "BAYES" } else { "MARKOV" };
        let text = format!("{kind} 3 {sizes:?} 2 3 {scope:?} 0 {} {entries:?} 1 0.5", rows.len());
        let model = UaiModel::read(source(&text.replace(['[', ']', ','], "").replace(' ', gap)))?;
        let [factor, constant] = model.factors() else { panic!("{model:?}") };
        prop_assert_eq!((model.is_bayesian(), model.domain_sizes()), (bayesian, &sizes[..]));
        prop_assert_eq!((factor.scope(), constant.table()), (&scope[..], &[0.5][..]));
        let relation: Relation<(u32, u32, u32), f64> = factor.relation().unwrap();
        prop_assert_eq!(relation.to_vec(), rows);
        prop_assert_eq!(factor.relation(), None::<Relation<(u32,), f64>>);
    }
}
