//! Conversions to and from other crates' types, each behind the feature of that name.
//!
//! None loses a row: what the other side cannot hold is an error.

#[cfg(feature = "arrow")]
mod arrow;
#[cfg(feature = "num-bigint")]
mod bigint;
#[cfg(feature = "num-complex")]
mod complex;
#[cfg(feature = "rust_decimal")]
mod decimal;
#[cfg(any(feature = "ndarray", feature = "sprs"))]
mod index;
#[cfg(feature = "ndarray")]
mod ndarray;
#[cfg(feature = "ndarray")]
mod ndarray_atoms;
#[cfg(feature = "petgraph")]
mod petgraph;
#[cfg(feature = "serde")]
mod serde;
#[cfg(feature = "sprs")]
mod sprs;
#[cfg(feature = "sprs")]
mod sprs_atoms;
