//! Streams one table to the workers that need its rows, in **waves**.
//!
//! In a wave, each worker reads on in its table until it has encoded a bounded number of bytes, and
//! all make one exchange. A worker starts the next wave only when its merge has used up some
//! sender's rows. So the rows go from the senders' relations into the receivers' without a whole
//! copy in between. Only where senders hold different ranges of keys do the later ranges wait,
//! encoded, for their turn.

use super::merge::merge_streams;
use super::row::mix;
use super::table::Rows;
use super::{Router, Row, Table, Value, codec};
use crate::net::{Contents, Kind};
use crate::{Error, Traffic, Worker};
use ajar::__private::Fault;
use std::collections::VecDeque;

/// A worker's bytes in one wave, for all receivers together. A wave has at least one row.
const WAVE_BYTES: u64 = 1 << 18;

/// About what a row takes in a cell, with its tries and while those are built, if it is sent in
/// `encoded` bytes. Those stand for what it owns on the heap.
pub fn stored_bytes<R, V>(rows: usize, encoded: usize) -> u64 {
    2 * size_of::<(R, V)>() as u64 * rows as u64 + encoded as u64
}

/// What one sender has sent and the merge has not yet read.
#[derive(Clone, Default)]
struct Queue {
    batches: VecDeque<Contents>,
    /// The bytes that were read of the first batch.
    read: usize,
    has_ended: bool,
}

/// The streams into one cell.
pub struct Transfer<'a> {
    worker: &'a mut Worker,
    /// How errors name the cell.
    pub place: &'a str,
    /// The bytes that the cell may still take.
    pub room: u64,
    pub traffic: Traffic,
}

/// Gives the workers that a row goes to.
type Route<'a, R> = &'a mut dyn FnMut(&R, &mut Vec<usize>);

impl<'a> Transfer<'a> {
    pub fn new(worker: &'a mut Worker, place: &'a str, room: u64) -> Self {
        Self { worker, place, room, traffic: Traffic::default() }
    }

    /// Sends this worker's rows of `table`, and gives those that all have for this one.
    pub fn along<R: Row, V: Value>(
        &mut self,
        router: &Router<'_>,
        table: &Table<'_, R, V>,
    ) -> Result<V::Local<R>, Error> {
        self.run(table, &mut |row, workers| router.route(row, workers))
    }

    fn run<R: Row, V: Value>(
        &mut self,
        table: &Table<'_, R, V>,
        route: Route<'_, R>,
    ) -> Result<V::Local<R>, Error> {
        let (mut rows, peers, place) = (table.rows(), self.worker.peers(), self.place);
        let mut queues = vec![Queue::default(); peers];
        let mut next = |sender: usize| loop {
            let Queue { batches, read, has_ended } = &mut queues[sender];
            match batches.front_mut() {
                Some(batch) if batch.rows > 0 => {
                    let mut unread = &batch.bytes[*read..];
                    let row = codec::decode(&mut unread)?;
                    (*read, batch.rows) = (batch.bytes.len() - unread.len(), batch.rows - 1);
                    return Ok(Some(row));
                }
                Some(_) => (_, *read) = (batches.pop_front(), 0),
                None if *has_ended => return Ok(None),
                None => {
                    let wave = self.encode_wave(&mut rows, route)?;
                    self.exchange(wave, &mut queues, stored_bytes::<R, V>)?;
                }
            }
        };
        merge_streams(peers, &mut next, table.merge, place)
    }

    fn encode_wave<R: Row, V: Value>(
        &self,
        rows: &mut Rows<'_, R, V>,
        route: Route<'_, R>,
    ) -> Result<Vec<Contents>, Error> {
        let batch = Contents { kind: Kind::Rows, rows: 0, bytes: Vec::new() };
        let mut wave = vec![batch; self.worker.peers()];
        let (mut workers, mut encoded, mut bytes) = (Vec::new(), Vec::new(), 0);
        while bytes <= WAVE_BYTES.min(self.room / 8) {
            let Some(row) = rows.next() else {
                wave.iter_mut().for_each(|batch| batch.kind = Kind::LastRows);
                break;
            };
            route(&row.0, &mut workers);
            if !workers.is_empty() {
                codec::encode_row(&row, &mut encoded)?;
            }
            for worker in workers.drain(..) {
                wave[worker].rows += 1;
                wave[worker].bytes.extend_from_slice(&encoded);
                bytes += encoded.len() as u64;
            }
        }
        Ok(wave)
    }

    fn exchange(
        &mut self,
        wave: Vec<Contents>,
        queues: &mut [Queue],
        stored_bytes: fn(usize, usize) -> u64,
    ) -> Result<(), Error> {
        self.traffic.sent += wave.iter().map(|batch| batch.rows as u64).sum::<u64>();
        for (queue, batch) in queues.iter_mut().zip(self.worker.exchange(wave)?) {
            let left = self.room.checked_sub(stored_bytes(batch.rows, batch.bytes.len()));
            self.room = left.ok_or_else(|| Fault::OverCap.at(self.place))?;
            self.traffic.received += batch.rows as u64;
            queue.has_ended = batch.kind == Kind::LastRows;
            queue.batches.extend((batch.rows > 0).then_some(batch));
        }
        Ok(())
    }
}

/// Gives the first `receivers` workers all rows.
pub fn replicate<R: Row, V: Value>(
    worker: &mut Worker,
    table: &Table<'_, R, V>,
    receivers: usize,
) -> Result<V::Local<R>, Error> {
    let mut transfer = Transfer::new(worker, "a gathered relation", u64::MAX);
    transfer.run(table, &mut |_, workers| workers.extend(0..receivers))
}

/// Gives each row to one worker, which depends on its key alone.
pub fn partition<R: Row, V: Value>(
    worker: &mut Worker,
    table: &Table<'_, R, V>,
    place: &str,
) -> Result<V::Local<R>, Error> {
    let peers = worker.peers() as u64;
    let mut route = |row: &R, workers: &mut Vec<usize>| {
        let hash = (0..R::ARITY).fold(0, |hash, column| mix(hash ^ row.hash_column(column)));
        workers.push((hash % peers) as usize);
    };
    Transfer::new(worker, place, u64::MAX).run(table, &mut route)
}
