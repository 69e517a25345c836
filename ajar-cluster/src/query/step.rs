//! Runs one step: the workers pool samples, choose grids, and work through their cells in passes.

use super::cell::Inbox;
use super::run::Run;
use crate::shuffle::{Columns, Estimate, Grid, Merge, Row, Sample, Shape, Table, Transfer};
use crate::shuffle::{Untyped, Value, merge_parts};
use crate::{Error, Traffic};
use ajar::__private::Fault;
use std::rc::{Rc, Weak};

/// The rows sampled from a table: this many in all, but at least `LEAST_SAMPLE` by each worker.
/// A value that would half fill a cell is then expected 16 times or more.
const SAMPLE: u64 = 1024;
const LEAST_SAMPLE: u64 = 32;

/// Under a memory cap there may be many more cells, so the sample is this many times as large.
const FINER_SAMPLE: u64 = 16;

/// A table, and the atoms that read it.
pub struct Input<'a>(pub &'a dyn Untyped, pub &'a [Columns<'a>]);

/// One bag's shuffle.
pub struct Step<'a> {
    /// How errors name it.
    pub place: &'a str,
    /// The attributes that rows are partitioned on. `None` sends all rows to everyone.
    pub axes: Option<&'a [usize]>,
    /// The axis that the local join would rather have cut alone.
    pub leading: Option<usize>,
    /// In the order in which they are received.
    pub inputs: &'a [Input<'a>],
}

/// Receives a cell's inputs, in order, and joins them.
type Join<'a, 't, R, V> = &'a dyn Fn(&mut Inbox<'_>) -> Result<Table<'t, R, V>, Error>;

fn bytes<R: Row, V: Value>(rows: &V::Local<R>) -> u64 {
    V::rows(rows).len() as u64 * size_of::<(R, V)>() as u64
}

impl Run<'_> {
    /// What `#[max_memory]` leaves beside the messages that are still to be read.
    fn room(&self) -> u64 {
        let held = self.charges.iter().filter_map(Weak::upgrade).map(|bytes| *bytes).sum();
        self.cap.map_or(u64::MAX, |cap| cap.saturating_sub(held))
    }

    fn grids(&mut self, step: &Step<'_>) -> Result<Vec<Grid>, Error> {
        let peers = self.worker.peers();
        let Some(axes) = step.axes else { return Ok(vec![Grid::whole(vec![peers])]) };
        if axes.is_empty() || (peers == 1 && self.cap.is_none()) {
            return Ok(vec![Grid::whole(vec![1; axes.len()])]);
        }
        let size = (SAMPLE / peers as u64).max(LEAST_SAMPLE) * self.cap.map_or(1, |_| FINER_SAMPLE);
        let own = step.inputs.iter().map(|input| input.0.sample(size));
        let own: Vec<Sample> = own.collect::<Result<_, _>>()?;
        let answers = self.worker.poll(&(self.room(), own))?;

        let (mut atoms, mut tables) = (Vec::new(), Vec::new());
        for (table, Input(_, readers)) in step.inputs.iter().enumerate() {
            let samples = answers.iter().filter_map(|answer| answer.1.get(table));
            let rows: Vec<_> = samples.flat_map(|it| it.weighted(readers[0].len())).collect();
            tables.push(rows.iter().map(|row| row.1).sum());
            for columns in *readers {
                let (known, mut rows) = (self.candidates.of(columns), rows.clone());
                rows.retain(|(hashes, _)| known.iter().all(|(at, it)| it.contains(&hashes[*at])));
                let on_axis = |(column, &attribute)| {
                    Some((column, axes.iter().position(|&own| Some(own) == attribute)?))
                };
                let axes = columns.iter().enumerate().filter_map(on_axis).collect();
                atoms.push(Estimate { table, axes, rows });
            }
        }
        // The other half is for the join's buffers and its result, and for errors of the estimate.
        let room = answers.iter().map(|answer| answer.0).fold(u64::MAX, u64::min) / 2;
        let shape = Shape { axes: axes.len(), leading: step.leading, tables };
        Ok(shape.layout(&atoms, peers, room).grids)
    }

    /// This worker's part of a step's result. Its equal keys are merged with `merge`.
    pub fn step<'t, R: Row, V: Value>(
        &mut self,
        step: &Step<'_>,
        merge: Merge<V>,
        join: Join<'_, 't, R, V>,
    ) -> Result<Table<'t, R, V>, Error> {
        let (grids, room) = (self.grids(step)?, self.room());
        let cells = grids.iter().flat_map(|grid| (0..grid.cells()).map(move |cell| (grid, cell)));
        let mut parts: Vec<V::Local<R>> = Vec::new();
        for pass in Vec::from_iter(cells).chunks(self.worker.peers()) {
            let held = parts.iter().map(bytes::<R, V>).sum();
            let left = room.checked_sub(held).ok_or_else(|| Fault::OverCap.at(step.place))?;
            let own = pass.get(self.worker.index()).copied();
            let transfer = Transfer::new(self.worker, step.place, left);
            let (rules, candidates) = (self.rules, &self.candidates);
            let mut inbox = Inbox { transfer, step, pass, own, rules, candidates };
            parts.push(join(&mut inbox)?.into_local());
            let Traffic { sent, received } = inbox.transfer.traffic;
            if let Some(round) = self.traffic.last_mut() {
                (round.sent, round.received) = (round.sent + sent, round.received + received);
            }
            // Merging parts of like size touches each row a logarithmic number of times.
            while let [.., older, newer] = &parts[..]
                && V::rows(older).len() <= V::rows(newer).len().saturating_mul(2)
            {
                let last = parts.split_off(parts.len() - 2);
                parts.push(merge_parts::<R, V>(&last, merge, step.place)?);
            }
        }
        let rows = match <[_; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => merge_parts::<R, V>(&parts, merge, step.place)?,
        };
        let charge = Rc::new(bytes::<R, V>(&rows));
        if *charge > room {
            return Err(Fault::OverCap.at(step.place).into());
        }
        self.charges.push(Rc::downgrade(&charge));
        let mut table = Table::own(rows, merge);
        table.charge = Some(charge);
        Ok(table)
    }

    /// A round that brings equal keys together, before any constant narrows the query.
    pub(super) fn settle<'t, R: Row, V: Value>(
        &mut self,
        table: &Table<'_, R, V>,
        place: &str,
    ) -> Result<Table<'t, R, V>, Error> {
        let axes = Vec::from_iter(0..R::ARITY);
        let columns = Vec::from_iter(axes.iter().copied().map(Some));
        let inputs = &[Input(table, &[&columns])];
        self.round();
        self.step(
            &Step { place, axes: Some(&axes), leading: None, inputs },
            table.merge,
            &|inbox| Ok(Table::own(inbox.receive(0, table)?, table.merge)),
        )
    }
}
