//! Scans: nodes of a query's graph that read tables as they are, with no trie built first.
//!
//! A scan filters each table, joins them on equal keys, computes attributes and weights, and groups
//! the outcome into a relation. Loops then join that relation with the rest of the query.
//!
//! 1. **Filters first.** Tables are read from the smallest up. Each is tested, and sifted by the
//!    keys that the earlier ones have left (`select`, `filter`).
//! 2. The table with the most rows left is streamed (`pipeline`), and the others are indexed
//!    (`lookup`).
//! 3. Its matches are added to their groups (`groups`).
//!
//! Rows travel in blocks of positions. The caller's expressions are compiled into small **steps**
//! that each work on a block, so the choice of an order needs no further generated code (`step`).

mod ahead;
mod block;
mod buffer;
mod filter;
mod groups;
mod index;
mod keys;
mod lookup;
mod members;
#[cfg(feature = "parallel")]
mod parallel;
mod pipeline;
mod select;
mod selected;
mod sieve;
mod step;
mod tables;
mod total;
mod workers;

pub(crate) use groups::GroupKey;
pub use keys::{Numbering, digest, likeness};
pub use members::Members;
pub use pipeline::always_give_up;
pub use step::{NO_SLICE, Task};
pub use tables::{Listing, nth_value};
pub use total::total;

use crate::error::{Error, Fault};
use crate::key::Likeness;
use crate::platform::Budget;
use crate::relation::Relation;
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use block::Block;
use groups::{Groups, Terms, Totals, into_relation, merge};
use pipeline::Stop;
use std::marker::PhantomData;
use std::ops::Range;
use workers::{Steps, Workers};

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
    /// At any time, and its first step only reads and compares.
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

/// Adds the matches of a block to their groups.
type AddBlock<'a, T, K, O> =
    dyn Fn(&Block, &mut Groups<K, O>, &mut <T as GroupKey>::Lists) -> Result<(), Fault> + 'a;

/// The same, with its own lists of keys.
type AddNumbered<'a, K, O> = dyn FnMut(&Block, &mut Groups<K, O>) -> Result<(), Fault> + 'a;

impl Scan<'_> {
    /// The groups of all matches, or `None` if it gave up. The last arguments are the `Terms`.
    #[inline]
    pub fn run<'r, const N: usize, R, T: GroupKey, K: Semiring, O: Operator<K>>(
        &self,
        _: (PhantomData<K>, PhantomData<O>),
        steps: &dyn Fn(usize, &mut Task<'_>),
        slice: &'r [R],
        passes: impl Fn(usize, &'r [R]) -> bool,
        key: impl Fn([usize; N], &'r [R]) -> Option<T>,
        value: impl Fn([usize; N], &'r [R]) -> Result<Option<K>, Fault>,
    ) -> Result<Option<Relation<T, K>>, Error> {
        let terms = Terms { slice, passes, key, value };
        self.run_alone::<T, K, O>(steps, size_of::<R>() > 0, &|block, groups, lists| {
            terms.add(block, groups, lists)
        })
    }

    fn run_alone<T: GroupKey, K: Semiring, O: Operator<K>>(
        &self,
        steps: Steps<'_>,
        sink_tests: bool,
        add: &AddBlock<'_, T, K, O>,
    ) -> Result<Option<Relation<T, K>>, Error> {
        let mut lists = T::lists(self.budget);
        let totals = self.totals((steps, sink_tests), T::ARITY, &mut |block, groups| {
            add(block, groups, &mut lists)
        });
        self.finish(totals.and_then(|totals| Ok(into_relation::<T, K, O>(&totals, &lists)?)))
    }

    /// It does not depend on the type of the keys, and so is compiled less often. While the keys
    /// ascend, each part of the table gets new groups, whose cells then stay in the cache.
    #[inline(never)]
    fn totals<K: Semiring, O: Operator<K>>(
        &self,
        (steps, sink_tests): (Steps<'_>, bool),
        columns: usize,
        add: &mut AddNumbered<'_, K, O>,
    ) -> Result<Vec<Totals<K>>, Stop> {
        let mut all: Vec<Totals<K>> = Vec::new();
        pipeline::prepare(self, Workers::One(steps), sink_tests, &mut |pipeline| {
            let (mut parts, mut ascend) = (workers::parts(pipeline.rows().end).peekable(), true);
            while parts.peek().is_some() {
                let (mut groups, mut totals) =
                    (Groups::new(self, columns), Totals::new(columns, self.budget));
                for rows in &mut parts {
                    pipeline.run(steps, rows, &mut |block| add(block, &mut groups))?;
                    if ascend && groups.seem_to_ascend() {
                        break;
                    }
                }
                groups.finish(&mut totals)?;
                ascend &= all.last().is_none_or(|last| last.precedes(&totals));
                all.push(totals);
            }
            Ok(())
        })?;
        merge::<K, O>(self, &mut all)?;
        Ok(all)
    }

    #[inline]
    fn finish<R>(&self, outcome: Result<R, Stop>) -> Result<Option<R>, Error> {
        match outcome {
            Ok(relation) => Ok(Some(relation)),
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
