//! Streams one table, and looks each of its rows up in the others.
//!
//! That lists every match, which is the least work if keys are unique and may be far too much if
//! they repeat. So a scan that has an alternative gives up once it has met many matches for each row.

use super::block::{BLOCK, Block, Blocks, members};
use super::buffer::Buffer;
use super::index::{Index, SCATTER};
use super::select::{Filter, Selected, select};
use super::workers::{Steps, Workers};
use super::{Scan, Tables, Test};
use crate::error::Fault;
use crate::key::Likeness;
use crate::platform::{Scratch, step};
use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Sorting a row into a trie costs about as much as this many matches.
const MATCHES_PER_ROW: usize = 16;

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

/// Joins one more table to the matches so far.
struct Lookup<'a> {
    table: usize,
    /// The tables before it.
    joined: Tables,
    /// For each class that it shares with those, the class and the step of one of their sides.
    keys: Vec<(usize, usize)>,
    index: Index,
    rows: &'a [u32],
    /// The tests that it completes.
    tests: Vec<&'a Test>,
}

pub(super) struct Pipeline<'a> {
    scan: &'a Scan<'a>,
    streamed: Filter,
    lookups: Vec<Lookup<'a>>,
    /// How many entries of indexes have been visited, and how many may be.
    effort: AtomicUsize,
    most_effort: usize,
}

type Sink<'a> = &'a mut dyn FnMut(&mut Block) -> Result<(), Fault>;

/// The digest of several classes, from that of all but the last.
#[inline(always)]
fn combine(earlier: i64, digest: i64) -> i64 {
    (earlier ^ earlier >> 32).wrapping_mul(SCATTER.cast_signed()).wrapping_add(digest)
}

/// Filters and indexes the tables, and hands the pipeline to `run` unless one of them is empty.
pub(super) fn prepare(
    scan: &Scan<'_>,
    workers: Workers<'_>,
    run: &mut dyn FnMut(&Pipeline<'_>) -> Result<(), Stop>,
) -> Result<(), Stop> {
    if scan.may_give_up && GIVES_UP.get() {
        return Err(Stop::GaveUp);
    }
    let (streamed, selected) = select(scan, workers)?;
    if selected.iter().flatten().any(|table| table.rows.is_empty()) {
        return Ok(());
    }
    let (mut lookups, mut joined) = (Vec::new(), 1 << streamed.table);
    while let Some(lookup) = next_lookup(scan, &selected, joined)? {
        joined |= 1 << lookup.table;
        lookups.push(lookup);
    }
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
    run(&Pipeline { scan, streamed, lookups, effort: AtomicUsize::new(0), most_effort })
}

/// Whether `test` reads `table` and some of the `joined` tables, and no others.
fn is_completed(test: &Test, joined: Tables, table: usize) -> bool {
    test.tables & !joined == 1 << table && test.tables & joined != 0
}

/// Of the tables that are left, the one with the fewest matches for a key.
fn next_lookup<'a>(
    scan: &Scan<'_>,
    selected: &'a [Option<Selected>],
    joined: Tables,
) -> Result<Option<Lookup<'a>>, Fault> {
    let partner = |class: usize| {
        scan.sides.iter().find(|side| side.class == class && joined >> side.table & 1 == 1)
    };
    let mut candidates = Vec::new();
    for (table, own) in selected.iter().enumerate().filter(|it| joined >> it.0 & 1 == 0) {
        let Some(own) = own else { continue };
        let shared = scan.keys_of(table).zip(&own.digests).filter_map(|(side, digests)| {
            Some(((side.class, partner(side.class)?.step), &digests[..]))
        });
        let (keys, digests): (Vec<_>, Vec<_>) = shared.unzip();
        let is_tested = scan.tests.iter().any(|test| is_completed(test, joined, table));
        candidates.push((
            (keys.is_empty(), keys.is_empty() && !is_tested),
            table,
            own,
            keys,
            digests,
        ));
    }
    candidates.sort_by_key(|&(remoteness, _, own, ..)| (remoteness, own.rows.len()));
    let nearest = candidates.first().map(|candidate| candidate.0);
    let mut best: Option<(f64, Lookup<'a>)> = None;
    for (_, table, own, keys, digests) in candidates.into_iter().filter(|it| Some(it.0) == nearest)
    {
        let rows = &own.rows[..];
        let index = if let [only] = digests[..] {
            Index::new(only, scan.budget)?
        } else {
            let mut combined = Buffer::filled(scan.budget, rows.len(), 0)?;
            for more in digests {
                combined.iter_mut().zip(more).for_each(|(all, &own)| *all = combine(*all, own));
            }
            Index::new(&combined, scan.budget)?
        };
        let matches = rows.len() as f64 / (rows.len() - index.repeats) as f64;
        if best.as_ref().is_none_or(|(fewest, _)| matches < *fewest) {
            best = Some((matches, Lookup { table, joined, keys, index, rows, tests: Vec::new() }));
        }
        if matches == 1.0 {
            break;
        }
    }
    Ok(best.map(|(_, lookup)| lookup))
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
        let (input, blocks) = blocks.split_first_mut().expect("a block for each table");
        let [lookup, later @ ..] = lookups else { return Ok(sink(input)?) };
        lookup.digest(steps, input, &mut blocks[0].digests);
        lookup.index.find_first(&input.digests[..input.len], &mut input.numbers, lookup.rows);
        let mut done = 0;
        while done < input.len {
            let output = &mut blocks[0];
            let visited = lookup.fill(input, output, &mut done);
            step(visited);
            self.effort.fetch_add(visited, Relaxed);
            self.check_effort()?;
            for test in &lookup.tests {
                output.test(steps, test.steps.clone());
            }
            if output.len > 0 {
                self.join(later, steps, blocks, sink)?;
            }
        }
        Ok(())
    }
}

