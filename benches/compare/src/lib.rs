//! The inputs, workloads and clock that the benchmarks share.

pub mod algebra;
pub mod answer;
pub mod by_hand;
pub mod csr;
pub mod graph;
pub mod motifs;
pub mod queries;
pub mod timing;
pub mod viterbi;
pub mod workload;
