//! What the rewritten forms of patterns need: facts about a graph that no worker holds whole, an
//! order of its nodes by degree, and sums of exact counts.

use super::run::Run;
use super::step::{Input, Step};
use crate::Error;
use crate::shuffle::{Annotation, Key, Row, Table, Trusted, Unit, Untyped, Value};
use crate::shuffle::{hash, merge_parts, project};
use ajar::__private::Fault;
use ajar::Relation;
use std::marker::PhantomData;

/// The semiring of terms that are subtracted or divided.
pub const COUNTS: PhantomData<i128> = PhantomData;

type Counts<'t, R> = Table<'t, R, Trusted<i128>>;
type Graph<'t, T> = Table<'t, (T, T), Unit>;

const PLACE: &str = "the counts of a pattern";

/// A rewritten form takes more rounds, which pays only from this many rows on.
const LEAST_ROWS: u64 = 512;

/// It also reads whole relations, which does not pay beside one that is this many times smaller.
const SELECTIVE: u64 = 256;

/// Of N edges, this many times √N are sampled, so that nodes of degree √N stand out.
const SAMPLES_OF_A_HUB: u64 = 16;

/// An order of nodes with those of high degree last. Any order gives the right answer, so a table of
/// sampled degrees by hash will do.
pub struct Degrees(Vec<u32>);

impl Degrees {
    /// The table's length is a power of two.
    #[inline]
    fn slot(&self, hash: u64) -> usize {
        hash as usize & (self.0.len() - 1)
    }

    #[inline]
    pub fn is_less<T: Key>(&self, left: &T, right: &T) -> bool {
        let degree = |node| self.0[self.slot(hash(node))];
        (degree(left), left) < (degree(right), right)
    }

    /// The edges that lead to a later node.
    pub fn upward<'t, T: Key>(&self, graph: &Graph<'_, T>) -> Graph<'t, T> {
        project(graph, &|edge| self.is_less(&edge.0, &edge.1).then(|| edge.clone()))
    }
}

impl Run<'_> {
    /// The rows that all workers have of each table.
    fn sizes(&mut self, tables: &[&dyn Untyped]) -> Result<Vec<u64>, Error> {
        let answers =
            self.worker.poll(&Vec::from_iter(tables.iter().map(|table| table.count())))?;
        let shares = |at: usize| answers.iter().filter_map(move |sizes| sizes.get(at).copied());
        Ok((0..tables.len()).map(|at| shares(at).fold(0, u64::saturating_add)).collect())
    }

    /// Whether counting the matches among these `Set`s is worth rewriting. A sum of `bool`s is not,
    /// as it ends at its first match.
    pub fn is_large<K: Annotation>(
        &mut self,
        _: PhantomData<K>,
        tables: &[&dyn Untyped],
    ) -> Result<bool, Error> {
        let sizes = self.sizes(tables)?;
        let most = sizes.iter().copied().fold(0, u64::max);
        let is_even = sizes.iter().all(|&size| size >= most / SELECTIVE);
        Ok(most >= LEAST_ROWS && is_even && !K::one().absorbs())
    }

    /// Whether a graph has each edge in both directions, and no self loop.
    pub fn is_undirected<T: Key>(&mut self, graph: &Graph<'_, T>) -> Result<bool, Error> {
        // The least hash of an edge must be that of a reversed edge too. This spares nearly every
        // other graph the round below.
        let (mut least, mut has_loop) = ([u64::MAX; 2], false);
        for ((from, to), Unit) in graph.rows() {
            least = [least[0].min(hash(&(&from, &to))), least[1].min(hash(&(&to, &from)))];
            has_loop |= from == to;
        }
        let answers = self.worker.poll(&(least, has_loop))?;
        let least = |way: usize| answers.iter().map(|answer| answer.0[way]).min();
        if least(0) != least(1) || answers.iter().any(|answer| answer.1) {
            return Ok(false);
        }
        let inputs = &[Input(graph, &[&[Some(0), Some(1)], &[Some(1), Some(0)]])];
        let step = Step { place: PLACE, axes: Some(&[0, 1]), leading: None, inputs };
        self.round();
        let one_way = self.step(&step, Unit::ADD, &|inbox| {
            let (edges, cell) = (inbox.receive(0, graph)?, inbox.cell());
            let mut own = edges.iter().filter(|(from, to)| cell.owns(0, from) && cell.owns(1, to));
            let unmatched = own.any(|(from, to)| !edges.contains(&(to, from)));
            Ok(Table::of_keys(unmatched.then_some(()).into_iter().collect()))
        })?;
        Ok(!self.worker.any(one_way.count() > 0)?)
    }

    /// The order of an undirected graph's nodes, the same on all workers.
    pub fn degrees<T: Key>(&mut self, graph: &Graph<'_, T>) -> Result<Degrees, Error> {
        let stride = (self.sizes(&[graph])?[0].isqrt() / SAMPLES_OF_A_HUB).max(1);
        let sampled = graph.rows().filter(|(edge, _)| hash(edge).is_multiple_of(stride));
        let sample = self.worker.poll(&Vec::from_iter(sampled.map(|(edge, _)| hash(&edge.0))))?;
        let sample = sample.concat();
        let mut degrees = Degrees(vec![0; (4 * sample.len()).next_power_of_two()]);
        for node in sample {
            let slot = degrees.slot(node);
            degrees.0[slot] = degrees.0[slot].saturating_add(1);
        }
        Ok(degrees)
    }

    /// The counts of all workers together, divided, in the query's semiring. A group whose terms
    /// cancel has no match, and so is absent.
    pub fn divided<'t, K: Annotation, R: Row>(
        &mut self,
        _: PhantomData<K>,
        counts: &Counts<'_, R>,
        divisor: i64,
    ) -> Result<Table<'t, R, Trusted<K>>, Error> {
        let counts = self.settle(counts, PLACE)?;
        let ones = |count: i128| {
            let (high, low) = (u64::try_from(count >> 64).ok()?, K::from_count(count as u64)?);
            let shift = |value: K| value.times(&K::from_count(1 << 32)?);
            if high == 0 { Some(low) } else { shift(shift(K::from_count(high)?)?)?.plus(&low) }
        };
        let present = counts.rows().filter(|(_, count)| count.0 != 0);
        let rows = present.map(|(row, it)| Some((row, Trusted(ones(it.0 / i128::from(divisor))?))));
        let rows = rows.collect::<Option<_>>().ok_or_else(|| Fault::Overflow.at(PLACE))?;
        Ok(Table::own(rows, Trusted::ADD))
    }
}

/// A multiple of some counts, under the keys that `pick` gives.
pub fn term<R: Row, S: Row>(
    counts: &Counts<'_, R>,
    times: i64,
    pick: &dyn Fn(&R) -> S,
) -> Result<Relation<S, Trusted<i128>>, Error> {
    let mut fits = true;
    let scaled = counts.rows().map(|(row, count)| {
        let (product, overflows) = count.0.overflowing_mul(times.into());
        fits &= !overflows;
        (pick(&row), Trusted(product))
    });
    let rows = Relation::try_from_iter(scaled)?;
    if fits { Ok(rows) } else { Err(Fault::Overflow.at(PLACE).into()) }
}

/// This worker's part of a sum of terms.
pub fn total<'t, R: Row>(terms: &[Relation<R, Trusted<i128>>]) -> Result<Counts<'t, R>, Error> {
    Ok(Table::own(merge_parts::<R, Trusted<i128>>(terms, Trusted::ADD, PLACE)?, Trusted::ADD))
}
