//! Gives the rows that the loops produced their key types back.

use super::Column;
use crate::key::{Key, Tuple};
use crate::relation::Relation;
use crate::relation::snapshot::{Coded, Snapshot};
use crate::semiring::Semiring;
use crate::sink::Builder;
use crate::storage::{Level, SharedTrie, Trie};
use seq_macro::seq;
use std::sync::Arc;

/// A tuple of the attributes that make a result's columns.
pub trait Head {
    type Row: Tuple;
    fn domains(self) -> <Self::Row as Tuple>::Domains;
}

impl Head for () {
    type Row = ();
    fn domains(self) {}
}

macro_rules! head {
    ($arity:literal) => {
        seq!(I in 0..$arity {
            impl<#(T~I: Key,)*> Head for (#(Column<'_, T~I>,)*) {
                type Row = (#(T~I,)*);

                #[inline(always)]
                fn domains(self) -> <Self::Row as Tuple>::Domains {
                    (#(self.I.domain.clone(),)*)
                }
            }
        });
    };
}
seq!(N in 1..=12 { #(head!(N);)* });

#[inline(always)]
pub(crate) fn relation<H: Head, K>(
    head: H,
    (trie, values): (SharedTrie, Vec<K>),
) -> Relation<H::Row, K> {
    Relation(Snapshot { domains: head.domains(), coded: Coded::new(trie, values) }.into())
}

/// The result, where the loops ran in the order of its columns.
#[inline(always)]
pub fn finish<H: Head, K: Semiring>(head: H, rows: &mut Builder<K>) -> Relation<H::Row, K> {
    relation(head, rows.take_parts())
}

#[inline(always)]
pub fn or_zero<K: Semiring>(value: Option<K>) -> K {
    value.unwrap_or_else(K::zero)
}

/// The message of an `argmax` attribute, and the columns that hold its key.
pub struct Trace<'a, K>(pub &'a Builder<K>, pub &'a [usize]);

/// The result, where each trace first adds a column of witnesses and `order` then picks the columns.
pub fn finish_reordered<H: Head, K: Semiring>(
    head: H,
    rows: &mut Builder<K>,
    traces: &[Trace<'_, K>],
    order: &[usize],
) -> Relation<H::Row, K> {
    let (trie, values) = rows.take_parts();
    let mut columns = trie.columns();
    for Trace(message, key) in traces {
        let witness = |row| message.witness(key.iter().map(|&column| columns[column][row]));
        columns.push((0..trie.rows).map(witness).collect());
    }
    // Witnesses that only follow the keys leave the rows in their order.
    if order.is_sorted() {
        let mut levels = trie.listed_levels();
        for witnesses in columns.drain(trie.levels.len()..) {
            levels.last_mut().into_iter().for_each(|last| last.starts.extend(0..=trie.rows as u32));
            levels.push(Level::new(witnesses, Vec::new()));
        }
        return relation(head, (Arc::new(Trie::new(levels, trie.rows)).into(), values));
    }
    let columns = order.iter().map(|&column| std::mem::take(&mut columns[column])).collect();
    let (trie, origins) = Trie::build_with_origins(columns, trie.rows, true);
    let values = origins.order.iter().map(|&row| values[row as usize].clone()).collect();
    relation(head, (Arc::new(trie).into(), values))
}
