//! Adds up the derivatives by a relation's atoms, in the rows of that relation.

use crate::error::Fault;
use crate::key::MAX_COLUMNS;
use crate::platform::{Budget, Reservation, step};
use crate::query::bind::{Head, relation};
use crate::relation::Relation;
use crate::relation::arrangement::Recoding;
use crate::relation::snapshot::Stored;
use crate::semiring::Semiring;
use crate::sink::Builder;
use crate::storage::{Row, SharedTrie, Trie};
use std::marker::PhantomData;

#[diagnostic::on_unimplemented(
    message = "a `Set` has no annotations, so there is no gradient by it",
    label = "a `Set`",
    note = "`set.annotate(|_| 1.0)` gives a `Relation` that counts the same"
)]
pub trait Differentiable<Checked>: Sized {
    fn cast(stored: Stored<'_, Self>) -> Stored<'_, Checked>;
}

#[diagnostic::do_not_recommend]
impl<K: Semiring> Differentiable<K> for K {
    fn cast(stored: Stored<'_, K>) -> Stored<'_, K> {
        stored
    }
}

#[inline(always)]
pub fn require_gradient<V: Differentiable<K>, K>(stored: Stored<'_, V>) -> Stored<'_, K> {
    V::cast(stored)
}

/// Where a row of a derivative has the code for one of the relation's columns.
pub enum Origin<'a> {
    Constant(u32),
    /// A level of its trie, and the way from that attribute's codes to the column's.
    Level(usize, &'a dyn Recoding),
}

pub struct Gradient<K> {
    trie: SharedTrie,
    values: Vec<K>,
    _reservation: Reservation,
}

impl<K: Semiring> Gradient<K> {
    /// A zero for each row of `stored`, which must be the whole relation.
    pub fn new<V>(
        _: PhantomData<K>,
        budget: &Budget,
        stored: Stored<'_, V>,
    ) -> Result<Self, Fault> {
        let (mut values, mut reservation) = (Vec::new(), budget.reservation());
        reservation.lengthen(&mut values, stored.coded.trie.rows, K::zero())?;
        Ok(Self { trie: stored.coded.trie.clone(), values, _reservation: reservation })
    }

    /// Leaves out the rows of `derivative` that the relation lacks.
    #[inline(never)]
    pub fn add(&mut self, derivative: &Builder<K>, origins: &[Origin<'_>]) -> Result<(), Fault> {
        let is_own_level = |(column, origin): (usize, &Origin<'_>)| matches!(origin, Origin::Level(level, link) if *level == column && link.space() == 0);
        let (rows, values) = (derivative.trie(), derivative.values());
        if !origins.is_empty() && origins.iter().enumerate().all(is_own_level) {
            let own = (&*self.trie, self.trie.root());
            return merge(0, own, (rows, rows.root()), (&mut self.values, values));
        }
        let mut finder = Finder::new(&self.trie, origins);
        rows.try_for_each_row(&mut |key, row| match finder.find(key) {
            Some(own) => add(&mut self.values[own], &values[row]),
            None => Ok(()),
        })
    }

    /// The same, where `row_of` gives the relation's codes for each key of `derivative`.
    pub fn add_at<const N: usize>(
        &mut self,
        derivative: &Builder<K>,
        row_of: impl Fn(&[u32]) -> [u32; N],
    ) -> Result<(), Fault> {
        derivative.trie().try_for_each_row(&mut |key, row| match self.trie.position(&row_of(key)) {
            Some(own) => add(&mut self.values[own], &derivative.values()[row]),
            None => Ok(()),
        })
    }

    /// `columns` are the relation's own.
    pub fn finish<H: Head>(self, columns: H) -> Relation<H::Row, K> {
        relation(columns, (self.trie, self.values))
    }
}

#[inline(always)]
fn add<K: Semiring>(sum: &mut K, value: &K) -> Result<(), Fault> {
    *sum = sum.plus(value).ok_or(Fault::Overflow)?;
    Ok(())
}

/// Adds the rows below `given` to those below `own`, where both tries have the same columns and codes.
fn merge<K: Semiring>(
    level: usize,
    (trie, mut own): (&Trie, Row<'_>),
    (derivative, given): (&Trie, Row<'_>),
    (sums, values): (&mut [K], &[K]),
) -> Result<(), Fault> {
    step(given.len());
    let is_last = level + 1 == trie.levels.len();
    if is_last && own.keys == given.keys {
        let mut pairs = sums[own.first..].iter_mut().zip(given.annotations(values));
        return pairs.try_for_each(|(sum, value)| add(sum, value));
    }
    for (position, &code) in (given.first..).zip(given.keys) {
        match own.advance(code) {
            Some(found) if is_last => add(&mut sums[found], &values[position])?,
            Some(found) => {
                let own = (trie, trie.descent(level).child(found));
                let given = (derivative, derivative.descent(level).child(position));
                merge(level + 1, own, given, (sums, values))?;
            }
            None => {}
        }
    }
    Ok(())
}

/// Looks rows up in a trie. It keeps the path to the last one, as the next mostly starts alike.
struct Finder<'a> {
    trie: &'a Trie,
    origins: &'a [Origin<'a>],
    needs_recoding: [bool; MAX_COLUMNS],
    /// For each of the first `known` levels, the code as the derivative has it, and its position.
    path: [(u32, usize); MAX_COLUMNS],
    known: usize,
}

impl<'a> Finder<'a> {
    fn new(trie: &'a Trie, origins: &'a [Origin<'a>]) -> Self {
        let needs_recoding = std::array::from_fn(
            |column| matches!(origins.get(column), Some(Origin::Level(_, link)) if link.space() != 0),
        );
        Self { trie, origins, needs_recoding, path: Default::default(), known: 0 }
    }

    #[inline]
    fn find(&mut self, key: &[u32]) -> Option<usize> {
        let mut position = 0;
        for (column, origin) in self.origins.iter().enumerate() {
            let given = match *origin {
                Origin::Constant(code) => code,
                Origin::Level(level, _) => key[level],
            };
            if column >= self.known || self.path[column].0 != given {
                self.known = column;
                let code = match origin {
                    Origin::Level(_, link) if self.needs_recoding[column] => link.recode(given)?,
                    _ => given,
                };
                let row = match column {
                    0 => self.trie.root(),
                    _ => self.trie.descent(column - 1).child(position),
                };
                self.path[column] = (given, find_near(row, code, self.path[column].1 + 1)?);
                self.known = column + 1;
            }
            position = self.path[column].1;
        }
        Some(position)
    }
}

#[inline(always)]
fn find_near(row: Row<'_>, code: u32, guess: usize) -> Option<usize> {
    let is_right = row.keys.get(guess.wrapping_sub(row.first)) == Some(&code);
    if is_right { Some(guess) } else { row.find(code) }
}
