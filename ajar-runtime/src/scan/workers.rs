//! Who runs a scan's steps: the calling thread, or with `#[parallel]` the rayon pool.

use super::Task;
use std::ops::Range;

/// The generated steps of a scan, by number.
pub(super) type Steps<'a> = &'a dyn Fn(usize, &mut Task<'_>);

/// A part should take much longer than waking a thread.
const LEAST_ROWS: usize = 1 << 15;
const MOST_PARTS: usize = 64;

/// Consecutive parts of `0..rows`, which do not depend on the number of threads.
pub(super) fn parts(rows: usize) -> impl Iterator<Item = Range<usize>> {
    parts_up_to(MOST_PARTS, rows)
}

fn parts_up_to(most: usize, rows: usize) -> impl Iterator<Item = Range<usize>> {
    let parts = (rows / LEAST_ROWS).clamp(1, most) as u64;
    let start = move |part: u64| (rows as u64 * part / parts) as usize;
    (0..parts).map(move |part| start(part)..start(part + 1))
}

#[derive(Clone, Copy)]
pub(super) enum Workers<'a> {
    One(Steps<'a>),
    #[cfg(feature = "parallel")]
    Pool(&'a (dyn Fn(usize, &mut Task<'_>) + Sync)),
}

impl<'a> Workers<'a> {
    pub fn steps(self) -> Steps<'a> {
        match self {
            Self::One(steps) => steps,
            #[cfg(feature = "parallel")]
            Self::Pool(steps) => steps,
        }
    }

    pub fn threads(self) -> usize {
        match self {
            Self::One(_) => 1,
            #[cfg(feature = "parallel")]
            Self::Pool(_) => rayon::current_num_threads(),
        }
    }

    /// `parts`, or all rows as one part where one thread does the work.
    pub fn cut(self, rows: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        parts_up_to(if matches!(self, Self::One(_)) { 1 } else { MOST_PARTS }, rows)
    }

    /// The outcomes of `work` on each of `items`, in their order.
    pub fn map<W: Send, R: Send>(
        self,
        items: Vec<W>,
        work: impl Fn(Steps<'_>, W) -> R + Sync,
    ) -> Vec<R> {
        match self {
            #[cfg(feature = "parallel")]
            Self::Pool(steps) if items.len() > 1 => {
                use rayon::prelude::*;
                items.into_par_iter().with_max_len(1).map(|item| work(steps, item)).collect()
            }
            _ => items.into_iter().map(|item| work(self.steps(), item)).collect(),
        }
    }

    /// Runs `work` for each of `0..count`. It is not generic, so that rayon's code is compiled once
    /// and not for each query.
    #[cfg(feature = "parallel")]
    pub fn for_each(self, count: usize, work: &(dyn Fn(Steps<'_>, usize) + Sync)) {
        self.map(Vec::from_iter(0..count), work);
    }
}
