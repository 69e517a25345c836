//! The key of a group as numbers, so that grouping is compiled once for all types of keys.
//!
//! An integer, a `bool` or a `char` is its own number. Any other key gets its place in a list.

use super::directory::Directory;
use crate::error::Fault;
use crate::key::{Draft, Key, MAX_COLUMNS, Ordinal, Tuple, reversible_digest, share_codes};
use crate::platform::{Budget, Reservation};
use crate::scan::buffer::Buffer;
use crate::scan::index::SCATTER;
use seq_macro::seq;
use std::hash::{Hash, Hasher};

/// The values of the columns, in the first places.
pub type Integers = [i64; MAX_COLUMNS];

/// By column, its numbers in consecutive pieces.
pub type Pieces<'a> = [Vec<&'a [i64]>];

pub trait GroupKey: Tuple {
    /// One for each column.
    type Numbers: AsRef<[i64]>;
    type Lists: Send;

    /// `None` unless every column is its own number.
    fn integers(&self) -> Option<Integers>;

    fn lists(budget: &Budget) -> Self::Lists;

    fn numbers(self, lists: &mut Self::Lists) -> Result<Self::Numbers, Fault>;

    /// Changes `columns` from the numbers of `from` to those of `to`. Returns whether `from` had any.
    fn renumber_lists(
        from: Self::Lists,
        to: &mut Self::Lists,
        columns: &mut [Buffer<i64>],
    ) -> Result<bool, Fault>;

    /// The domains and the columns of codes.
    fn encode_numbers(lists: &Self::Lists, columns: &Pieces<'_>) -> (Self::Domains, Vec<Vec<u32>>);
}

/// The distinct keys of one column. It stays empty if they are their own numbers.
pub struct KeyList<T> {
    keys: Vec<T>,
    directory: Directory,
    reservation: Reservation,
}

impl<T: Key> KeyList<T> {
    #[inline]
    fn new(budget: &Budget) -> Self {
        Self {
            keys: Vec::new(),
            directory: Directory::default(),
            reservation: budget.reservation(),
        }
    }

    #[inline(always)]
    fn number(&mut self, key: T) -> Result<i64, Fault> {
        if let Some(number) = reversible_digest(&key) { Ok(number) } else { self.place(key) }
    }

    #[inline]
    fn place(&mut self, key: T) -> Result<i64, Fault> {
        let (keys, mut mixer) = (&self.keys, Mixer::default());
        mixer.add(&key);
        let key_at = |place: u32| keys.get(place as usize).unwrap_or(&key);
        let order = |left: u32, right: u32| key_at(left).cmp(key_at(right));
        let place =
            self.directory.find_or_add(mixer.hash(), keys.len(), order, &mut self.reservation)?;
        if place == keys.len() {
            self.reservation.push(&mut self.keys, key)?;
        }
        Ok(place as i64)
    }

    fn renumber(self, to: &mut Self, column: &mut [i64]) -> Result<bool, Fault> {
        let mut numbers = Vec::new();
        for key in self.keys {
            numbers.push(to.number(key)?);
        }
        if !numbers.is_empty() {
            column.iter_mut().for_each(|number| *number = numbers[*number as usize]);
        }
        Ok(!numbers.is_empty())
    }
}

#[derive(Default)]
pub(super) struct Mixer(u64);

impl Mixer {
    /// A key need not be `Hash`. Of any other type than an integer or a text, only the variant of
    /// an enum can be told.
    #[cfg_attr(optimized, inline(always))]
    fn add<T>(&mut self, key: &T) {
        match Ordinal::of(key) {
            Ordinal::Other => std::mem::discriminant(key).hash(self),
            known => self.write_i64(known.digest()),
        }
    }

    #[inline(always)]
    pub fn hash(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

impl Hasher for Mixer {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        let word = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        self.write_u64(word);
    }

    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0.rotate_left(26) ^ word).wrapping_mul(SCATTER);
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }
}

macro_rules! group_key {
    ($arity:literal) => {
        seq!(I in 0..$arity {
            #[allow(unused, clippy::unused_unit, reason = "a tuple may have no columns")]
            impl<#(T~I: Key,)*> GroupKey for (#(T~I,)*) {
                type Numbers = [i64; $arity];
                type Lists = (#(KeyList<T~I>,)*);

                #[cfg_attr(optimized, inline(always))]
                fn integers(&self) -> Option<Integers> {
                    let mut integers = Integers::default();
                    #(integers[I] = reversible_digest(&self.I)?;)*
                    Some(integers)
                }

                #[inline]
                fn lists(budget: &Budget) -> Self::Lists {
                    (#(KeyList::<T~I>::new(budget),)*)
                }

                #[inline(always)]
                fn numbers(self, lists: &mut Self::Lists) -> Result<Self::Numbers, Fault> {
                    Ok([#(lists.I.number(self.I)?,)*])
                }

                fn renumber_lists(
                    from: Self::Lists,
                    to: &mut Self::Lists,
                    columns: &mut [Buffer<i64>],
                ) -> Result<bool, Fault> {
                    Ok(false #(| from.I.renumber(&mut to.I, &mut columns[I])?)*)
                }

                fn encode_numbers(
                    lists: &Self::Lists,
                    columns: &Pieces<'_>,
                ) -> (Self::Domains, Vec<Vec<u32>>) {
                    let mut drafts = (#(Draft::of_numbers(&columns[I], &lists.I.keys),)*);
                    if const { $arity > 1 } {
                        share_codes(&mut [#(drafts.I.known(),)*]);
                    }
                    let coded = (#(drafts.I.finish(false),)*);
                    ((#(coded.I.0,)*), vec![#(coded.I.1,)*])
                }
            }
        });
    };
}
seq!(N in 0..=12 { #(group_key!(N);)* });
