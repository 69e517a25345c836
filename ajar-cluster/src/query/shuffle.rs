//! One round's exchange: the workers pool samples, choose grids, and send each row to its cells.

use super::grid::Grid;
use super::layout::{Estimate, grids};
use super::row::{Row, mix};
use super::table::{Table, Value};
use crate::net::{Packet, Post, Slot};
use crate::{Error, Traffic, Worker};
use serde::{Deserialize, Serialize};

/// A packet is sent once it holds this many bytes.
const PACKET_BYTES: usize = 1 << 20;

/// The rows sampled from an input: this many in all, but at least `LEAST_SAMPLE` by each worker.
/// A value that would half fill a cell is then expected 16 times or more.
const SAMPLE: usize = 1024;
const LEAST_SAMPLE: usize = 32;

/// Estimates count rows in these parts, so that dividing them among cells loses little.
const PARTS_OF_A_ROW: u64 = 1 << 12;

/// A table without its types.
pub trait Outgoing {
    fn rows(&self) -> usize;
    fn hash(&self, row: usize, column: usize) -> u64;
    fn encode(&self, row: usize, bytes: &mut Vec<u8>) -> Result<(), Error>;
}

impl<R: Row, V: Value> Outgoing for Table<R, V> {
    fn rows(&self) -> usize {
        self.rows.len()
    }

    fn hash(&self, row: usize, column: usize) -> u64 {
        self.rows[row].0.hash_column(column)
    }

    fn encode(&self, row: usize, bytes: &mut Vec<u8>) -> Result<(), Error> {
        bincode::serialize_into(bytes, &self.rows[row]).map_err(Error::encoding)
    }
}

/// The rows in the packets of one input.
pub(crate) fn decode<'a, R: Row, V: Value>(
    packets: impl Iterator<Item = &'a Packet>,
) -> Result<Vec<(R, V)>, Error> {
    let mut rows = Vec::new();
    for packet in packets {
        let mut bytes = packet.bytes.as_slice();
        rows.reserve(packet.rows);
        for _ in 0..packet.rows {
            rows.push(bincode::deserialize_from(&mut bytes).map_err(Error::encoding)?);
        }
    }
    Ok(rows)
}

/// What one step reads.
pub struct Shuffle<'a> {
    /// The number of attributes that rows are partitioned on. `None` sends all rows to everyone.
    pub axes: Option<usize>,
    /// Each table, with the axes of its first columns.
    pub inputs: &'a [(&'a dyn Outgoing, &'a [usize])],
}

#[derive(Serialize, Deserialize)]
struct Sample {
    rows: u64,
    hashes: Vec<Vec<u64>>,
}

impl Sample {
    /// One row from each of `size` equal stretches of the table.
    fn of(table: &dyn Outgoing, columns: usize, size: usize) -> Self {
        // In 64 bits, since `stretch * rows` can pass a 32-bit `usize`.
        let (rows, size) = (table.rows() as u64, size.min(table.rows()) as u64);
        let hashes = (0..size).map(|stretch| {
            let (start, end) = (stretch * rows / size, (stretch + 1) * rows / size);
            let row = (start + mix(stretch) % (end - start)) as usize;
            (0..columns).map(|column| table.hash(row, column)).collect()
        });
        Self { rows, hashes: hashes.collect() }
    }

    fn weighted(&self) -> impl Iterator<Item = (&[u64], u64)> {
        let weight = self.rows * PARTS_OF_A_ROW / self.hashes.len().max(1) as u64;
        self.hashes.iter().map(move |hashes| (hashes.as_slice(), weight))
    }
}

/// Returns the packets for this worker's cells, by step, grid and input.
pub(crate) fn shuffle(
    worker: &mut Worker,
    steps: &[Shuffle<'_>],
) -> Result<(Vec<Packet>, Traffic), Error> {
    let peers = worker.peers();
    let size = if peers == 1 { 0 } else { (SAMPLE / peers).max(LEAST_SAMPLE) };
    let sample = |step: &Shuffle<'_>| -> Vec<_> {
        step.inputs.iter().map(|&(table, axes)| Sample::of(table, axes.len(), size)).collect()
    };
    let samples: Vec<Vec<_>> = worker.poll(&steps.iter().map(sample).collect())?;
    let (mut sent, mut first) = (0, 0);
    for (step, Shuffle { axes, inputs }) in steps.iter().enumerate() {
        let estimates = inputs.iter().enumerate().map(|(input, &(_, axes))| {
            let rows = samples.iter().flat_map(|theirs| theirs[step][input].weighted());
            Estimate { axes, rows: rows.collect() }
        });
        let grids = match *axes {
            Some(axes) => grids(&estimates.collect::<Vec<_>>(), axes, peers),
            None => vec![Grid::whole(vec![peers])],
        };
        for (number, grid) in grids.iter().enumerate() {
            for (input, &(table, axes)) in inputs.iter().enumerate() {
                let slot = Slot { step, grid: number, input };
                let outcome = send(&mut worker.post, slot, grid, first, table, axes);
                sent += worker.defer(outcome).unwrap_or(0);
            }
            // Grids with few cells go to different workers.
            first += grid.cells();
        }
    }
    let packets = worker.post.receive()?;
    let received = packets.iter().map(|packet| packet.rows as u64).sum();
    Ok((packets, Traffic { sent, received }))
}

/// Sends a table to a grid whose cells lie on the workers from `first` on. Returns the rows sent.
pub(super) fn send(
    post: &mut Post,
    slot: Slot,
    grid: &Grid,
    first: usize,
    table: &dyn Outgoing,
    axes: &[usize],
) -> Result<u64, Error> {
    let (copies, peers, mut sent) = (grid.copies(axes), post.peers, 0);
    let mut flush = |cell: usize, (rows, bytes): (usize, Vec<u8>)| {
        sent += rows as u64;
        post.send((first + cell) % peers, slot, rows, bytes);
    };
    let (mut buffers, mut encoded) = (vec![(0, Vec::new()); grid.cells()], Vec::new());
    for row in 0..table.rows() {
        let Some(corner) = grid.corner(axes, |column| table.hash(row, column)) else { continue };
        encoded.clear();
        table.encode(row, &mut encoded)?;
        for cell in copies.iter().map(|offset| corner + offset) {
            let buffer = &mut buffers[cell];
            buffer.0 += 1;
            buffer.1.extend_from_slice(&encoded);
            if buffer.1.len() >= PACKET_BYTES {
                flush(cell, std::mem::take(buffer));
            }
        }
    }
    for (cell, buffer) in buffers.into_iter().enumerate().filter(|(_, (rows, _))| *rows > 0) {
        flush(cell, buffer);
    }
    Ok(sent)
}
