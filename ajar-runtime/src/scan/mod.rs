//! Scans: nodes of a query's graph that read tables as they are, with no trie built first.
//!
//! A scan filters each table, joins them on equal keys, computes attributes and weights, and groups
//! the outcome into a relation. Loops then join that relation with the rest of the query.
//!
//! 1. **Filters first.** Tables are read from the smallest up. Each is tested, and sifted by the
//!    keys that the earlier ones have left (`select`).
//! 2. The table with the most rows left is streamed, and the others are indexed (`pipeline`).
//! 3. Its matches are added to their groups (`groups`).
//!
//! Rows travel in blocks of positions. The caller's expressions are compiled into small **steps**
//! that each work on a block, so the choice of an order needs no further generated code.

mod block;
mod buffer;
mod groups;
mod index;
mod keys;
mod pipeline;
mod select;
mod tables;
mod workers;

pub use block::{Task, read_ahead};
pub(crate) use groups::GroupKey;
pub use keys::{Numbering, digest, likeness};
pub use pipeline::always_give_up;
pub use tables::{Listing, nth_value};

use crate::error::{Error, Fault};
use crate::key::Likeness;
use crate::platform::Budget;
use crate::relation::Relation;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use groups::Groups;
use pipeline::Stop;
use std::marker::PhantomData;
use std::ops::Range;
use workers::Workers;

/// A set of tables, with a bit for each.
type Tables = u32;

pub struct Scan<'a> {
    /// The number of rows of each table.
    pub rows: &'a [usize],
    /// Each comes after those that guard it.
    pub tests: &'a [Test],
    pub sides: &'a [Side],
    /// Whether the query can do without this scan, should it meet many matches for each row.
    pub may_give_up: bool,
    pub budget: &'a Budget,
    /// How an error names it.
    pub place: &'a str,
}

pub struct Test {
    pub tables: Tables,
    /// One for each part of a chain of `&&`.
    pub steps: Range<usize>,
    pub freedom: Freedom,
    /// For the equality of two sides, their class.
    pub class: Option<usize>,
}

/// How early a test may run.
#[derive(Clone, Copy, PartialEq)]
pub enum Freedom {
    /// At any time, and it only reads and compares.
    Simple,
    /// At any time.
    Unguarded,
    /// After all tests that are listed before it.
    Guarded,
}

/// One side of an equality between two tables.
pub struct Side {
    pub table: usize,
    /// Equal for sides that must all have one value.
    pub class: usize,
    /// It gives the digest of each row's value.
    pub step: usize,
    /// Whether it only reads, and so may run before the table's tests.
    pub is_simple: bool,
    pub likeness: Likeness,
}

impl Scan<'_> {
    /// The groups of all matches, or `None` if it gave up. `key` and `value` get a position in each
    /// table, and give `None` where a lookup drops the match.
    #[inline]
    pub fn run<const N: usize, T: GroupKey, K: Semiring, O: Operator<K>>(
        &self,
        _: (PhantomData<K>, PhantomData<O>),
        steps: &dyn Fn(usize, &mut Task<'_>),
        key: impl Fn([usize; N]) -> Option<T> + Copy,
        value: impl Fn([usize; N]) -> Result<Option<K>, Fault>,
    ) -> Result<Option<Relation<T, K>>, Error> {
        let mut groups = Groups::<T, K, O>::new(self);
        let outcome = pipeline::prepare(self, Workers::One(steps), &mut |pipeline| {
            pipeline.run(steps, pipeline.rows(), &mut |block| groups.add_block(block, &key, &value))
        });
        self.finish(outcome, groups)
    }

    /// The streamed table is cut by its length alone, and the groups of its parts are added in
    /// order. So the bits of the result do not depend on the number of threads.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn run_in_parallel<const N: usize, T: GroupKey, K: Semiring, O: Operator<K>>(
        &self,
        _: (PhantomData<K>, PhantomData<O>),
        steps: &(dyn Fn(usize, &mut Task<'_>) + Sync),
        key: impl Fn([usize; N]) -> Option<T> + Copy + Sync,
        value: impl Fn([usize; N]) -> Result<Option<K>, Fault> + Sync,
    ) -> Result<Option<Relation<T, K>>, Error> {
        let (mut all, workers) = (Groups::<T, K, O>::new(self), Workers::Pool(steps));
        let outcome = pipeline::prepare(self, workers, &mut |pipeline| {
            let parts = workers.map(pipeline.rows().end, |steps, rows| {
                let mut groups = Groups::<T, K, O>::new(self);
                let outcome =
                    pipeline.run(steps, rows, &mut |block| groups.add_block(block, &key, &value));
                outcome.map(|()| groups)
            });
            pipeline.check_effort()?;
            parts.into_iter().try_for_each(|part| Ok(all.absorb(part?)?))
        });
        self.finish(outcome, all)
    }

    fn finish<T: GroupKey, K: Semiring, O: Operator<K>>(
        &self,
        outcome: Result<(), Stop>,
        groups: Groups<T, K, O>,
    ) -> Result<Option<Relation<T, K>>, Error> {
        match outcome {
            Ok(()) => groups.into_relation(self.place).map(Some),
            Err(Stop::GaveUp) => Ok(None),
            Err(Stop::Fault(fault)) => Err(fault.at(self.place)),
        }
    }

    /// What equal digests say in a class.
    fn likeness(&self, class: usize) -> Likeness {
        let sides = self.sides.iter().filter(|side| side.class == class);
        sides.map(|side| side.likeness).max().unwrap_or(Likeness::Unknown)
    }

    /// The sides of a table by which it can be looked up.
    fn keys_of(&self, table: usize) -> impl Iterator<Item = &Side> {
        let own = self.sides.iter().filter(move |side| side.table == table);
        own.filter(|side| self.likeness(side.class) != Likeness::Unknown)
    }
}

/// The result of a scan that may not give up.
#[inline(always)]
pub fn finished<R>(relation: Option<R>) -> R {
    relation.expect("a scan gives up only if it may")
}
