//! A sum in which computed indices pass the ends of their arrays, as at the edge of a convolution.
//!
//! The box of all indices is halved until each part lies wholly inside the arrays, or wholly outside.
//! Most terms end up in a few large parts, which go to the dense kernels.

use super::view::Layout;
use super::{AXES, Limit, Point, Running, View, contract, count_points, for_each_point};
use crate::kernel::dense::Write;
use crate::semiring::Semiring;
use crate::semiring::operator::Sum;
use std::marker::PhantomData;

/// Adds the products of `factors`, wherever all `limits` hold, to `out`, which has `KEPT` axes.
#[inline(never)]
pub fn contract_within<K: Semiring, const KEPT: usize, const F: usize>(
    limits: &[Limit],
    lengths: Point,
    factors: [View<&[K]>; F],
    out: View<&mut [K]>,
) -> Option<()> {
    split(limits, [0; AXES], lengths, &mut |corner, lengths| {
        let moved = |layout: Layout| Layout { start: layout.offset(corner), ..layout };
        let factors = factors.map(|factor| View { layout: moved(factor.layout), ..factor });
        let mut out = View { cells: &mut *out.cells, layout: moved(out.layout) };
        let sum = PhantomData::<Sum>;
        if contract::<K, Sum, KEPT, F>(sum, lengths, factors, out.reborrow(), Write::Combine)? {
            return Some(());
        }
        add_one_by_one(lengths, &factors, out)
    })
}

/// Calls `visit` with the corner and the lengths of each part that lies inside.
fn split(
    limits: &[Limit],
    mut corner: Point,
    mut lengths: Point,
    visit: &mut dyn FnMut(&Point, Point) -> Option<()>,
) -> Option<()> {
    let extreme = |limit: &Limit, side: fn(isize, isize) -> isize| {
        let changes = (0..AXES).map(|axis| side(limit.change(axis, &lengths), 0));
        changes.fold(limit.index.offset(&corner), usize::wrapping_add_signed)
    };
    if limits.iter().any(|limit| extreme(limit, isize::min) >= limit.length) {
        return Some(());
    }
    let Some(crossed) = limits.iter().find(|limit| extreme(limit, isize::max) >= limit.length)
    else {
        return visit(&corner, lengths);
    };
    let axis = (0..AXES).max_by_key(|&axis| crossed.change(axis, &lengths).unsigned_abs())?;
    let whole = lengths[axis];
    lengths[axis] = whole / 2;
    split(limits, corner, lengths, visit)?;
    (corner[axis], lengths[axis]) = (corner[axis] + whole / 2, whole - whole / 2);
    split(limits, corner, lengths, visit)
}

fn add_one_by_one<K: Semiring>(
    lengths: Point,
    factors: &[View<&[K]>],
    out: View<&mut [K]>,
) -> Option<()> {
    let [kept, summed]: [Point; 2] = [false, true].map(|is_summed| {
        let is_own = |axis: usize| (out.layout.strides[axis] == 0) == is_summed;
        std::array::from_fn(|axis| if is_own(axis) { lengths[axis] } else { 1 })
    });
    for_each_point(&kept, &mut |outer| {
        let mut total = Running::new(PhantomData::<Sum>, count_points(&summed));
        for_each_point(&summed, &mut |inner| {
            let point = std::array::from_fn(|axis| outer[axis] + inner[axis]);
            let mut cells =
                factors.iter().map(|factor| &factor.cells[factor.layout.offset(&point)]);
            total.add(cells.try_fold(K::one(), |product, cell| product.times(cell))?)
        })?;
        let cell = &mut out.cells[out.layout.offset(outer)];
        *cell = cell.plus(&total.finish()?)?;
        Some(())
    })
}
