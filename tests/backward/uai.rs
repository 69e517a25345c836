//! `uai!` against sums worked out by hand.

use ajar::io::{Source, UaiModel};
use ajar::{ErrorKind, uai};

const TEXT: &str = include_str!("odd.uai");

fn model(text: &str) -> UaiModel {
    UaiModel::read(Source::reader("model", text.as_bytes())).unwrap()
}

fn total(text: &str, evidence: &[(usize, u32)]) -> Result<f64, ajar::Error> {
    let model = model(text);
    uai! { sum "tests/backward/odd.uai" : model.tables(&evidence.iter().copied().collect(), |p| p)? }
}

#[test]
fn tables_and_evidence_come_at_run_time() {
    // By the value of variable 1, the first two factors sum to 3, 7, 11 and to 1, 3, 3.
    assert_eq!(total(TEXT, &[]), Ok(57.0 * 5.0 * 0.5));
    assert_eq!(total(TEXT, &[(0, 1), (3, 4)]), Ok((2.0 + 12.0 + 18.0) * 0.5));
    assert_eq!(total(&TEXT.replace("0.5", "2"), &[(1, 2)]), Ok(33.0 * 5.0 * 2.0));
}

#[test]
fn answers_are_in_the_order_of_the_variables() {
    let model = model(TEXT);
    let tables = model.tables(&[(3, 2)].into(), |p| p).unwrap();
    let found = uai! { #[marginals] sum "tests/backward/odd.uai" : tables }.unwrap();
    assert_eq!(found.variables[1].to_vec(), [((0,), 1.5), ((1,), 10.5), ((2,), 16.5)]);
    assert_eq!(found.variables[3].to_vec(), [((2,), found.total)]);
    let best = uai! { #[assignment] argmax "tests/backward/odd.uai" : &tables }.unwrap().unwrap();
    assert_eq!((best.total, best.variables), (9.0, vec![1, 2, 1, 2]));
}

#[test]
fn another_structure_and_impossible_evidence_are_errors() {
    let swapped = TEXT.replace("2 1 0  2", "2 0 1  2");
    for (outcome, words) in [
        (total(&swapped, &[]), "in this model factor 0 has the scope [0, 1] and not [1, 0]"),
        (total(&TEXT.replace("2 5", "2 6"), &[]), "variable 3 has the size 6 and not 5"),
        (total("MARKOV 1 2 0", &[]), "the number of variables is 1 and not 4"),
        (total("MARKOV 4 2 3 2 5 0", &[]), "the number of factors is 0 and not 3"),
        (total(TEXT, &[(4, 0)]), "the model has the variables 0..4, not 4"),
        (total(TEXT, &[(0, 2)]), "variable 0 has the values 0..2, not 2"),
    ] {
        let error = outcome.unwrap_err();
        assert!(error.kind() == ErrorKind::Shape && error.to_string().contains(words), "{error}");
    }
}
