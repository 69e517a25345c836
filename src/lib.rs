//! Aggregate-join queries, compiled.
