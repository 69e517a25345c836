//! The key of a group, as integers or as a hash.

use crate::key::{Domain, Key, MAX_COLUMNS, Ordinal, Tuple, from_digest, reversible_digest};
use crate::scan::index::SCATTER;
use seq_macro::seq;
use std::hash::{Hash, Hasher};

/// The values of the columns, in the first places.
pub type Integers = [i64; MAX_COLUMNS];

pub trait GroupKey: Tuple {
    /// `None` unless every column is an integer, a `bool` or a `char`.
    fn integers(&self) -> Option<Integers>;
    fn from_integers(integers: &Integers) -> Self;
    fn hash(&self) -> u32;
    /// For integers below `extent` that are their own codes.
    fn direct_domains(extent: u32) -> Self::Domains;
}

#[derive(Default)]
struct Mixer(u64);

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

impl GroupKey for () {
    fn integers(&self) -> Option<Integers> {
        Some(Integers::default())
    }

    fn from_integers(_: &Integers) {}

    fn hash(&self) -> u32 {
        0
    }

    fn direct_domains(_: u32) {}
}

macro_rules! group_key {
    ($arity:literal) => {
        seq!(I in 0..$arity {
            impl<#(T~I: Key,)*> GroupKey for (#(T~I,)*) {
                #[cfg_attr(optimized, inline(always))]
                fn integers(&self) -> Option<Integers> {
                    let mut integers = Integers::default();
                    #(integers[I] = reversible_digest(&self.I)?;)*
                    Some(integers)
                }

                #[inline(always)]
                fn from_integers(integers: &Integers) -> Self {
                    (#(from_digest(integers[I]),)*)
                }

                #[cfg_attr(optimized, inline(always))]
                fn hash(&self) -> u32 {
                    let mut mixer = Mixer::default();
                    #(mixer.add(&self.I);)*
                    (mixer.finish() >> 32) as u32
                }

                fn direct_domains(extent: u32) -> Self::Domains {
                    (#(Domain::<T~I>::Direct { extent },)*)
                }
            }
        });
    };
}
seq!(N in 1..=12 { #(group_key!(N);)* });
