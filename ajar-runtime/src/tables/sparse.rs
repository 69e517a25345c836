//! Computes a message from sorted rows, by a leapfrog join whose cost follows the rows present.

use super::table::{Bag, MAX_AXES, Table};
use crate::error::Fault;
use crate::platform::{Budget, Reservation, Reusable, Scratch};
use crate::semiring::Semiring;
use crate::semiring::operator::Operator;
use crate::sink::{Add, Builder, SortingAggregator};
use std::ops::Range;

/// Takes a row.
pub type Sink<'a, K> = &'a mut dyn FnMut(&[u32], K) -> Result<(), Fault>;
/// Gives rows in any order.
pub type Feed<'a, K> = &'a mut dyn FnMut(Sink<'_, K>) -> Result<(), Fault>;
pub type Kernel<K> = fn(&Budget, usize, Feed<'_, K>, &mut Builder<K>) -> Result<(), Fault>;

/// For rows whose keys are distinct, or whose values do not matter.
pub struct First;

impl<K: Semiring> Operator<K> for First {
    fn combine(left: &K, _: &K) -> Option<K> {
        Some(left.clone())
    }
}

/// Sorts the rows of `feed` into `rows`, combining those of one key as they come.
pub fn collect<K: Semiring, O: Operator<K>>(
    budget: &Budget,
    arity: usize,
    feed: Feed<'_, K>,
    rows: &mut Builder<K>,
) -> Result<(), Fault> {
    let mut aggregator = Scratch::<SortingAggregator<K, Add<O>>>::take(budget);
    aggregator.start(arity);
    feed(&mut |key, value| aggregator.add(key, 0, value))?;
    rows.start(arity);
    aggregator.drain(rows)
}

/// One for each arity, since a builder frees the levels that a shorter key does not need.
struct Builders<K>(Vec<Builder<K>>);

impl<K: Semiring> Reusable for Builders<K> {
    fn new(_: Reservation) -> Self {
        Self(Vec::new())
    }

    fn reset(&mut self) {}
}

/// Makes `table` the rows of `feed`, whose keys are over `axes`.
pub fn fill<K: Semiring>(
    budget: &Budget,
    kernel: Kernel<K>,
    feed: Feed<'_, K>,
    axes: &[usize],
    table: &mut Table<K>,
) -> Result<(), Fault> {
    let Builders(builders) = &mut *Scratch::<Builders<K>>::take(budget);
    builders.resize_with(builders.len().max(axes.len() + 1), || Builder::new(budget.reservation()));
    let rows = &mut builders[axes.len()];
    kernel(budget, axes.len(), feed, rows)?;
    rows.seal()?;
    table.read((rows.trie(), &[]), axes, &|row| rows.values()[row].clone())
}

/// Makes `target` the distinct keys of `source` over those of `axes` that it has, in that order.
pub fn project<'a, K: Semiring>(
    budget: &Budget,
    source: &Table<K>,
    axes: impl Iterator<Item = &'a usize>,
    target: &mut Table<K>,
) -> Result<(), Fault> {
    let (mut kept, mut columns, mut arity) = ([0; MAX_AXES], [0; MAX_AXES], 0);
    for column in axes.filter_map(|axis| source.axes.iter().position(|own| own == axis)) {
        (kept[arity], columns[arity]) = (source.axes[column], column);
        arity += 1;
    }
    let mut feed = |sink: Sink<'_, K>| {
        let mut key = [0; MAX_AXES];
        source.values.iter().enumerate().try_for_each(|(row, value)| {
            (0..arity).for_each(|place| key[place] = source.code(row, columns[place]));
            sink(&key[..arity], value.clone())
        })
    };
    fill(budget, collect::<K, First>, &mut feed, &kept[..arity], target)
}

/// A column of a factor, in the loop over its attribute.
#[derive(Clone, Copy)]
struct Member {
    table: usize,
    column: usize,
    /// The place in `Join::spans` of the rows that match the earlier columns. The next is its own.
    span: usize,
}

