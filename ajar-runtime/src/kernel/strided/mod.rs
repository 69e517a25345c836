//! What index loops are made of. They run a product of plain arrays with no trie at all.
//!
//! Each attribute is an **axis** with a [`Span`] of indices, and each loop counts from 0 along one. A
//! factor is a [`View`]: a slice, and how far a step along each axis moves in it. So a transposed
//! matrix, a diagonal, one row and `signal(I + A)` differ only in their strides.
//!
//! The loops themselves are generated, so that with fixed sizes only their arithmetic is left. They
//! hand long rows to [`contract`]. Everything here gives `None` for data that it does not serve, and
//! on overflow. The query then runs on tries, which report any error.

mod abreast;
mod affine;
mod clip;
mod contract;
mod method;
mod running;
mod view;

pub use abreast::{Abreast, count_blocks, goes_abreast};
pub use affine::{Affine, Limit};
pub use clip::contract_within;
pub use contract::contract;
pub use running::Running;
pub use view::{Array, Span, View};

/// A query has at most 8 axes. One more always has the length 1.
const AXES: usize = 9;

/// A number for each axis.
type Point = [usize; AXES];

/// Calls `visit` with each point below `lengths`, none of which is 0, starting with all zeros.
fn for_each_point(lengths: &Point, visit: &mut dyn FnMut(&Point) -> Option<()>) -> Option<()> {
    let mut point = [0; AXES];
    loop {
        visit(&point)?;
        let Some(axis) = (0..AXES).rfind(|&axis| point[axis] + 1 < lengths[axis]) else {
            return Some(());
        };
        point[axis] += 1;
        point[axis + 1..].fill(0);
    }
}

fn count_points(lengths: &Point) -> usize {
    lengths.iter().fold(1, |count, &length| count.saturating_mul(length))
}
