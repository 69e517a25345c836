//! Arrays as atoms and as the place of a result.
//!
//! Every query starts by finding what is behind each of its atoms. If it is a product of arrays, or
//! of small relations that are arrays, index loops run on their cells before anything is bound.
//! Otherwise each array gets a trie, and the query runs as it does on relations.

mod atom;
mod gradient;
mod index_loops;
mod nested;
mod output;
mod place;
mod shapes;
mod tally;

pub use atom::{Atom, atom, source};
pub use gradient::gradient;
pub use index_loops::{
    Room, add_cells, any_column, apart, cells, index, is_sound, same_column, suits,
};
pub use output::{Fresh, Output, Scalar};
pub use place::{Delivery, place, reborrow};
#[cfg(feature = "ndarray")]
pub(crate) use place::{Place, scatter};
pub use shapes::{Reach, check_shapes, shape};
pub use tally::tally;

pub use crate::kernel::dense::Write;
pub use crate::query::bind::inspects;
pub use crate::{Operator, Semiring, Sum};
pub use core::marker::PhantomData;
// For callers that have turned the prelude off.
pub use core::prelude::v1::{Clone, None, Option, Ord, Sized, Some};

/// The ways from a value to the array or relation behind it. The compiler infers the one that
/// applies, which lets slices and everything with `Deref` have one trait.
pub enum Itself {}
pub struct Behind<Route>(Route);
