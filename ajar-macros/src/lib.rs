//! The query compiler behind ajar-query's macros.

#![allow(dead_code)]

mod check;
mod errors;
mod planning;
mod syntax;
#[cfg(test)]
mod testing;
