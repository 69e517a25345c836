//! A key of one column without the comma that makes it a tuple. Each function gets one error.

use ajar::{Relation, Set, ajar};

fn from_array() {
    let price = Relation::from([("bolt", 20_u64), ("nut", 5)]);
    let _ = ajar! { sum Part : price(Part) };
}

fn collected_set() {
    let nodes: Set<_> = (0..3_u32).collect();
    let _: u64 = ajar! { sum Node : nodes(Node) };
}

fn collected() {
    let price: Relation<_, _> = (0..3_u32).map(|part| (part, 1_u64)).collect();
    let _ = ajar! { sum Part : price(Part) };
}

fn named(_: &Relation<u32, u64>) {}

fn main() {}
