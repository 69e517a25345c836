//! Streams one table, and looks each of its rows up in the others.
//!
//! That lists every match, which is the least work if keys are unique and may be far too much if
//! they repeat. So a scan that has an alternative gives up once it has met many matches for each row.

use super::block::{BLOCK, Block, Blocks};
use super::filter::Filter;
use super::index::Index;
use super::lookup::{Lookup, is_completed};
use super::select::select;
use super::workers::{Steps, Workers};
use super::{Scan, Tables};
use crate::error::Fault;
use crate::key::Likeness;
use crate::platform::{Scratch, step};
use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Sorting a row into a trie costs about as much as this many matches.
const MATCHES_PER_ROW: usize = 16;

/// Where this share of a table's rows pass, the processor predicts its tests, and one loop tests and
/// groups them.
const PREDICTABLE: f64 = 0.9;

thread_local! {
    static GIVES_UP: Cell<bool> = const { Cell::new(false) };
}

/// Has this thread's scans give up wherever they may, so that small tests reach their alternatives.
pub fn always_give_up(gives_up: bool) {
    GIVES_UP.set(gives_up);
}

pub(super) enum Stop {
    Fault(Fault),
    GaveUp,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

pub(super) struct Pipeline<'a> {
    scan: &'a Scan<'a>,
    streamed: Filter,
    lookups: Vec<Lookup<'a>>,
    /// Whether the sink gets runs that are not tested yet.
    groups_runs: bool,
    /// How many entries of indexes have been visited, and how many may be.
    effort: AtomicUsize,
    most_effort: usize,
}

type Sink<'a> = &'a mut dyn FnMut(&Block) -> Result<(), Fault>;

/// Filters and indexes the tables, and hands the pipeline to `run` unless one of them is empty.
/// With `sink_tests`, the scan has one table, whose rows the sink can test itself.
pub(super) fn prepare(
    scan: &Scan<'_>,
    workers: Workers<'_>,
    sink_tests: bool,
    run: &mut dyn FnMut(&Pipeline<'_>) -> Result<(), Stop>,
) -> Result<(), Stop> {
    if scan.may_give_up && GIVES_UP.get() {
        return Err(Stop::GaveUp);
    }
    let (streamed, selected) = select(scan, workers)?;
    if selected.iter().flatten().any(|table| table.len() == 0) {
        return Ok(());
    }
    let (mut lookups, mut joined) = (Vec::new(), 1 << streamed.table);
    while let Some(lookup) = Lookup::next(scan, workers, (&selected, joined), streamed.estimate)? {
        joined |= 1 << lookup.table;
        lookups.push(lookup);
    }
    drop(selected);
    let is_proven = |class: usize| {
        let sides = || scan.sides.iter().filter(|side| side.class == class);
        let tables = sides().fold(0, |tables: Tables, side| tables | 1 << side.table);
        let is_alone =
            |it: &Lookup<'_>| it.keys.len() == 1 || it.keys.iter().all(|it| it.0 != class);
        scan.likeness(class) == Likeness::Equal
            && sides().count() == tables.count_ones() as usize
            && lookups.iter().all(is_alone)
    };
    let open = Vec::from_iter(scan.tests.iter().filter(|test| !test.class.is_some_and(is_proven)));
    for Lookup { table, joined, tests, .. } in &mut lookups {
        tests.extend(open.iter().filter(|test| is_completed(test, *joined, *table)));
    }
    let allowance = MATCHES_PER_ROW.saturating_mul(scan.rows.iter().sum());
    let most_effort = if scan.may_give_up { allowance } else { usize::MAX };
    let groups_runs = sink_tests && streamed.estimate as f64 >= PREDICTABLE * scan.rows[0] as f64;
    run(&Pipeline {
        scan,
        streamed,
        lookups,
        groups_runs,
        effort: AtomicUsize::new(0),
        most_effort,
    })
}

impl Pipeline<'_> {
    /// Those of the streamed table.
    pub fn rows(&self) -> Range<usize> {
        0..self.scan.rows[self.streamed.table]
    }

    /// Hands `sink` the matches of these `rows`, in order.
    pub fn run(&self, steps: Steps<'_>, rows: Range<usize>, sink: Sink<'_>) -> Result<(), Stop> {
        let mut blocks = Scratch::<Blocks>::take(self.scan.budget);
        let blocks = blocks.for_tables(self.scan.rows.len());
        if self.groups_runs {
            for start in rows.clone().step_by(BLOCK) {
                blocks[0].load_run(0, start..rows.end.min(start + BLOCK));
                step(blocks[0].len);
                sink(&blocks[0])?;
            }
            return Ok(());
        }
        (self.streamed).for_each_block((steps, blocks), rows, |blocks| {
            self.join(&self.lookups, steps, blocks, sink)
        })
    }

    pub fn check_effort(&self) -> Result<(), Stop> {
        if self.effort.load(Relaxed) > self.most_effort { Err(Stop::GaveUp) } else { Ok(()) }
    }

    /// Joins the matches in the first of `blocks` to the tables of `lookups`.
    fn join(
        &self,
        lookups: &[Lookup<'_>],
        steps: Steps<'_>,
        blocks: &mut [Block],
        sink: Sink<'_>,
    ) -> Result<(), Stop> {
        let [input, output, ..] = blocks else { unreachable!("a block for each table") };
        let [lookup, later @ ..] = lookups else {
            input.list_run();
            return Ok(sink(input)?);
        };
        let mut go_on = |blocks: &mut [Block]| {
            lookup.tests.iter().for_each(|test| blocks[0].test(steps, test.steps.clone()));
            if blocks[0].len > 0 { self.join(later, steps, blocks, sink) } else { Ok(()) }
        };
        lookup.digest(steps, input, &mut output.digests);
        input.list_run();
        let (count, mut done) = (input.len, 0);
        let chains = match &lookup.index {
            Index::Chains(chains) => chains,
            Index::Unique(unique) => {
                unique.join(lookup.table, input);
                return go_on(blocks);
            }
        };
        chains.find_first(&input.digests[..count], &mut input.numbers);
        while let [input, output, ..] = blocks
            && done < count
        {
            let visited = lookup.fill(chains.entries(), [input, output], &mut done);
            step(visited);
            self.effort.fetch_add(visited, Relaxed);
            self.check_effort()?;
            go_on(&mut blocks[1..])?;
        }
        Ok(())
    }
}
