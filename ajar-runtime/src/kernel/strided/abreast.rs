//! Totals four neighbouring cells in one loop. In a sum of a few terms, counting and checking indices
//! cost more than the arithmetic, and cells that go abreast share them.

use super::{Running, View};
use crate::kernel::dense::{SINGLES_BLOCK, sums_logarithms};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use std::marker::PhantomData;

/// Something for each of four neighbouring cells.
pub struct Abreast<T>([T; 4]);

/// How many blocks of four to take from a row of this `length`, whose cells have so many `terms` each.
#[cfg_attr(optimized, inline(always))]
pub fn count_blocks<K: Semiring, O: Operator<K>>(
    _: PhantomData<O>,
    length: usize,
    terms: usize,
) -> usize {
    if const { sums_logarithms::<K, O>() } || terms > SINGLES_BLOCK { 0 } else { length / 4 }
}

/// Whether to compile such blocks. Larger annotations spend their time in the arithmetic.
pub const fn goes_abreast<K>() -> bool {
    size_of::<K>() <= size_of::<u64>() && !std::mem::needs_drop::<K>()
}

impl<K: Semiring> Abreast<K> {
    /// The cell that `steps` lead to, and the next ones along an axis.
    #[cfg_attr(optimized, inline(always))]
    pub fn read(view: &View<&[K]>, steps: usize, axis: usize) -> Self {
        if view.steps(axis, 1) == 1 {
            let first = view.layout.start.wrapping_add(steps);
            let cells = &view.cells[first..first.wrapping_add(4)];
            return Self([cells[0].clone(), cells[1].clone(), cells[2].clone(), cells[3].clone()]);
        }
        let cell = |lane| view.get(steps.wrapping_add(view.steps(axis, lane))).clone();
        Self([cell(0), cell(1), cell(2), cell(3)])
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn times(self, Self([e, f, g, h]): Self) -> Option<Self> {
        let [a, b, c, d] = self.0;
        Some(Self([a.times(&e)?, b.times(&f)?, c.times(&g)?, d.times(&h)?]))
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn write(self, view: &mut View<&mut [K]>, steps: usize, axis: usize) {
        let ([a, b, c, d], stride) = (self.0, view.steps(axis, 1));
        let mut write = |lane: usize, value| {
            *view.get_mut(steps.wrapping_add(stride.wrapping_mul(lane))) = value;
        };
        // Checking the last cell often settles the others.
        write(3, d);
        write(2, c);
        write(1, b);
        write(0, a);
    }
}

impl<K: Semiring, O: Operator<K>> Abreast<Running<K, O>> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(operator: PhantomData<O>) -> Self {
        let total = || Running::new(operator, SINGLES_BLOCK);
        Self([total(), total(), total(), total()])
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn add(&mut self, Abreast([a, b, c, d]): Abreast<K>) -> Option<()> {
        self.0[0].add(a)?;
        self.0[1].add(b)?;
        self.0[2].add(c)?;
        self.0[3].add(d)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn finish(self) -> Option<Abreast<K>> {
        let [a, b, c, d] = self.0;
        Some(Abreast([a.finish()?, b.finish()?, c.finish()?, d.finish()?]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::semiring::operator::Sum;

    fn view<C>(cells: C, start: usize, stride: isize) -> View<C> {
        let mut view = View::new(cells, start);
        view.along(stride.cast_unsigned(), 0, 0);
        view
    }

    #[test]
    fn neighbours_are_totalled_at_any_stride() {
        let cells = Vec::from_iter((0..40_i64).map(|at| at * at % 17 - 5));
        for stride in [1, 3, 0, -1, -3] {
            let (rows, scales) = (view(&cells[..], 20, stride), view(&cells[..], 7, 0));
            let (mut totals, mut out) = (Abreast::new(PhantomData::<Sum>), [-99; 5]);
            for term in 0..3 {
                let [row, scale] = [rows, scales].map(|view| Abreast::read(&view, term, 0));
                totals.add(row.times(scale).unwrap()).unwrap();
            }
            totals.finish().unwrap().write(&mut view(&mut out[..], 4, -1), 0, 0);
            let at = |index: isize| cells[index as usize];
            let total =
                |lane| (0..3).map(|term| at(20 + lane * stride + term) * at(7 + term)).sum();
            assert_eq!(out, [-99, total(3), total(2), total(1), total(0)]);
        }
    }

    #[test]
    fn overflow_in_any_cell_gives_none() {
        for lane in 0..4 {
            let large = || Abreast(std::array::from_fn(|at| if at == lane { 200_u8 } else { 1 }));
            assert!(large().times(large()).is_none());
            let mut totals = Abreast::new(PhantomData::<Sum>);
            assert_eq!([totals.add(large()), totals.add(large())], [Some(()), None]);
        }
    }
}
