//! Copies the atoms into tables, and numbers each attribute's values from 0.
//!
//! Only a value that every atom of its attribute has can join. The rest get no number, so a table's
//! size depends neither on the hints nor on how far apart the codes lie.

use super::table::Table;
use super::{Atom, Call};
use crate::error::{Error, Fault, locate};
use crate::platform::Reservation;
use crate::query::bind::Input;
use crate::semiring::{Annotation, Semiring};
use crate::storage::Row;

/// An input, whether it is a `Relation` or a `Set`.
pub trait Rows<K> {
    /// Fills `table` with the rows that match `atom`.
    fn load(&self, atom: &Atom, constants: &[u32], table: &mut Table<K>) -> Result<(), Fault>;
}

impl<K: Semiring, V: Annotation<K>> Rows<K> for Input<'_, V> {
    fn load(&self, atom: &Atom, constants: &[u32], table: &mut Table<K>) -> Result<(), Fault> {
        let arranged = self.arrange(atom.order);
        let values = arranged.values();
        let value = |row: usize| values[row].get().cloned().unwrap_or_else(K::one);
        table.read((arranged.trie(), constants), atom.levels, &value)
    }
}

pub struct Domains {
    /// For each attribute, the codes that can join, ascending.
    pub codes: Vec<Vec<u32>>,
    /// How many those are, and 1 for the root.
    pub extents: Vec<usize>,
    found: Vec<bool>,
    reservation: Reservation,
}

fn number(codes: &[u32], code: u32) -> Option<usize> {
    Row { keys: codes, first: 0 }.find(code)
}

impl Domains {
    pub fn new(reservation: Reservation) -> Self {
        Self { codes: Vec::new(), extents: Vec::new(), found: Vec::new(), reservation }
    }

    /// Fills a table for each atom. Returns false, perhaps sooner, if nothing can join.
    pub fn load<K: Semiring>(
        &mut self,
        call: &Call<'_, K>,
        tables: &mut [Table<K>],
    ) -> Result<bool, Error> {
        let (nodes, mut constants) = (call.network.nodes, call.constants);
        self.codes.resize_with(self.codes.len().max(nodes.len()), Vec::new);
        self.codes[..nodes.len()].iter_mut().for_each(Vec::clear);
        for ((atom, input), table) in call.network.atoms.iter().zip(call.inputs).zip(&mut *tables) {
            let (own, rest) = constants.split_at(atom.order.len() - atom.levels.len());
            constants = rest;
            let joins = input.load(atom, own, table).and_then(|()| self.narrow(table));
            if !locate(joins, nodes[atom.home].place)? {
                return Ok(false);
            }
        }
        self.extents.clear();
        self.extents.push(1);
        self.extents.extend(self.codes[1..nodes.len()].iter().map(Vec::len));
        Ok(tables.iter_mut().all(|table| self.renumber(table)))
    }

    /// Keeps the codes that `table` has, and returns whether every attribute still has some.
    fn narrow<K: Semiring>(&mut self, table: &Table<K>) -> Result<bool, Fault> {
        for (column, &axis) in table.axes.iter().enumerate() {
            let (codes, own) =
                (&mut self.codes[axis], (0..table.rows).map(|row| table.code(row, column)));
            if codes.is_empty() {
                self.reservation.reserve(codes, table.rows)?;
                codes.extend(own);
                codes.sort_unstable();
                codes.dedup();
            } else {
                self.found.clear();
                self.reservation.lengthen(&mut self.found, codes.len(), false)?;
                own.filter_map(|code| number(codes, code)).for_each(|at| self.found[at] = true);
                let mut found = self.found.iter();
                codes.retain(|_| found.next() == Some(&true));
            }
            if codes.is_empty() {
                return Ok(false);
            }
        }
        Ok(table.rows > 0)
    }

    /// Replaces codes by numbers, which keeps the rows' order. Returns whether any row is left.
    fn renumber<K: Semiring>(&self, table: &mut Table<K>) -> bool {
        let (width, mut kept) = (table.axes.len(), 0);
        'rows: for row in 0..table.rows {
            for (column, &axis) in table.axes.iter().enumerate() {
                let Some(number) = number(&self.codes[axis], table.code(row, column)) else {
                    continue 'rows;
                };
                table.codes[kept * width + column] = number as u32;
            }
            table.values.swap(kept, row);
            kept += 1;
        }
        table.values.truncate(kept);
        table.rows = kept;
        kept > 0
    }
}