impl Lookup<'_> {
    /// Fills the block's `digests`.
    fn digest(&self, steps: Steps<'_>, block: &mut Block, combined: &mut [i64; BLOCK]) {
        if let [(_, only)] = self.keys[..] {
            return block.digest(steps, only);
        }
        let combined = &mut combined[..block.len];
        combined.fill(0);
        for &(_, number) in &self.keys {
            block.digest(steps, number);
            combined
                .iter_mut()
                .zip(&block.digests)
                .for_each(|(all, &own)| *all = combine(*all, own));
        }
        block.digests[..block.len].copy_from_slice(combined);
    }

    /// Writes the next block of matches, and gives the number of entries that it visited. The first
    /// `done` of `input` are through, and its `numbers` are the entries to try next for the others.
    fn fill(&self, input: &mut Block, output: &mut Block, done: &mut usize) -> usize {
        let (entries, mut at) = (self.index.entries(), *done);
        let (found, mut count, mut visited) = (&mut output.rows[self.table], 0, 0);
        'block: while at < BLOCK.min(input.len) {
            let mut entry = input.numbers[at];
            while entry != 0 {
                if count >= BLOCK {
                    input.numbers[at] = entry;
                    break 'block;
                }
                if entries.has(entry, input.digests[at]) {
                    (output.numbers[count], found[count]) =
                        (at as u32, self.rows[entry as usize - 1]);
                    count += 1;
                }
                (entry, visited) = (entries.after(entry), visited + 1);
            }
            at += 1;
        }
        for table in members(self.joined) {
            let (origins, earlier) = (output.numbers[..count].iter(), &input.rows[table]);
            let rows = origins.map(|&origin| earlier[origin as usize % BLOCK]);
            output.rows[table].iter_mut().zip(rows).for_each(|(place, row)| *place = row);
        }
        (output.len, output.tables, *done) = (count, self.joined | 1 << self.table, at);
        visited
    }
}
