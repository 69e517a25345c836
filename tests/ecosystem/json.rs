use crate::fails;
use ajar::{LogProb, MaxPlus, MinPlus, Modular, Relation, Set};
use num_bigint::BigInt;
use num_complex::Complex;
use serde_json::{from_str, to_string};

#[test]
fn relations_and_sets_are_lists_of_rows() {
    let relation = Relation::from([((2, "b"), MinPlus(0.1)), ((1, "a"), MinPlus(3.0))]);
    let text = r#"[[[1,"a"],3.0],[[2,"b"],0.1]]"#;
    assert_eq!(to_string(&relation).unwrap(), text);
    assert_eq!(from_str::<Relation<_, _>>(text).unwrap(), relation);
    assert_eq!(to_string(&relation.keys()).unwrap(), r#"[[1,"a"],[2,"b"]]"#);
    assert_eq!(from_str::<Set<_>>(r#"[[2,"b"],[1,"a"]]"#).unwrap(), relation.keys());
}

#[test]
fn every_annotation_reads_back() {
    let (big, complex) = (BigInt::from(-3).pow(99), Complex::new(1.0, 2.0));
    let annotation = (MaxPlus(-4), LogProb(-0.3), Modular::<7>::new(9), big, complex);
    let relation = Relation::from_distinct([((), annotation)]).unwrap();
    assert_eq!(from_str::<Relation<_, _>>(&to_string(&relation).unwrap()).unwrap(), relation);
}

#[test]
fn what_would_change_a_value_is_an_error() {
    fails(from_str::<Relation<(u8,), u8>>("[[[1],2],[[1],3]]"), "the key (1,) occurs twice");
    fails(from_str::<Set<(u8,)>>("[[1],[1]]"), "occurs twice");
    fails(from_str::<Modular<7>>("7"), "a residue below 7");
}
