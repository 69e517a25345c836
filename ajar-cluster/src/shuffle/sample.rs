//! Samples of tables, from which the workers choose grids.

use super::row::mix;
use super::stream::stored_bytes;
use super::{Row, Table, Value, codec};
use crate::Error;
use serde::{Deserialize, Serialize};

/// Estimates count bytes in these parts, so that dividing them among cells loses little.
pub const PARTS_OF_A_BYTE: u128 = 1 << 8;

/// Gives the hash of each column of a row.
type Hashes<'a> = &'a dyn Fn(usize) -> u64;

/// A table without its types.
pub trait Untyped {
    fn count(&self) -> u64;

    /// One row from each of `size` equal stretches of the table.
    fn sample(&self, size: u64) -> Result<Sample, Error>;

    /// Visits each row, for as long as `visit` says yes.
    fn visit(&self, visit: &mut dyn FnMut(Hashes<'_>) -> bool);
}

#[derive(Serialize, Deserialize)]
pub struct Sample {
    rows: u32,
    /// What the sampled rows would take in a cell.
    bytes: u64,
    /// For each of those, the hashes of its columns.
    hashes: Vec<Vec<u64>>,
}

impl Sample {
    /// The sampled rows that have `arity` columns, as any sound one has, each with the parts of
    /// bytes that it stands for.
    pub fn weighted(&self, arity: usize) -> impl Iterator<Item = (&[u64], u128)> {
        let size = self.hashes.len().max(1) as u128;
        let weight = u128::from(self.rows) * u128::from(self.bytes) * PARTS_OF_A_BYTE / size / size;
        let sound = self.hashes.iter().filter(move |hashes| hashes.len() == arity);
        sound.map(move |hashes| (&hashes[..], weight))
    }
}

/// One place in each of `size` equal stretches of `rows`. The products need 64 bits.
fn places(rows: u32, size: u64) -> impl Iterator<Item = usize> {
    let (rows, size) = (u64::from(rows), size.min(rows.into()));
    (0..size).map(move |stretch| {
        let (start, end) = (stretch * rows / size, (stretch + 1) * rows / size);
        (start + mix(stretch) % (end - start)) as usize
    })
}

impl<R: Row, V: Value> Untyped for Table<'_, R, V> {
    fn count(&self) -> u64 {
        self.len as u64
    }

    fn sample(&self, size: u64) -> Result<Sample, Error> {
        let count = u32::try_from(self.len).unwrap_or(u32::MAX);
        let mut sample = Sample { rows: count, bytes: 0, hashes: Vec::new() };
        let (mut rows, mut next, mut encoded) = (self.rows(), 0, Vec::new());
        for place in places(count, size) {
            let Some(row) = rows.nth(place - next) else { break };
            next = place + 1;
            codec::encode_row(&row, &mut encoded)?;
            sample.bytes += stored_bytes::<R, V>(1, encoded.len());
            sample.hashes.push((0..R::ARITY).map(|column| row.0.hash_column(column)).collect());
        }
        Ok(sample)
    }

    fn visit(&self, visit: &mut dyn FnMut(Hashes<'_>) -> bool) {
        self.rows().all(|(row, _)| visit(&|column| row.hash_column(column)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_table_is_sampled_from_end_to_end() {
        let places: Vec<_> = places(u32::MAX, 1024).collect();
        assert!(places.len() == 1024 && places.is_sorted_by(|left, right| left < right));
        assert!(places[0] < 1 << 22 && places[1023] >= (1023 << 22) - 1);
    }
}
