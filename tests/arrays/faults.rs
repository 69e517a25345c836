//! What arrays and small relations refuse.

use ajar::{Error, ErrorKind, Relation, explain, try_ajar};

#[track_caller]
fn fails<T: std::fmt::Debug>(outcome: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = outcome.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}

#[test]
fn lengths_must_agree_unless_an_in_limits_them() {
    let (long, short, wide) = (vec![1, 2, 3, 4], [5, 6], [[1; 3]; 2]);
    let words = "`I` has the length 2 in dimension 1 of `short`, but 4 in dimension 1 of `long`";
    fails(try_ajar! { sum I : long(I), short(I) }, ErrorKind::Shape, words);
    fails(try_ajar! { sum I : wide(I, I) }, ErrorKind::Shape, "3 in dimension 2 of `wide`");
    let in_range = |end| try_ajar! { sum I : I in 0..end, long(I), short(I) };
    assert_eq!([in_range(0), in_range(2)], [Ok(0), Ok(17)]);
    fails(in_range(3), ErrorKind::Shape, words);
    let in_list = |list: &[usize]| try_ajar! { sum I in list.to_vec() : long(I), short(I) };
    assert_eq!(in_list(&[1]), Ok(12));
    fails(in_list(&[2, 1]), ErrorKind::Shape, words);
    assert_eq!(try_ajar! { sum I : long(I), short(I) or 1 }, Ok(24));
}

#[test]
fn a_key_must_lie_inside_its_place() {
    let (three, mut place) = ([1, 2, 3], vec![0; 2]);
    fails(try_ajar! { #[into(&mut place)] three(I) }, ErrorKind::Shape, "the key [2]");
    assert_eq!(place.len(), 2);
    assert_eq!(explain! { #[into(&mut place)] three(I) }.width().to_string(), "1");
}

#[test]
fn faults_in_annotations_are_reported_as_for_any_relation() {
    let large = [200_u8, 100];
    fails(try_ajar! { sum I : large(I) }, ErrorKind::Overflow, "over `large`");
    let long = vec![1_u8; 300];
    fails(try_ajar! { sum I : long(I) }, ErrorKind::Overflow, "over `long`");
    let unordered = [[1.0, f64::NAN]];
    fails(try_ajar! { max J : unordered(0, J) }, ErrorKind::NotANumber, "`unordered`");
    let signed = [[1, -2], [3, 4]];
    let outcome = try_ajar! { sum I, max J : signed(I, J), signed(J, 0) };
    fails(outcome, ErrorKind::Negative, "`signed`");

    let mut table = Relation::from([((0_u8, 0_u8), 1.0), ((1, 0), 2.0)]);
    let best = |table: &Relation<_, f64>| try_ajar! { max J : table(0, J) };
    assert_eq!(best(&table), Ok(1.0));
    try_ajar! { #[into(&mut table)] I in 0..2, J in 0..1, weight f64::from(I + J) / 0.0 }.unwrap();
    fails(best(&table), ErrorKind::NotANumber, "`table`");
}

#[test]
fn a_place_that_is_overwritten_forgets_its_other_orders() {
    let mut place = Relation::new();
    for table in [[[1, 2], [3, 4]], [[5, 6], [7, 8]]] {
        try_ajar! { #[into(&mut place)] table(I, J) }.unwrap();
        let column = try_ajar! { place(I, 1), if I > 0 }.unwrap();
        assert_eq!(column.to_vec(), [((1,), table[1][1])]);
    }
}
