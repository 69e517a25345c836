//! Filters first: finds the rows of each table that can join, and picks the table to stream.

use super::block::{BLOCK, Block, Blocks};
use super::buffer::Buffer;
use super::index::{SCATTER, Sieve};
use super::workers::{Steps, Workers};
use super::{Freedom, Scan};
use crate::error::Fault;
use crate::platform::Scratch;
use std::ops::Range;

/// From this many rows on, a sample of one block decides the order of a table's tests.
const WORTH_SAMPLING: usize = 16 * BLOCK;

/// A sieve that lets a greater share through is left out, as the join finds the same.
const USEFUL_SIEVE: f64 = 0.75;

/// An unfiltered table gives a sieve only to one with this many times its rows.
const MUCH_LARGER: usize = 16;

/// The largest table is streamed unless another has this many times its rows left. Streaming it
/// spares reading its rows twice.
const HEAD_START: usize = 8;

/// Filters take so many rows at a time. Their later passes are then short enough for the processor
/// to load the next rows meanwhile.
pub(super) const STRIDE: usize = 128;

/// Rows that have passed go on together once they are so many, or once they come from so many rows
/// that the first are about to leave the cache.
const BATCH: usize = STRIDE * 3 / 4;
const BATCH_SPAN: usize = 16 * BLOCK;

enum Pass {
    Test(Range<usize>),
    /// A side's step, and the digests that it may give.
    Sift(usize, Sieve),
}

/// All that can be told about a table's rows before the join.
pub(super) struct Filter {
    pub table: usize,
    passes: Vec<Pass>,
    /// About how many rows pass.
    estimate: usize,
}

/// The rows of a table that have passed its filter.
pub(super) struct Selected {
    pub rows: Buffer<u32>,
    /// For each of the table's `Scan::keys_of`.
    pub digests: Vec<Buffer<i64>>,
}

impl Pass {
    fn apply(&self, steps: Steps<'_>, block: &mut Block) {
        match self {
            Self::Test(numbers) => block.test(steps, numbers.clone()),
            Self::Sift(number, sieve) => block.keep(steps, *number, Some(sieve)),
        }
    }
}

impl Filter {
    /// Hands `visit` the rows that pass, in the first of its blocks.
    pub fn for_each_block<E>(
        &self,
        (steps, blocks): (Steps<'_>, &mut [Block]),
        rows: Range<usize>,
        mut visit: impl FnMut(&mut [Block]) -> Result<(), E>,
    ) -> Result<(), E> {
        let ((block, later), table) =
            (blocks.split_first_mut().expect("a filter's block"), self.table);
        let (mut waiting, mut oldest) = (0, rows.start);
        let mut hand_on = |later: &mut [Block], waiting: &mut usize| {
            (later[0].len, later[0].tables) = (std::mem::take(waiting), 1 << table);
            if later[0].len > 0 { visit(later) } else { Ok(()) }
        };
        for start in rows.clone().step_by(STRIDE) {
            block.load(table, STRIDE.min(rows.end - start), |at| start as u32 + at);
            self.passes.iter().for_each(|pass| pass.apply(steps, block));
            later[0].rows[table][waiting..][..block.len]
                .copy_from_slice(&block.rows[table][..block.len]);
            waiting += block.len;
            if waiting >= BATCH || start - oldest >= BATCH_SPAN {
                hand_on(later, &mut waiting)?;
                oldest = start;
            }
        }
        hand_on(later, &mut waiting)
    }
}

impl Selected {
    fn new(scan: &Scan<'_>, table: usize) -> Self {
        let digests = scan.keys_of(table).map(|_| Buffer::new(scan.budget)).collect();
        Self { rows: Buffer::new(scan.budget), digests }
    }
}

struct Selector<'a> {
    scan: &'a Scan<'a>,
    workers: Workers<'a>,
    /// By table, once it has had its turn.
    filters: Vec<Option<Filter>>,
    selected: Vec<Option<Selected>>,
}

/// The filter of the table to stream, and by table the rows of the others.
pub(super) fn select(
    scan: &Scan<'_>,
    workers: Workers<'_>,
) -> Result<(Filter, Vec<Option<Selected>>), Fault> {
    let mut order = Vec::from_iter(0..scan.rows.len());
    let (filters, selected) = order.iter().map(|_| (None, None)).unzip();
    let mut selector = Selector { scan, workers, filters, selected };
    order.sort_by_key(|&table| scan.rows[table]);
    let largest = order[order.len() - 1];
    u32::try_from(scan.rows[largest]).map_err(|_| Fault::TooManyRows)?;
    let (mut streamed, mut most) = (largest, 0);
    for &table in &order {
        let filter = selector.filter(table)?;
        let claim = filter.estimate.saturating_mul(if table == largest { HEAD_START } else { 1 });
        if claim >= most {
            (streamed, most) = (table, claim);
        }
        selector.filters[table] = Some(filter);
    }
    for &table in order.iter().filter(|&&table| table != streamed) {
        selector.rows(table)?;
    }
    // A table that had its turn early can now be sifted by the later ones.
    let filter = selector.filters[streamed].take().filter(|_| streamed == largest);
    let filter = filter.map_or_else(|| selector.filter(streamed), Ok)?;
    selector.selected[streamed] = None;
    Ok((filter, selector.selected))
}

