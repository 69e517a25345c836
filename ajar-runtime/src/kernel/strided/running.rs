//! The total of one cell, while index loops add its terms.

use crate::kernel::dense::SINGLES_BLOCK;
use crate::semiring::operator::Operator;
use crate::semiring::running::{retype, sums_logarithms, sums_singles};
use crate::semiring::{Arithmetic, Semiring};
use crate::sink::Total;
use std::marker::PhantomData;

pub struct Running<K, O> {
    plain: Option<K>,
    /// Takes the terms instead, where plain additions would be slow or would drift.
    careful: Option<Total<K, O>>,
}

impl<K: Semiring, O: Operator<K>> Running<K, O> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(_: PhantomData<O>, terms: usize) -> Self {
        // The compiler may leave out the addition of -0, but not that of 0.
        let plain = if const { O::IS_SUM && matches!(K::LANE_ARITHMETIC, Arithmetic::Double) } {
            Some(retype(-0.0_f64))
        } else if const { sums_singles::<K, O>() } {
            Some(retype(-0.0_f32))
        } else {
            O::identity()
        };
        let needs_care = const { sums_logarithms::<K, O>() }
            || (const { sums_singles::<K, O>() } && terms > SINGLES_BLOCK);
        Self { plain, careful: if needs_care { Some(Total::empty()) } else { None } }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn add(&mut self, term: K) -> Option<()> {
        if const { sums_logarithms::<K, O>() || sums_singles::<K, O>() }
            && let Some(total) = &mut self.careful
        {
            return total.add(term).ok();
        }
        self.plain =
            Some(if let Some(total) = &self.plain { O::combine(total, &term)? } else { term });
        Some(())
    }

    #[inline(always)]
    pub fn finish(self) -> Option<K> {
        if let Some(total) = self.careful { total.finish() } else { self.plain }
    }
}
