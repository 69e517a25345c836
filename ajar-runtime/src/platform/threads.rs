//! Shares out work whose result does not depend on who does which part.

use crate::error::Fault;
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Threads {
    One,
    /// Those of the current rayon pool.
    #[cfg(feature = "parallel")]
    Pool,
}

impl Threads {
    /// Runs `work` once on each thread, but at most `most` times.
    #[cfg_attr(not(feature = "parallel"), expect(unused_variables))]
    pub(crate) fn on_each(
        self,
        most: usize,
        work: &(dyn Fn() -> Result<(), Fault> + Sync),
    ) -> Result<(), Fault> {
        match self {
            Self::One => work(),
            #[cfg(feature = "parallel")]
            Self::Pool => {
                use rayon::prelude::*;
                (0..rayon::current_num_threads().min(most)).into_par_iter().try_for_each(|_| work())
            }
        }
    }

    /// Runs `work` on several threads, with ranges that together cover `0..length`. Gives false,
    /// with nothing done, where one thread should do it all.
    #[cfg_attr(not(feature = "parallel"), expect(unused_variables))]
    pub(crate) fn share(
        self,
        length: usize,
        work: impl Fn(&mut dyn Iterator<Item = Range<usize>>) -> Result<(), Fault> + Sync,
    ) -> Result<bool, Fault> {
        match self {
            Self::One => Ok(false),
            #[cfg(feature = "parallel")]
            Self::Pool => {
                use rayon::prelude::*;
                use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
                /// Enough that taking a share costs nothing, and few enough to even out skew.
                const SHARE: usize = 64;
                let (taken, workers) =
                    (AtomicUsize::new(0), rayon::current_num_threads().min(length / (16 * SHARE)));
                let next = || Some(taken.fetch_add(SHARE, Relaxed)).filter(|&start| start < length);
                let worker = |_| {
                    work(
                        &mut std::iter::from_fn(next).map(|start| start..length.min(start + SHARE)),
                    )
                };
                if workers > 1 {
                    (0..workers).into_par_iter().try_for_each(worker)?;
                }
                Ok(workers > 1)
            }
        }
    }
}
