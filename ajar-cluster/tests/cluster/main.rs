//! Clusters of threads and of real processes, against the answers of one machine.

#![forbid(unsafe_code)]

mod compare;
mod failures;
mod language;
mod processes;
mod traffic;
