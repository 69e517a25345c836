//! Runs a scan on the rayon pool.

use super::block::Block;
use super::groups::{GroupKey, Groups, Terms, Totals, into_relation, merge};
use super::pipeline::{self, Stop};
use super::workers::Workers;
use super::{Scan, Task};
use crate::error::{Error, Fault};
use crate::relation::Relation;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Mutex;

/// Adds the matches of a block to their groups.
type AddBlock<'a, T, K, O> =
    dyn Fn(&Block, &mut Groups<K, O>, &mut <T as GroupKey>::Lists) -> Result<(), Fault> + Sync + 'a;

struct Part<T: GroupKey, K: 'static> {
    rows: Range<usize>,
    lists: T::Lists,
    totals: Totals<K>,
    outcome: Result<(), Stop>,
}

impl Scan<'_> {
    /// The streamed table is cut by its length alone, and the groups of its parts are added in
    /// order. So the bits of the result do not depend on the number of threads.
    #[inline]
    pub fn run_in_parallel<
        'r,
        const N: usize,
        R: Sync,
        T: GroupKey,
        K: Semiring,
        O: Operator<K>,
    >(
        &self,
        _: (PhantomData<K>, PhantomData<O>),
        steps: &(dyn Fn(usize, &mut Task<'_>) + Sync),
        slice: &'r [R],
        passes: impl Fn(usize, &'r [R]) -> bool + Sync,
        key: impl Fn([usize; N], &'r [R]) -> Option<T> + Sync,
        value: impl Fn([usize; N], &'r [R]) -> Result<Option<K>, Fault> + Sync,
    ) -> Result<Option<Relation<T, K>>, Error> {
        let terms = Terms { slice, passes, key, value };
        self.run_parts::<T, K, O>(
            Workers::Pool(steps),
            size_of::<R>() > 0,
            &|block, groups, lists| terms.add(block, groups, lists),
        )
    }

    fn run_parts<T: GroupKey, K: Semiring, O: Operator<K>>(
        &self,
        workers: Workers<'_>,
        sink_tests: bool,
        add: &AddBlock<'_, T, K, O>,
    ) -> Result<Option<Relation<T, K>>, Error> {
        let (mut all, mut lists) = (Vec::new(), T::lists(self.budget));
        let outcome = pipeline::prepare(self, workers, sink_tests, &mut |pipeline| {
            // Totals come from this thread's pool, as that is where they will go back to.
            let mut parts = Vec::new();
            for rows in super::workers::parts(pipeline.rows().end) {
                let (lists, totals) = (T::lists(self.budget), Totals::new(T::ARITY, self.budget));
                parts.push(Mutex::new(Part::<T, K> { rows, lists, totals, outcome: Ok(()) }));
            }
            workers.for_each(parts.len(), &|steps, at| {
                let part = &mut *parts[at].lock().expect("one thread takes it");
                let mut groups = Groups::new(self, T::ARITY);
                let filled = pipeline.run(steps, part.rows.clone(), &mut |block| {
                    add(block, &mut groups, &mut part.lists)
                });
                part.outcome = filled.and_then(|()| Ok(groups.finish(&mut part.totals)?));
            });
            pipeline.check_effort()?;
            for part in parts {
                let mut part = part.into_inner().expect("a panic has ended the scan");
                part.outcome?;
                part.totals.is_sorted &=
                    !T::renumber_lists(part.lists, &mut lists, &mut part.totals.columns)?;
                all.push(part.totals);
            }
            Ok(merge::<K, O>(self, &mut all)?)
        });
        self.finish(outcome.and_then(|()| Ok(into_relation::<T, K, O>(&all, &lists)?)))
    }
}
