//! A key of one column without the comma that makes it a tuple. Each function gets one error.

use ajar::{Relation, Set, ajar};

fn from_array() {
    let price = Relation::from([("bolt", 20_u64), ("nut", 5)]);
    let _ = ajar! { sum Part : price(Part) };
}

fn set_from_array() {
    let _ = Set::from([1_u32, 2]);
}

fn collected() {
    let price: Relation<_, _> = (0..3_u32).map(|part| (part, 1_u64)).collect();
    let _ = ajar! { sum Part : price(Part) };
}

fn named(_: &Relation<u32, u64>) {}

fn main() {}
