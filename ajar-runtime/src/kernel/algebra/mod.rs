//! The kernels of linear algebra, over any semiring and at any depth of any trie.
//!
//! Each asks what its rows can do: be walked, give an annotation by key, or lie side by side in a
//! complete level. Where all lie side by side, the work goes to the vector loops in `dense`.

mod elementwise;
mod fold;
mod fold_each;
mod pairs;
mod product;
mod push;
mod scaled_rows;
mod scatter;
mod vectors;

pub use elementwise::{aligned_keys, first_factor, multiply_cells};
pub use fold::fold;
pub use fold_each::fold_each;
pub use pairs::{fold_pairs, is_same_row};
pub use product::multiply_matrices;
pub use push::{push_best_rows, push_rows};
pub use scaled_rows::{ScaledRows, annotations};
pub use scatter::scatter_rows;
pub use vectors::Vector;
