use crate::fails;
use ajar::{Relation, Set};
use arrow_array::types::Int8Type;
use arrow_array::{
    Array, ArrayRef, DictionaryArray, Int8Array, LargeStringArray, RecordBatch, StringArray,
    StringViewArray,
};
use std::sync::Arc;

pub fn batch(array: impl Array + 'static) -> RecordBatch {
    RecordBatch::try_from_iter([("x", Arc::new(array) as ArrayRef)]).unwrap()
}

#[test]
fn relations_go_through_batches_by_column_name() {
    let relation = Relation::from([((2i8, true), 0.5), ((1, false), 1.5), ((3, true), 2.5)]);
    let names = ["id", "flag", "price"];
    let whole = relation.to_arrow(&names).unwrap();
    assert_eq!(whole["id"].to_data(), Int8Array::from(vec![1, 2, 3]).to_data());
    let parts = [whole.slice(1, 2).project(&[2, 1, 0]).unwrap(), whole.slice(0, 1)];
    assert_eq!(Relation::from_arrow(&parts, &names), Ok(relation));
    assert_eq!(Set::<(u8,)>::new().to_arrow(&["x"]).unwrap().num_rows(), 0);
}

#[test]
fn every_kind_of_string_column_is_read() {
    let set = Set::from([("a".to_owned(),), ("b".to_owned(),)]);
    for batch in [
        set.to_arrow(&["x"]).unwrap(),
        batch(LargeStringArray::from(vec!["b", "a"])),
        batch(StringViewArray::from(vec!["b", "a"])),
        batch(DictionaryArray::<Int8Type>::from_iter(["b", "a"])),
    ] {
        assert_eq!(Set::from_arrow([&batch], &["x"]).as_ref(), Ok(&set));
    }
}

#[test]
fn a_batch_costs_its_rows_and_not_its_dictionary() {
    let words = StringArray::from_iter_values((0..10_000).map(|word| word.to_string()));
    let one_row = batch(DictionaryArray::new(Int8Array::from(vec![7]), Arc::new(words)));
    let read =
        || assert!(Set::from_arrow([&one_row], &["x"]).unwrap().contains(&("7".to_owned(),)));
    assert!(allocation_counter::measure(read).count_total < 100);
}

#[test]
fn what_does_not_fit_is_an_error() {
    let read = |values: Vec<Option<i8>>, name| {
        Set::<(i8,)>::from_arrow([&batch(Int8Array::from(values))], &[name])
    };
    fails(read(vec![Some(1), None], "x"), "column \"x\" of batch 0 is null in row 1");
    fails(read(vec![Some(1), Some(1)], "x"), "(1,) occurs twice");
    fails(read(vec![], "y"), "is missing; the batch has [\"x\"]");
    let words = Arc::new(StringArray::from(vec![None::<&str>]));
    let hidden_null = batch(DictionaryArray::new(Int8Array::from(vec![0]), words));
    fails(Set::<(String,)>::from_arrow([&hidden_null], &["x"]), "is null in row 0");
    let ones = batch(Int8Array::from(vec![1, 1]));
    fails(Set::<(u8,)>::from_arrow([&ones], &["x"]), "is Int8, not `u8`");
    fails(Relation::<(i8,), i8>::from_arrow([&ones], &["x", "x"]), "occurs twice");
    fails(Relation::<(i8,), i8>::from_arrow([&ones], &["x"]), "1 names are given for 2 columns");
    fails(Set::from([(1, 2)]).to_arrow(&["x", "x"]), "two columns are named");
}
