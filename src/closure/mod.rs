#![doc = include_str!("../../docs/closure.md")]

#[doc(inline)]
pub use ajar_runtime::closure::{
    Method, Routes, all_pairs, all_pairs_reflexive, all_pairs_with, fixpoint, reachable, routes,
    single_source,
};
