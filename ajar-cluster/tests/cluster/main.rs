//! Clusters of threads and of real processes, against the answers of one machine.

#![forbid(unsafe_code)]

mod closure;
mod compare;
mod failures;
mod forms;
mod inside_timely;
mod language;
mod members;
mod memory;
mod motifs;
mod network;
mod processes;
mod traffic;