impl Selector<'_> {
    fn filter(&mut self, table: usize) -> Result<Filter, Fault> {
        let (scan, rows) = (self.scan, self.scan.rows[table]);
        // Each pass that may run first, with a guess at its cost for a row.
        let (mut free, mut guarded) = (Vec::new(), Vec::new());
        for test in scan.tests.iter().filter(|test| test.tables == 1 << table) {
            let pass = Pass::Test(test.steps.clone());
            match test.freedom {
                Freedom::Simple => free.push((1.0, pass)),
                Freedom::Unguarded => free.push((3.0, pass)),
                Freedom::Guarded => guarded.push(pass),
            }
        }
        for side in scan.keys_of(table) {
            let Some(sieve) = self.sieve(side.class, rows)? else { continue };
            match side.is_simple {
                true => free.push((1.5, Pass::Sift(side.step, sieve))),
                false => guarded.push(Pass::Sift(side.step, sieve)),
            }
        }
        let mut blocks = Scratch::<Blocks>::take(scan.budget);
        let (block, steps) = (&mut blocks.for_tables(scan.rows.len())[0], self.workers.steps());
        let mut share = |passes: &[Pass]| {
            // Uneven gaps, so that no period in the data misleads it.
            let (gap, jitter) =
                ((rows / BLOCK) as u32, |at| (u64::from(at).wrapping_mul(SCATTER) >> 40) as u32);
            block.load(table, BLOCK, |at| at * gap + jitter(at) % gap);
            passes.iter().for_each(|pass| pass.apply(steps, block));
            block.len as f64 / BLOCK as f64
        };
        if rows >= WORTH_SAMPLING {
            free.retain_mut(|(cost, pass)| {
                let passing = share(std::slice::from_ref(pass));
                *cost /= 1.0 - passing;
                passing <= USEFUL_SIEVE || matches!(pass, Pass::Test(_))
            });
        }
        free.sort_by(|left, right| left.0.total_cmp(&right.0));
        let passes: Vec<_> = free.into_iter().map(|(_, pass)| pass).chain(guarded).collect();
        let is_sampled = rows >= WORTH_SAMPLING && scan.rows.len() > 1;
        let estimate = if is_sampled { (share(&passes) * rows as f64) as usize } else { rows };
        Ok(Filter { table, passes, estimate })
    }

    /// The digests that a class can still have, by the table that has the fewest rows left.
    fn sieve(&mut self, class: usize, rows: usize) -> Result<Option<Sieve>, Fault> {
        let scan = self.scan;
        let sources = self.filters.iter().flatten().filter_map(|filter| {
            let key = scan.keys_of(filter.table).position(|side| side.class == class)?;
            let is_telling =
                !filter.passes.is_empty() || scan.rows[filter.table] <= rows / MUCH_LARGER;
            is_telling.then_some((filter.estimate, filter.table, key))
        });
        let Some((_, table, key)) = sources.min() else { return Ok(None) };
        Sieve::new(&self.rows(table)?.digests[key], rows, scan.budget).map(Some)
    }

    fn rows(&mut self, table: usize) -> Result<&Selected, Fault> {
        let selected = match (self.selected[table].take(), &self.filters[table]) {
            (Some(selected), _) => selected,
            (None, filter) => self.read(filter.as_ref().expect("the table has had its turn"))?,
        };
        Ok(self.selected[table].insert(selected))
    }

    fn read(&self, filter: &Filter) -> Result<Selected, Fault> {
        let (scan, table) = (self.scan, filter.table);
        let sides = Vec::from_iter(scan.keys_of(table).map(|side| side.step));
        let parts = self.workers.map(scan.rows[table], |steps, rows| {
            let (mut part, mut blocks) =
                (Selected::new(scan, table), Scratch::<Blocks>::take(scan.budget));
            filter.for_each_block((steps, blocks.for_tables(scan.rows.len())), rows, |blocks| {
                let block = &mut blocks[0];
                for (digests, &step) in part.digests.iter_mut().zip(&sides) {
                    block.digest(steps, step);
                    digests.append(&block.digests[..block.len])?;
                }
                part.rows.append(&block.rows[table][..block.len])
            })?;
            Ok(part)
        });
        let mut parts = parts.into_iter();
        let mut whole = parts.next().expect("there is a part")?;
        for part in parts {
            let part: Selected = part?;
            whole.rows.append(&part.rows)?;
            whole
                .digests
                .iter_mut()
                .zip(&part.digests)
                .try_for_each(|(all, own)| all.append(own))?;
        }
        Ok(whole)
    }
}
