//! What the vector loops share. They work on short arrays of annotations, which the compiler keeps
//! in vector registers, and so need no intrinsics.

use super::terms::Term;
use super::{Write, empty_sum};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
pub(crate) use crate::semiring::running::{retype, sums_logarithms, sums_singles};

/// The fewest columns that a vector loop takes.
pub const NARROWEST: usize = 4;

/// Whether to compile vector loops for `K`. Unoptimized, they would only slow the caller's build.
pub const fn fits_lanes<K>() -> bool {
    cfg!(any(test, optimized)) && size_of::<K>() <= 8 && !std::mem::needs_drop::<K>()
}

/// A long sum of `f32` drifts, so it is cut into blocks of this many terms and those are added as `f64`.
pub const SINGLES_BLOCK: usize = 1024;

/// Whether the vector loops can run for this operator on this processor.
#[inline(always)]
pub fn has_vectors<K: Semiring, O: Operator<K>>() -> bool {
    O::identity().is_some() && has_instructions()
}

#[cfg_attr(optimized, inline(always))]
fn has_instructions() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
    #[cfg(not(target_arch = "x86_64"))]
    true
}

/// Runs `work`, an `#[inline(always)]` closure, out of line and compiled for AVX2 and FMA on x86-64.
/// Ask `has_vectors` first. It should borrow any large struct: copying one that was just written stalls.
#[cfg_attr(optimized, inline(always))]
#[allow(unsafe_code)]
pub fn with_vectors<R>(work: impl FnOnce() -> R) -> R {
    #[inline(never)]
    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2,fma"))]
    fn wide<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    assert!(has_instructions());
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the assertion has found both features.
    return unsafe { wide(work) };
    #[cfg(not(target_arch = "x86_64"))]
    wide(work)
}

#[inline(always)]
pub fn splat<T: Clone, const W: usize>(value: T) -> [T; W] {
    std::array::from_fn(|_| value.clone())
}

/// Combines `total` with `left × right`, where overflow has been ruled out for checked integers.
#[cfg_attr(optimized, inline(always))]
pub fn multiply_add<K: Semiring, O: Operator<K>>(total: &K, left: &K, right: &K) -> Option<K> {
    if O::IS_SUM {
        total.lane_plus_product(left, right)
    } else {
        O::combine(total, &left.lane_times(right)?)
    }
}

/// Passes finished totals through memory. That one plain store shows the compiler which lanes belong
/// together; where it sees their later uses instead, it often leaves the loop before them scalar.
#[inline(always)]
pub fn finished<T>(totals: T) -> T {
    std::hint::black_box(totals)
}

/// `W` neighbouring cells of a term.
pub struct Strip<'a, K, const N: usize, const W: usize> {
    pub scale: K,
    pub rows: [&'a [K; W]; N],
}

impl<'a, K: Semiring, const N: usize, const W: usize> Strip<'a, K, N, W> {
    #[cfg_attr(optimized, inline(always))]
    pub fn of(term: Term<'a, K, N>, start: usize) -> Self {
        let mut rows = [chunk(term.rows[0], start); N];
        for (strip, row) in rows.iter_mut().zip(term.rows).skip(1) {
            *strip = chunk(row, start);
        }
        Self { scale: term.scale, rows }
    }

    /// A cell as two factors, so that the last multiplication can fuse with an addition.
    #[cfg_attr(optimized, inline(always))]
    pub fn factors(&self, lane: usize) -> Option<(K, &K)> {
        let mut product = self.scale.clone();
        for level in 0..N - 1 {
            product = product.lane_times(&self.rows[level][lane])?;
        }
        Some((product, &self.rows[N - 1][lane]))
    }

    #[inline(always)]
    pub fn cell(&self, lane: usize) -> Option<K> {
        let (left, right) = self.factors(lane)?;
        left.lane_times(right)
    }
}

#[inline(always)]
pub fn chunk<K, const W: usize>(row: &[K], start: usize) -> &[K; W] {
    row[start..start + W].try_into().expect("the range has that length")
}

/// Covers `$width` columns, at least `NARROWEST`, with strips of the listed widths and then of
/// `NARROWEST`. The last strip may overlap the one before, so that none is ragged. `$body` sees the
/// strip's width as the constant `$W`, its first column as `$start`, and its new columns as `$fresh`.
macro_rules! for_strips {
    ($width:expr, [$($wide:literal),*], |$W:ident, $start:ident, $fresh:ident| $body:expr) => {{
        let (width, mut done): (usize, usize) = ($width, 0);
        while done < width {
            $(if width >= $wide && width - done > $wide / 2 {
                for_strips!(@one $wide, width, done, $W, $start, $fresh, $body)
            } else)* {
                for_strips!(@one $crate::kernel::dense::lanes::NARROWEST, width, done, $W, $start, $fresh, $body)
            }
        }
    }};
    (@one $lanes:expr, $width:ident, $done:ident, $W:ident, $start:ident, $fresh:ident, $body:expr) => {{
        const $W: usize = $lanes;
        let $start = $done.min($width - $W);
        let $fresh = $done..$start + $W;
        $done = $fresh.end;
        $body
    }};
}
pub(super) use for_strips;

/// Writes the last of `totals` to `out`, which may be shorter.
#[cfg_attr(optimized, inline(always))]
pub fn store<K: Semiring, O: Operator<K>, const W: usize>(
    out: &mut [K],
    totals: [K; W],
    write: Write,
) -> Option<()> {
    match <&mut [K; W]>::try_from(&mut *out) {
        Ok(out) if write == Write::Replace => *out = totals,
        _ => store_slice::<K, O>(out, &totals[W - out.len()..], write)?,
    }
    Some(())
}

/// Out of line, so that all widths of strip and tile share it.
#[inline(never)]
pub fn store_slice<K: Semiring, O: Operator<K>>(
    out: &mut [K],
    totals: &[K],
    write: Write,
) -> Option<()> {
    for (cell, total) in out.iter_mut().zip(totals) {
        write.store::<K, O>(cell, total.clone())?;
    }
    Some(())
}

/// The totals of a strip before its first term.
#[inline(always)]
pub fn empty_strip<K: Semiring, O: Operator<K>, const W: usize>() -> [K; W] {
    splat(empty_sum::<K, O>())
}