#[derive(Default)]
pub struct Join {
    /// For each axis of the bag.
    members: [Vec<Member>; MAX_AXES],
    spans: Vec<Range<usize>>,
    /// The table and last span of each factor that is multiplied.
    leaves: Vec<(usize, usize)>,
    /// The key so far, and for each axis its column there. The aggregated axes share a spare one.
    codes: [u32; MAX_AXES],
    columns: [usize; MAX_AXES],
    arity: usize,
}

impl Join {
    /// Gives `sink` each assignment's codes for `key`, with the product of the first `multiplied`
    /// factors. The bag's axes descend, as do those of its factors.
    pub fn run<K: Semiring>(
        &mut self,
        bag: &Bag<'_, K>,
        (key, multiplied): (&[usize], usize),
        sink: Sink<'_, K>,
    ) -> Result<(), Fault> {
        self.arity = key.len();
        for (column, axis) in self.columns.iter_mut().zip(bag.axes) {
            *column = key.iter().position(|own| own == axis).unwrap_or(key.len());
        }
        self.members.iter_mut().for_each(Vec::clear);
        self.spans.clear();
        self.leaves.clear();
        for &table in bag.factors {
            let Table { axes, rows, .. } = &bag.tables[table];
            self.spans.push(0..*rows);
            let depths = (0..bag.axes.len()).filter(|&depth| axes.contains(&bag.axes[depth]));
            for (column, depth) in depths.enumerate() {
                self.members[depth].push(Member { table, column, span: self.spans.len() - 1 });
                self.spans.push(0..0);
            }
            self.leaves.push((table, self.spans.len() - 1));
        }
        self.leaves.truncate(multiplied);
        self.descend(bag, 0, sink)
    }

    fn descend<K: Semiring>(
        &mut self,
        bag: &Bag<'_, K>,
        depth: usize,
        sink: Sink<'_, K>,
    ) -> Result<(), Fault> {
        if depth == bag.axes.len() {
            let value =
                |&(table, span): &(usize, usize)| &bag.tables[table].values[self.spans[span].start];
            return sink(&self.codes[..self.arity], product(self.leaves.iter().map(value))?);
        }
        for member in &self.members[depth] {
            self.spans[member.span + 1].end = self.spans[member.span].start;
        }
        let mut least = 0;
        while let Some(code) = self.leap(bag.tables, depth, least) {
            self.codes[self.columns[depth]] = code;
            self.descend(bag, depth + 1, sink)?;
            least = code + 1;
        }
        Ok(())
    }

    /// The first code from `code` on that all members have. Their spans become its rows.
    fn leap<K: Semiring>(
        &mut self,
        tables: &[Table<K>],
        depth: usize,
        mut code: u32,
    ) -> Option<u32> {
        let (members, mut agreed) = (&self.members[depth], 0);
        for &Member { table, column, span } in members.iter().cycle() {
            let end = self.spans[span].end;
            let start = tables[table].seek(self.spans[span + 1].end..end, column, code);
            let found = (start < end).then(|| tables[table].code(start, column))?;
            self.spans[span + 1] = start..start;
            agreed = if found == code { agreed + 1 } else { 1 };
            code = found;
            if agreed == members.len() {
                break;
            }
        }
        for &Member { table, column, span } in members {
            let rest = self.spans[span + 1].start + 1..self.spans[span].end;
            self.spans[span + 1].end = tables[table].seek(rest, column, code + 1);
        }
        Some(code)
    }
}

pub fn product<'a, K: Semiring>(mut factors: impl Iterator<Item = &'a K>) -> Result<K, Fault> {
    let first = factors.next().cloned().unwrap_or_else(K::one);
    factors.try_fold(first, |product, factor| product.times(factor)).ok_or(Fault::Overflow)
}
