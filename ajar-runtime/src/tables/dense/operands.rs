//! How the cells of a bag's factors lie over its blocks.

use crate::error::Fault;
use crate::platform::Reservation;
use crate::tables::table::{Bag, MAX_AXES};
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Layout {
    /// Its cells are apart or repeat. The number is where its list in `Operands::offsets` starts.
    Gathered(usize),
    /// It ends in the block's axes.
    Contiguous,
    /// It has none of them.
    Constant,
}

pub struct Operand {
    pub table: usize,
    pub layout: Layout,
    /// By the bag's axes, and 0 for those that it lacks.
    pub strides: [usize; MAX_AXES],
    /// Its first cell for the current codes.
    pub base: usize,
}

/// The factors, each at its cell for the current codes of the axes outside a block.
#[derive(Default)]
pub struct Operands {
    pub all: Vec<Operand>,
    offsets: Vec<usize>,
    codes: [usize; MAX_AXES],
}

impl Operands {
    /// Lays the factors over blocks of `length` cells, which span the axes from `outer` on.
    pub fn prepare<K>(
        &mut self,
        bag: &Bag<'_, K>,
        (outer, length): (usize, usize),
        reservation: &mut Reservation,
    ) -> Result<(), Fault> {
        self.all.clear();
        self.offsets.clear();
        self.codes[..bag.axes.len()].fill(0);
        for &table in bag.factors {
            let (mut strides, mut size) = ([0; MAX_AXES], 1);
            for axis in bag.tables[table].axes.iter().rev() {
                let place = bag.axes.iter().rposition(|own| own == axis);
                strides[place.expect("a factor lies within its bag")] = size;
                size *= bag.extents[*axis];
            }
            let block = outer..bag.axes.len();
            let layout = match bag.spacing(&strides, block) {
                Some(1) => Layout::Contiguous,
                Some(0) => Layout::Constant,
                _ => {
                    reservation.reserve(&mut self.offsets, length)?;
                    Layout::Gathered(self.list_offsets(bag, outer, &strides))
                }
            };
            self.all.push(Operand { table, layout, strides, base: 0 });
        }
        Ok(())
    }

    fn list_offsets<K>(&mut self, bag: &Bag<'_, K>, outer: usize, strides: &[usize]) -> usize {
        let start = self.offsets.len();
        self.offsets.push(0);
        for place in (outer..bag.axes.len()).rev() {
            let known = start..self.offsets.len();
            for code in 1..bag.extent(place) {
                let copy = self.offsets.len();
                self.offsets.extend_from_within(known.clone());
                self.offsets[copy..].iter_mut().for_each(|offset| *offset += code * strides[place]);
            }
        }
        start
    }

    /// Moves on to the next codes of the axes at `places`, and from their last to their first.
    #[cfg_attr(optimized, inline(always))]
    pub fn advance<K>(&mut self, bag: &Bag<'_, K>, places: Range<usize>) {
        for place in places.rev() {
            let last = bag.extent(place) - 1;
            if self.codes[place] < last {
                self.codes[place] += 1;
                self.all.iter_mut().for_each(|each| each.base += each.strides[place]);
                return;
            }
            self.codes[place] = 0;
            self.all.iter_mut().for_each(|each| each.base -= last * each.strides[place]);
        }
    }

    /// Moves from the first codes of the axes at `places` to those after so many `turns`.
    pub fn skip<K>(&mut self, bag: &Bag<'_, K>, places: Range<usize>, mut turns: usize) {
        for place in places.rev() {
            let code = turns % bag.extent(place);
            (self.codes[place], turns) = (code, turns / bag.extent(place));
            self.all.iter_mut().for_each(|each| each.base += code * each.strides[place]);
        }
    }

    /// Calls `apply` with each of a block's `targets` and the one of `operand`'s `cells` over it.
    #[cfg_attr(optimized, inline(always))]
    pub fn zip<C, T>(
        &self,
        (operand, cells): (&Operand, &[C]),
        targets: impl Iterator<Item = T>,
        apply: impl Fn(T, &C) -> Option<()>,
    ) -> Option<()> {
        let cells = &cells[operand.base..];
        match operand.layout {
            Layout::Gathered(start) => {
                for (target, &offset) in targets.zip(&self.offsets[start..]) {
                    apply(target, &cells[offset])?;
                }
            }
            Layout::Contiguous => {
                for (target, cell) in targets.zip(cells) {
                    apply(target, cell)?;
                }
            }
            Layout::Constant => {
                let cell = &cells[0];
                for target in targets {
                    apply(target, cell)?;
                }
            }
        }
        Some(())
    }
}
