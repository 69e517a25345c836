//! Filters first: finds the rows of each table that can join, and picks the table to stream.

use super::block::{BLOCK, Block, Blocks};
use super::index::{SCATTER, Sieve};
use super::workers::{Steps, Workers};
use super::{Freedom, Scan};
use crate::error::Fault;
use crate::platform::{Reservation, Scratch};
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
    pub rows: Vec<u32>,
    /// By side of the scan. Those of other tables are empty.
    pub digests: Vec<Vec<i64>>,
    reservation: Reservation,
}

impl Pass {
    fn apply(&self, steps: Steps<'_>, block: &mut Block) {
        match self {
            Self::Test(numbers) => block.test(steps, numbers.clone(), 0),
            Self::Sift(number, sieve) => block.digest(steps, *number, Some(sieve)),
        }
    }
}

impl Filter {
    /// Calls `visit` on each block of `blocks[0]` that some of these `rows` are left in.
    pub fn for_each_block<E>(
        &self,
        (steps, blocks): (Steps<'_>, &mut [Block]),
        rows: Range<usize>,
        mut visit: impl FnMut(&mut [Block]) -> Result<(), E>,
    ) -> Result<(), E> {
        for start in rows.clone().step_by(BLOCK) {
            blocks[0].load(self.table, start as u32..rows.end.min(start + BLOCK) as u32);
            self.passes.iter().for_each(|pass| pass.apply(steps, &mut blocks[0]));
            if blocks[0].len > 0 {
                visit(blocks)?;
            }
        }
        Ok(())
    }
}

impl Selected {
    fn new(scan: &Scan<'_>) -> Self {
        let digests = vec![Vec::new(); scan.sides.len()];
        Self { rows: Vec::new(), digests, reservation: scan.budget.reservation() }
    }

    fn append<T: Copy>(room: &mut Reservation, list: &mut Vec<T>, more: &[T]) -> Result<(), Fault> {
        room.reserve(list, more.len()).map(|()| list.extend_from_slice(more))
    }

    /// Makes room for so many rows of `table`, unless a cap should only see those that come.
    fn expect(&mut self, scan: &Scan<'_>, table: usize, rows: usize) -> Result<(), Fault> {
        let rows = if scan.budget.is_capped() { 0 } else { rows };
        self.reservation.reserve(&mut self.rows, rows)?;
        (scan.keys_of(table))
            .try_for_each(|(side, _)| self.reservation.reserve(&mut self.digests[side], rows))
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
        for (_, side) in scan.keys_of(table) {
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
            let (gap, jitter) = (rows / BLOCK, |at| ((at as u64).wrapping_mul(SCATTER) >> 40) as usize);
            block.load(table, (0..BLOCK).map(|at| (at * gap + jitter(at) % gap) as u32));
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
        let sides = scan.sides.iter().enumerate().filter(|(_, side)| side.class == class);
        let sources = sides.filter_map(|(number, side)| {
            let filter = self.filters[side.table].as_ref()?;
            let is_telling =
                !filter.passes.is_empty() || scan.rows[side.table] <= rows / MUCH_LARGER;
            is_telling.then_some((filter.estimate, number, side.table))
        });
        let Some((_, side, table)) = sources.min() else { return Ok(None) };
        Sieve::new(&self.rows(table)?.digests[side], rows, scan.budget).map(Some)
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
        let sides = Vec::from_iter(scan.keys_of(table).map(|(number, side)| (number, side.step)));
        let share = (filter.estimate as f64 / scan.rows[table].max(1) as f64 * 1.25).min(1.0);
        let parts = self.workers.map(scan.rows[table], |steps, rows| {
            let (mut part, mut blocks) = (Selected::new(scan), Scratch::<Blocks>::take(scan.budget));
            part.expect(scan, table, (share * rows.len() as f64) as usize)?;
            filter.for_each_block((steps, blocks.for_tables(scan.rows.len())), rows, |blocks| {
                let (block, room) = (&mut blocks[0], &mut part.reservation);
                for &(side, step) in &sides {
                    block.digest(steps, step, None);
                    Selected::append(room, &mut part.digests[side], &block.digests[..block.len])?;
                }
                Selected::append(room, &mut part.rows, &block.rows[table][..block.len])
            })?;
            Ok(part)
        });
        let mut parts = parts.into_iter().collect::<Result<Vec<_>, Fault>>()?;
        let mut whole = parts.remove(0);
        whole.expect(scan, table, parts.iter().map(|part| part.rows.len()).sum())?;
        for part in parts {
            Selected::append(&mut whole.reservation, &mut whole.rows, &part.rows)?;
            for (all, own) in whole.digests.iter_mut().zip(&part.digests) {
                Selected::append(&mut whole.reservation, all, own)?;
            }
        }
        Ok(whole)
    }
}
