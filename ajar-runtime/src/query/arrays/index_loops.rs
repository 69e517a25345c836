//! What generated index loops ask of their inputs, and the memory for their messages.
//!
//! These functions demand nothing of the caller's types that could fail to hold. A mistake in those
//! is reported once, by the code that binds tries.

use super::Atom;
use crate::kernel::dense::Buffer;
use crate::kernel::strided::{Array, Span, View};
use crate::key::Domain;
use crate::platform::{Budget, Scratch, with_cpu};
use crate::query::bind::{Column, count_flaws, judge};
use crate::semiring::Semiring;
use castaway::cast;

/// Messages of up to this many cells in all are kept on the stack, if a cell has at most so many bytes.
const FEW_CELLS: usize = 64;
const LARGEST_CELL: usize = 256;

/// Whether to compile index loops for an atom with these annotations. A `Set` has none.
pub const fn suits<V>() -> bool {
    size_of::<V>() > 0 && size_of::<V>() <= LARGEST_CELL
}

#[inline(always)]
pub fn cells<K: Semiring, A: Atom<N, Value: 'static> + ?Sized, const N: usize>(
    atom: &A,
) -> Option<Array<&[K], N>> {
    let Array { cells, start, shape, strides } = atom.array()?;
    Some(Array { cells: cast!(cells, &[K]).ok()?, start, shape, strides })
}

/// Whether `max` and `min` can take an atom's annotations, as `inspect` asks. An array remembers
/// nothing between calls, so only the part of it that the loops reach is looked at.
#[cfg_attr(optimized, inline(always))]
pub fn is_sound<K: Semiring, A: Atom<N, Value: 'static> + ?Sized, const N: usize>(
    atom: &A,
    view: &View<&[K]>,
    spans: &[Span],
    distributes: bool,
) -> bool {
    let flaws = match atom.stored() {
        Some(stored) => stored.flaws(|values| cast!(values, &[K]).map_or(0, count_flaws)),
        None => count_flaws_quickly(view.reach(spans)),
    };
    judge(flaws, distributes).is_ok()
}

/// Most arrays have no flaw, which vector instructions can tell sooner than they could count them.
#[cfg_attr(optimized, inline(always))]
fn count_flaws_quickly<K: Semiring>(cells: &[K]) -> u64 {
    let has_flaw = |cell: &K| cell.is_negative() | cell.is_unordered();
    let any = || cells.iter().fold(false, |any, cell| any | has_flaw(cell));
    if cells.len() <= FEW_CELLS
        || with_cpu(
            true,
            #[inline(always)]
            |_| any(),
        )
    {
        count_flaws(cells)
    } else {
        0
    }
}

/// The sum of two atoms of a union. A minimum would drop a NaN, so that is left to the tries.
#[cfg_attr(optimized, inline(always))]
pub fn add_cells<K: Semiring>(left: &K, right: &K) -> Option<K> {
    if K::SUM_COMPARES && (left.is_unordered() || right.is_unordered()) {
        None
    } else {
        left.plus(right)
    }
}

/// A column whose integers are their own codes, by which a constant becomes an index.
#[inline(always)]
pub fn any_column<'a, T>() -> Column<'a, T> {
    Column { domain: const { &Domain::Direct { extent: 0 } }, new_keys: None, rows: 0 }
}

/// A constant as an index, from its `code` in such a column unless it is a plain integer.
#[cfg_attr(optimized, inline(always))]
pub fn index<C>(constant: &C, code: u32) -> Option<usize> {
    match Span::index(constant) {
        None if code < u32::MAX => Some(code as usize),
        index => index,
    }
}

/// Gives such a column the type of the real one.
#[inline(always)]
pub fn same_column<T>(_: Column<'_, T>, _: Column<'_, T>) {}

/// Runs the query on tries. If it `has_index_loops` this is out of line, to take no registers from the
/// loop around those. Its outcome has a slot of its own, as theirs would otherwise share that memory.
#[cfg_attr(optimized, inline(always))]
pub fn apart<R>(has_index_loops: bool, work: impl FnOnce() -> R) -> R {
    #[inline(never)]
    fn run<R>(work: impl FnOnce() -> R) -> Option<R> {
        Some(work())
    }
    if has_index_loops { run(work).expect("it has run") } else { work() }
}

/// The cells of all messages.
pub struct Room<'a, K>(&'a mut [K]);

impl<'a, K: Semiring> Room<'a, K> {
    /// The two holders are apart, so that the compiler can keep a few cells in registers.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(
        few: &'a mut Option<[K; FEW_CELLS]>,
        many: &'a mut Option<Scratch<Buffer<K>>>,
        cells: usize,
    ) -> Option<Self> {
        Some(Self(match cells <= FEW_CELLS {
            true => few.insert(std::array::repeat(K::zero())),
            false => many.insert(Scratch::take(&Budget::UNLIMITED)).cells(cells).ok()?,
        }))
    }

    #[inline(always)]
    pub fn take(&mut self, cells: usize) -> Option<View<&'a mut [K]>> {
        Some(View::new(self.0.split_off_mut(..cells)?, 0))
    }
}
