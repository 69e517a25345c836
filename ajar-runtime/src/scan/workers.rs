//! Who runs a scan's steps: the calling thread, or with `#[parallel]` the rayon pool.

use super::Task;
use std::ops::Range;

/// The generated steps of a scan, by number.
pub(super) type Steps<'a> = &'a dyn Fn(usize, &mut Task<'_>);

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

    /// The outcomes of `work` on consecutive parts of `0..rows`.
    pub fn map<R: Send>(
        self,
        rows: usize,
        work: impl Fn(Steps<'_>, Range<usize>) -> R + Sync,
    ) -> Vec<R> {
        match self {
            #[cfg(feature = "parallel")]
            Self::Pool(steps) if rows >= 2 * pool::LEAST_ROWS => {
                pool::map(rows, |part| work(steps, part))
            }
            _ => vec![work(self.steps(), 0..rows)],
        }
    }
}

#[cfg(feature = "parallel")]
mod pool {
    use rayon::prelude::*;
    use std::ops::Range;
    use std::sync::Mutex;

    /// A part should take much longer than waking a thread.
    pub const LEAST_ROWS: usize = 1 << 15;
    const MOST_PARTS: usize = 64;

    pub fn map<R: Send>(rows: usize, work: impl Fn(Range<usize>) -> R + Sync) -> Vec<R> {
        let parts = (rows / LEAST_ROWS).min(MOST_PARTS);
        let outcomes: Vec<_> = (0..parts).map(|_| Mutex::new(None)).collect();
        let cut = |part: usize| (rows as u64 * part as u64 / parts as u64) as usize;
        for_each(parts, &|part| {
            let outcome = work(cut(part)..cut(part + 1));
            *outcomes[part].lock().expect("one writer") = Some(outcome);
        });
        outcomes.into_iter().filter_map(|outcome| outcome.into_inner().ok()?).collect()
    }

    /// Not generic, so that rayon's code is compiled once and not for each query.
    fn for_each(parts: usize, work: &(dyn Fn(usize) + Sync)) {
        (0..parts).into_par_iter().with_max_len(1).for_each(work);
    }
}
